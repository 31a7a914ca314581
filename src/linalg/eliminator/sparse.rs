//! The sparse regime: one row at a time, at a cost that depends only on the entries that it meets. Always exact.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicU64};
use std::sync::{Mutex, OnceLock};

use super::directory::Directory;
use super::interface::Reduction;
use super::pending::{BLOCK, Pending};
use super::relay::{relay, slots};
use super::threads::share;
use crate::base::control::{Control, Held, Ticker, unpoisoned, work_of};
use crate::base::error::Result;
use crate::linalg::kernel::ones;
use crate::linalg::matrix::{Matrix, NONE, Row, SparseRow};
use crate::linalg::scalar::Arithmetic;

/// The most rows that a thread takes at a time. It takes fewer, if it would otherwise not get so many turns.
const MOST_ROWS_AT_ONCE: usize = 16;
const TURNS_PER_THREAD: usize = 16;
/// What taking a reducer costs besides its entries, in entries.
const ROW_COST: usize = 8;
/// What an entry of a remainder is taken to cost in the echelon form, in entries.
const REMAINDER_COST: usize = 4;
/// Once a row has met this many entries for each column that is left, visiting them all costs less than flagging.
const ENTRIES_TO_FILL: usize = 4;
/// In choosing threads, the reducers are taken to be read in full once for each target, but at most this often.
const MOST_READINGS: usize = 8;
/// At most one target in so many is reduced on trial.
const TARGETS_PER_SAMPLE: usize = 4;

/// The monic rows found so far. Threads read them while one adds more.
struct Pivots<C> {
    /// In the places of the rows that they came from.
    rows: Vec<OnceLock<SparseRow<C>>>,
    /// For each column, the row that leads there; empty if there will be none.
    at: Vec<AtomicU32>,
    /// For each block of columns, a bit for those where a row leads. It is set once the row can be read.
    leads: Vec<AtomicU64>,
}

impl<C> Pivots<C> {
    fn new(rows: usize, columns: usize) -> Self {
        Pivots {
            rows: (0..rows).map(|_| OnceLock::new()).collect(),
            at: (0..columns).map(|_| AtomicU32::new(NONE)).collect(),
            leads: (0..columns.div_ceil(BLOCK)).map(|_| AtomicU64::new(0)).collect(),
        }
    }

    fn none() -> Self {
        Self::new(0, 0)
    }

    fn add(&self, number: usize, row: SparseRow<C>) {
        let lead = row.columns[0] as usize;
        self.rows[number].get_or_init(|| row);
        self.at[lead].store(number as u32, Relaxed);
        self.leads[lead / BLOCK].fetch_or(1 << (lead % BLOCK), Release);
    }

    #[inline]
    fn leads(&self, block: usize) -> u64 {
        self.leads.get(block).map_or(0, |leads| leads.load(Acquire))
    }

    #[inline]
    fn has(&self, column: usize) -> bool {
        self.leads(column / BLOCK) >> (column % BLOCK) & 1 == 1
    }

    /// The tail of the row that leads in a column which it [`has`](Self::has).
    #[inline]
    fn tail(&self, column: usize) -> (&[u32], &[C]) {
        let row = self.rows[self.at[column].load(Relaxed) as usize].get().expect("a row is there before its bit");
        (&row.columns[1..], &row.coefficients[1..])
    }
}

/// The working space of one thread: one row, spread out over all columns.
struct Worker<'a, S: Arithmetic> {
    scalar: &'a S,
    matrix: Matrix<'a, S::Coef>,
    directory: &'a Directory,
    sums: Vec<S::Sum>,
    pending: Pending,
    /// Whether all columns that are left are pending, so that none needs to be added.
    is_full: bool,
    /// What is left of the row so far.
    rest: SparseRow<S::Coef>,
    /// The entries met so far, and how many more than that make [`finish`](Self::finish) give up.
    work: usize,
    allowance: usize,
    /// The number and multiplier of each reducer taken, if that is wanted.
    quotients: Option<SparseRow<S::Coef>>,
    _held: Held,
}

impl<'a, S: Arithmetic> Worker<'a, S> {
    /// A sum and a flag for each column.
    fn bytes(matrix: Matrix<S::Coef>) -> usize {
        matrix.layout.columns() * (size_of::<S::Sum>() + 1)
    }

