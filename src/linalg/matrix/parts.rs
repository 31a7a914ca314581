//! Smaller matrices made from a larger one, and a picture of it.

use super::layout::{Layout, Matrix, NONE, Row, TailLength};
use crate::control::{Control, Held, allocated, block};
use crate::error::Result;

/// The work of making a tail, besides that of its entries.
const TAIL_WORK: usize = 50;

impl<C> Matrix<'_, C> {
    /// The layout without the reducers and columns that no target reaches, and the new number of each column.
    pub fn pruned(&self) -> (Layout, Vec<u32>) {
        pruned(self.layout, &|row| self.tail_length(row))
    }

    /// The part in the columns that `keep` marks; it may stop early. A reducer goes if its leading column does.
    /// Its size is entered in `held`.
    pub fn restricted(&self, keep: &[bool], held: &mut Held, control: &Control) -> Result<(Layout, Vec<Vec<C>>)>
    where
        C: Clone,
    {
        let mut tails = Vec::new();
        let mut copy_tail = |row: Row, backs: &[u32], held: &mut Held| {
            held.reserve(&mut tails, 1)?;
            held.add(block(backs.len() * size_of::<C>()))?;
            let tail = &self.tails[row.tail as usize];
            tails.push(backs.iter().map(|&back| tail[tail.len() - back as usize].clone()).collect());
            Ok(())
        };
        let layout = restricted(self.layout, &|row| self.tail_length(row), keep, &mut copy_tail, held, control)?;
        Ok((layout, tails))
    }

    /// The stored entries in each cell of a square grid, with the rows sorted by their leads.
    pub fn sketch(&self, side: usize) -> Vec<Vec<u32>> {
        sketch(self.layout, &|row| self.tail_length(row), side)
    }
}

/// Appends a column of `old` to `new`. Returns its reducer, which comes along and still has its old numbers.
fn copy_column(old: &Layout, column: usize, new: &mut Layout) -> Option<Row> {
    let reducer = old.reducers.get(old.reducer_at[column] as usize).copied();
    new.reducer_at.push(if reducer.is_some() { new.reducers.len() as u32 } else { NONE });
    new.reducers.extend(reducer);
    reducer
}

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

/// Makes the next new tail from some entries of an old row, each named by its distance from the row's end.
type CopyTail<'a> = &'a mut dyn FnMut(Row, &[u32], &mut Held) -> Result<()>;

fn restricted(
    old: &Layout,
    length: TailLength,
    keep: &[bool],
    copy_tail: CopyTail,
    held: &mut Held,
    control: &Control,
) -> Result<Layout> {
    let mut new = Layout { targets: old.targets.clone(), ..Layout::default() };
    let mut renamed = vec![NONE; keep.len()];
    for column in (0..keep.len()).filter(|&column| keep[column]) {
        renamed[column] = new.columns() as u32;
        copy_column(old, column, &mut new);
    }
    // The longest tail in each group.
    let mut lengths = vec![0; old.group_ends.len()];
    for &row in new.rows() {
        lengths[row.group as usize] = length(row).max(lengths[row.group as usize]);
    }
    // For each of the new indices, how far from the end of its group it was.
    let mut backs = Vec::<u32>::new();
    // For each old group, its new number and its range in the new indices.
    let mut groups = vec![(NONE, 0, 0); lengths.len()];
    let mut ticker = control.ticker();
    held.add(new.bytes() + allocated(&renamed) + allocated(&lengths) + allocated(&groups))?;
    for (tail, row) in (0..).zip(new.reducers.iter_mut().chain(&mut new.targets)) {
        let old_group = row.group as usize;
        if groups[old_group].0 == NONE {
            let start = backs.len();
            let columns = old.last_columns(row.group, lengths[old_group]);
            held.reserve(&mut new.indices, columns.len())?;
            held.reserve(&mut backs, columns.len())?;
            for (place, &column) in columns.iter().enumerate() {
                let Some(&column) = renamed.get(column as usize) else { break };
                if column != NONE {
                    new.indices.push(column);
                    backs.push((columns.len() - place) as u32);
                }
            }
            groups[old_group] = (new.group_ends.len() as u32, start, backs.len());
            new.group_ends.push(backs.len());
        }
        let (group, start, end) = groups[old_group];
        let tail_length = length(*row);
        let backs = &backs[start..end];
        let backs = &backs[backs.partition_point(|&back| back as usize > tail_length)..];
        ticker.tick(TAIL_WORK + backs.len())?;
        copy_tail(*row, backs, held)?;
        let lead = renamed.get(row.lead as usize).copied().unwrap_or(NONE);
        *row = Row { tail, group, lead };
    }
    Ok(new)
}

fn sketch(layout: &Layout, length: TailLength, side: usize) -> Vec<Vec<u32>> {
    let mut rows: Vec<Row> = layout.rows().copied().collect();
    crate::sort::by_key(&mut rows, |row| row.lead.into());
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
