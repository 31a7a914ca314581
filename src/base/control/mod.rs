//! A [`Config`] at work: the deadline, cancellation, the memory ledger, the count of work and the use of threads.
//!
//! Every loop that can run long calls [`Control::check`], directly or through a [`Ticker`].

mod helpers;
mod ledger;
mod meter;
mod once;
mod parallel;
mod pool;
mod race;
mod random;
mod spin;
mod zeros;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::time::Instant;

use crate::base::arith::Rng;
use crate::base::checkpoint::Folder;
use crate::base::config::{Config, Progress};
use crate::base::error::{Error, ErrorKind, Limit, Result};
pub(crate) use helpers::join;
pub(crate) use ledger::{Held, Ledger, allocated, block, integers, is_out_of_memory, owned};
use meter::Meter;
pub(crate) use meter::{total_work, work_of};
pub(crate) use once::Once;
pub(crate) use race::Side;
pub(crate) use random::{Randomness, seed_from_system};
pub(crate) use spin::spin_until;

/// How many simple operations a [`Ticker`] lets pass between looks at the clock.
const TICK_WORK: usize = 100_000;
/// The work that a check stands for in a loop that counts nothing else.
const CHECK_WORK: usize = 100;

/// The options and shared limits of one operation.
#[derive(Clone, Debug)]
pub(crate) struct Control {
    pub config: Config,
    randomness: Arc<Randomness>,
    held: Arc<AtomicUsize>,
    meter: Arc<Meter>,
}

/// No limits, for arithmetic whose results owe nothing to chance. Nobody has allowed it threads, so it takes one.
impl Default for Control {
    fn default() -> Self {
        Control::new(&Config::new().threads(1))
    }
}

impl Control {
    pub fn new(config: &Config) -> Self {
        Control::drawing_on(Arc::new(Randomness::new(config.seed.value, |_| ())), config)
    }

    /// For one of several operations that must not repeat each other's random choices.
    pub fn drawing_on(randomness: Arc<Randomness>, config: &Config) -> Self {
        Control { config: config.clone(), randomness, held: Arc::default(), meter: Meter::new(u64::MAX, None, None) }
    }

    /// A generator that is independent of all others of this operation, and so of everything that they led to.
    pub fn rng(&self) -> Rng {
        self.randomness.rng()
    }

    /// The same limits and ledger under changed options, for a step of a larger operation.
    pub fn with(&self, change: impl FnOnce(&mut Config)) -> Self {
        let mut control = self.clone();
        change(&mut control.config);
        control
    }

    /// The same, for work that the user is not told about.
    pub fn quiet(&self) -> Self {
        self.with(|config| (config.on_progress, config.on_explain) = (None, None))
    }

    /// The same, for a part of a larger plan, which shows its progress but is not explained by itself.
    pub fn unexplained(&self) -> Self {
        self.with(|config| config.on_explain = None)
    }

    /// Fails if a limit is reached. In a race, this is where a route waits for its turn.
    pub fn check(&self) -> Result<()> {
        self.count(CHECK_WORK);
        self.meter.pass()?;
        if self.config.cancel_token.as_ref().is_some_and(|token| token.is_cancelled()) {
            return Err(Error::new(ErrorKind::Cancelled, "the computation was cancelled"));
        }
        if self.config.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Error::reached(Limit::Deadline, "the time limit was reached"));
        }
        Ok(())
    }

    pub fn ticker(&self) -> Ticker<'_> {
        Ticker { control: self, work: 0, earlier: 0 }
    }

    /// Enters `bytes` in the memory ledger until the result is dropped. Call it before allocating.
    pub fn hold(&self, bytes: usize) -> Result<Held> {
        let mut held = Held::new(self.held.clone(), self.config.memory_budget);
        held.set(bytes)?;
        Ok(held)
    }

    pub fn report(&self, progress: Progress) {
        if let Some(callback) = &self.config.on_progress {
            (callback.0)(&progress);
        }
    }

    pub fn report_unsaved(&self, cause: &Error) {
        self.report(Progress::Unsaved { cause: cause.clone() });
    }

    /// The folder of the checkpoint, if there is one.
    pub fn folder(&self) -> Option<&Folder> {
        self.config.checkpoint.as_ref()?.folder.as_deref()
    }

    /// The same, for runs at random primes or points, whose states no later run would look for.
    pub fn unsaved(&self) -> Self {
        self.with(|config| config.checkpoint = None)
    }

    pub fn explain(&self, line: fmt::Arguments) {
        if let Some(callback) = &self.config.on_explain {
            (callback.0)(&line.to_string());
        }
    }
}

/// A poisoned lock means that a job panicked, which reaches the caller by itself.
pub(crate) fn unpoisoned<T>(lock: std::sync::LockResult<T>) -> T {
    lock.unwrap_or_else(std::sync::PoisonError::into_inner)
}

/// Counts work, and calls [`Control::check`] now and then from a hot loop.
pub(crate) struct Ticker<'a> {
    control: &'a Control,
    work: usize,
    /// The work before the last look at the clock.
    earlier: usize,
}

impl Ticker<'_> {
    /// Notes that about `work` simple operations were done.
    #[inline]
    pub fn tick(&mut self, work: usize) -> Result<()> {
        self.work = self.work.saturating_add(work);
        if self.work < TICK_WORK {
            return Ok(());
        }
        self.control.count(self.work);
        self.earlier = self.earlier.saturating_add(std::mem::take(&mut self.work));
        self.control.check()
    }

    /// All the work that was noted.
    pub fn total(&self) -> usize {
        self.earlier.saturating_add(self.work)
    }
}

impl Drop for Ticker<'_> {
    fn drop(&mut self) {
        if self.work > 0 {
            self.control.count(self.work);
        }
    }
}
