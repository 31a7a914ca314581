//! Borrows idle threads of the caller's rayon pool.
//!
//! A rayon scope waits for every job that it spawned, and runs other people's jobs meanwhile. Either would deadlock
//! when those jobs wait for the basis that is being computed. So a job here is only an offer: the thread that makes it
//! can do all the work itself, withdraws the offer when it has, and waits just for the helpers that are under way.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex};

use super::{spin_until, unpoisoned};

/// How many offers have been made. A helper that is done stays awake for a while, in case another follows.
static OFFERS: AtomicUsize = AtomicUsize::new(0);

type Work<'a> = &'a (dyn Fn() + Sync);

struct Offer {
    state: Mutex<State>,
    all_done: Condvar,
}

struct State {
    /// `None` once the offer is withdrawn.
    work: Option<Work<'static>>,
    under_way: usize,
    panic: Option<Box<dyn Any + Send>>,
}

impl Offer {
    fn accept(&self) {
        let mut state = unpoisoned(self.state.lock());
        let Some(work) = state.work else { return };
        state.under_way += 1;
        drop(state);

        let outcome = catch_unwind(AssertUnwindSafe(work));

        let mut state = unpoisoned(self.state.lock());
        state.under_way -= 1;
        if let Err(panic) = outcome {
            state.panic = Some(panic);
        }
        if state.under_way == 0 {
            self.all_done.notify_one();
        }
    }
}

/// Withdraws the offer and waits for its helpers, also when the owner panics.
struct Withdrawal<'a>(&'a Offer);

impl Drop for Withdrawal<'_> {
    fn drop(&mut self) {
        let offer = self.0;
        unpoisoned(offer.state.lock()).work = None;
        if spin_until(|| offer.state.try_lock().is_ok_and(|state| state.under_way == 0)) {
            return;
        }
        let state = unpoisoned(offer.state.lock());
        drop(unpoisoned(offer.all_done.wait_while(state, |state| state.under_way > 0)));
    }
}

/// Runs `own` on this thread, while each of at most `helpers` idle threads runs `work`. None of them may come.
pub(super) fn with_helpers(helpers: usize, work: Work, own: &mut dyn FnMut()) {
    // SAFETY: helpers reach `work` only through the offer, and count as under way for as long as they use it. The
    // `Withdrawal` takes it out of the offer and waits for them before this function returns or unwinds.
    #[allow(unsafe_code)]
    let work = unsafe { std::mem::transmute::<Work<'_>, Work<'static>>(work) };
    let state = State { work: Some(work), under_way: 0, panic: None };
    let offer = Arc::new(Offer { state: Mutex::new(state), all_done: Condvar::new() });

    let withdrawal = Withdrawal(&offer);
    let number = OFFERS.fetch_add(1, Relaxed).wrapping_add(1);
    for _ in 0..helpers {
        let offer = offer.clone();
        rayon::spawn(move || {
            offer.accept();
            spin_until(|| OFFERS.load(Relaxed) != number);
        });
    }
    own();
    drop(withdrawal);

    let panic = unpoisoned(offer.state.lock()).panic.take();
    if let Some(panic) = panic {
        resume_unwind(panic);
    }
}

/// Runs `here` on this thread, and `there` on another if one is idle, or else afterwards.
pub(crate) fn join<A, B: Send>(here: impl FnOnce() -> A, there: impl FnOnce() -> B + Send) -> (A, B) {
    let there = Mutex::new(Some(there));
    let other = Mutex::new(None);
    let claim = || {
        let job = unpoisoned(there.lock()).take();
        if let Some(job) = job {
            let result = job();
            *unpoisoned(other.lock()) = Some(result);
        }
    };
    let mut here = Some(here);
    let mut own = None;
    with_helpers(1, &claim, &mut || own = here.take().map(|job| job()));
    claim();
    own.zip(unpoisoned(other.into_inner())).expect("both jobs have run")
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn a_helpers_panic_reaches_the_owner() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        let both = Barrier::new(2);
        let there = || {
            both.wait();
            panic!("from the helper")
        };
        let outcome = catch_unwind(AssertUnwindSafe(|| pool.install(|| join::<_, ()>(|| both.wait(), there))));
        assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&"from the helper"));
    }

    #[test]
    fn the_owner_does_the_work_if_no_thread_is_idle() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        assert_eq!(pool.install(|| join(|| 1, || 2)), (1, 2));
    }
}
