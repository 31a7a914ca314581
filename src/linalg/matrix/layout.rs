//! A matrix whose rows point at shared coefficients and shared lists of columns.

use crate::base::control::{allocated, total_work};
use crate::base::machine::prefetch;

/// No column, or no row.
pub(crate) const NONE: u32 = u32::MAX;

/// The column numbers in one line of the cache.
pub(in crate::linalg) const COLUMNS_IN_LINE: usize = 16;

/// The length of each row's tail. It is all that most work on a layout needs to know of the coefficients, and lets that
/// work be compiled once.
pub(in crate::linalg) type TailLength<'a> = &'a (dyn Fn(Row) -> usize + Sync);

/// A row: 1 in its leading column, then a stored tail of coefficients, some of which may be zero.
///
/// A tail of length n lies in the last n columns of the row's group, all to the right of the lead.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub tail: u32,
    pub group: u32,
    /// A target that is only a tail has [`NONE`].
    pub lead: u32,
}

/// Everything about a matrix but its coefficients.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    /// The increasing columns of each group, end to end. What no tail reaches is arbitrary.
    pub indices: Vec<u32>,
    /// Where each group's columns end.
    pub group_ends: Vec<usize>,
    /// For each column, the reducer that leads there.
    pub reducer_at: Vec<u32>,
    /// By increasing leading column.
    pub reducers: Vec<Row>,
    /// Earlier ones are preferred, so those that need the fewest reducers should come first.
    pub targets: Vec<Row>,
}

impl Layout {
    pub fn columns(&self) -> usize {
        self.reducer_at.len()
    }

    /// The last `length` columns of a group.
    #[inline]
    pub(in crate::linalg) fn last_columns(&self, group: u32, length: usize) -> &[u32] {
        let end = self.group_ends[group as usize];
        &self.indices[end - length..end]
    }

    /// The reducers, and then the targets.
    pub(in crate::linalg) fn rows(&self) -> impl Iterator<Item = &Row> {
        self.reducers.iter().chain(&self.targets)
    }

    /// The columns without a reducer.
    #[inline(never)]
    pub fn free_columns(&self) -> Vec<u32> {
        (0..self.columns() as u32).filter(|&column| self.reducer_at[column as usize] == NONE).collect()
    }

    /// Makes these columns free.
    pub fn remove_reducers(&mut self, columns: &[u32]) {
        for &column in columns {
            self.reducer_at[column as usize] = NONE;
        }
        self.reducers.retain(|row| self.reducer_at[row.lead as usize] != NONE);
        for (number, row) in (0..).zip(&self.reducers) {
            self.reducer_at[row.lead as usize] = number;
        }
    }

    pub fn bytes(&self) -> usize {
        let rows = allocated(&self.reducers) + allocated(&self.targets);
        allocated(&self.indices) + allocated(&self.group_ends) + allocated(&self.reducer_at) + rows
    }
}

/// A [`Layout`] with the tails that its rows point at.
pub(crate) struct Matrix<'a, C> {
    pub layout: &'a Layout,
    pub tails: &'a [Vec<C>],
}

impl<C> Clone for Matrix<'_, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C> Copy for Matrix<'_, C> {}

impl<'a, C> Matrix<'a, C> {
    /// The columns and coefficients of a row's tail.
    #[inline]
    pub fn tail(&self, row: Row) -> (&'a [u32], &'a [C]) {
        let coefficients = &self.tails[row.tail as usize];
        (self.layout.last_columns(row.group, coefficients.len()), coefficients)
    }

    /// Its [`TailLength`].
    #[inline]
    pub(in crate::linalg) fn lengths(&self) -> impl Fn(Row) -> usize + Sync + use<'a, C>
    where
        C: Sync,
    {
        let tails = self.tails;
        move |row| tails[row.tail as usize].len()
    }

    /// Starts to fetch the row at `index`, if there is one.
    #[inline]
    pub fn prefetch(&self, rows: &[Row], index: usize) {
        if let Some(&row) = rows.get(index) {
            let (columns, coefficients) = self.tail(row);
            prefetch(columns, 0);
            prefetch(columns, COLUMNS_IN_LINE);
            prefetch(coefficients, 0);
        }
    }

    /// How many entries the reducers have.
    #[inline(never)]
    pub fn entries(&self) -> usize {
        total_work(self.layout.reducers.iter().map(|row| 1 + self.tails[row.tail as usize].len()))
    }
}
