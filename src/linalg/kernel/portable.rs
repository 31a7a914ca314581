//! The kernel for any arithmetic on any machine, and the twin that the vector kernels are tested against.

use super::{Kernel, PANEL, Slab};
use crate::linalg::scalar::Arithmetic;

/// A row with its multipliers.
type Weighted<'a, C, const W: usize> = (&'a [C], &'a [C; W]);

/// `W` lanes of `S`.
pub(in crate::linalg) struct Portable<S, const W: usize>(pub S);

impl<S: Arithmetic, const W: usize> Portable<S, W> {
    /// Takes `K` rows together, so that a sum is loaded and stored once for all of them.
    #[inline]
    fn subtract_rows<const K: usize>(&self, slab: &mut Slab<Self>, columns: &[u32], rows: [Weighted<S::Coef, W>; K]) {
        let rows = rows.map(|(row, multipliers)| (&row[..columns.len()], multipliers));
        for (position, &column) in columns.iter().enumerate() {
            for (lane, place) in slab[column as usize % PANEL].iter_mut().enumerate() {
                let mut sum = place.clone();
                for (row, multipliers) in &rows {
                    self.0.sub_product(&mut sum, &multipliers[lane], &row[position]);
                }
                *place = sum;
            }
        }
    }
}

impl<S: Arithmetic, const W: usize> Kernel for Portable<S, W> {
    type Scalar = S;
    type Lanes = [S::Coef; W];
    type Sums = [S::Sum; W];
    const WIDTH: usize = W;

    fn scalar(&self) -> &S {
        &self.0
    }

    fn zero_sums(&self) -> Self::Sums {
        std::array::from_fn(|_| self.0.load(&self.0.zero()))
    }

    fn load(&self, slabs: &mut [Slab<Self>], values: &[Self::Lanes]) {
        for (place, values) in values.chunks_exact(slabs.len()).enumerate() {
            for (slab, lanes) in slabs.iter_mut().zip(values) {
                slab[place] = std::array::from_fn(|lane| self.0.load(&lanes[lane]));
            }
        }
    }

    fn settle(&self, slabs: &mut [Slab<Self>], first: usize, values: &mut [Self::Lanes]) -> bool {
        for (offset, values) in values.chunks_exact_mut(slabs.len()).enumerate() {
            for (slab, lanes) in slabs.iter_mut().zip(values) {
                *lanes = std::array::from_fn(|lane| self.0.settle(&mut slab[first + offset][lane]));
            }
        }
        !values.as_flattened().iter().all(|value| self.0.is_zero(value))
    }

    fn subtract(
        &self,
        slabs: &mut [Slab<Self>],
        columns: &[u32],
        back: usize,
        rows: &[&[S::Coef]],
        multipliers: &[Self::Lanes],
    ) {
        let count = slabs.len();
        for (index, slab) in slabs.iter_mut().enumerate() {
            let row = |k: usize| (&rows[k][rows[k].len() - back..], &multipliers[k * count + index]);
            let fours = rows.len() / 4 * 4;
            (0..fours)
                .step_by(4)
                .for_each(|k| self.subtract_rows(slab, columns, [row(k), row(k + 1), row(k + 2), row(k + 3)]));
            (fours..rows.len()).for_each(|k| self.subtract_rows(slab, columns, [row(k)]));
        }
    }
}
