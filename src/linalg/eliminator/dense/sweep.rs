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

use super::Dense;
use super::batch::Batch;
use super::segments::{Segment, Segments, first_column, run_length};
use super::waves::Problem;
use crate::base::control::{Control, Ticker, unpoisoned, work_of};
use crate::base::error::Result;
use crate::base::machine::prefetch;
use crate::linalg::eliminator::lists::{Appender, Lists};
use crate::linalg::eliminator::relay::{Step, relay, slots};
use crate::linalg::kernel::{PANEL, Slabs};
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
type Active<'a, C> = Lists<&'a [C], C>;

/// The memory that one sweep over this many slabs needs on so many threads.
pub(super) fn sweep_bytes(problem: &Problem, slabs: usize, threads: usize) -> usize {
    let layout = problem.layout;
    let per_row = ROW_BYTES + slabs * problem.width * problem.entry_bytes;
    let open = layout.group_ends.len() * (size_of::<Segment>() + size_of::<u32>());
    let per_panel = slabs * problem.slab_bytes + open;
    (layout.columns() + layout.targets.len()).saturating_mul(per_row).saturating_add(slots(threads) * per_panel)
}

/// The first column and the number of each target, as the halves of a word. The next to enter a sweep is the last.
#[inline(never)]
fn entering_order(layout: &Layout, length: TailLength, targets: &[Row]) -> Vec<u64> {
    let key = |(number, &row): (u64, &Row)| u64::from(first_column(layout, length, row)) << 32 | number;
    let mut order: Vec<u64> = (0..).zip(targets).map(key).collect();
    order.sort_unstable();
    order.reverse();
    order
}

/// What is left to subtract from one panel.
#[derive(Default)]
struct Backlog {
    /// The segments whose groups may have more rows to subtract.
    open: Vec<Segment>,
    /// How many rows of each are subtracted.
    subtracted: Vec<u32>,
    /// Whether any sum may be nonzero.
    is_touched: bool,
}

impl Backlog {
    #[inline(never)]
    fn start(&mut self, segments: &Segments, panel: usize) {
        self.is_touched = false;
        self.open.clear();
        segments.list(panel, &mut self.open);
        self.subtracted.clear();
        self.subtracted.resize(self.open.len(), 0);
    }
}

/// The working space for one panel.
struct Panel<'a, C> {
    /// They are made by the first thread that needs them.
    slabs: Option<Box<dyn Slabs<C> + 'a>>,
    /// How many slabs there are.
    count: usize,
    backlog: Backlog,
}

/// The working space for one batch of lanes of one matrix.
pub(super) struct Sweep<'a, C> {
    active: Active<'a, C>,
    panels: Vec<Mutex<Panel<'a, C>>>,
}

impl<'a, C: Clone + Send + Sync> Sweep<'a, C> {
    pub fn new(segments: &Segments) -> Self {
        Sweep { active: Lists::new(&segments.rows), panels: Vec::new() }
    }

    /// Reduces minus the sum of the targets times `weights`, which has a vector for each target and slab. Returns a
    /// vector for each free column and slab.
    pub fn run<S: Arithmetic<Coef = C>>(
        &mut self,
        dense: &'a Dense<S>,
        matrix: Matrix<'a, C>,
        segments: &Segments,
        batch: &Batch,
        weights: &[C],
        control: &Control,
    ) -> Result<Vec<C>> {
        let Batch { targets, stride, threads, .. } = *batch;
        let layout = matrix.layout;
        let count = stride / dense.width;
        while self.panels.len() < slots(threads) {
            self.panels.push(Mutex::new(Panel { slabs: None, count: 0, backlog: Backlog::default() }));
        }
        let mut free = dense.zero_values((layout.columns() - layout.reducers.len()) * stride);
        let mut multipliers = dense.zero_values(stride);
        let entering = entering_order(layout, &matrix.lengths(), targets);
        let one = [dense.scalar.one()];
        let (active, appender) = self.active.restart(stride);
        let products = Products { layout, segments, active, stride };
        let triangles = Mutex::new(Triangles {
            rows: Activator { matrix, appender },
            one: &one,
            targets,
            weights,
            entering: &entering,
            multipliers: &mut multipliers,
            free: &mut free,
        });
        let panels = &self.panels;
        relay(control, threads, layout.columns().div_ceil(PANEL), &|step: Step| {
            let panel = &mut *unpoisoned(panels[step.slot].lock());
            if std::mem::replace(&mut panel.count, count) != count {
                panel.slabs = None;
            }
            let slabs = &mut **panel.slabs.get_or_insert_with(|| dense.kernel.slabs(count));
            let mut ticker = control.ticker();
            products.subtract(slabs, &mut panel.backlog, step, &mut ticker)?;
            if step.is_last() {
                let entries = unpoisoned(triangles.lock()).solve(slabs, panel.backlog.is_touched, step.stage);
                ticker.tick(PANEL_WORK + dense.kernel.work(work_of([entries, count])))?;
            }
            Ok(())
        })?;
        Ok(free)
    }
}

