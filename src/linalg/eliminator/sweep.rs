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
//! the panel and becomes *active*, and then so does b. Their group's next columns are in panel 2, where both
//! rows are subtracted in one product. The sums in the columns without a reducer are the result.
//!
//! The panels are the stages of a [`relay`]: threads subtract the active rows from several panels at once, and only the
//! triangles, with the rows that became active just before them, go in turn.

use std::sync::Mutex;

use super::lists::{Appender, Lists};
use super::relay::{Step, relay, slots};
use super::segments::{Segment, Segments, first_column, run_length};
use crate::base::control::{Control, Ticker, unpoisoned, work_of};
use crate::base::error::Result;
use crate::base::machine::prefetch;
use crate::linalg::kernel::{Coef, Kernel, PANEL, Slabs};
use crate::linalg::matrix::{COLUMNS_IN_LINE, Layout, Matrix, NONE, Row, TailLength};
use crate::linalg::scalar::Arithmetic;

/// The work of walking the columns of a panel and settling their sums.
const PANEL_WORK: usize = 8 * PANEL;
/// The bytes for each row besides its multipliers: its place in the list of active rows, and a share of its group.
const ROW_BYTES: usize = 32;
/// How many segments ahead to fetch each link of the chain from a group's number to its coefficients. A link must have
/// arrived before the next is asked for, and must not be evicted before it is used.
const GROUP_AHEAD: usize = 12;
const GROUP_COLUMNS_AHEAD: usize = 6;
const GROUP_ROWS_AHEAD: usize = 2;
/// How many rows of a group, and how many lines of its columns, are fetched.
const ROWS_FETCHED: usize = 4;
const LINES_FETCHED: usize = 4;
/// The same distances for reducers.
const REDUCER_AHEAD: usize = 6;
const REDUCER_TAIL_AHEAD: usize = 3;

/// For each group, the coefficients and the multipliers of its active rows.
type Active<'a, K> = Lists<&'a [Coef<K>], <K as Kernel>::Lanes>;

/// The first column and the number of each target, as the halves of a word. The next to enter a sweep is the last.
fn entering_order(layout: &Layout, length: TailLength, targets: &[Row]) -> Vec<u64> {
    let key = |(number, &row): (u64, &Row)| u64::from(first_column(layout, length, row)) << 32 | number;
    let mut order: Vec<u64> = (0..).zip(targets).map(key).collect();
    order.sort_unstable();
    order.reverse();
    order
}

/// The working space for one panel.
struct Panel<K: Kernel> {
    slabs: Slabs<K>,
    /// The segments whose groups may have more rows to subtract.
    open: Vec<Segment>,
    /// How many rows of each are subtracted.
    subtracted: Vec<u32>,
    /// Whether any sum may be nonzero.
    is_touched: bool,
}

/// The working space for one batch of lanes of one matrix.
pub(super) struct Sweep<'a, K: Kernel> {
    kernel: &'a K,
    matrix: Matrix<'a, Coef<K>>,
    segments: &'a Segments,
    active: Active<'a, K>,
    panels: Vec<Mutex<Panel<K>>>,
}

impl<'a, K: Kernel> Sweep<'a, K> {
    pub fn new(kernel: &'a K, matrix: Matrix<'a, Coef<K>>, segments: &'a Segments) -> Self {
        Sweep { kernel, matrix, segments, active: Lists::new(&segments.rows), panels: Vec::new() }
    }

    /// The memory that one sweep over this many slabs needs on so many threads.
    pub fn bytes(layout: &Layout, slabs: usize, threads: usize) -> usize {
        let per_row = ROW_BYTES + slabs * size_of::<K::Lanes>();
        let open = layout.group_ends.len() * (size_of::<Segment>() + size_of::<u32>());
        let per_panel = slabs * PANEL * size_of::<K::Sums>() + open;
        (layout.columns() + layout.targets.len()) * per_row + slots(threads) * per_panel
    }

