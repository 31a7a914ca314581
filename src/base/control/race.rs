//! Runs two routes to one answer on shared work, for when neither can be ruled out in advance.
//!
//! The routes take turns, and the *favourite* gets several times the work of the *rival*. Each turn resumes where
//! the last one ended:
//!
//! ```text
//! favourite   ───── ───── ───── ──────────  ──────────
//! rival      ─     ─     ─     ─          ──          ── done, so the favourite is stopped
//! ```
//!
//! So that it can rest in the middle of a matrix, the rival has a thread of its own. Where only one thread is allowed,
//! just one of the two runs at any moment, and since turns end by counted work the same seed gives the same winner.
//! With more threads they run side by side: neck and neck at first, and later with the rival held to its share.

use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::thread;

use super::meter::Meter;
use super::{Control, is_out_of_memory, unpoisoned};
use crate::base::error::Result;

/// The rival first tries this much on the caller's thread. That settles small races without starting another.
const OPENING: u64 = 300_000;
/// The rival's shortest turn. Changing threads costs a few hundredths of it.
const SHORTEST_TURN: u64 = 500_000;
/// Later turns are one part in this many of the rival's work so far.
const TURN_SHARE: u64 = 8;
/// Side by side, the rival is not held back during about its first second.
const NECK_AND_NECK: u64 = 1 << 30;
/// The rival gives up once the two have filled one part in this many of the room in the memory budget.
const MEMORY_SHARE: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Favourite,
    Rival,
}

/// One way to the answer. It may be started more than once.
pub(crate) type Route<'a> = &'a (dyn Fn(&Control) -> Result<()> + Sync);

/// Tells each side, whenever it has done the work that it was granted, when to go on.
#[derive(Debug)]
pub(super) struct Referee {
    odds: u64,
    /// [`Config::threads`](crate::Config::threads).
    threads: usize,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Debug, Default)]
struct State {
    /// The work that the rival has been granted in all.
    granted: u64,
    /// Whether the rival has used that up.
    rival_rests: bool,
    /// Whether the rival has ended with the answer, once it has ended.
    rival_won: Option<bool>,
    rival_must_stop: bool,
    /// Whether the pool has several threads. Asking starts the pool, so that waits until the race has lasted a turn.
    has_threads: Option<bool>,
}

impl Referee {
    /// Tells whether `side`, whose `meter` is at its mark, may go on.
    pub fn pass(&self, side: Side, meter: &Meter) -> bool {
        let state = unpoisoned(self.state.lock());
        match side {
            Side::Favourite => self.pass_favourite(state, meter),
            Side::Rival => self.pass_rival(state, meter),
        }
    }

    fn pass_favourite(&self, mut state: MutexGuard<State>, meter: &Meter) -> bool {
        let side_by_side = self.threads != 1 && *state.has_threads.get_or_insert_with(|| super::pool::size() > 1);
        let share = meter.done() / self.odds;
        state.granted = state.granted.max(if side_by_side { NECK_AND_NECK + share } else { share });
        state.rival_rests = false;
        self.changed.notify_all();
        if !side_by_side {
            state = unpoisoned(self.changed.wait_while(state, |state| !state.rival_rests && state.rival_won.is_none()));
        }
        if state.rival_won == Some(true) {
            return false;
        }
        // Side by side, the favourite looks often, so that it stops soon after the rival has won.
        let turn = if side_by_side { SHORTEST_TURN } else { self.odds * SHORTEST_TURN.max(share / TURN_SHARE) };
        meter.set_mark(if state.rival_won.is_some() { u64::MAX } else { meter.done() + turn });
        true
    }

    fn pass_rival(&self, mut state: MutexGuard<State>, meter: &Meter) -> bool {
        while meter.done() >= state.granted && !state.rival_must_stop {
            state.rival_rests = true;
            self.changed.notify_all();
            state = unpoisoned(self.changed.wait(state));
        }
        if state.rival_must_stop {
            return false;
        }
        meter.set_mark(state.granted.min(meter.done() + SHORTEST_TURN));
        true
    }

    fn announce(&self, change: impl FnOnce(&mut State)) {
        let mut state = unpoisoned(self.state.lock());
        change(&mut state);
        self.changed.notify_all();
    }
}

/// Makes an announcement when it goes out of scope, so that a panic on one side does not leave the other waiting.
struct OnExit<'a>(&'a Referee, fn(&mut State));

impl Drop for OnExit<'_> {
    fn drop(&mut self) {
        self.0.announce(self.1);
    }
}

