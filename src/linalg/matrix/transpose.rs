//! The transpose of a matrix, as a matrix of reducers and targets again.
//!
//! Put the columns with a reducer first. The remainders of the targets are then D − C A⁻¹ B, and their transpose is what
//! the matrix on the right leaves. Its reducers are triangular again once their order is reversed.
//!
//! ```text
//! reducers  A B        reducers  Aᵀ Cᵀ
//! targets   C D        targets   Bᵀ Dᵀ
//! ```

use super::layout::{Layout, NONE, Row, TailLength};
use super::tails::{Move, NewTails};
use crate::base::control::{Control, Held, block, work_of};
use crate::base::error::Result;

/// The work of moving an entry.
const ENTRY_WORK: usize = 5;

/// A layout with a target for each of the increasing `free` columns, and whose last columns are the `old` targets.
///
/// The new `tails` are made with it, and the size of both is entered in `held`.
#[inline(never)]
pub(in crate::linalg) fn transposed(
    old: &Layout,
    length: TailLength,
    free: &[u32],
    tails: &mut dyn NewTails,
    held: &mut Held,
    control: &Control,
) -> Result<Layout> {
    let shape = Shape::new(old, length, free, control)?;
    let entries: usize = shape.lengths.iter().sum();
    let entry_bytes = tails.entry_bytes();
    held.add(shape.lengths.iter().map(|&length| size_of::<Vec<()>>() + block(length * entry_bytes)).sum())?;
    held.add(entries * size_of::<u32>())?;
    tails.make_room(&shape.lengths);
    let mut layout = shape.layout(old.targets.len());
    // For each new row, where its next column goes among the indices.
    let mut cursors: Vec<usize> =
        layout.group_ends.iter().zip(&shape.lengths).map(|(end, length)| end - length).collect();
    let mut moves = Vec::new();
    let mut ticker = control.ticker();
    for (column, &(row, has_lead)) in (0..).zip(&shape.sources) {
        let columns = old.last_columns(row.group, length(row));
        ticker.tick(work_of([ENTRY_WORK, columns.len()]))?;
        moves.clear();
        let lead = has_lead.then_some((NONE, &row.lead));
        for (place, &old_column) in lead.into_iter().chain((0..).zip(columns)) {
            let Some(&to) = shape.rows.get(old_column as usize) else { break };
            if let Some(cursor) = cursors.get_mut(to as usize) {
                layout.indices[*cursor] = column;
                *cursor += 1;
                moves.push(Move { place, to });
            }
        }
        tails.scatter(row.tail, &moves);
    }
    Ok(layout)
}

/// What becomes of the rows and columns of a matrix.
struct Shape {
    /// The new row of each old column, up to the last that is kept, or [`NONE`]. The reducers come first.
    rows: Vec<u32>,
    /// The old row of each new column, and whether its lead becomes an entry of a tail.
    sources: Vec<(Row, bool)>,
    /// The length of each new tail.
    lengths: Vec<usize>,
}

impl Shape {
    fn new(old: &Layout, length: TailLength, free: &[u32], control: &Control) -> Result<Self> {
        let end = free.last().map_or(0, |last| last + 1);
        let reducers = &old.reducers[..old.reducers.partition_point(|row| row.lead < end)];
        let mut rows = vec![NONE; end as usize];
        let kept = reducers.iter().rev().map(|row| &row.lead).chain(free);
        for (new, &column) in (0..).zip(kept) {
            rows[column as usize] = new;
        }
        let mut sources: Vec<(Row, bool)> = reducers.iter().rev().map(|&row| (row, false)).collect();
        sources.extend(old.targets.iter().map(|&row| (row, row.lead != NONE)));
        let mut lengths = vec![0; reducers.len() + free.len()];
        for (row, has_lead) in &sources {
            control.check()?;
            let lead = has_lead.then_some(&row.lead);
            for &column in lead.into_iter().chain(old.last_columns(row.group, length(*row))) {
                let Some(&new) = rows.get(column as usize) else { break };
                if let Some(length) = lengths.get_mut(new as usize) {
                    *length += 1;
                }
            }
        }
        Ok(Shape { rows, sources, lengths })
    }

    /// The new layout, with room for its indices. Each row has a group and a tail of its own.
    fn layout(&self, old_targets: usize) -> Layout {
        let reducers = (self.sources.len() - old_targets) as u32;
        let mut layout = Layout::default();
        let mut end = 0;
        for (number, length) in (0..).zip(&self.lengths) {
            end += length;
            layout.group_ends.push(end);
            if number < reducers {
                layout.reducers.push(Row { tail: number, group: number, lead: number });
            } else {
                layout.targets.push(Row { tail: number, group: number, lead: NONE });
            }
        }
        layout.indices = vec![0; end];
        layout.reducer_at = (0..reducers).chain(std::iter::repeat_n(NONE, old_targets)).collect();
        layout
    }
}
