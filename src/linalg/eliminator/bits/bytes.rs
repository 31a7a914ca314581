//! The dense regime modulo 2, for matrices whose coefficients are not yet packed into bits.

use super::rows::{BitRows, echelonize, one_sided, remainders};
use crate::base::control::{Control, allocated, work_of};
use crate::base::error::Result;
use crate::linalg::eliminator::interface::{Eliminator, Reduction};
use crate::linalg::eliminator::randomizer::Randomizer;
use crate::linalg::kernel::Line;
use crate::linalg::matrix::{Matrix, SparseRow};

/// How many bits are unpacked for one unit of counted work.
const BITS_PER_WORK: usize = 4;

/// Packs a matrix, eliminates, and unpacks the result.
pub(in crate::linalg) struct Packer;

#[inline(never)]
fn packed<T: Copy + Into<i64> + From<bool> + Send>(
    matrix: Matrix<T>,
    control: &Control,
    eliminate: &mut dyn FnMut(Matrix<u64>) -> Result<BitRows>,
) -> Result<Reduction<T>> {
    let mut tails = vec![Vec::new(); matrix.tails.len()];
    let mut ticker = control.ticker();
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
    held.add(lengths.iter().sum::<usize>() * (size_of::<u32>() + size_of::<T>()))?;
    let rows = control.map(
        work_of([found.matrix.rows(), found.names.len()]) / BITS_PER_WORK,
        0..found.matrix.rows(),
        |row| {
            let mut columns = Vec::with_capacity(lengths[row]);
            columns.extend(found.columns(row));
            Ok(SparseRow { coefficients: vec![T::from(true); columns.len()], columns })
        },
    )?;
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
        mut randomizer: Option<&mut Randomizer>,
        enough: usize,
        control: &Control,
    ) -> Result<Reduction<T>> {
        let mut reduction =
            packed(matrix, control, &mut |matrix| echelonize(matrix, randomizer.take(), enough, control))?;
        crate::base::sort::by_key(&mut reduction.rows, |row| row.columns[0].into());
        Ok(reduction)
    }

    fn remainders(&self, matrix: Matrix<T>, control: &Control) -> Result<Vec<SparseRow<T>>> {
        Ok(packed(matrix, control, &mut |matrix| remainders(matrix, control))?.rows)
    }

    fn one_sided(&self, matrix: Matrix<T>, control: &Control) -> Result<Option<Vec<SparseRow<T>>>> {
        Ok(Some(packed(matrix, control, &mut |matrix| one_sided(matrix, control))?.rows))
    }
}
