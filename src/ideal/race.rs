//! Runs two routes to one answer on shared time, for when neither can be ruled out in advance.
//!
//! The favourite runs once, without restarts. Its calls to [`Control::check`] give the rival a turn now and then, each
//! twice as long as the last, from the start each time. The rival thus costs a fixed share of the time.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::control::{Control, unpoisoned};
use crate::error::{Error, Result};

const FIRST_TURN: Duration = Duration::from_millis(2);
/// The favourite runs this many times as long as the rival's next turn before that is due.
const ODDS: u32 = 5;

struct Rival<T> {
    due: Instant,
    turn: Duration,
    answer: Option<T>,
}

pub(super) fn race<T: Send + 'static>(
    control: &Control,
    favourite: impl FnOnce(&Control) -> Result<T>,
    rival: impl Fn(&Control) -> Result<T> + Send + Sync + 'static,
) -> Result<T> {
    let quiet = control.with(|config| (config.threads, config.on_progress) = (1, None));
    let state = Arc::new(Mutex::new(Rival { due: Instant::now(), turn: FIRST_TURN, answer: None }));
    let shared = state.clone();
    let interrupted = control.interrupted_by(move || {
        // If the lock is taken, another thread is running the rival's turn.
        let Ok(mut state) = shared.try_lock() else { return Ok(()) };
        if state.answer.is_none() && Instant::now() >= state.due {
            let end = Instant::now() + state.turn;
            // The favourite's other threads go on meanwhile, and need room too.
            state.answer = rival(&quiet.until(end).within(quiet.room() / 2)).ok();
            state.turn *= 2;
            state.due = Instant::now() + state.turn * ODDS;
        }
        if state.answer.is_some() { Err(Error::limit("another route finished first")) } else { Ok(()) }
    });
    let outcome = interrupted.check().and_then(|()| favourite(&interrupted));
    unpoisoned(state.lock()).answer.take().map_or(outcome, Ok)
}
