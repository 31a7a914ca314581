//! An entry in the memory ledger for rows that several threads make.

use std::sync::Mutex;

use crate::base::control::{Held, unpoisoned};
use crate::base::error::Result;

pub(in crate::linalg) struct SharedHeld(Mutex<Held>);

impl SharedHeld {
    pub fn new(held: Held) -> Self {
        SharedHeld(Mutex::new(held))
    }

    pub fn add(&self, bytes: usize) -> Result<()> {
        self.exchange(0, bytes)
    }

    /// Enters `new` bytes in the place of `old` ones.
    #[inline(never)]
    pub fn exchange(&self, old: usize, new: usize) -> Result<()> {
        let mut held = unpoisoned(self.0.lock());
        let bytes = held.bytes().saturating_sub(old).saturating_add(new);
        held.set(bytes)
    }
}
