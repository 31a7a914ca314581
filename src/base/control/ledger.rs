//! The memory ledger: the bytes that an operation holds, against its budget.
//!
//! An entry counts what the allocator hands out: the capacity of a list and not its length, and the overhead of each
//! block. Large data are entered before they are allocated; what grows in small steps may be entered after each.
//!
//! A choice that trades memory for speed asks for the [room](Control::room) that is left, never whether there is a
//! budget, so that a generous budget changes nothing.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use num_bigint::BigInt;

use super::Control;
use crate::base::error::{Error, Limit, Result};

/// A common allocator puts a header before each block, aligns it, and has a smallest size.
const HEADER: usize = 8;
const ALIGNMENT: usize = 16;
const SMALLEST_BLOCK: usize = 32;
/// What the blocks of a coefficient take beyond its digits. A fraction has two, each rounded up.
const DIGITS_OVERHEAD: usize = 40;
/// A growing entry takes one part in this many ahead, so that threads seldom meet at the total.
const AHEAD: usize = 64;
/// Where room is short, a full list grows by one part in this many, and does not double.
const FRUGAL_GROWTH: usize = 8;

/// The memory that an allocation of `bytes` takes.
#[inline]
pub(crate) fn block(bytes: usize) -> usize {
    if bytes == 0 { 0 } else { (bytes.saturating_add(HEADER + ALIGNMENT - 1) & !(ALIGNMENT - 1)).max(SMALLEST_BLOCK) }
}

/// The memory that a list takes, without what its items own.
#[inline]
pub(crate) fn allocated<T>(list: &Vec<T>) -> usize {
    block(list.capacity() * size_of::<T>())
}

/// The memory that a coefficient with this [`heap_size`](crate::Ring::heap_size) owns. One word is stored in place.
#[inline]
pub(crate) fn owned(heap_size: usize) -> usize {
    if heap_size < size_of::<u64>() { 0 } else { heap_size + DIGITS_OVERHEAD }
}

/// The memory that a list of integers takes, with their digits.
pub(crate) fn integers(list: &Vec<BigInt>) -> usize {
    allocated(list) + list.iter().map(|integer| owned(integer.bits() as usize / 8)).sum::<usize>()
}

/// Whether a way that takes less memory may get past `error`.
pub(crate) fn is_out_of_memory(error: &Error) -> bool {
    error.limit_reached() == Some(Limit::Memory)
}

/// The ledger of an operation, for others to enter their bytes in.
#[derive(Clone, Debug)]
pub(crate) struct Ledger(Arc<AtomicUsize>);

impl Control {
    pub fn ledger(&self) -> Ledger {
        Ledger(self.held.clone())
    }

    /// The same, as a part of the operation that has `ledger`.
    pub fn sharing(self, ledger: &Ledger) -> Self {
        Control { held: ledger.0.clone(), ..self }
    }

    /// The same, with data in the ledger that outlive the operation. `bytes` is asked only if there is a budget.
    pub fn beside(self, bytes: impl FnOnce() -> usize) -> Self {
        if self.config.memory_budget.is_some() {
            self.held.fetch_add(bytes(), Relaxed);
        }
        self
    }

    /// The bytes that are left of the budget.
    pub fn room(&self) -> usize {
        room(&self.held, self.config.memory_budget)
    }

    /// Fails unless there is room for `bytes`.
    pub fn require_room(&self, bytes: usize) -> Result<()> {
        self.hold(bytes).map(drop)
    }

    /// How many things of this size to have at once, where one would do: as many as fill half of the room.
    pub fn affordable(&self, bytes: usize) -> usize {
        (self.room() / 2 / bytes.max(1)).max(1)
    }

    /// The same, on no more threads than are [affordable](Self::affordable) if each takes `bytes`.
    pub fn with_affordable_threads(&self, bytes: usize) -> Self {
        let most = self.affordable(bytes);
        self.with(|config| config.threads = if config.threads == 0 { most } else { config.threads.min(most) })
    }

    /// The same, for work that is to give up once the ledger has grown by `bytes`.
    pub fn within(&self, bytes: usize) -> Self {
        let most = self.held.load(Relaxed).saturating_add(bytes);
        self.with(|config| config.memory_budget = config.memory_budget.map(|budget| budget.min(most)))
    }
}

fn room(total: &AtomicUsize, budget: Option<usize>) -> usize {
    budget.map_or(usize::MAX, |budget| budget.saturating_sub(total.load(Relaxed)))
}

/// An entry in the memory ledger.
#[derive(Debug)]
pub(crate) struct Held {
    total: Arc<AtomicUsize>,
    budget: Option<usize>,
    bytes: usize,
    /// Its part of the total: `bytes`, or a little more.
    entered: usize,
}

impl Held {
    pub(super) fn new(total: Arc<AtomicUsize>, budget: Option<usize>) -> Self {
        Held { total, budget, bytes: 0, entered: 0 }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    #[inline]
    pub fn set(&mut self, bytes: usize) -> Result<()> {
        if bytes <= self.bytes {
            self.release(self.bytes - bytes);
            return Ok(());
        }
        if let Some(budget) = self.budget
            && bytes > self.entered
        {
            self.enter(bytes.saturating_add(bytes / AHEAD), budget)?;
        }
        self.bytes = bytes;
        Ok(())
    }

    #[inline]
    pub fn add(&mut self, bytes: usize) -> Result<()> {
        self.set(self.bytes.saturating_add(bytes))
    }

    #[inline]
    pub fn release(&mut self, bytes: usize) {
        self.bytes = self.bytes.saturating_sub(bytes);
        let spare = self.entered.saturating_sub(self.bytes);
        if spare > self.bytes / (AHEAD / 2) {
            self.total.fetch_sub(spare, Relaxed);
            self.entered = self.bytes;
        }
    }

    /// Makes room in `list` for `more` items, and enters the growth first.
    #[inline]
    pub fn reserve<T>(&mut self, list: &mut Vec<T>, more: usize) -> Result<()> {
        if more <= list.capacity() - list.len() {
            return Ok(());
        }
        let is_roomy = allocated(list) <= room(&self.total, self.budget) / FRUGAL_GROWTH;
        let step = if is_roomy { list.capacity() } else { list.capacity() / FRUGAL_GROWTH };
        let capacity = (list.capacity() + step).max(list.len() + more);
        self.add(block(capacity.saturating_mul(size_of::<T>())) - allocated(list))?;
        list.reserve_exact(capacity - list.len());
        Ok(())
    }

    fn enter(&mut self, entered: usize, budget: usize) -> Result<()> {
        let raised = |total: usize| total.checked_add(entered - self.entered).filter(|&total| total <= budget);
        if self.total.fetch_update(Relaxed, Relaxed, raised).is_err() {
            return Err(Error::reached(Limit::Memory, format!("the memory budget of {budget} bytes was reached")));
        }
        self.entered = entered;
        Ok(())
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        if self.entered > 0 {
            self.total.fetch_sub(self.entered, Relaxed);
        }
    }
}