    /// Reduces minus the sum of `targets` times `weights`, which has `count` vectors for each target. Returns `count`
    /// vectors for each free column.
    pub fn run(
        &mut self,
        targets: &[Row],
        weights: &[K::Lanes],
        count: usize,
        threads: usize,
        control: &Control,
    ) -> Result<Vec<K::Lanes>> {
        let Sweep { kernel, matrix, segments, .. } = *self;
        while self.panels.len() < slots(threads) {
            let panel = Panel { slabs: kernel.slabs(0), open: Vec::new(), subtracted: Vec::new(), is_touched: false };
            self.panels.push(Mutex::new(panel));
        }
        let (active, appender) = self.active.restart(count);
        let products = Products { kernel, layout: matrix.layout, segments, active, count };
        let triangles = Mutex::new(Triangles {
            kernel,
            matrix,
            appender,
            targets,
            weights,
            entering: entering_order(matrix.layout, &|row| matrix.tail_length(row), targets),
            free: Vec::with_capacity((matrix.layout.columns() - matrix.layout.reducers.len()) * count),
        });
        let panels = &self.panels;
        relay(control, threads, matrix.layout.columns().div_ceil(PANEL), &|step| {
            let panel = &mut *unpoisoned(panels[step.slot].lock());
            let mut ticker = control.ticker();
            products.subtract(panel, step, &mut ticker)?;
            if step.is_last() {
                let entries = unpoisoned(triangles.lock()).solve(panel, step.stage);
                ticker.tick(PANEL_WORK + kernel.work(work_of([entries, count])))?;
            }
            Ok(())
        })?;
        Ok(unpoisoned(triangles.into_inner()).free)
    }
}

/// The part of a sweep that threads do side by side.
struct Products<'s, 'a, K: Kernel> {
    kernel: &'a K,
    layout: &'a Layout,
    segments: &'a Segments,
    active: &'s Active<'a, K>,
    count: usize,
}

impl<K: Kernel> Products<'_, '_, K> {
    /// Subtracts from a panel the rows that have become active since its last step. All of them start left of it.
    fn subtract(&self, panel: &mut Panel<K>, step: Step, ticker: &mut Ticker) -> Result<()> {
        if step.is_first {
            if panel.slabs.len() != self.count {
                panel.slabs = self.kernel.slabs(self.count);
            }
            panel.is_touched = false;
            panel.open.clear();
            self.segments.list(step.stage, &mut panel.open);
            panel.subtracted.clear();
            panel.subtracted.resize(panel.open.len(), 0);
        }
        let mut kept = 0;
        for index in 0..panel.open.len() {
            if step.is_first {
                self.prefetch(&panel.open[index..]);
            }
            let segment = panel.open[index];
            let (rows, multipliers) = self.active.get(segment.group);
            let first = panel.subtracted[index] as usize;
            if first < rows.len() {
                let columns = self.columns(segment);
                let multipliers = &multipliers[first * self.count..];
                self.kernel.subtract(&mut panel.slabs, columns, segment.back as usize, &rows[first..], multipliers);
                panel.is_touched = true;
                ticker.tick(self.kernel.work(work_of([columns.len(), multipliers.len()])))?;
            }
            if !step.is_last() && self.segments.last_panels[segment.group as usize] as usize >= step.done {
                panel.open[kept] = segment;
                panel.subtracted[kept] = rows.len() as u32;
                kept += 1;
            }
        }
        panel.open.truncate(kept);
        Ok(())
    }

    #[inline]
    fn columns(&self, segment: Segment) -> &[u32] {
        &self.layout.last_columns(segment.group, segment.back as usize)[..segment.length as usize]
    }