    fn new(scalar: &'a S, matrix: Matrix<'a, S::Coef>, directory: &'a Directory, control: &Control) -> Result<Self> {
        let columns = matrix.layout.columns();
        let _held = control.hold(Self::bytes(matrix))?;
        let sums = vec![scalar.load(&scalar.zero()); columns];
        Ok(Worker {
            scalar,
            matrix,
            directory,
            sums,
            pending: Pending::new(columns),
            is_full: false,
            rest: SparseRow::with_capacity(0),
            work: 0,
            allowance: usize::MAX,
            quotients: None,
            _held,
        })
    }

    fn load(&mut self, columns: &[u32], coefficients: &[S::Coef]) {
        for (&column, coefficient) in columns.iter().zip(coefficients) {
            self.sums[column as usize] = self.scalar.load(coefficient);
        }
        self.pending.extend(columns);
    }

    /// Reduces the loaded row by the reducers and `pivots`, and appends what is left to `rest`.
    fn finish(
        &mut self,
        mut rest: SparseRow<S::Coef>,
        pivots: &Pivots<S::Coef>,
        control: &Control,
    ) -> Result<SparseRow<S::Coef>> {
        let mut ticker = control.ticker();
        let start = self.work;
        self.is_full = false;
        while let Some(block) = self.pending.first_block()
            && self.work <= self.allowance
        {
            let first = BLOCK * block;
            let leads = self.directory.leads[block] | pivots.leads(block);
            let mut columns = self.pending.take(block);
            while columns & leads != 0 {
                let place = (columns & leads).trailing_zeros() as usize;
                columns ^= 1 << place;
                if let Some(next) = ones(columns & leads).next() {
                    self.directory.prefetch(self.matrix, first + next);
                }
                self.clear(first + place, pivots, start, &mut ticker)?;
                columns |= self.pending.take(block);
            }
            // No row leads in the others, so they could wait until the block was done.
            for place in ones(columns) {
                let value = self.scalar.settle(&mut self.sums[first + place]);
                if !self.scalar.is_zero(&value) {
                    self.rest.push((first + place) as u32, value);
                }
            }
            self.pending.leave(block);
        }
        rest.append(&mut self.rest);
        Ok(rest)
    }

    /// Subtracts a multiple of the reducer or pivot that leads in `column`. The work stood at `start` when the row began.
    #[inline]
    fn clear(&mut self, column: usize, pivots: &Pivots<S::Coef>, start: usize, ticker: &mut Ticker) -> Result<()> {
        let layout = self.matrix.layout;
        let value = self.scalar.settle(&mut self.sums[column]);
        if self.scalar.is_zero(&value) {
            return Ok(());
        }
        let (columns, coefficients) = if let Some(tail) = self.directory.tail(self.matrix, column) {
            if let Some(quotients) = &mut self.quotients {
                quotients.push(layout.reducer_at[column], value.clone());
            }
            tail
        } else {
            pivots.tail(column)
        };
        self.work = self.work.saturating_add(ROW_COST + columns.len());
        ticker.tick(columns.len().saturating_mul(self.scalar.cost(&value)).saturating_add(ROW_COST))?;
        self.scalar.sub_row(&mut self.sums, &value, columns, coefficients);
        if self.is_full || columns.is_empty() {
            return Ok(());
        }
        self.is_full = self.work - start > ENTRIES_TO_FILL * (layout.columns() - column);
        if self.is_full {
            self.pending.fill(column + 1..layout.columns());
        } else {
            self.pending.extend(columns);
        }
        Ok(())
    }

    fn reduce(&mut self, target: Row, pivots: &Pivots<S::Coef>, control: &Control) -> Result<SparseRow<S::Coef>> {
        let (columns, coefficients) = self.matrix.tail(target);
        if target.lead != NONE {
            self.load(&[target.lead], &[self.scalar.one()]);
        }
        self.load(columns, coefficients);
        self.finish(SparseRow::with_capacity(0), pivots, control)
    }

    /// Reduces `row`, if `pivots` has anything to say about it.
    fn revise(&mut self, row: &mut SparseRow<S::Coef>, pivots: &Pivots<S::Coef>, control: &Control) -> Result<()> {
        let Some(kept) = row.columns.iter().position(|&column| pivots.has(column as usize)) else { return Ok(()) };
        self.load(&row.columns[kept..], &row.coefficients[kept..]);
        row.columns.truncate(kept);
        row.coefficients.truncate(kept);
        *row = self.finish(std::mem::replace(row, SparseRow::with_capacity(0)), pivots, control)?;
        Ok(())
    }
}

