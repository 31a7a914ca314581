//! Reduces many combinations of targets at once, sweeping the columns a panel at a time.
//!
//! A row whose lead lies left of the panel has its final multipliers, so the rows of one group act on the panel as a
//! small dense product. Only the triangle inside the panel goes row by row. A row whose multipliers are all zero is
//! left out, and a group is visited only in the panels where it has columns.
//!
//! ```text
//!              panel 0     panel 1     panel 2
//!            +-----------+-----------+-----------+
//! reducer a  | 1 . x . x | . . . . . | x . x x . |   a and b are one group
//! reducer b  | . . 1 . x | . . . . . | x . x x . |
//! reducer c  |           | 1 x . x . | . x . . x |
//!            +-----------+-----------+-----------+
//! ```
//!
//! In panel 0, the sums in the column of a's lead are its multipliers, one for each lane. Row a is subtracted within
//! the panel and becomes *active*, and then so does b. Their group now waits for panel 2, where both rows are
//! subtracted in one product. The sums in the columns without a reducer are the result.

use crate::control::Control;
use crate::error::Result;
use crate::linalg::kernel::{Coef, Kernel, PANEL, Slabs};
use crate::linalg::machine::prefetch;
use crate::linalg::matrix::{COLUMNS_IN_LINE, Layout, Matrix, NONE, Row};
use crate::linalg::scalar::Arithmetic;

/// The work of walking the columns of a panel and settling their sums.
const PANEL_WORK: usize = 8 * PANEL;
/// The bytes for each row besides its multipliers: its place in the list of active rows, and a share of its group.
const ROW_BYTES: usize = 32;
/// How many groups ahead to fetch each link of the chain from a group's number to its coefficients. A link must have
/// arrived before the next is asked for, and must not be evicted before it is used.
const GROUP_AHEAD: usize = 8;
const GROUP_COLUMNS_AHEAD: usize = 4;
const GROUP_ROWS_AHEAD: usize = 1;
/// How many rows of a group are fetched.
const ROWS_FETCHED: u32 = 4;
/// The same distances for reducers.
const REDUCER_AHEAD: usize = 6;
const REDUCER_TAIL_AHEAD: usize = 3;

/// The rows of one group that have multipliers so far.
#[derive(Clone, Copy)]
struct Group {
    /// Where its rows start in the list of active rows.
    first: u32,
    active: u32,
    /// How many of its columns lie beyond the panels that are done.
    back: u32,
    /// Where its columns end in the layout.
    stop: usize,
}

/// The groups of a layout, each with room for all its rows in the list of active rows.
fn groups(layout: &Layout) -> Vec<Group> {
    let mut groups: Vec<_> =
        layout.group_ends.iter().map(|&stop| Group { first: 0, active: 0, back: 0, stop }).collect();
    for row in layout.rows() {
        groups[row.group as usize].active += 1;
    }
    let mut first = 0;
    for group in &mut groups {
        group.first = first;
        first += std::mem::take(&mut group.active);
    }
    groups
}

/// The first column and the number of each target, as the halves of a word. The next to enter a sweep is the last.
fn entering_order(targets: &[Row], first_column: &dyn Fn(Row) -> u32) -> Vec<u64> {
    let mut order: Vec<u64> =
        (0..).zip(targets).map(|(number, &row)| u64::from(first_column(row)) << 32 | number).collect();
    order.sort_unstable();
    order.reverse();
    order
}

/// The working space of one thread for one matrix.
pub(super) struct Sweep<'a, K: Kernel> {
    kernel: &'a K,
    matrix: Matrix<'a, Coef<K>>,
    groups: Vec<Group>,
    /// For each panel, the groups whose next column is in it.
    waiting: Vec<Vec<u32>>,
    rows: Vec<&'a [Coef<K>]>,
    multipliers: Vec<K::Lanes>,
    slabs: Slabs<K>,
}