/// The part of a sweep that threads do side by side.
struct Products<'s, 'a, C> {
    layout: &'s Layout,
    segments: &'s Segments,
    active: &'s Active<'a, C>,
    /// The multipliers of one row.
    stride: usize,
}

impl<C> Products<'_, '_, C> {
    /// Subtracts from a panel the rows that have become active since its last step. All of them start left of it.
    fn subtract(&self, slabs: &mut dyn Slabs<C>, panel: &mut Backlog, step: Step, ticker: &mut Ticker) -> Result<()> {
        if step.is_first {
            panel.start(self.segments, step.stage);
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
                let multipliers = &multipliers[first * self.stride..];
                panel.is_touched = true;
                ticker.tick(slabs.subtract(
                    self.columns(segment),
                    segment.back as usize,
                    &rows[first..],
                    multipliers,
                ))?;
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
                prefetch(multipliers, number * self.stride);
                prefetch(multipliers, number * self.stride + self.stride - 1);
            }
        }
    }
}

/// The part of a sweep that goes one panel after the other.
struct Triangles<'s, 'a, C> {
    rows: Activator<'s, 'a, C>,
    /// The lead of a target, as a row.
    one: &'s [C],
    targets: &'s [Row],
    weights: &'s [C],
    /// The targets that are still to come, in their [`entering_order`].
    entering: &'s [u64],
    /// Room for those of one reducer.
    multipliers: &'s mut [C],
    /// The result from the current panel on, which starts as zeros.
    free: &'s mut [C],
}

impl<C: Clone> Triangles<'_, '_, C> {
    /// Activates the rows that start in a panel, and empties its sums. Returns how many entries the rows have in it.
    fn solve(&mut self, slabs: &mut dyn Slabs<C>, mut is_touched: bool, number: usize) -> usize {
        let layout = self.rows.matrix.layout;
        let stride = self.multipliers.len();
        let end = layout.columns().min((number + 1) * PANEL);
        let mut entries = 0;
        while let Some((&key, later)) = self.entering.split_last()
            && ((key >> 32) as usize) < end
        {
            self.entering = later;
            let target = key as u32 as usize;
            let row = self.targets[target];
            let weights = &self.weights[target * stride..][..stride];
            if row.lead != NONE {
                slabs.subtract(&[row.lead], 1, &[self.one], weights);
            }
            entries += self.rows.activate(slabs, row, weights, end);
            is_touched = true;
        }
        let mut place = 0;
        for run in layout.reducer_at[number * PANEL..end].chunk_by(|&a, &b| a == NONE && b == NONE) {
            if run[0] == NONE {
                let values = self.free.split_off_mut(..run.len() * stride).expect("each free column has its place");
                if is_touched {
                    slabs.settle(place, values);
                }
            } else if is_touched && slabs.settle(place, self.multipliers) {
                self.rows.prefetch(&layout.reducers[run[0] as usize..]);
                entries += self.rows.activate(slabs, layout.reducers[run[0] as usize], self.multipliers, end);
            }
            place += run.len();
        }
        entries
    }
}

/// The sole right to make rows active.
struct Activator<'s, 'a, C> {
    matrix: Matrix<'a, C>,
    appender: Appender<'s, &'a [C], C>,
}

impl<C: Clone> Activator<'_, '_, C> {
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
    fn activate(&mut self, slabs: &mut dyn Slabs<C>, row: Row, multipliers: &[C], end: usize) -> usize {
        let (columns, coefficients) = self.matrix.tail(row);
        let run = run_length(columns, end);
        if run > 0 {
            slabs.subtract(&columns[..run], columns.len(), &[coefficients], multipliers);
        }
        if run < columns.len() {
            self.appender.push(row.group, coefficients, multipliers);
        }
        run
    }
}
