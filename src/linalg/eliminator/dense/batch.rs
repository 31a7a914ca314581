//! The lanes that one team sweeps: the weights that go in, and the rows that come out.

use super::Dense;
use super::waves::Order;
use crate::base::control::{Control, work_of};
use crate::base::error::Result;
use crate::linalg::matrix::SparseRow;
use crate::linalg::scalar::Arithmetic;

/// Rows as a sweep leaves them: for each column in turn, some vectors whose lanes are the rows.
pub(super) struct Batch<C> {
    pub values: Vec<C>,
    /// The lanes that are in use.
    pub lanes: usize,
    /// All lanes of a column.
    stride: usize,
}

/// The lanes that are in use in a wave.
pub(super) fn lanes<C>(batches: &[Batch<C>]) -> usize {
    let Some((last, full)) = batches.split_last() else { return 0 };
    full.len() * batches[0].lanes + last.lanes
}

impl<C: Clone> Batch<C> {
    /// For vectors of this `width`. It has no columns yet.
    pub fn new(lanes: usize, width: usize) -> Self {
        Batch { values: Vec::new(), lanes, stride: lanes.next_multiple_of(width) }
    }

    #[inline]
    pub fn column(&self, column: usize) -> &[C] {
        &self.values[column * self.stride..][..self.lanes]
    }

    /// The weight of each target in each lane. That of a target in a lane of its own is -1, since a sweep subtracts.
    pub fn weights<S: Arithmetic<Coef = C>>(&self, dense: &Dense<S>, order: &mut Order) -> Vec<C> {
        let scalar = &dense.scalar;
        let mut weights = dense.zeros(order.targets.len() * self.stride);
        match &mut order.rng {
            Some(rng) => weights.fill_with(|| scalar.random(rng)),
            None => {
                let minus_one = scalar.neg(&scalar.one());
                for lane in 0..self.lanes {
                    weights[lane * self.stride + lane] = minus_one.clone();
                }
            }
        }
        weights
    }

    /// Writes the lanes into empty `rows`, with columns called `names`.
    pub fn write_rows(
        &self,
        scalar: &impl Arithmetic<Coef = C>,
        names: &[u32],
        rows: &mut [SparseRow<C>],
        control: &Control,
    ) -> Result<()> {
        control.count(work_of([self.lanes, names.len()]));
        let mut lengths = vec![0u32; self.lanes];
        for column in 0..names.len() {
            for (length, value) in lengths.iter_mut().zip(self.column(column)) {
                *length += u32::from(!scalar.is_zero(value));
            }
        }
        let _held = control.hold(total(&lengths).saturating_mul(size_of::<u32>() + size_of::<C>()))?;
        for (row, &length) in rows.iter_mut().zip(&lengths) {
            row.reserve_exact(length as usize);
        }
        for (column, &name) in names.iter().enumerate() {
            for (row, value) in rows.iter_mut().zip(self.column(column)) {
                if !scalar.is_zero(value) {
                    row.push(name, value.clone());
                }
            }
        }
        Ok(())
    }
}

#[inline(never)]
fn total(lengths: &[u32]) -> usize {
    lengths.iter().map(|&length| length as usize).sum()
}
