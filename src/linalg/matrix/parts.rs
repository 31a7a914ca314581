//! Smaller matrices made from a larger one, and a picture of it.

use std::sync::Mutex;

use super::layout::{Layout, Matrix, NONE, Row, TailLength};
use super::tails::{NewTails, Pick};
use crate::base::control::{Control, Held, allocated, block, total_work, unpoisoned, work_of};
use crate::base::error::Result;

/// The work of making a tail, besides that of its entries.
const TAIL_WORK: usize = 50;
/// The groups, or the rows, that a thread takes at a time.
const CHUNK: usize = 256;

impl<C: Sync> Matrix<'_, C> {
    /// The layout without the reducers and columns that no target reaches, and the new number of each column.
    pub fn pruned(&self) -> (Layout, Vec<u32>) {
        pruned(self.layout, &self.lengths())
    }

    /// The stored entries in each cell of a square grid, with the rows sorted by their leads.
    pub fn sketch(&self, side: usize) -> Vec<Vec<u32>> {
        sketch(self.layout, &self.lengths(), side)
    }
}

/// The layout in the columns that `keep` marks; it may stop early. A reducer goes if its leading column does.
///
/// The new `tails` are made with it, and the size of both is entered in `held`.
#[inline(never)]
pub(in crate::linalg) fn restricted(
    old: &Layout,
    length: TailLength,
    keep: &[bool],
    tails: &mut dyn NewTails,
    held: &mut Held,
    control: &Control,
) -> Result<Layout> {
    let (mut layout, picks) = restricted_layout(old, length, keep, held, control)?;
    let rows: Vec<Row> = layout.rows().copied().collect();
    let _held = control.hold(allocated(&rows) + picks.bytes() + rows.len() * size_of::<Pick>())?;
    held.add(rows.len() * size_of::<Vec<()>>())?;
    let work = work_of([TAIL_WORK, rows.len()]) + layout.indices.len();
    let mut chosen = vec![Pick { tail: 0, backs: &[] }; rows.len()];
    control.share(work, chosen.chunks_mut(CHUNK).zip(rows.chunks(CHUNK)), |queue| {
        while let Some((chosen, rows)) = queue.draw()? {
            for (pick, &row) in chosen.iter_mut().zip(rows) {
                *pick = Pick { tail: row.tail, backs: picks.backs(row.group, length(row)) };
            }
        }
        Ok(())
    })?;
    let entry_bytes = tails.entry_bytes();
    held.add(chosen.iter().map(|pick| block(pick.backs.len() * entry_bytes)).sum())?;
    control.count(work + total_work(chosen.iter().map(|pick| pick.backs.len())));
    tails.pick(&chosen, work, control)?;
    for (tail, row) in (0..).zip(layout.reducers.iter_mut().chain(&mut layout.targets)) {
        row.tail = tail;
    }
    Ok(layout)
}

/// Appends a column of `old` to `new`. Returns its reducer, which comes along and still has its old numbers.
fn copy_column(old: &Layout, column: usize, new: &mut Layout) -> Option<Row> {
    let reducer = old.reducers.get(old.reducer_at[column] as usize).copied();
    new.reducer_at.push(if reducer.is_some() { new.reducers.len() as u32 } else { NONE });
    new.reducers.extend(reducer);
    reducer
}

#[inline(never)]
fn pruned(old: &Layout, length: TailLength) -> (Layout, Vec<u32>) {
    let mut new = Layout { targets: old.targets.clone(), ..Layout::default() };
    let mut reached = vec![false; old.columns()];
    // The longest tail so far in each group.
    let mut lengths = vec![0; old.group_ends.len()];
    let mut visit = |row: Row, reached: &mut [bool]| {
        let columns = old.last_columns(row.group, length(row));
        let known = &mut lengths[row.group as usize];
        for &column in &columns[..columns.len().saturating_sub(*known)] {
            reached[column as usize] = true;
        }
        *known = columns.len().max(*known);
    };
    for &target in &old.targets {
        reached[target.lead as usize] = true;
        visit(target, &mut reached);
    }
    let mut renamed = vec![NONE; old.columns()];
    for column in 0..old.columns() {
        if reached[column] {
            renamed[column] = new.columns() as u32;
            if let Some(reducer) = copy_column(old, column, &mut new) {
                visit(reducer, &mut reached);
            }
        }
    }

    new.indices.reserve_exact(lengths.iter().sum());
    let mut groups = vec![NONE; lengths.len()];
    for row in new.reducers.iter_mut().chain(&mut new.targets) {
        let group = row.group as usize;
        if groups[group] == NONE {
            groups[group] = new.group_ends.len() as u32;
            let columns = old.last_columns(row.group, lengths[group]);
            new.indices.extend(columns.iter().map(|&column| renamed[column as usize]));
            new.group_ends.push(new.indices.len());
        }
        row.group = groups[group];
        row.lead = renamed[row.lead as usize];
    }
    new.group_ends.shrink_to_fit();
    new.reducer_at.shrink_to_fit();
    new.reducers.shrink_to_fit();
    (new, renamed)
}