/// How many of the increasing `columns` are less than `end`. A search in steps reads memory in order, as it will be
/// used.
#[inline]
fn run_length(columns: &[u32], end: usize) -> usize {
    let (blocks, rest) = columns.as_chunks::<COLUMNS_IN_LINE>();
    let whole = blocks.iter().take_while(|block| (block[COLUMNS_IN_LINE - 1] as usize) < end).count();
    let count = |part: &[u32]| part.iter().map(|&column| u32::from(column < end as u32)).sum::<u32>() as usize;
    COLUMNS_IN_LINE * whole + blocks.get(whole).map_or_else(|| count(rest), |block| count(block))
}

impl<'a, K: Kernel> Sweep<'a, K> {
    pub fn new(kernel: &'a K, matrix: Matrix<'a, Coef<K>>) -> Self {
        let layout = matrix.layout;
        let groups = groups(layout);
        let waiting = vec![Vec::new(); layout.columns().div_ceil(PANEL)];
        let rows = vec![&[][..]; layout.reducers.len() + layout.targets.len()];
        Sweep { kernel, matrix, groups, waiting, rows, multipliers: Vec::new(), slabs: kernel.slabs(0) }
    }

    /// The memory that one sweep over this many slabs needs.
    pub fn bytes(matrix: Matrix<Coef<K>>, slabs: usize) -> usize {
        let per_row = ROW_BYTES + slabs * size_of::<K::Lanes>();
        (matrix.layout.columns() + matrix.layout.targets.len()) * per_row + slabs * PANEL * size_of::<K::Sums>()
    }

    /// Reduces minus the sum of `targets` times `weights`, which has `count` vectors for each target. Returns `count`
    /// vectors for each free column.
    pub fn run(
        &mut self,
        targets: &[Row],
        weights: &[K::Lanes],
        count: usize,
        control: &Control,
    ) -> Result<Vec<K::Lanes>> {
        let kernel = self.kernel;
        let layout = self.matrix.layout;
        let mut ticker = control.ticker();
        if self.slabs.len() != count {
            self.slabs = kernel.slabs(count);
            self.multipliers.resize(self.multipliers.len().max(self.rows.len() * count), kernel.zero_lanes());
        }
        for group in &mut self.groups {
            group.active = 0;
        }
        let mut entering = entering_order(targets, &|row| self.first_column(row));
        let mut free = vec![kernel.zero_lanes(); (layout.columns() - layout.reducers.len()) * count];
        let mut filled = 0;
        let mut values = vec![kernel.zero_lanes(); count];
        for panel in 0..self.waiting.len() {
            let start = panel * PANEL;
            let end = layout.columns().min((panel + 1) * PANEL);
            let mut waiting = std::mem::take(&mut self.waiting[panel]);
            let mut touched = !waiting.is_empty();
            for (index, &group) in waiting.iter().enumerate() {
                self.prefetch_groups(&waiting[index..]);
                let entries = self.apply_group(group, end);
                ticker.tick(kernel.work(entries * count))?;
            }
            waiting.clear();
            self.waiting[panel] = waiting;
            // The entries of the rows that start in this panel.
            let mut entries = 0;
            while let Some(key) = entering.pop_if(|key| ((*key >> 32) as usize) < end) {
                let number = key as u32 as usize;
                let row = targets[number];
                let weights = &weights[number * count..][..count];
                if row.lead != NONE {
                    kernel.subtract(&mut self.slabs, &[row.lead], 1, &[&[kernel.scalar().one()]], weights);
                }
                entries += self.activate(row, weights, end);
                touched = true;
            }
            let mut place = 0;
            for run in layout.reducer_at[start..end].chunk_by(|&a, &b| a == NONE && b == NONE) {
                if run[0] == NONE {
                    if touched {
                        kernel.settle(&mut self.slabs, place, &mut free[filled..][..run.len() * count]);
                    }
                    filled += run.len() * count;
                } else if touched && kernel.settle(&mut self.slabs, place, &mut values) {
                    self.prefetch_rows(&layout.reducers[run[0] as usize..]);
                    entries += self.activate(layout.reducers[run[0] as usize], &values, end);
                }
                place += run.len();
            }
            ticker.tick(PANEL_WORK + kernel.work(entries * count))?;
        }
        Ok(free)
    }

