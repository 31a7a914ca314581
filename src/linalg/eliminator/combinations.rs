//! Which multiples of a matrix's rows make up the rows that elimination gives.
//!
//! Each row gets one more column of its own, with a 1 in it. The usual elimination then does the bookkeeping.

use super::choice::Scalar;
use super::regime::{echelonize, remainders};
use crate::base::control::{Control, Held, block};
use crate::base::error::Result;
use crate::linalg::matrix::{Copier, Layout, Matrix, NONE, NewTails, Row, SparseRow, TailLength};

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
    let mut tails = Copier::new(matrix.tails, scalar.one());
    let bytes = |tail: usize| scalar.bytes(&matrix.tails[tail]);
    let made = extend(matrix.layout, &matrix.lengths(), matrix.tails.len(), &bytes, &mut tails, control)?;
    let extended = Matrix { layout: &made.0, tails: &tails.new };
    let mut rows = if echelon {
        echelonize(scalar, extended, None, control)?.rows
    } else {
        remainders(scalar, extended, control)?
    };
    for row in &mut rows {
        let dropped = keep_own_columns(&mut row.columns, matrix.layout.columns() as u32);
        row.coefficients = row.coefficients.split_off(dropped);
    }
    Ok(rows)
}

/// Keeps the columns from `first` on, and counts them from there. Returns how many went.
#[inline(never)]
fn keep_own_columns(columns: &mut Vec<u32>, first: u32) -> usize {
    let dropped = columns.partition_point(|&column| column < first);
    *columns = columns[dropped..].iter().map(|column| column - first).collect();
    dropped
}

/// The layout with a column for each row, and the entry in the ledger for it and its `tails`.
///
/// Of the `count` old tails, which take so many `bytes` each, those in use are copied with a 1 at the end.
#[inline(never)]
fn extend(
    old: &Layout,
    length: TailLength,
    count: usize,
    bytes: &dyn Fn(usize) -> usize,
    tails: &mut dyn NewTails,
    control: &Control,
) -> Result<(Layout, Held)> {
    let mut held = control.hold(count * size_of::<Vec<()>>())?;
    let layout = with_own_columns(old, length, &mut held, control)?;
    let mut lengths = vec![0; count];
    for &row in layout.rows() {
        lengths[row.tail as usize] = length(row) + 1;
    }
    let used = (0..count).filter(|&tail| lengths[tail] > 0);
    held.add(used.clone().map(|tail| block(bytes(tail))).sum())?;
    tails.make_room(&lengths);
    let mut ticker = control.ticker();
    for tail in used {
        ticker.tick(lengths[tail] - 1)?;
        tails.copy_with_one(tail as u32);
    }
    Ok((layout, held))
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
