//! The sparse regime: one row at a time, at a cost that depends only on the entries that it meets. Always exact.

use super::interface::Reduction;
use super::pending::Pending;
use super::threads::share;
use crate::control::{Control, Held};
use crate::error::Result;
use crate::linalg::matrix::{Matrix, NONE, Row, SparseRow};
use crate::linalg::scalar::Arithmetic;

/// How many targets each thread reduces before the results join the echelon form.
const WAVE: usize = 128;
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

/// The monic rows found so far.
struct Pivots<C> {
    rows: Vec<SparseRow<C>>,
    /// For each column, the row that leads there; empty while there are none.
    at: Vec<u32>,
}

impl<C> Pivots<C> {
    fn none() -> Self {
        Pivots { rows: Vec::new(), at: Vec::new() }
    }

    /// Reduces `row` by the others, and keeps its monic multiple unless it is zero.
    fn insert<S: Arithmetic<Coef = C>>(
        &mut self,
        worker: &mut Worker<S>,
        row: SparseRow<C>,
        held: &mut Held,
        control: &Control,
    ) -> Result<bool> {
        let scalar = worker.scalar;
        let mut row = worker.revise(&row, 0, self, control)?.unwrap_or(row);
        let Some(lead) = row.coefficients.first() else { return Ok(false) };
        let inverse = scalar.inv(lead)?;
        let mut ticker = control.ticker();
        for coefficient in &mut row.coefficients {
            *coefficient = scalar.mul(coefficient, &inverse);
            ticker.tick(scalar.cost(coefficient))?;
        }
        held.add(row.bytes(scalar))?;
        self.at[row.columns[0] as usize] = self.rows.len() as u32;
        self.rows.push(row);
        Ok(true)
    }

    #[inline]
    fn get(&self, column: u32) -> Option<&SparseRow<C>> {
        self.rows.get(*self.at.get(column as usize)? as usize)
    }
}

/// The working space of one thread: one row, spread out over all columns.
struct Worker<'a, S: Arithmetic> {
    scalar: &'a S,
    matrix: Matrix<'a, S::Coef>,
    sums: Vec<S::Sum>,
    pending: Pending,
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

    fn new(scalar: &'a S, matrix: Matrix<'a, S::Coef>, control: &Control) -> Result<Self> {
        let columns = matrix.layout.columns();
        let _held = control.hold(Self::bytes(matrix))?;
        let sums = vec![scalar.load(&scalar.zero()); columns];
        Ok(Worker {
            scalar,
            matrix,
            sums,
            pending: Pending::new(columns),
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
        let layout = self.matrix.layout;
        let mut ticker = control.ticker();
        let start = self.work;
        let mut is_full = false;
        while let Some(column) = self.pending.pop()
            && self.work <= self.allowance
        {
            let value = self.scalar.settle(&mut self.sums[column]);
            if self.scalar.is_zero(&value) {
                continue;
            }
            let (columns, coefficients) =
                if let Some(&reducer) = layout.reducers.get(layout.reducer_at[column] as usize) {
                    if let Some(quotients) = &mut self.quotients {
                        quotients.push(layout.reducer_at[column], value.clone());
                    }
                    self.matrix.tail(reducer)
                } else if let Some(pivot) = pivots.get(column as u32) {
                    (&pivot.columns[1..], &pivot.coefficients[1..])
                } else {
                    rest.push(column as u32, value);
                    continue;
                };
            self.work += ROW_COST + columns.len();
            ticker.tick(columns.len().saturating_mul(self.scalar.cost(&value)).saturating_add(ROW_COST))?;
            self.scalar.sub_row(&mut self.sums, &value, columns, coefficients);
            if !is_full && self.work - start > ENTRIES_TO_FILL * (layout.columns() - column) {
                self.pending.fill(column + 1..layout.columns());
                is_full = true;
            } else if !is_full {
                self.pending.extend(columns);
            }
        }
        Ok(rest)
    }

    fn reduce(&mut self, target: Row, pivots: &Pivots<S::Coef>, control: &Control) -> Result<SparseRow<S::Coef>> {
        let (columns, coefficients) = self.matrix.tail(target);
        if target.lead != NONE {
            self.load(&[target.lead], &[self.scalar.one()]);
        }
        self.load(columns, coefficients);
        self.finish(SparseRow::with_capacity(0), pivots, control)
    }

    /// Reduces all but the first `kept` entries of `row`, if `pivots` has anything to say about them.
    fn revise(
        &mut self,
        row: &SparseRow<S::Coef>,
        kept: usize,
        pivots: &Pivots<S::Coef>,
        control: &Control,
    ) -> Result<Option<SparseRow<S::Coef>>> {
        if row.columns[kept..].iter().all(|&column| pivots.get(column).is_none()) {
            return Ok(None);
        }
        self.load(&row.columns[kept..], &row.coefficients[kept..]);
        let start =
            SparseRow { columns: row.columns[..kept].to_vec(), coefficients: row.coefficients[..kept].to_vec() };
        self.finish(start, pivots, control).map(Some)
    }
}

fn workers<'a, S: Arithmetic>(
    scalar: &'a S,
    matrix: Matrix<'a, S::Coef>,
    control: &Control,
) -> Result<Vec<Worker<'a, S>>> {
    let targets = matrix.layout.targets.len();
    let work = matrix.entries().saturating_mul(targets.min(MOST_READINGS) * scalar.cost(&scalar.one()));
    let threads = control.threads(work).min(targets).min(control.affordable(Worker::<S>::bytes(matrix)));
    (0..threads.max(1)).map(|_| Worker::new(scalar, matrix, control)).collect()
}