/// Divides a nonzero row by its first coefficient.
fn make_monic<S: Arithmetic>(scalar: &S, row: &mut SparseRow<S::Coef>, control: &Control) -> Result<()> {
    if row.coefficients[0] == scalar.one() {
        return Ok(());
    }
    let inverse = scalar.inv(&row.coefficients[0])?;
    let mut ticker = control.ticker();
    for coefficient in &mut row.coefficients {
        *coefficient = scalar.mul(coefficient, &inverse);
        ticker.tick(scalar.cost(coefficient))?;
    }
    Ok(())
}

/// How many threads should reduce the targets.
fn threads<S: Arithmetic>(scalar: &S, matrix: Matrix<S::Coef>, control: &Control) -> usize {
    let targets = matrix.layout.targets.len();
    let work = work_of([matrix.entries(), targets.min(MOST_READINGS), scalar.cost(&scalar.one())]);
    control.threads(work).min(targets).min(control.affordable(Worker::<S>::bytes(matrix))).max(1)
}

fn rows_at_once(rows: usize, threads: usize) -> usize {
    if threads == 1 { 1 } else { (rows / (TURNS_PER_THREAD * threads)).clamp(1, MOST_ROWS_AT_ONCE) }
}

/// Gives the row with some number, and may reduce it by the pivots so far.
type Source<'s, 'a, S> =
    &'s (dyn Fn(&mut Worker<'a, S>, usize, &Pivots<<S as Arithmetic>::Coef>) -> Result<Rest<S>> + Sync);
type Rest<S> = SparseRow<<S as Arithmetic>::Coef>;

/// Brings rows into triangular form. They are the stages of a [`relay`], and so come out the same on any threads.
struct Triangulator<'a, S: Arithmetic> {
    scalar: &'a S,
    matrix: Matrix<'a, S::Coef>,
    directory: &'a Directory,
    threads: usize,
    idle: Mutex<Vec<Worker<'a, S>>>,
    /// The rows that it has made.
    held: Mutex<Held>,
    control: &'a Control,
}

impl<'a, S: Arithmetic> Triangulator<'a, S> {
    fn new(scalar: &'a S, matrix: Matrix<'a, S::Coef>, directory: &'a Directory, control: &'a Control) -> Result<Self> {
        let threads = threads(scalar, matrix, control);
        let held = Mutex::new(control.hold(0)?);
        Ok(Triangulator { scalar, matrix, directory, threads, idle: Mutex::default(), held, control })
    }

    /// Each of `count` rows, reduced by the earlier ones, and monic unless it is zero.
    fn run(&self, count: usize, source: Source<'_, 'a, S>) -> Result<Vec<Rest<S>>> {
        let Triangulator { scalar, control, .. } = *self;
        let pivots = Pivots::new(count, self.matrix.layout.columns());
        let size = rows_at_once(count, self.threads);
        let under_way: Vec<Mutex<Vec<Rest<S>>>> = (0..slots(self.threads)).map(|_| Mutex::default()).collect();
        relay(control, self.threads, count.div_ceil(size), &|step| {
            let idle = unpoisoned(self.idle.lock()).pop();
            let mut worker = idle.map_or_else(|| Worker::new(scalar, self.matrix, self.directory, control), Ok)?;
            let mut rows = unpoisoned(under_way[step.slot].lock());
            rows.resize_with(size, || SparseRow::with_capacity(0));
            for (number, row) in (step.stage * size..count).zip(rows.iter_mut()) {
                let mut before = 0;
                if step.is_first {
                    *row = source(&mut worker, number, &pivots)?;
                } else {
                    before = row.bytes(scalar);
                }
                worker.revise(row, &pivots, control)?;
                if step.is_last() && row.len() > 0 {
                    make_monic(scalar, row, control)?;
                }
                let mut held = unpoisoned(self.held.lock());
                held.release(before);
                held.add(row.bytes(scalar))?;
                if step.is_last() && row.len() > 0 {
                    pivots.add(number, std::mem::replace(row, SparseRow::with_capacity(0)));
                }
            }
            unpoisoned(self.idle.lock()).push(worker);
            Ok(())
        })?;
        Ok(pivots.rows.into_iter().map(|row| row.into_inner().unwrap_or(SparseRow::with_capacity(0))).collect())
    }

    /// The same for rows that are at hand.
    fn run_on(&self, rows: Vec<Rest<S>>) -> Result<Vec<Rest<S>>> {
        let count = rows.len();
        unpoisoned(self.held.lock()).set(rows.iter().map(|row| row.bytes(self.scalar)).sum())?;
        let rows = Mutex::new(rows);
        self.run(count, &|_, number, _| {
            let row = std::mem::replace(&mut unpoisoned(rows.lock())[number], SparseRow::with_capacity(0));
            let bytes = row.bytes(self.scalar);
            unpoisoned(self.held.lock()).release(bytes);
            Ok(row)
        })
    }
}

