//! The course of a sparse elimination, which needs no coefficients: the order of the rows, the threads and the ledger.

use std::any::Any;
use std::sync::Mutex;

use super::directory::Directory;
use super::walk::{Leads, Walk};
use crate::base::control::{Control, unpoisoned, work_of};
use crate::base::error::Result;
use crate::linalg::eliminator::relay::{Step, relay};
use crate::linalg::matrix::{Layout, Row, SharedHeld};

/// The most rows that a thread takes at a time. It takes fewer, if it would otherwise not get so many turns.
const MOST_ROWS_AT_ONCE: usize = 16;
const TURNS_PER_THREAD: usize = 16;
/// What an entry of a remainder is taken to cost in the echelon form, in entries.
const REMAINDER_COST: usize = 4;
/// In choosing threads, the reducers are taken to be read in full once for each target, but at most this often.
const MOST_READINGS: usize = 8;
/// At most one target in so many is reduced on trial.
const TARGETS_PER_SAMPLE: usize = 4;

/// The steps of an elimination that touch coefficients. A row is known by its number, which is that of its target.
pub(super) trait Rows: Sync {
    /// The work of reading the reducers once.
    fn reading_work(&self) -> usize;
    /// The bytes of a sum, and those of a row's place.
    fn sum_bytes(&self) -> usize;
    fn place_bytes(&self) -> usize;
    fn directory(&self, control: &Control) -> Result<Directory>;
    /// Makes places for so many rows.
    fn make_places(&mut self, count: usize);
    /// One thread's working space for [`advance`](Self::advance).
    fn scratch(&self) -> Box<dyn Any + Send>;
    /// Reduces a row by the reducers and by the pivots so far.
    fn advance(&self, task: Task, scratch: &mut dyn Any, walk: &mut Walk) -> Result<Change>;
    /// Lets the pivots with these numbers be reduced again.
    fn reopen(&mut self, numbers: &[usize]);
    /// Makes the rows with these numbers the result. None may be a pivot.
    fn keep(&mut self, numbers: &[usize]);
}

#[derive(Clone, Copy)]
pub(super) struct Task {
    pub number: usize,
    /// What the row starts as, unless it goes on as it is.
    pub target: Option<Row>,
    /// Whether it is then made monic and becomes a pivot, unless it is zero.
    pub is_last: bool,
}

/// What a [`Task`] did to its row.
pub(super) struct Change {
    pub old_bytes: usize,
    pub new_bytes: usize,
    pub length: usize,
}

pub(super) enum Goal {
    /// Each target, reduced by the reducers alone.
    Remainders,
    /// Each of the given rows, which take so many bytes, reduced by the earlier ones.
    OneSided {
        bytes: usize,
    },
    EchelonForm,
}

/// Leaves the result in `rows`. For an echelon form, returns the useful targets.
#[inline(never)]
pub(super) fn run(rows: &mut dyn Rows, layout: &Layout, goal: Goal, control: &Control) -> Result<Option<Vec<usize>>> {
    let count = layout.targets.len();
    let work = work_of([rows.reading_work(), count.min(MOST_READINGS)]);
    let affordable = control.affordable(Walk::bytes(layout.columns(), rows.sum_bytes()));
    let threads = control.threads(work).min(count).min(affordable).max(1);
    let given_bytes = if let Goal::OneSided { bytes } = goal { bytes } else { 0 };
    let held = SharedHeld::new(control.hold(given_bytes.saturating_add(count.saturating_mul(rows.place_bytes())))?);
    let directory = &rows.directory(control)?;
    let leads = &Leads::new(if let Goal::Remainders = goal { 0 } else { layout.columns() });
    let course = Course { layout, directory, leads, threads, idle: Mutex::default(), held, control };
    let all: Vec<usize> = (0..count).collect();
    rows.make_places(count);
    match goal {
        Goal::Remainders => course.remainders(rows)?,
        Goal::OneSided { .. } => drop(course.triangulate(rows, &all, false)?),
        Goal::EchelonForm => return course.echelonize(rows, &all).map(Some),
    }
    rows.keep(&all);
    Ok(None)
}

