//! The dense regime modulo 2, for matrices whose coefficients are not yet packed into bits.

use super::BitRows;
use crate::control::{Control, allocated};
use crate::error::Result;
use crate::linalg::dense::Eliminator;
use crate::linalg::kernel::Line;
use crate::linalg::{Chance, Matrix, Reduction, SparseRow};

/// Packs a matrix, eliminates, and unpacks the result.
pub(in crate::linalg) struct Packer;

fn packed<T: Copy + Into<i64> + From<bool> + Send>(
    matrix: Matrix<T>,
    control: &Control,
    eliminate: impl FnOnce(Matrix<u64>) -> Result<BitRows>,
) -> Result<Reduction<T>> {
    let (mut tails, mut ticker) = (vec![Vec::new(); matrix.tails.len()], control.ticker());
    let mut held = control.hold(allocated(&tails))?;
    for tail in matrix.layout.reducers.iter().chain(&matrix.layout.targets).map(|row| row.tail as usize) {
        if tails[tail].is_empty() {
            ticker.tick(matrix.tails[tail].len())?;
            let word = |part: &[T]| part.iter().fold(0, |word, &bit| word << 1 | bit.into() as u64 & 1);
            tails[tail] = matrix.tails[tail].rchunks(64).map(word).collect();
            held.add(allocated(&tails[tail]))?;
        }
    }
    let found = eliminate(Matrix { layout: matrix.layout, tails: &tails })?;
    let length = |row: usize| found.matrix.row(row).map(u64::count_ones).sum::<u32>() as usize;
    let lengths: Vec<usize> = (0..found.matrix.rows()).map(length).collect();
    held.add(lengths.iter().sum::<usize>() * (4 + size_of::<T>()))?;
    let rows = control.map(found.matrix.rows() * found.names.len() / 4, 0..found.matrix.rows(), |row| {
        let mut columns = Vec::with_capacity(lengths[row]);
        columns.extend(found.columns(row));
        Ok(SparseRow { coefficients: vec![T::from(true); columns.len()], columns })
    })?;
    Ok(Reduction { rows, useful: found.useful })
}

impl<T: Copy + Into<i64> + From<bool> + Send> Eliminator<T> for Packer {
    fn width(&self) -> usize {
        // A line costs about twice what a vector does.
        Line::BITS / 2
    }

    fn echelonize(
        &self,
        matrix: Matrix<T>,
        chance: Option<&mut Chance>,
        enough: usize,
        control: &Control,
    ) -> Result<Reduction<T>> {
        let mut reduction = packed(matrix, control, |matrix| super::echelonize(matrix, chance, enough, control))?;
        reduction.rows.sort_unstable_by_key(|row| row.columns[0]);
        Ok(reduction)
    }

    fn remainders(&self, matrix: Matrix<T>, control: &Control) -> Result<Vec<SparseRow<T>>> {
        Ok(packed(matrix, control, |matrix| super::remainders(matrix, control))?.rows)
    }

    fn one_sided(&self, matrix: Matrix<T>, control: &Control) -> Result<Option<Vec<SparseRow<T>>>> {
        Ok(Some(packed(matrix, control, |matrix| super::one_sided(matrix, control))?.rows))
    }
}
