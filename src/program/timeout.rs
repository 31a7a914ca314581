//! `--timeout`.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use crate::Config;

use crate::program::failure::Failure;

/// Ends the process at the deadline while the input is being read, when the library is not yet watching the clock.
pub struct Watchdog(Option<(Instant, Sender<()>)>);

impl Watchdog {
    pub fn start(timeout: Option<Duration>) -> Result<Self, Failure> {
        let Some(timeout) = timeout else { return Ok(Watchdog(None)) };
        let (deadline, (leash, released)) = (Instant::now() + timeout, mpsc::channel());
        let watch = move || {
            if released.recv_timeout(timeout) == Err(RecvTimeoutError::Timeout) {
                std::process::exit(Failure::limit("the time limit was reached while reading").report().into());
            }
        };
        let thread = std::thread::Builder::new().spawn(watch);
        thread.map_err(|error| Failure::limit(format!("cannot start a thread: {error}")))?;
        Ok(Watchdog(Some((deadline, leash))))
    }

    /// Stops watching, and leaves the deadline to the library.
    pub fn hand_over(self, config: Config) -> Config {
        match self.0 {
            Some((deadline, _leash)) => config.deadline(deadline),
            None => config,
        }
    }
}