/// The entries that a target meets, judging by at most `samples` of them, and cut short once the answer is above
/// `most`.
pub(super) fn work_per_target<S: Arithmetic>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    most: usize,
    samples: usize,
    control: &Control,
) -> Result<usize> {
    let targets = &matrix.layout.targets;
    let samples = samples.min(targets.len().div_ceil(TARGETS_PER_SAMPLE));
    let directory = &Directory::new(matrix, control)?;
    let mut worker =
        Worker { allowance: samples.saturating_mul(most), ..Worker::new(scalar, matrix, directory, control)? };
    for sample in 0..samples {
        let target = targets[(2 * sample + 1) * targets.len() / (2 * samples)];
        worker.work += REMAINDER_COST * worker.reduce(target, &Pivots::none(), control)?.len();
        if worker.work > worker.allowance {
            break;
        }
    }
    Ok(worker.work.div_ceil(samples.max(1)))
}

/// For each of `targets`, the number and multiplier of each reducer that it takes; `None` if any leaves a remainder.
pub(crate) fn exact_quotients<S: Arithmetic>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    targets: &[Row],
    control: &Control,
) -> Result<Option<Vec<SparseRow<S::Coef>>>> {
    let directory = &Directory::new(matrix, control)?;
    let mut worker = Worker::new(scalar, matrix, directory, control)?;
    let mut held = control.hold(0)?;
    let mut rows = Vec::with_capacity(targets.len());
    for &target in targets {
        control.check()?;
        worker.quotients = Some(SparseRow::with_capacity(0));
        let remainder = worker.reduce(target, &Pivots::none(), control)?;
        if remainder.len() > 0 {
            return Ok(None);
        }
        if let Some(quotients) = worker.quotients.take() {
            held.add(quotients.bytes(scalar))?;
            rows.push(quotients);
        }
    }
    Ok(Some(rows))
}

pub(super) fn remainders<S: Arithmetic>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    control: &Control,
) -> Result<Vec<SparseRow<S::Coef>>> {
    let targets = &matrix.layout.targets;
    let threads = threads(scalar, matrix, control);
    let size = rows_at_once(targets.len(), threads);
    let directory = &Directory::new(matrix, control)?;
    let held = Mutex::new(control.hold(0)?);
    let mut rows = vec![SparseRow::with_capacity(0); targets.len()];
    share(
        &control.with(|config| config.threads = threads),
        usize::MAX,
        targets.chunks(size).zip(rows.chunks_mut(size)),
        || Worker::new(scalar, matrix, directory, control),
        |worker, (targets, rows)| {
            let worker = worker.as_mut().map_err(|error| error.clone())?;
            for (&target, row) in targets.iter().zip(rows) {
                *row = worker.reduce(target, &Pivots::none(), control)?;
                let bytes = row.bytes(scalar);
                unpoisoned(held.lock()).add(bytes)?;
            }
            Ok(())
        },
    )?;
    Ok(rows)
}

/// Reduces each of the targets' `remainders` by the earlier ones.
pub(super) fn one_sided<S: Arithmetic>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    remainders: Vec<SparseRow<S::Coef>>,
    control: &Control,
) -> Result<Vec<SparseRow<S::Coef>>> {
    let directory = &Directory::new(matrix, control)?;
    Triangulator::new(scalar, matrix, directory, control)?.run_on(remainders)
}

pub(super) fn echelonize<S: Arithmetic>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    control: &Control,
) -> Result<Reduction<S::Coef>> {
    let targets = &matrix.layout.targets;
    let directory = &Directory::new(matrix, control)?;
    let triangulator = Triangulator::new(scalar, matrix, directory, control)?;
    let mut rows =
        triangulator.run(targets.len(), &|worker, target, pivots| worker.reduce(targets[target], pivots, control))?;
    let useful = (0..rows.len()).filter(|&target| rows[target].len() > 0).collect();
    rows.retain(|row| row.len() > 0);
    // From the last lead to the first, so that each row meets only rows that are reduced already.
    crate::base::sort::by_key(&mut rows, |row| (u32::MAX - row.columns[0]).into());
    let mut rows = triangulator.run_on(rows)?;
    rows.reverse();
    Ok(Reduction { rows, useful: Some(useful) })
}
