//! From batches and echelon forms to sparse rows.

use super::Dense;
use super::batch::Batch;
use super::echelon::Echelon;
use super::list::Loops;
use crate::base::control::{Control, work_of};
use crate::base::error::Result;
use crate::linalg::matrix::{SharedHeld, SparseRow};
use crate::linalg::scalar::Arithmetic;

impl<S: Arithmetic> Dense<S> {
    /// Writes the lanes of `batch` into empty `rows`, with columns called `names`.
    pub(super) fn write_lanes(
        &self,
        batch: &Batch,
        names: &[u32],
        rows: &mut [SparseRow<S::Coef>],
        control: &Control,
    ) -> Result<()> {
        let columns = batch.values.values::<S::Coef>().chunks_exact(batch.stride);
        control.count(work_of([batch.lanes, names.len()]));
        let mut lengths = vec![0u32; batch.lanes];
        for column in columns.clone() {
            for (length, value) in lengths.iter_mut().zip(column) {
                *length += u32::from(!self.scalar.is_zero(value));
            }
        }
        let _held = control.hold(total(&lengths).saturating_mul(size_of::<u32>() + size_of::<S::Coef>()))?;
        for (row, &length) in rows.iter_mut().zip(&lengths) {
            row.reserve_exact(length as usize);
        }
        for (column, &name) in columns.zip(names) {
            for (row, value) in rows.iter_mut().zip(column) {
                if !self.scalar.is_zero(value) {
                    row.push(name, value.clone());
                }
            }
        }
        Ok(())
    }

    /// Writes the rows of `echelon` in this `order` into empty `rows`, with columns called `names`.
    pub(super) fn write_echelon_form(
        &self,
        echelon: &Echelon,
        order: &[usize],
        names: &[u32],
        rows: &mut [SparseRow<S::Coef>],
        held: &SharedHeld,
        control: &Control,
    ) -> Result<()> {
        control.share(work_of([rows.len(), names.len()]), rows.iter_mut().enumerate(), |queue| {
            let mut columns = vec![0; names.len() + 1];
            let mut coefficients = self.zero_values(names.len() + 1);
            while let Some((place, row)) = queue.draw()? {
                let length = self.compress(echelon, order[place], names, &mut columns, &mut coefficients);
                row.reserve_exact(length);
                row.columns.extend_from_slice(&columns[..length]);
                row.coefficients.extend_from_slice(&coefficients[..length]);
                held.add(row.bytes(&self.scalar))?;
            }
            Ok(())
        })
    }

    /// Writes the nonzero entries of a row to the start of `columns` and `coefficients`. Returns their number.
    fn compress(
        &self,
        echelon: &Echelon,
        row: usize,
        names: &[u32],
        columns: &mut [u32],
        coefficients: &mut [S::Coef],
    ) -> usize {
        let width = self.tile_width();
        let mut length = 0;
        for number in echelon.pivots[row] / width..echelon.tiles.len() {
            let values = &echelon.tiles[number].values()[row * width..][..width];
            if self.kernel.is_zero(values) {
                continue;
            }
            for (value, &name) in values.iter().zip(&names[number * width..]) {
                columns[length] = name;
                coefficients[length] = value.clone();
                length += usize::from(!self.scalar.is_zero(value));
            }
        }
        length
    }
}

#[inline(never)]
fn total(lengths: &[u32]) -> usize {
    lengths.iter().map(|&length| length as usize).sum()
}
