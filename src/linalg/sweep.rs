//! Reduces many combinations of targets at once, sweeping the columns a panel at a time.
//!
//! A row whose lead lies left of the panel has its final multipliers, so the rows of one group act on the panel as a
//! small dense product. Only the triangle inside the panel goes row by row. A row whose multipliers are all zero is
//! left out, and a group is visited only in the panels where it has columns.

use super::kernel::{Coef, Kernel, PANEL, Slabs, prefetch};
use super::matrix::{Matrix, NONE, Row};
use super::scalar::Scalar;
use crate::control::Control;
use crate::error::Result;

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

/// How many of the increasing `columns` are less than `end`. A search in steps reads memory in order, as it will be used.
#[inline]
fn run_length(columns: &[u32], end: usize) -> usize {
    let (blocks, rest) = columns.as_chunks::<16>();
    let whole = blocks.iter().take_while(|block| (block[15] as usize) < end).count();
    let count = |part: &[u32]| part.iter().map(|&column| u32::from(column < end as u32)).sum::<u32>() as usize;
    16 * whole + blocks.get(whole).map_or_else(|| count(rest), |block| count(block))
}

impl<'a, K: Kernel> Sweep<'a, K> {
    pub fn new(kernel: &'a K, matrix: Matrix<'a, Coef<K>>) -> Self {
        let layout = matrix.layout;
        let mut groups: Vec<_> =
            layout.group_ends.iter().map(|&stop| Group { first: 0, active: 0, back: 0, stop }).collect();
        layout.reducers.iter().chain(&layout.targets).for_each(|row| groups[row.group as usize].active += 1);
        let total = groups.iter_mut().fold(0, |first, group| {
            group.first = first;
            first + group.active
        });
        let (waiting, rows) = (vec![Vec::new(); layout.columns().div_ceil(PANEL)], vec![&[][..]; total as usize]);
        Sweep { kernel, matrix, groups, waiting, rows, multipliers: Vec::new(), slabs: kernel.slabs(0) }
    }

    /// The memory that one sweep over this many slabs needs.
    pub fn bytes(matrix: Matrix<Coef<K>>, slabs: usize) -> usize {
        let per_row = 32 + slabs * size_of::<K::Lanes>();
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
        let (kernel, layout, mut ticker) = (self.kernel, self.matrix.layout, control.ticker());
        if self.slabs.len() != count {
            self.slabs = kernel.slabs(count);
            self.multipliers.resize(self.multipliers.len().max(self.rows.len() * count), kernel.zero_lanes());
        }
        self.groups.iter_mut().for_each(|group| group.active = 0);
        let mut entering: Vec<_> = targets.iter().zip(weights.chunks_exact(count)).collect();
        entering.sort_by_key(|(row, _)| self.first_column(**row));
        let mut entering = entering.into_iter().peekable();
        let mut free = vec![kernel.zero_lanes(); (layout.columns() - layout.reducers.len()) * count];
        let (mut filled, mut values) = (0, vec![kernel.zero_lanes(); count]);
        for panel in 0..self.waiting.len() {
            let (start, end) = (panel * PANEL, layout.columns().min((panel + 1) * PANEL));
            let mut waiting = std::mem::take(&mut self.waiting[panel]);
            let mut touched = !waiting.is_empty();
            for (index, &group) in waiting.iter().enumerate() {
                self.prefetch_groups(&waiting[index..]);
                ticker.tick(self.apply_group(group, end))?;
            }
            waiting.clear();
            self.waiting[panel] = waiting;
            while let Some((&row, weights)) = entering.next_if(|(row, _)| (self.first_column(**row) as usize) < end) {
                if row.lead != NONE {
                    kernel.subtract(&mut self.slabs, &[row.lead], 1, &[&[kernel.scalar().one()]], weights);
                }
                self.activate(row, weights, end);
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
                    self.activate(layout.reducers[run[0] as usize], &values, end);
                }
                place += run.len();
            }
            ticker.tick(8 * PANEL)?;
        }
        Ok(free)
    }

    fn first_column(&self, row: Row) -> u32 {
        if row.lead != NONE { row.lead } else { self.matrix.tail(row).0.first().copied().unwrap_or(NONE) }
    }

    /// Fetches what the next groups will need, each link of the chain of pointers a few groups before the next.
    #[inline]
    fn prefetch_groups(&self, next: &[u32]) {
        if let Some(&group) = next.get(8) {
            prefetch(&self.groups, group as usize);
        }
        if let Some(group) = next.get(4).map(|&group| &self.groups[group as usize]) {
            (0..2).for_each(|line| prefetch(&self.matrix.layout.indices, group.stop - group.back as usize + 16 * line));
            prefetch(&self.rows, group.first as usize);
        }
        if let Some(group) = next.get(1).map(|&group| &self.groups[group as usize]) {
            let (first, count) = (group.first as usize, self.slabs.len());
            for (slot, row) in (first..).zip(&self.rows[first..][..group.active.min(4) as usize]) {
                prefetch(row, row.len() - group.back as usize);
                prefetch(&self.multipliers, slot * count);
                prefetch(&self.multipliers, slot * count + count - 1);
            }
        }
    }

    /// The same for the next reducers.
    #[inline]
    fn prefetch_rows(&self, next: &[Row]) {
        if let Some(row) = next.get(6) {
            prefetch(&self.groups, row.group as usize);
            prefetch(&self.matrix.layout.group_ends, row.group as usize);
        }
        if let Some(&row) = next.get(3) {
            let ((columns, coefficients), group) = (self.matrix.tail(row), &self.groups[row.group as usize]);
            prefetch(columns, 0);
            prefetch(coefficients, 0);
            prefetch(&self.multipliers, (group.first + group.active) as usize * self.slabs.len());
        }
    }

    /// Subtracts the active rows of a group in the panel that stops at `end`; returns the work done.
    #[inline]
    fn apply_group(&mut self, number: u32, end: usize) -> usize {
        let (layout, count) = (self.matrix.layout, self.slabs.len());
        let group = &mut self.groups[number as usize];
        let (first, last, back) = (group.first as usize, (group.first + group.active) as usize, group.back as usize);
        let columns = &layout.indices[group.stop - back..group.stop];
        let run = run_length(columns, end);
        group.back -= run as u32;
        if let Some(&next) = columns.get(run) {
            self.waiting[next as usize / PANEL].push(number);
        }
        let (rows, multipliers) = (&self.rows[first..last], &self.multipliers[first * count..last * count]);
        self.kernel.subtract(&mut self.slabs, &columns[..run], back, rows, multipliers);
        run * rows.len()
    }

    /// Subtracts a row that starts in the current panel, and enters it in its group for the later ones.
    #[inline]
    fn activate(&mut self, row: Row, multipliers: &[K::Lanes], end: usize) {
        let (columns, coefficients) = self.matrix.tail(row);
        let group = &mut self.groups[row.group as usize];
        // An active group already knows where this panel ends.
        let run =
            if group.active > 0 { columns.len().saturating_sub(group.back as usize) } else { run_length(columns, end) };
        if run > 0 {
            self.kernel.subtract(&mut self.slabs, &columns[..run], columns.len(), &[coefficients], multipliers);
        }
        let Some(&next) = columns.get(run) else { return };
        if group.active == 0 {
            group.back = (columns.len() - run) as u32;
            self.waiting[next as usize / PANEL].push(row.group);
        }
        let slot = (group.first + group.active) as usize;
        group.active += 1;
        self.rows[slot] = coefficients;
        self.multipliers[slot * multipliers.len()..][..multipliers.len()].clone_from_slice(multipliers);
    }
}