/// What is kept of [`CHUNK`] consecutive groups.
#[derive(Default)]
struct Piece {
    columns: Vec<u32>,
    /// For each column, how far from the end of its group it was.
    backs: Vec<u32>,
    /// Where each group's columns end.
    ends: Vec<usize>,
}

/// Which entries of the old tails a restricted matrix keeps.
struct Picks(Vec<Piece>);

impl Picks {
    fn bytes(&self) -> usize {
        self.0.iter().map(|piece| allocated(&piece.backs) + allocated(&piece.ends)).sum()
    }

    /// The kept entries of an old tail of this length in a new group, by their distances from its end.
    fn backs(&self, group: u32, length: usize) -> &[u32] {
        let piece = &self.0[group as usize / CHUNK];
        let place = group as usize % CHUNK;
        let start = if place == 0 { 0 } else { piece.ends[place - 1] };
        let backs = &piece.backs[start..piece.ends[place]];
        &backs[backs.partition_point(|&back| back as usize > length)..]
    }
}

/// The layout in the columns that `keep` marks. Its rows still point at the old tails.
fn restricted_layout(
    old: &Layout,
    length: TailLength,
    keep: &[bool],
    held: &mut Held,
    control: &Control,
) -> Result<(Layout, Picks)> {
    let mut new = Layout { targets: old.targets.clone(), ..Layout::default() };
    let mut renamed = vec![NONE; keep.len()];
    for column in (0..keep.len()).filter(|&column| keep[column]) {
        renamed[column] = new.columns() as u32;
        copy_column(old, column, &mut new);
    }
    let mut numbers = vec![NONE; old.group_ends.len()];
    // For each new group, its old number and its longest tail.
    let mut groups: Vec<(u32, usize)> = Vec::new();
    for row in new.reducers.iter_mut().chain(&mut new.targets) {
        let number = &mut numbers[row.group as usize];
        if *number == NONE {
            *number = groups.len() as u32;
            groups.push((row.group, 0));
        }
        let longest = &mut groups[*number as usize].1;
        *longest = length(*row).max(*longest);
        row.group = *number;
        row.lead = renamed.get(row.lead as usize).copied().unwrap_or(NONE);
    }
    held.add(new.bytes())?;
    let scratch = Mutex::new(control.hold(allocated(&renamed) + allocated(&numbers) + allocated(&groups))?);
    let mut pieces = control.map(work_of([TAIL_WORK, groups.len()]), groups.chunks(CHUNK), |groups| {
        let mut piece = Piece::default();
        for &(group, longest) in groups {
            let columns = old.last_columns(group, longest);
            for (place, &column) in columns.iter().enumerate() {
                let Some(&column) = renamed.get(column as usize) else { break };
                if column != NONE {
                    piece.columns.push(column);
                    piece.backs.push((columns.len() - place) as u32);
                }
            }
            piece.ends.push(piece.columns.len());
        }
        unpoisoned(scratch.lock()).add(allocated(&piece.columns) + allocated(&piece.backs))?;
        Ok(piece)
    })?;
    held.reserve(&mut new.indices, pieces.iter().map(|piece| piece.columns.len()).sum())?;
    held.reserve(&mut new.group_ends, groups.len())?;
    for piece in &mut pieces {
        let start = new.indices.len();
        new.group_ends.extend(piece.ends.iter().map(|end| start + end));
        new.indices.extend(std::mem::take(&mut piece.columns));
    }
    Ok((new, Picks(pieces)))
}

#[inline(never)]
fn sketch(layout: &Layout, length: TailLength, side: usize) -> Vec<Vec<u32>> {
    let mut rows: Vec<Row> = layout.rows().copied().collect();
    crate::base::sort::by_key(&mut rows, |row| row.lead.into());
    let side = side.min(rows.len()).min(layout.columns());
    let mut cells = vec![vec![0u32; side]; side];
    for (index, &row) in rows.iter().enumerate() {
        for &column in layout.last_columns(row.group, length(row)).iter().chain([&row.lead]) {
            let cell = &mut cells[index * side / rows.len()][column as usize * side / layout.columns()];
            *cell = cell.saturating_add(1);
        }
    }
    cells
}
