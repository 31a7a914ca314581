//! Counts work, so that it can be shared out the same way on a busy machine and on an idle one.
//!
//! The unit is one *simple operation*, such as an entry of a sparse row, and takes about a nanosecond. Meters nest: what
//! a part of an operation counts, the whole counts too.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Control;
use super::race::{Referee, Side};
use crate::base::error::{Error, Result};

#[derive(Debug)]
pub(super) struct Meter {
    done: AtomicU64,
    /// The count at which the work must stop, or ask the referee.
    mark: AtomicU64,
    referee: Option<(Arc<Referee>, Side)>,
    whole: Option<Arc<Meter>>,
}

impl Meter {
    pub fn new(mark: u64, referee: Option<(Arc<Referee>, Side)>, whole: Option<Arc<Meter>>) -> Arc<Self> {
        Arc::new(Meter { done: AtomicU64::new(0), mark: AtomicU64::new(mark), referee, whole })
    }

    /// This meter and those that it is part of.
    fn chain(&self) -> impl Iterator<Item = &Meter> {
        std::iter::successors(Some(self), |meter| meter.whole.as_deref())
    }

    pub fn count(&self, work: u64) {
        // An estimate may saturate, and must not wrap the sum around.
        const MOST_AT_ONCE: u64 = 1 << 40;
        for meter in self.chain() {
            meter.done.fetch_add(work.min(MOST_AT_ONCE), Relaxed);
        }
    }

    pub fn done(&self) -> u64 {
        self.done.load(Relaxed)
    }

    pub fn is_at_mark(&self) -> bool {
        self.done() >= self.mark.load(Relaxed)
    }

    pub fn set_mark(&self, mark: u64) {
        self.mark.store(mark, Relaxed);
    }

    /// Returns when the work may go on, which in a race can be after the other side's turn.
    pub fn pass(&self) -> Result<()> {
        if self.chain().all(Meter::pass_own) { Ok(()) } else { Err(Error::stopped()) }
    }

    /// Whether this meter alone lets the work go on.
    pub fn pass_own(&self) -> bool {
        !self.is_at_mark() || self.referee.as_ref().is_some_and(|(referee, side)| referee.pass(*side, self))
    }
}

/// No estimate of work is greater, which leaves room to add some up. Only a machine of 32 bits comes near it.
const MOST_WORK: usize = usize::MAX / 64;

/// The product of some sizes and costs, as an estimate of work.
#[inline(always)]
pub(crate) fn work_of<const N: usize>(factors: [usize; N]) -> usize {
    factors.into_iter().fold(1, usize::saturating_mul).min(MOST_WORK)
}

/// The sum of any number of estimates.
#[inline]
pub(crate) fn total_work(parts: impl Iterator<Item = usize>) -> usize {
    parts.fold(0, usize::saturating_add).min(MOST_WORK)
}

impl Control {
    /// Notes that about `work` simple operations were done, without a check.
    pub fn count(&self, work: usize) {
        self.meter.count(work as u64);
    }

    /// The work so far.
    pub fn work(&self) -> u64 {
        self.meter.done()
    }

    /// The same, with a count of its own that starts at zero.
    pub fn metered(&self) -> Self {
        self.on_meter(Meter::new(u64::MAX, None, Some(self.meter.clone())))
    }

    pub(super) fn on_meter(&self, meter: Arc<Meter>) -> Self {
        Control { meter, ..self.clone() }
    }

    /// The result of optional work, or `None` if it needs more than `allowance` or fails for reasons of its own.
    ///
    /// The limits of the whole operation still end it with their error.
    pub fn attempt<T>(&self, allowance: u64, job: impl FnOnce(&Control) -> Result<T>) -> Result<Option<T>> {
        let rationed = self.on_meter(Meter::new(allowance, None, Some(self.meter.clone())));
        match job(&rationed) {
            Ok(result) => Ok(Some(result)),
            Err(_) => self.check().map(|()| None),
        }
    }
}
