//! The way of one row through the columns, from left to right.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicU64};

use super::directory::Directory;
use super::pending::{BLOCK, Pending};
use crate::base::control::{Control, Held};
use crate::base::error::Result;
use crate::linalg::kernel::ones;
use crate::linalg::matrix::NONE;

/// What taking a reducer costs besides its entries, in entries.
pub(super) const ROW_COST: usize = 8;
/// Once a row has met this many entries for each column that is left, visiting them all costs less than flagging.
const ENTRIES_TO_FILL: usize = 4;

/// Where the *pivots* lead, which are the monic rows found so far. Threads read it while one adds more.
pub(super) struct Leads {
    /// For each column, the number of the pivot that leads there.
    at: Vec<AtomicU32>,
    /// For each block of columns, a bit for those where a pivot leads. It is set once the pivot can be read.
    bits: Vec<AtomicU64>,
}

impl Leads {
    /// With no columns, if there will be no pivots.
    pub fn new(columns: usize) -> Self {
        Leads {
            at: (0..columns).map(|_| AtomicU32::new(NONE)).collect(),
            bits: (0..columns.div_ceil(BLOCK)).map(|_| AtomicU64::new(0)).collect(),
        }
    }

    #[inline(never)]
    pub fn add(&self, number: usize, lead: usize) {
        self.at[lead].store(number as u32, Relaxed);
        self.bits[lead / BLOCK].fetch_or(1 << (lead % BLOCK), Release);
    }

    #[inline]
    fn in_block(&self, block: usize) -> u64 {
        self.bits.get(block).map_or(0, |bits| bits.load(Acquire))
    }

    /// The place of the first of `columns` in which a pivot leads.
    #[inline(never)]
    pub fn first_among(&self, columns: &[u32]) -> Option<usize> {
        if self.at.is_empty() {
            return None;
        }
        columns.iter().position(|&column| self.in_block(column as usize / BLOCK) >> (column as usize % BLOCK) & 1 == 1)
    }

    /// The pivot that is known to lead in `column`.
    #[inline]
    pub fn pivot(&self, column: usize) -> usize {
        self.at[column].load(Relaxed) as usize
    }

    /// Forgets all pivots, and returns them from the last lead to the first.
    pub fn take_backwards(&self) -> Vec<usize> {
        let mut pivots = Vec::new();
        for (block, bits) in self.bits.iter().enumerate() {
            pivots.extend(ones(bits.swap(0, Acquire)).map(|place| self.pivot(BLOCK * block + place)));
        }
        pivots.reverse();
        pivots
    }
}

/// One thread's bookkeeping for the row that it reduces.
pub(super) struct Walk<'a> {
    pub directory: &'a Directory,
    pub leads: &'a Leads,
    pub control: &'a Control,
    pub pending: Pending,
    columns: usize,
    /// Whether all columns that are left are pending, so that none needs to be added.
    is_full: bool,
    /// The entries met so far, in all rows and before this one.
    pub work: usize,
    earlier_work: usize,
    /// Beyond this work, rows are left unfinished.
    pub allowance: usize,
    _held: Held,
}

impl<'a> Walk<'a> {
    /// The memory for a sum and a flag in each column.
    pub fn bytes(columns: usize, sum_bytes: usize) -> usize {
        columns.saturating_mul(sum_bytes + 1)
    }

    /// Also enters in the ledger the sums that go with it.
    #[inline(never)]
    pub fn new(
        directory: &'a Directory,
        leads: &'a Leads,
        columns: usize,
        sum_bytes: usize,
        control: &'a Control,
    ) -> Result<Self> {
        let _held = control.hold(Self::bytes(columns, sum_bytes))?;
        Ok(Walk {
            directory,
            leads,
            control,
            pending: Pending::new(columns),
            columns,
            is_full: false,
            work: 0,
            earlier_work: 0,
            allowance: usize::MAX,
            _held,
        })
    }

    /// Notes increasing columns of the row itself.
    #[inline(never)]
    pub fn load(&mut self, columns: &[u32]) {
        self.is_full = false;
        self.earlier_work = self.work;
        self.pending.extend(columns);
    }

    /// The first block with a pending column, and a bit for each of its columns in which a reducer or a pivot leads.
    #[inline]
    pub fn next_block(&mut self) -> Option<(usize, u64)> {
        let block = self.pending.first_block().filter(|_| self.work <= self.allowance)?;
        Some((block, self.directory.leads[block] | self.leads.in_block(block)))
    }

    /// Notes that a row was subtracted, which leads in `lead` and has its tail in `columns`.
    #[inline]
    pub fn meet(&mut self, lead: usize, columns: &[u32]) {
        self.work = self.work.saturating_add(ROW_COST + columns.len());
        if !self.is_full && !columns.is_empty() {
            self.add_pending(lead, columns);
        }
    }

    #[inline(never)]
    fn add_pending(&mut self, lead: usize, columns: &[u32]) {
        self.is_full = self.work - self.earlier_work > ENTRIES_TO_FILL * (self.columns - lead);
        if self.is_full {
            self.pending.fill(lead + 1..self.columns);
        } else {
            self.pending.extend(columns);
        }
    }
}
