//! Which multiples of a matrix's rows make up the rows that elimination gives.
//!
//! Each row gets one more column of its own, with a 1 in it. The usual elimination then does the bookkeeping.

use super::{Layout, Matrix, NONE, Row, Scalar, SparseRow};
use crate::control::{Control, block};
use crate::error::Result;

/// For each row of the targets' echelon form, or else for each target's remainder, the multiples of rows that add up
/// to it. Rows are numbered with the reducers first. For an echelon form, the targets must be independent.
#[inline(never)]
pub(crate) fn combinations<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    echelon: bool,
    control: &Control,
) -> Result<Vec<SparseRow<S::Coef>>> {
    let (old, first) = (matrix.layout, matrix.layout.columns() as u32);
    let count = old.reducers.len() + old.targets.len();
    let entries = matrix.entries() + old.targets.iter().map(|&row| 1 + matrix.tail(row).0.len()).sum::<usize>();
    // Each row also has its place, its group and its column, in lists that may be half empty.
    let per_row = 2 * (size_of::<Row>() + size_of::<usize>() + size_of::<u32>());
    let mut held = control.hold(4 * (entries + old.columns()) + count * per_row + size_of_val(matrix.tails))?;
    let (mut layout, mut ticker) =
        (Layout { reducer_at: old.reducer_at.clone(), ..Layout::default() }, control.ticker());
    layout.indices.reserve_exact(entries);
    let mut tails = vec![Vec::new(); matrix.tails.len()];
    for (group, &row) in (0..).zip(old.reducers.iter().chain(&old.targets)) {
        let (columns, coefficients) = matrix.tail(row);
        ticker.tick(10 + columns.len())?;
        if tails[row.tail as usize].is_empty() {
            held.add(block(scalar.bytes(coefficients)))?;
            tails[row.tail as usize] = [coefficients, &[scalar.one()]].concat();
        }
        layout.indices.extend(columns.iter().chain(&[first + group]));
        layout.group_ends.push(layout.indices.len());
        layout.reducer_at.push(NONE);
        let rows = if (group as usize) < old.reducers.len() { &mut layout.reducers } else { &mut layout.targets };
        rows.push(Row { group, ..row });
    }
    let matrix = Matrix { layout: &layout, tails: &tails };
    let mut rows = match echelon {
        true => super::echelonize(scalar, matrix, None, control)?.rows,
        false => super::remainders(scalar, matrix, control)?,
    };
    for row in &mut rows {
        let own = row.columns.partition_point(|&column| column < first);
        row.coefficients.drain(..own);
        row.coefficients.shrink_to_fit();
        row.columns = row.columns[own..].iter().map(|column| column - first).collect();
    }
    Ok(rows)
}
