//! A value that several threads may ask for, and that only one of them computes.

use std::sync::{Condvar, Mutex, OnceLock};
use std::thread::{self, ThreadId};
use std::time::Duration;

use super::{Control, pool, unpoisoned};
use crate::base::error::Result;

/// How often a waiting thread looks at its own deadline and cancel token.
const PATIENCE: Duration = Duration::from_millis(10);

/// A process, and a thread of it. A forked child inherits the claims of threads that it does not have.
type Worker = (u32, ThreadId);

/// Unlike with a `OnceLock`, the computation may fail, and those who wait keep their own limits.
#[derive(Debug)]
pub(crate) struct Once<T> {
    value: OnceLock<T>,
    computing: Mutex<Option<Worker>>,
    released: Condvar,
}

impl<T> Default for Once<T> {
    fn default() -> Self {
        Once { value: OnceLock::new(), computing: Mutex::new(None), released: Condvar::new() }
    }
}

/// The clone has the value if there is one, and shares nothing.
impl<T: Clone> Clone for Once<T> {
    fn clone(&self) -> Self {
        Once { value: self.value.clone(), ..Once::default() }
    }
}

/// Lets the next thread try, however the computation ends.
struct Claim<'a, T>(&'a Once<T>);

impl<T> Drop for Claim<'_, T> {
    fn drop(&mut self) {
        *unpoisoned(self.0.computing.lock()) = None;
        self.0.released.notify_all();
    }
}

impl<T> Once<T> {
    pub fn get(&self) -> Option<&T> {
        self.value.get()
    }

    /// Keeps `value`, unless there is one already.
    pub fn offer(&self, value: T) -> &T {
        self.value.get_or_init(|| value)
    }

    /// The value, after waiting for whoever computes it. If that thread fails, this one tries under its own limits.
    pub fn get_or_compute(&self, control: &Control, compute: impl FnOnce() -> Result<T>) -> Result<&T> {
        let me = (pool::process(), thread::current().id());
        loop {
            let mut computing = unpoisoned(self.computing.lock());
            if let Some(value) = self.get() {
                return Ok(value);
            }
            let _claim = match computing.filter(|&(process, _)| process == me.0) {
                None => {
                    *computing = Some(me);
                    drop(computing);
                    Some(Claim(self))
                }
                // A callback of the running computation is asking, and must not wait for itself.
                Some(worker) if worker == me => {
                    drop(computing);
                    None
                }
                Some(_) => {
                    drop(self.released.wait_timeout(computing, PATIENCE));
                    control.check()?;
                    continue;
                }
            };
            return Ok(self.offer(compute()?));
        }
    }
}
