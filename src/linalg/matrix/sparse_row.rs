//! A row that owns its columns and coefficients, as elimination gives it.

use crate::base::control::{Control, Held, allocated};
use crate::base::error::Result;
use crate::linalg::scalar::Arithmetic;

/// Nonzero coefficients in increasing columns.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SparseRow<C> {
    pub columns: Vec<u32>,
    pub coefficients: Vec<C>,
}

impl<C> Default for SparseRow<C> {
    fn default() -> Self {
        SparseRow { columns: Vec::new(), coefficients: Vec::new() }
    }
}

impl<C> SparseRow<C> {
    pub fn with_capacity(capacity: usize) -> Self {
        SparseRow { columns: Vec::with_capacity(capacity), coefficients: Vec::with_capacity(capacity) }
    }

    /// Appends so many empty rows to `rows`, and returns them.
    #[inline(never)]
    pub(in crate::linalg) fn extend_empty(rows: &mut Vec<Self>, count: usize) -> &mut [Self] {
        let old = rows.len();
        rows.resize_with(old + count, Self::default);
        &mut rows[old..]
    }

    #[inline(never)]
    pub(in crate::linalg) fn reserve_exact(&mut self, more: usize) {
        self.columns.reserve_exact(more);
        self.coefficients.reserve_exact(more);
    }

    #[inline]
    pub fn push(&mut self, column: u32, coefficient: C) {
        self.columns.push(column);
        self.coefficients.push(coefficient);
    }

    /// Moves the entries of `other` to the end, and takes no more room than they need.
    pub fn append(&mut self, other: &mut Self) {
        self.reserve_exact(other.len());
        self.columns.append(&mut other.columns);
        self.coefficients.append(&mut other.coefficients);
    }

    pub fn prepend(&mut self, column: u32, coefficient: C) {
        self.reserve_exact(1);
        self.columns.insert(0, column);
        self.coefficients.insert(0, coefficient);
    }

    pub fn len(&self) -> usize {
        self.columns.len()
    }

    #[inline(never)]
    pub fn bytes(&self, scalar: &impl Arithmetic<Coef = C>) -> usize {
        let digits = scalar.bytes(&self.coefficients) - size_of_val(&self.coefficients[..]);
        size_of::<Self>() + allocated(&self.columns) + allocated(&self.coefficients) + digits
    }

    #[inline(never)]
    pub(in crate::linalg) fn total_bytes(rows: &[Self], scalar: &impl Arithmetic<Coef = C>) -> usize {
        rows.iter().map(|row| row.bytes(scalar)).sum()
    }

    /// Enters `rows` in the ledger.
    pub fn hold(rows: &[Self], scalar: &impl Arithmetic<Coef = C>, control: &Control) -> Result<Held> {
        control.hold(Self::total_bytes(rows, scalar))
    }
}