    /// Fetches what the next segments will need, each link of the chain of pointers a few segments before the next.
    #[inline]
    fn prefetch(&self, next: &[Segment]) {
        if let Some(segment) = next.get(GROUP_AHEAD) {
            self.active.prefetch(segment.group);
            prefetch(&self.layout.group_ends, segment.group as usize);
        }
        if let Some(&segment) = next.get(GROUP_COLUMNS_AHEAD) {
            let (rows, _) = self.active.get(segment.group);
            if !rows.is_empty() {
                let columns = self.columns(segment);
                for line in 0..LINES_FETCHED {
                    prefetch(columns, (COLUMNS_IN_LINE * line).min(columns.len() - 1));
                }
                prefetch(rows, 0);
            }
        }
        if let Some(segment) = next.get(GROUP_ROWS_AHEAD) {
            let (rows, multipliers) = self.active.get(segment.group);
            for (number, row) in rows.iter().take(ROWS_FETCHED).enumerate() {
                prefetch(row, row.len() - segment.back as usize);
                prefetch(multipliers, number * self.count);
                prefetch(multipliers, number * self.count + self.count - 1);
            }
        }
    }
}

/// The part of a sweep that goes one panel after the other.
struct Triangles<'s, 'a, K: Kernel> {
    kernel: &'a K,
    matrix: Matrix<'a, Coef<K>>,
    appender: Appender<'s, &'a [Coef<K>], K::Lanes>,
    targets: &'s [Row],
    weights: &'s [K::Lanes],
    entering: Vec<u64>,
    /// The result, up to the current panel.
    free: Vec<K::Lanes>,
}

impl<K: Kernel> Triangles<'_, '_, K> {
    /// Activates the rows that start in a panel, and empties its sums. Returns how many entries the rows have in it.
    fn solve(&mut self, panel: &mut Panel<K>, number: usize) -> usize {
        let kernel = self.kernel;
        let layout = self.matrix.layout;
        let slabs = &mut panel.slabs;
        let count = slabs.len();
        let end = layout.columns().min((number + 1) * PANEL);
        let mut entries = 0;
        while let Some(key) = self.entering.pop_if(|key| ((*key >> 32) as usize) < end) {
            let target = key as u32 as usize;
            let row = self.targets[target];
            let weights = &self.weights[target * count..][..count];
            if row.lead != NONE {
                kernel.subtract(slabs, &[row.lead], 1, &[&[kernel.scalar().one()]], weights);
            }
            entries += self.activate(slabs, row, weights, end);
            panel.is_touched = true;
        }
        let mut values = vec![kernel.zero_lanes(); count];
        let mut place = 0;
        for run in layout.reducer_at[number * PANEL..end].chunk_by(|&a, &b| a == NONE && b == NONE) {
            if run[0] == NONE {
                let filled = self.free.len();
                self.free.resize(filled + run.len() * count, kernel.zero_lanes());
                if panel.is_touched {
                    kernel.settle(slabs, place, &mut self.free[filled..]);
                }
            } else if panel.is_touched && kernel.settle(slabs, place, &mut values) {
                self.prefetch(&layout.reducers[run[0] as usize..]);
                entries += self.activate(slabs, layout.reducers[run[0] as usize], &values, end);
            }
            place += run.len();
        }
        entries
    }

    /// Fetches what the next reducers will need.
    #[inline]
    fn prefetch(&self, next: &[Row]) {
        if let Some(row) = next.get(REDUCER_AHEAD) {
            prefetch(&self.matrix.layout.group_ends, row.group as usize);
        }
        if let Some(&row) = next.get(REDUCER_TAIL_AHEAD) {
            let (columns, coefficients) = self.matrix.tail(row);
            prefetch(columns, 0);
            prefetch(coefficients, 0);
            self.appender.prefetch(row.group);
        }
    }

    /// Subtracts a row that starts in the panel that stops at `end`, and enters it in its group for the later ones.
    /// Returns how many entries it has in this one.
    #[inline]
    fn activate(&mut self, slabs: &mut Slabs<K>, row: Row, multipliers: &[K::Lanes], end: usize) -> usize {
        let (columns, coefficients) = self.matrix.tail(row);
        let run = run_length(columns, end);
        if run > 0 {
            self.kernel.subtract(slabs, &columns[..run], columns.len(), &[coefficients], multipliers);
        }
        if run < columns.len() {
            self.appender.push(row.group, coefficients, multipliers);
        }
        run
    }
}