impl Control {
    /// Runs both routes until one has the answer, and tells which. The favourite gets `odds` times the rival's work.
    ///
    /// If the rival fails, the favourite goes on alone. The converse holds only if the favourite meets a dead end.
    pub fn race(&self, odds: u64, favourite: Route, rival: Route) -> Result<Side> {
        let alone = self.quiet().with(|config| config.threads = 1);
        let lean = alone.within(self.room() / MEMORY_SHARE);
        if lean.attempt(OPENING, rival)?.is_some() {
            return Ok(Side::Rival);
        }
        let threads = self.config.threads;
        let referee = Arc::new(Referee { odds, threads, state: Mutex::default(), changed: Condvar::new() });
        let meter = |side, mark| Meter::new(mark, Some((referee.clone(), side)), Some(self.meter.clone()));
        let favourite_control = self.on_meter(meter(Side::Favourite, odds * SHORTEST_TURN));
        let rival_control = lean.on_meter(meter(Side::Rival, 0));

        let run_rival = || {
            let _ended = OnExit(&referee, |state| state.rival_won = state.rival_won.or(Some(false)));
            // This waits for the first turn. A check would count work at a moment that depends on the clock.
            let won = rival_control.meter.pass_own() && rival(&rival_control).is_ok();
            referee.announce(|state| state.rival_won = Some(won));
        };
        let outcome = thread::scope(|scope| {
            thread::Builder::new().spawn_scoped(scope, run_rival).ok()?;
            let _ended = OnExit(&referee, |state| state.rival_must_stop = true);
            Some(favourite(&favourite_control))
        });
        let rival_won = unpoisoned(referee.state.lock()).rival_won == Some(true);

        match outcome {
            None => self.race_by_restarts(odds, favourite, rival),
            Some(Ok(())) => Ok(Side::Favourite),
            Some(Err(_)) if rival_won => Ok(Side::Rival),
            Some(Err(error)) if error.is_dead_end() => rival(self).map(|()| Side::Rival),
            // The rival may have held what was lacking.
            Some(Err(error)) if is_out_of_memory(&error) && rival_control.work() > 0 => {
                favourite(self).map(|()| Side::Favourite)
            }
            Some(Err(error)) => Err(error),
        }
    }

    /// Where no thread can be started, each turn starts from the beginning, and is twice as long as the last.
    fn race_by_restarts(&self, odds: u64, favourite: Route, rival: Route) -> Result<Side> {
        let mut turn = SHORTEST_TURN;
        loop {
            let rationed = self.on_meter(Meter::new(turn.saturating_mul(odds), None, Some(self.meter.clone())));
            match favourite(&rationed) {
                Ok(()) => return Ok(Side::Favourite),
                Err(_) if rationed.meter.is_at_mark() => {}
                Err(error) if error.is_dead_end() => return rival(self).map(|()| Side::Rival),
                Err(error) => return Err(error),
            }
            if self.quiet().attempt(turn, rival)?.is_some() {
                return Ok(Side::Rival);
            }
            turn = turn.saturating_mul(2);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

    use super::*;
    use crate::base::config::Config;
    use crate::base::error::Error;

    const STRIDE: usize = 10_000;

    /// A route that takes `work`, and adds what it gets done to `total`.
    fn route(work: u64, total: &AtomicU64) -> impl Fn(&Control) -> Result<()> + Sync {
        move |control| {
            let mut ticker = control.ticker();
            for _ in 0..work / STRIDE as u64 {
                total.fetch_add(STRIDE as u64, Relaxed);
                ticker.tick(STRIDE)?;
            }
            Ok(())
        }
    }

    /// The winner, and the work that each side did.
    fn run(threads: usize, favourite: u64, rival: u64) -> (Side, [u64; 2]) {
        let totals = [AtomicU64::new(0), AtomicU64::new(0)];
        let control = Control::new(&Config::new().threads(threads));
        let winner = control.race(5, &route(favourite, &totals[0]), &route(rival, &totals[1])).unwrap();
        (winner, totals.map(AtomicU64::into_inner))
    }

    #[test]
    fn work_is_shared_by_the_odds_and_is_not_repeated() {
        const LONG: u64 = 1_000_000_000;
        let (winner, [favourite, rival]) = run(1, LONG, u64::MAX);
        assert_eq!((winner, favourite), (Side::Favourite, LONG));
        assert!((LONG / 6..LONG / 4).contains(&rival), "{rival}");

        let (winner, [favourite, rival]) = run(1, u64::MAX, LONG);
        assert_eq!(winner, Side::Rival);
        assert!(rival < LONG + 2 * OPENING && (4 * LONG..6 * LONG).contains(&favourite), "{rival}, {favourite}");
    }

    #[test]
    fn a_close_race_on_one_thread_always_ends_alike() {
        let first = run(1, 50_000_000, 10_000_000);
        assert!((0..20).all(|_| run(1, 50_000_000, 10_000_000) == first));
    }

    #[test]
    fn side_by_side_either_can_win() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        assert_eq!(pool.install(|| run(2, u64::MAX, 10_000_000).0), Side::Rival);
        assert_eq!(pool.install(|| run(2, 10_000_000, u64::MAX).0), Side::Favourite);
    }

    #[test]
    fn a_failed_side_leaves_the_race_to_the_other_where_that_can_help() {
        let control = Control::new(&Config::new().threads(1));
        let total = AtomicU64::new(0);
        let slow = route(100_000_000, &total);
        assert_eq!(control.race(5, &slow, &|_| Err(Error::limit("no"))), Ok(Side::Favourite));
        assert_eq!(control.race(5, &|_| Err(Error::overflow()), &slow), Ok(Side::Rival));
        assert_eq!(control.race(5, &|_| Err(Error::input("bad")), &slow), Err(Error::input("bad")));
        assert_eq!(control.race_by_restarts(5, &route(u64::MAX, &total), &slow), Ok(Side::Rival));
    }
}
