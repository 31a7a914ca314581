//! The memory ledger: the bytes that an operation holds, against its budget.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::error::{Error, Limit, Result};

/// An entry in the memory ledger.
#[derive(Debug)]
pub(crate) struct Held {
    total: Arc<AtomicUsize>,
    budget: Option<usize>,
    bytes: usize,
}

impl Held {
    pub(super) fn new(total: Arc<AtomicUsize>, budget: Option<usize>) -> Self {
        Held { total, budget, bytes: 0 }
    }

    pub fn set(&mut self, bytes: usize) -> Result<()> {
        let Some(budget) = self.budget else { return Ok(()) };
        let others = self.total.load(Relaxed).saturating_sub(self.bytes);
        if bytes > self.bytes && others.saturating_add(bytes) > budget {
            return Err(Error::reached(Limit::Memory, format!("the memory budget of {budget} bytes was reached")));
        }
        self.total.fetch_add(bytes.wrapping_sub(self.bytes), Relaxed);
        self.bytes = bytes;
        Ok(())
    }

    pub fn add(&mut self, bytes: usize) -> Result<()> {
        self.set(self.bytes.saturating_add(bytes))
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        self.total.fetch_sub(self.bytes, Relaxed);
    }
}