/// The entries that a target meets, judging by at most `samples` of them, and cut short once the answer is above
/// `most`.
#[inline(never)]
pub(super) fn work_per_target(
    rows: &mut dyn Rows,
    layout: &Layout,
    most: usize,
    samples: usize,
    control: &Control,
) -> Result<usize> {
    let targets = &layout.targets;
    let samples = samples.min(targets.len().div_ceil(TARGETS_PER_SAMPLE));
    let directory = &rows.directory(control)?;
    let leads = &Leads::new(0);
    let mut worker = Worker::new(rows, layout, directory, leads, control)?;
    worker.walk.allowance = samples.saturating_mul(most);
    rows.make_places(1);
    for sample in 0..samples {
        let target = targets[(2 * sample + 1) * targets.len() / (2 * samples)];
        let change = worker.advance(rows, Task { number: 0, target: Some(target), is_last: false })?;
        worker.walk.work += REMAINDER_COST * change.length;
        if worker.walk.work > worker.walk.allowance {
            break;
        }
    }
    Ok(worker.walk.work.div_ceil(samples.max(1)))
}

/// The working space of one thread.
struct Worker<'a> {
    walk: Walk<'a>,
    scratch: Box<dyn Any + Send>,
}

impl<'a> Worker<'a> {
    fn new(
        rows: &dyn Rows,
        layout: &Layout,
        directory: &'a Directory,
        leads: &'a Leads,
        control: &'a Control,
    ) -> Result<Self> {
        let walk = Walk::new(directory, leads, layout.columns(), rows.sum_bytes(), control)?;
        Ok(Worker { walk, scratch: rows.scratch() })
    }

    fn advance(&mut self, rows: &dyn Rows, task: Task) -> Result<Change> {
        rows.advance(task, &mut *self.scratch, &mut self.walk)
    }
}

struct Course<'a> {
    layout: &'a Layout,
    directory: &'a Directory,
    leads: &'a Leads,
    threads: usize,
    idle: Mutex<Vec<Worker<'a>>>,
    /// The rows so far.
    held: SharedHeld,
    control: &'a Control,
}

impl<'a> Course<'a> {
    /// An idle worker, or else a new one.
    fn worker(&self, rows: &dyn Rows) -> Result<Worker<'a>> {
        let idle = unpoisoned(self.idle.lock()).pop();
        idle.map_or_else(|| Worker::new(rows, self.layout, self.directory, self.leads, self.control), Ok)
    }

    fn advance(&self, rows: &dyn Rows, worker: &mut Worker, task: Task) -> Result<()> {
        let change = worker.advance(rows, task)?;
        self.held.exchange(change.old_bytes, change.new_bytes)
    }

    fn rows_at_once(&self, rows: usize) -> usize {
        if self.threads == 1 { 1 } else { (rows / (TURNS_PER_THREAD * self.threads)).clamp(1, MOST_ROWS_AT_ONCE) }
    }

    fn remainders(&self, rows: &dyn Rows) -> Result<()> {
        let targets = &self.layout.targets;
        let size = self.rows_at_once(targets.len());
        let control = self.control.with(|config| config.threads = self.threads);
        control.share(usize::MAX, targets.chunks(size).enumerate(), |queue| {
            let mut worker = self.worker(rows)?;
            while let Some((part, targets)) = queue.draw()? {
                for (number, &target) in (part * size..).zip(targets) {
                    self.advance(rows, &mut worker, Task { number, target: Some(target), is_last: false })?;
                }
            }
            Ok(())
        })
    }

    /// Reduces each of the rows in `order` by the earlier ones, and makes it monic unless it is zero. They start as the
    /// targets, or else as they are. Returns those that are not zero, from the last lead to the first.
    ///
    /// The rows are the stages of a [`relay`], and so come out the same on any threads.
    fn triangulate(&self, rows: &mut dyn Rows, order: &[usize], from_targets: bool) -> Result<Vec<usize>> {
        let size = self.rows_at_once(order.len());
        relay(self.control, self.threads, order.len().div_ceil(size), &|step: Step| {
            let mut worker = self.worker(rows)?;
            for &number in order[step.stage * size..].iter().take(size) {
                let target = (from_targets && step.is_first).then(|| self.layout.targets[number]);
                self.advance(rows, &mut worker, Task { number, target, is_last: step.is_last() })?;
            }
            unpoisoned(self.idle.lock()).push(worker);
            Ok(())
        })?;
        let pivots = self.leads.take_backwards();
        rows.reopen(&pivots);
        Ok(pivots)
    }

    /// Returns the useful targets.
    fn echelonize(&self, rows: &mut dyn Rows, all: &[usize]) -> Result<Vec<usize>> {
        let mut pivots = self.triangulate(rows, all, true)?;
        // In this order, each row meets only rows that are reduced already.
        self.triangulate(rows, &pivots, false)?;
        pivots.reverse();
        rows.keep(&pivots);
        pivots.sort_unstable();
        Ok(pivots)
    }
}