/// Reduces `targets`, dealt out to the workers in turn since neighbours cost about the same.
fn reduce_all<S: Arithmetic>(
    workers: &mut [Worker<S>],
    targets: &[Row],
    pivots: &Pivots<S::Coef>,
    control: &Control,
) -> Result<Vec<SparseRow<S::Coef>>> {
    let count = workers.len();
    let mut hands = vec![Vec::new(); count];
    let jobs = workers.iter_mut().zip(&mut hands).enumerate();
    share(
        control,
        usize::MAX,
        jobs,
        || (),
        |(), (first, (worker, hand))| {
            let mut held = control.hold(0)?;
            for &target in targets.iter().skip(first).step_by(count) {
                let row = worker.reduce(target, pivots, control)?;
                held.add(row.bytes(worker.scalar))?;
                hand.push(row);
            }
            hand.reverse();
            Ok(())
        },
    )?;
    let mut rows = Vec::with_capacity(targets.len());
    for index in 0..targets.len() {
        rows.extend(hands[index % count].pop());
    }
    Ok(rows)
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
    let mut worker = Worker { allowance: samples.saturating_mul(most), ..Worker::new(scalar, matrix, control)? };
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
    let mut worker = Worker::new(scalar, matrix, control)?;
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
    let mut workers = workers(scalar, matrix, control)?;
    let mut held = control.hold(0)?;
    let mut rows = Vec::new();
    for wave in matrix.layout.targets.chunks(WAVE * workers.len()) {
        for row in reduce_all(&mut workers, wave, &Pivots::none(), control)? {
            held.add(row.bytes(scalar))?;
            rows.push(row);
        }
    }
    Ok(rows)
}

/// Reduces each of the targets' `remainders` by the earlier ones.
pub(super) fn one_sided<S: Arithmetic>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    remainders: Vec<SparseRow<S::Coef>>,
    control: &Control,
) -> Result<Vec<SparseRow<S::Coef>>> {
    let mut worker = Worker::new(scalar, matrix, control)?;
    let mut held = control.hold(0)?;
    let mut pivots = Pivots { rows: Vec::new(), at: vec![NONE; matrix.layout.columns()] };
    let mut rows = vec![SparseRow::with_capacity(0); remainders.len()];
    let mut places = Vec::new();
    for (place, row) in remainders.into_iter().enumerate() {
        control.check()?;
        if pivots.insert(&mut worker, row, &mut held, control)? {
            places.push(place);
        }
    }
    for (place, row) in places.into_iter().zip(pivots.rows) {
        rows[place] = row;
    }
    Ok(rows)
}

pub(super) fn echelonize<S: Arithmetic>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    control: &Control,
) -> Result<Reduction<S::Coef>> {
    let mut workers = workers(scalar, matrix, control)?;
    let mut held = control.hold(0)?;
    let mut pivots = Pivots { rows: Vec::new(), at: vec![NONE; matrix.layout.columns()] };
    let mut useful = Vec::new();
    let size = WAVE * workers.len();
    for (number, wave) in matrix.layout.targets.chunks(size).enumerate() {
        for (index, row) in reduce_all(&mut workers, wave, &pivots, control)?.into_iter().enumerate() {
            if pivots.insert(&mut workers[0], row, &mut held, control)? {
                useful.push(number * size + index);
            }
        }
    }
    // From the last lead to the first, so that each row meets only rows that are reduced already.
    let order =
        crate::sort::order_by(pivots.rows.len(), &|a, b| pivots.rows[b].columns[0].cmp(&pivots.rows[a].columns[0]));
    for row in order {
        control.check()?;
        if let Some(revised) = workers[0].revise(&pivots.rows[row], 1, &pivots, control)? {
            held.add(revised.bytes(scalar))?;
            held.release(pivots.rows[row].bytes(scalar));
            pivots.rows[row] = revised;
        }
    }
    crate::sort::by_key(&mut pivots.rows, |row| row.columns[0].into());
    Ok(Reduction { rows: pivots.rows, useful: Some(useful) })
}