    fn first_column(&self, row: Row) -> u32 {
        if row.lead != NONE { row.lead } else { self.matrix.tail(row).0.first().copied().unwrap_or(NONE) }
    }

    /// Fetches what the next groups will need, each link of the chain of pointers a few groups before the next.
    #[inline]
    fn prefetch_groups(&self, next: &[u32]) {
        if let Some(&group) = next.get(GROUP_AHEAD) {
            prefetch(&self.groups, group as usize);
        }
        if let Some(group) = next.get(GROUP_COLUMNS_AHEAD).map(|&group| &self.groups[group as usize]) {
            for line in 0..2 {
                prefetch(&self.matrix.layout.indices, group.stop - group.back as usize + COLUMNS_IN_LINE * line);
            }
            prefetch(&self.rows, group.first as usize);
        }
        if let Some(group) = next.get(GROUP_ROWS_AHEAD).map(|&group| &self.groups[group as usize]) {
            let first = group.first as usize;
            let count = self.slabs.len();
            for (slot, row) in (first..).zip(&self.rows[first..][..group.active.min(ROWS_FETCHED) as usize]) {
                prefetch(row, row.len() - group.back as usize);
                prefetch(&self.multipliers, slot * count);
                prefetch(&self.multipliers, slot * count + count - 1);
            }
        }
    }

    /// The same for the next reducers.
    #[inline]
    fn prefetch_rows(&self, next: &[Row]) {
        if let Some(row) = next.get(REDUCER_AHEAD) {
            prefetch(&self.groups, row.group as usize);
            prefetch(&self.matrix.layout.group_ends, row.group as usize);
        }
        if let Some(&row) = next.get(REDUCER_TAIL_AHEAD) {
            let (columns, coefficients) = self.matrix.tail(row);
            let group = &self.groups[row.group as usize];
            prefetch(columns, 0);
            prefetch(coefficients, 0);
            prefetch(&self.multipliers, (group.first + group.active) as usize * self.slabs.len());
        }
    }

    /// Subtracts the active rows of a group in the panel that stops at `end`; returns how many entries they have there.
    #[inline]
    fn apply_group(&mut self, number: u32, end: usize) -> usize {
        let layout = self.matrix.layout;
        let count = self.slabs.len();
        let group = &mut self.groups[number as usize];
        let first = group.first as usize;
        let last = (group.first + group.active) as usize;
        let back = group.back as usize;
        let columns = &layout.indices[group.stop - back..group.stop];
        let run = run_length(columns, end);
        group.back -= run as u32;
        if let Some(&next) = columns.get(run) {
            self.waiting[next as usize / PANEL].push(number);
        }
        let rows = &self.rows[first..last];
        let multipliers = &self.multipliers[first * count..last * count];
        self.kernel.subtract(&mut self.slabs, &columns[..run], back, rows, multipliers);
        run * rows.len()
    }

    /// Subtracts a row that starts in the current panel, and enters it in its group for the later ones.
    /// Returns how many entries it has in this one.
    #[inline]
    fn activate(&mut self, row: Row, multipliers: &[K::Lanes], end: usize) -> usize {
        let (columns, coefficients) = self.matrix.tail(row);
        let group = &mut self.groups[row.group as usize];
        // An active group already knows where this panel ends.
        let run =
            if group.active > 0 { columns.len().saturating_sub(group.back as usize) } else { run_length(columns, end) };
        if run > 0 {
            self.kernel.subtract(&mut self.slabs, &columns[..run], columns.len(), &[coefficients], multipliers);
        }
        let Some(&next) = columns.get(run) else { return run };
        if group.active == 0 {
            group.back = (columns.len() - run) as u32;
            self.waiting[next as usize / PANEL].push(row.group);
        }
        let slot = (group.first + group.active) as usize;
        group.active += 1;
        self.rows[slot] = coefficients;
        self.multipliers[slot * multipliers.len()..][..multipliers.len()].clone_from_slice(multipliers);
        run
    }
}
