//! NEON, which every 64-bit ARM processor has. That is what makes the calls to its instructions safe.
//!
//! A vector has only 128 bits, but there are 32 registers, and `smlsl` multiplies, widens and subtracts at once. So a
//! column's sums take four registers, and the multipliers of eight rows take sixteen more.

mod prime16;
mod prime31;

use super::{Kernel, PANEL, Slab, Vector};
use crate::base::control::work_of;
use crate::base::machine::has_vectors;
use crate::linalg::scalar::{Half, Small};
pub(in crate::linalg) use prime16::Prime16;
pub(in crate::linalg) use prime31::Prime31;
pub(super) use prime31::{Moduli, Sums};

/// The rows that share a pass over the sums.
const ROWS_AT_ONCE: usize = 8;

/// The arithmetic of one column, on all its lanes.
pub(in crate::linalg) trait Column: Send + Sync + 'static {
    type Coef: Half;
    type Lanes: Copy + Default + PartialEq + Vector<Self::Coef>;
    type Sums: Copy + Send;
    /// The multiply-adds of a nanosecond, which turn them into counted work. It is a guess from the count of instructions.
    const RATE: usize;

    fn load(lanes: &Self::Lanes) -> Self::Sums;
    fn settle(&self, sums: Self::Sums) -> Self::Lanes;
    /// Subtracts each entry times its multipliers.
    fn subtract<const K: usize>(&self, sums: &mut Self::Sums, entries: [Self::Coef; K], multipliers: &[Self::Lanes; K]);
}

pub(in crate::linalg) struct Neon<C: Column> {
    scalar: Small<C::Coef>,
    column: C,
}

impl<C: Column> Neon<C> {
    fn with(scalar: Small<C::Coef>, column: C) -> Option<Self> {
        has_vectors().then_some(Neon { scalar, column })
    }

    /// Serves the first `K` rows. Returns `K`.
    #[inline(never)]
    fn subtract_rows<const K: usize>(
        &self,
        slabs: &mut [Slab<Self>],
        columns: &[u32],
        back: usize,
        rows: &[&[C::Coef]],
        multipliers: &[C::Lanes],
    ) -> usize {
        let rows: [&[C::Coef]; K] = std::array::from_fn(|k| &rows[k][rows[k].len() - back..][..columns.len()]);
        let count = slabs.len();
        for (index, slab) in slabs.iter_mut().enumerate() {
            let multipliers: [C::Lanes; K] = std::array::from_fn(|k| multipliers[k * count + index]);
            for (position, &column) in columns.iter().enumerate() {
                // SAFETY: each row was cut to one entry for each column.
                let entries = std::array::from_fn(|k| unsafe { *rows[k].get_unchecked(position) });
                self.column.subtract(&mut slab[column as usize % PANEL], entries, &multipliers);
            }
        }
        K
    }
}

impl<C: Column> Kernel for Neon<C> {
    type Scalar = Small<C::Coef>;
    type Lanes = C::Lanes;
    type Sums = C::Sums;
    const WIDTH: usize = size_of::<C::Lanes>() / size_of::<C::Coef>();

    fn scalar(&self) -> &Self::Scalar {
        &self.scalar
    }

    #[inline]
    fn work(&self, products: usize) -> usize {
        work_of([products, Self::WIDTH]) / C::RATE
    }

    fn zero_sums(&self) -> C::Sums {
        C::load(&C::Lanes::default())
    }

    fn load(&self, slabs: &mut [Slab<Self>], values: &[C::Lanes]) {
        for (place, values) in values.chunks_exact(slabs.len()).enumerate() {
            for (slab, lanes) in slabs.iter_mut().zip(values) {
                slab[place] = C::load(lanes);
            }
        }
    }

    fn settle(&self, slabs: &mut [Slab<Self>], first: usize, values: &mut [C::Lanes]) -> bool {
        for (offset, values) in values.chunks_exact_mut(slabs.len()).enumerate() {
            for (slab, lanes) in slabs.iter_mut().zip(values) {
                *lanes = self.column.settle(std::mem::replace(&mut slab[first + offset], self.zero_sums()));
            }
        }
        values.iter().any(|lanes| *lanes != C::Lanes::default())
    }

    fn subtract(
        &self,
        slabs: &mut [Slab<Self>],
        columns: &[u32],
        back: usize,
        mut rows: &[&[C::Coef]],
        mut multipliers: &[C::Lanes],
    ) {
        while !rows.is_empty() {
            let done = match rows.len() {
                ROWS_AT_ONCE.. => self.subtract_rows::<ROWS_AT_ONCE>(slabs, columns, back, rows, multipliers),
                4.. => self.subtract_rows::<4>(slabs, columns, back, rows, multipliers),
                2.. => self.subtract_rows::<2>(slabs, columns, back, rows, multipliers),
                _ => self.subtract_rows::<1>(slabs, columns, back, rows, multipliers),
            };
            rows = &rows[done..];
            multipliers = &multipliers[done * slabs.len()..];
        }
    }
}
