//! Where the reducer of each column has its tail.
//!
//! In a layout, four tables stand between a column and its reducer's entries. The sparse regime takes reducers in no
//! foreseeable order, and would wait for memory at each of them. This is one table in their place.

use super::pending::BLOCK;
use crate::base::control::{Control, Held};
use crate::base::error::Result;
use crate::base::machine::prefetch;
use crate::linalg::matrix::{Layout, Matrix, NONE, TailLength};

#[derive(Clone, Copy)]
struct Entry {
    /// Where the tail's columns start among the layout's indices.
    start: usize,
    length: u32,
    /// The number of its coefficients, or [`NONE`] in a free column.
    tail: u32,
}

pub(super) struct Directory {
    entries: Vec<Entry>,
    /// For each block of columns, a bit for those that have a reducer.
    pub leads: Vec<u64>,
    _held: Held,
}

impl Directory {
    #[inline(never)]
    pub fn new(layout: &Layout, length: TailLength, control: &Control) -> Result<Self> {
        let _held = control.hold(layout.columns() * size_of::<Entry>())?;
        let mut entries = vec![Entry { start: 0, length: 0, tail: NONE }; layout.columns()];
        let mut leads = vec![0; layout.columns().div_ceil(BLOCK)];
        for &row in &layout.reducers {
            leads[row.lead as usize / BLOCK] |= 1 << (row.lead as usize % BLOCK);
            let length = length(row);
            let start = layout.group_ends[row.group as usize] - length;
            entries[row.lead as usize] = Entry { start, length: length as u32, tail: row.tail };
        }
        Ok(Directory { entries, leads, _held })
    }

    /// The columns and coefficients of the tail of a column's reducer.
    #[inline]
    pub fn tail<'a, C>(&self, matrix: Matrix<'a, C>, column: usize) -> Option<(&'a [u32], &'a [C])> {
        let Entry { start, length, tail } = self.entries[column];
        let coefficients = matrix.tails.get(tail as usize)?;
        Some((&matrix.layout.indices[start..][..length as usize], coefficients))
    }

    /// Starts to fetch the columns of that tail.
    #[inline]
    pub fn prefetch<C>(&self, matrix: Matrix<C>, column: usize) {
        prefetch(&matrix.layout.indices, self.entries[column].start);
    }
}
