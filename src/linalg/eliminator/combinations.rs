//! Which multiples of a matrix's rows make up the rows that elimination gives.
//!
//! Each row gets one more column of its own, with a 1 in it. The usual elimination then does the bookkeeping.

use super::choice::Scalar;
use super::regime::{echelonize, remainders};
use crate::base::control::{Control, Held, block};
use crate::base::error::Result;
use crate::linalg::matrix::{Layout, Matrix, NONE, Row, SparseRow, TailLength};

/// The work of copying a row, besides that of its entries.
const ROW_WORK: usize = 10;

/// For each row of the targets' echelon form, or else for each target's remainder, the multiples of rows that add up
/// to it. Rows are numbered with the reducers first. For an echelon form, the targets must be independent.
#[inline(never)]
pub(crate) fn combinations<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    echelon: bool,
    control: &Control,
) -> Result<Vec<SparseRow<S::Coef>>> {
    let first = matrix.layout.columns() as u32;
    let mut held = control.hold(size_of_val(matrix.tails))?;
    let layout = with_own_columns(matrix.layout, &|row| matrix.tail_length(row), &mut held, control)?;
    let mut tails = vec![Vec::new(); matrix.tails.len()];
    let mut ticker = control.ticker();
    for row in layout.rows() {
        if tails[row.tail as usize].is_empty() {
            let coefficients = &matrix.tails[row.tail as usize][..];
            ticker.tick(coefficients.len())?;
            held.add(block(scalar.bytes(coefficients)))?;
            tails[row.tail as usize] = [coefficients, &[scalar.one()]].concat();
        }
    }
    let matrix = Matrix { layout: &layout, tails: &tails };
    let mut rows =
        if echelon { echelonize(scalar, matrix, None, control)?.rows } else { remainders(scalar, matrix, control)? };
    for row in &mut rows {
        let own = row.columns.partition_point(|&column| column < first);
        row.coefficients.drain(..own);
        row.coefficients.shrink_to_fit();
        row.columns = row.columns[own..].iter().map(|column| column - first).collect();
    }
    Ok(rows)
}

/// The layout in which each row is a group, and ends in a new column of its own.
fn with_own_columns(old: &Layout, length: TailLength, held: &mut Held, control: &Control) -> Result<Layout> {
    let count = old.reducers.len() + old.targets.len();
    let entries: usize = old.rows().map(|&row| 1 + length(row)).sum();
    // Each row also has its place, its group and its column, in lists that may be half empty.
    let per_row = 2 * (size_of::<Row>() + size_of::<usize>() + size_of::<u32>());
    held.add(size_of::<u32>() * (entries + old.columns()) + count * per_row)?;
    let mut layout = Layout { reducer_at: old.reducer_at.clone(), ..Layout::default() };
    let mut ticker = control.ticker();
    layout.indices.reserve_exact(entries);
    for (group, &row) in (0..).zip(old.rows()) {
        let columns = old.last_columns(row.group, length(row));
        ticker.tick(ROW_WORK + columns.len())?;
        layout.indices.extend(columns);
        layout.indices.push(old.columns() as u32 + group);
        layout.group_ends.push(layout.indices.len());
        layout.reducer_at.push(NONE);
        let rows = if (group as usize) < old.reducers.len() { &mut layout.reducers } else { &mut layout.targets };
        rows.push(Row { group, ..row });
    }
    Ok(layout)
}
