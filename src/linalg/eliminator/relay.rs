//! Shares among threads a sequence of stages, each of which needs the results of all earlier ones.
//!
//! Solving a triangular system by blocks is such a sequence. Most of a stage's work concerns stages that are long done,
//! so it can start early, take in what is there, and be *parked*. Only what is left has to wait for the stage's turn.
//!
//! ```text
//! thread 1   | stage 0          | finish 1 | start 3       | ...
//! thread 2   | start 1 | start 2           | finish 2 | start 4 | ...
//! ```
//!
//! A stage belongs to no thread. The first unfinished one is either in a thread's hands or free for any to take, so one
//! thread alone can do everything, and none waits for a thread that has not come.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard};

use crate::base::control::{Control, spin_until, unpoisoned};
use crate::base::error::Result;

/// More stages under way even out their costs, but leave more to be done in each one's turn.
const SLOTS_PER_THREAD: usize = 2;

/// A call to bring one stage up to date.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub stage: usize,
    /// The number of the working space that the stage has to itself from its first step to its last.
    pub slot: usize,
    /// How many stages are finished.
    pub done: usize,
    pub is_first: bool,
}

impl Step {
    /// Whether this step must finish the stage. No two such steps run at once.
    pub fn is_last(self) -> bool {
        self.done == self.stage
    }
}

/// How many working spaces so many threads use.
pub(super) fn slots(threads: usize) -> usize {
    if threads > 1 { SLOTS_PER_THREAD * threads } else { 1 }
}

struct State {
    stages: usize,
    started: usize,
    done: usize,
    /// The latest step of each stage that is under way but in no thread's hands.
    parked: Vec<Step>,
    /// The last of these slots is the likeliest to be in the cache.
    spare: Vec<usize>,
    sleepers: usize,
    is_over: bool,
}

impl State {
    /// The stage whose turn it is, or else a new one, or else the first that has something to catch up on.
    fn take(&mut self) -> Option<Step> {
        let done = self.done;
        let behind = self.parked.iter().enumerate().filter(|(_, step)| step.done < done);
        let first = behind.min_by_key(|(_, step)| step.stage).map(|(place, _)| place);
        let is_due = first.is_some_and(|place| self.parked[place].stage == done);
        if !is_due
            && self.started < self.stages
            && let Some(slot) = self.spare.pop()
        {
            self.started += 1;
            return Some(Step { stage: self.started - 1, slot, done, is_first: true });
        }
        Some(Step { done, is_first: false, ..self.parked.swap_remove(first?) })
    }

    fn put_back(&mut self, step: Step) {
        if step.is_last() {
            self.done += 1;
            self.spare.push(step.slot);
            self.is_over |= self.done == self.stages;
        } else {
            self.parked.push(step);
        }
    }
}

struct Relay {
    state: Mutex<State>,
    changed: Condvar,
    /// How often the state has changed in a way that may give a waiting thread something to do.
    changes: AtomicUsize,
}

impl Relay {
    fn lock(&self) -> MutexGuard<'_, State> {
        unpoisoned(self.state.lock())
    }

    /// Hands in the step that this thread has made, and waits for another.
    fn exchange(&self, made: Option<Step>) -> Option<Step> {
        let mut state = self.lock();
        if let Some(step) = made {
            state.put_back(step);
            self.changes.fetch_add(1, Relaxed);
        }
        while !state.is_over {
            if let Some(step) = state.take() {
                // Each thread that finds work wakes the next.
                if state.sleepers > 0 {
                    self.changed.notify_one();
                }
                return Some(step);
            }
            let seen = self.changes.load(Relaxed);
            let has_changed = || self.changes.load(Relaxed) != seen;
            drop(state);
            spin_until(has_changed);
            state = self.lock();
            if !has_changed() {
                state.sleepers += 1;
                state = unpoisoned(self.changed.wait(state));
                state.sleepers -= 1;
            }
        }
        None
    }
}

/// Sends all threads home when one leaves, be it at the end, by an error or by a panic.
struct Leaving<'a>(&'a Relay);

impl Drop for Leaving<'_> {
    fn drop(&mut self) {
        let mut state = self.0.lock();
        state.is_over = true;
        self.0.changes.fetch_add(1, Relaxed);
        if state.sleepers > 0 {
            self.0.changed.notify_all();
        }
    }
}

/// What is done at each step. Unlike a `dyn Fn`, it has one copy of the body in its table.
pub(super) trait Stages: Sync {
    fn make(&self, step: Step) -> Result<()>;
}

impl<F: Fn(Step) -> Result<()> + Sync> Stages for F {
    fn make(&self, step: Step) -> Result<()> {
        self(step)
    }
}

/// Calls `job` on at most `threads` threads until all `stages` are finished.
#[inline(never)]
pub(super) fn relay(control: &Control, threads: usize, stages: usize, job: &dyn Stages) -> Result<()> {
    let spare = (0..slots(threads)).rev().collect();
    let state = State { stages, started: 0, done: 0, parked: Vec::new(), spare, sleepers: 0, is_over: stages == 0 };
    let relay = Relay { state: Mutex::new(state), changed: Condvar::new(), changes: AtomicUsize::new(0) };
    // The items only set the number of threads, which take their steps from the relay.
    control.share(usize::MAX, 0..threads.min(stages), |_| {
        let _leaving = Leaving(&relay);
        let mut made = None;
        while let Some(step) = relay.exchange(made) {
            control.check()?;
            job.make(step)?;
            made = Some(step);
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::error::Error;

    #[test]
    fn stages_finish_in_order_until_one_fails() {
        for pool_size in [1, 2, 5] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(pool_size).build().unwrap();
            let finished = Mutex::new(Vec::new());
            let job = |step: Step| {
                std::thread::yield_now();
                if step.is_last() {
                    if step.stage == 300 {
                        return Err(Error::input("300"));
                    }
                    finished.lock().unwrap().push(step.stage);
                }
                Ok(())
            };
            assert_eq!(
                pool.install(|| relay(&Control::new(&crate::Config::new()), 4, 400, &job)),
                Err(Error::input("300"))
            );
            assert_eq!(finished.into_inner().unwrap(), Vec::from_iter(0..300));
        }
    }
}
