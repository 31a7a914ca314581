//! The sparse regime: one row at a time, at a cost that depends only on the entries that it meets. Always exact.

use super::Reduction;
use super::matrix::{Matrix, NONE, Row, SparseRow};
use super::scalar::Scalar;
use crate::control::{Control, Held};
use crate::error::Result;

/// How many targets each thread reduces before the results join the echelon form.
const WAVE: usize = 128;

/// A set of columns that gives up its least quickly: a flag for each column, and one for each 64 of those. The flags
/// are bytes because setting one is then a plain store.
struct Pending {
    columns: Vec<u8>,
    blocks: Vec<u8>,
    /// The range that holds all members.
    first: usize,
    end: usize,
}

/// The first nonzero byte from `start` on, looking at least as far as `end`; `flags` is padded for that.
#[inline]
fn first_flag(flags: &[u8], start: usize, end: usize) -> Option<usize> {
    (start..end).step_by(8).find_map(|at| {
        let word = u64::from_le_bytes(*flags[at..].first_chunk()?);
        (word != 0).then(|| at + word.trailing_zeros() as usize / 8)
    })
}

impl Pending {
    fn new(columns: usize) -> Self {
        Pending { columns: vec![0; columns + 72], blocks: vec![0; columns / 64 + 10], first: usize::MAX, end: 0 }
    }

    /// Adds every column in a range.
    fn fill(&mut self, columns: std::ops::Range<usize>) {
        (self.first, self.end) = (self.first.min(columns.start), self.end.max(columns.end));
        self.blocks[columns.start / 64..columns.end.div_ceil(64)].fill(1);
        self.columns[columns].fill(1);
    }

    /// Adds increasing columns.
    #[inline]
    fn extend(&mut self, columns: &[u32]) {
        let (Some(&first), Some(&last)) = (columns.first(), columns.last()) else { return };
        (self.first, self.end) = (self.first.min(first as usize), self.end.max(last as usize + 1));
        let (flags, blocks) = (&mut self.columns[..], &mut self.blocks[..]);
        for &column in columns {
            flags[column as usize] = 1;
            blocks[column as usize / 64] = 1;
        }
    }

    #[inline]
    fn pop(&mut self) -> Option<usize> {
        while self.first < self.end {
            let block = self.first / 64;
            self.blocks[block] = 0;
            if let Some(column) = first_flag(&self.columns, self.first, 64 * (block + 1)) {
                (self.columns[column], self.first) = (0, column);
                return Some(column);
            }
            self.first =
                first_flag(&self.blocks, block + 1, self.end.div_ceil(64)).map_or(usize::MAX, |block| 64 * block);
        }
        (self.first, self.end) = (usize::MAX, 0);
        None
    }
}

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
    fn insert<S: Scalar<Coef = C>>(
        &mut self,
        worker: &mut Worker<S>,
        row: SparseRow<C>,
        held: &mut Held,
        control: &Control,
    ) -> Result<bool> {
        let (scalar, mut row) = (worker.scalar, worker.revise(&row, 0, self, control)?.unwrap_or(row));
        let Some(lead) = row.coefficients.first() else { return Ok(false) };
        let (inverse, mut ticker) = (scalar.inv(lead)?, control.ticker());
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
struct Worker<'a, S: Scalar> {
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

impl<'a, S: Scalar> Worker<'a, S> {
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
        let (layout, mut ticker, start, mut is_full) = (self.matrix.layout, control.ticker(), self.work, false);
        while let Some(column) = self.pending.pop().filter(|_| self.work <= self.allowance) {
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
            self.work += 8 + columns.len();
            ticker.tick(columns.len().saturating_mul(self.scalar.cost(&value)))?;
            self.scalar.sub_row(&mut self.sums, &value, columns, coefficients);
            // Once a row has met many more entries than there are columns left, visiting those costs less than flagging.
            if !is_full && self.work - start > 4 * (layout.columns() - column) {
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

fn workers<'a, S: Scalar>(scalar: &'a S, matrix: Matrix<'a, S::Coef>, control: &Control) -> Result<Vec<Worker<'a, S>>> {
    let targets = matrix.layout.targets.len();
    let work = matrix.entries().saturating_mul(targets.min(8) * scalar.cost(&scalar.one()));
    let threads = control.threads(work).min(targets).min(control.affordable(Worker::<S>::bytes(matrix)));
    (0..threads.max(1)).map(|_| Worker::new(scalar, matrix, control)).collect()
}

/// Reduces `targets`, dealt out to the workers in turn since neighbours cost about the same.
fn reduce_all<S: Scalar>(
    workers: &mut [Worker<S>],
    targets: &[Row],
    pivots: &Pivots<S::Coef>,
    control: &Control,
) -> Result<impl Iterator<Item = SparseRow<S::Coef>> + use<S>> {
    let count = workers.len();
    let mut hands = control.map(usize::MAX, workers.iter_mut().enumerate(), |(first, worker)| {
        let hand = targets.iter().skip(first).step_by(count);
        let mut held = control.hold(0)?;
        let mut rows = Vec::with_capacity(hand.len());
        for &target in hand {
            let row = worker.reduce(target, pivots, control)?;
            held.add(row.bytes(worker.scalar))?;
            rows.push(row);
        }
        Ok(rows.into_iter())
    })?;
    Ok((0..targets.len()).filter_map(move |index| hands[index % count].next()))
}

/// The entries that a target meets, judging by at most `samples` of them, and cut short once the answer is above `most`.
pub(super) fn work_per_target<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    most: usize,
    samples: usize,
    control: &Control,
) -> Result<usize> {
    let targets = &matrix.layout.targets;
    let samples = samples.min(targets.len().div_ceil(4));
    let mut worker = Worker { allowance: samples.saturating_mul(most), ..Worker::new(scalar, matrix, control)? };
    for sample in 0..samples {
        let target = targets[(2 * sample + 1) * targets.len() / (2 * samples)];
        worker.work += 4 * worker.reduce(target, &Pivots::none(), control)?.len();
        if worker.work > worker.allowance {
            break;
        }
    }
    Ok(worker.work.div_ceil(samples.max(1)))
}

/// For each of `targets`, the number and multiplier of each reducer that it takes; `None` if any leaves a remainder.
pub(crate) fn exact_quotients<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    targets: &[Row],
    control: &Control,
) -> Result<Option<Vec<SparseRow<S::Coef>>>> {
    let mut worker = Worker::new(scalar, matrix, control)?;
    let mut held = control.hold(0)?;
    let divide = |&target: &Row| {
        control.check()?;
        worker.quotients = Some(SparseRow::with_capacity(0));
        let remainder = worker.reduce(target, &Pivots::none(), control)?;
        held.add(worker.quotients.as_ref().map_or(0, |row| row.bytes(scalar)))?;
        Ok(worker.quotients.take().filter(|_| remainder.len() == 0))
    };
    targets.iter().map(divide).collect()
}

pub(super) fn remainders<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    control: &Control,
) -> Result<Vec<SparseRow<S::Coef>>> {
    let (mut workers, mut held, mut rows) = (workers(scalar, matrix, control)?, control.hold(0)?, Vec::new());
    for wave in matrix.layout.targets.chunks(WAVE * workers.len()) {
        for row in reduce_all(&mut workers, wave, &Pivots::none(), control)? {
            held.add(row.bytes(scalar))?;
            rows.push(row);
        }
    }
    Ok(rows)
}

/// Reduces each of the targets' `remainders` by the earlier ones.
pub(super) fn one_sided<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    remainders: Vec<SparseRow<S::Coef>>,
    control: &Control,
) -> Result<Vec<SparseRow<S::Coef>>> {
    let (mut worker, mut held) = (Worker::new(scalar, matrix, control)?, control.hold(0)?);
    let mut pivots = Pivots { rows: Vec::new(), at: vec![NONE; matrix.layout.columns()] };
    let insert = |row| control.check().and_then(|()| pivots.insert(&mut worker, row, &mut held, control));
    let kept = remainders.into_iter().map(insert).collect::<Result<Vec<bool>>>()?;
    let mut rows = pivots.rows.into_iter();
    Ok(kept
        .into_iter()
        .map(|kept| kept.then(|| rows.next()).flatten().unwrap_or(SparseRow::with_capacity(0)))
        .collect())
}

pub(super) fn echelonize<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    control: &Control,
) -> Result<Reduction<S::Coef>> {
    let (mut workers, mut held) = (workers(scalar, matrix, control)?, control.hold(0)?);
    let mut pivots = Pivots { rows: Vec::new(), at: vec![NONE; matrix.layout.columns()] };
    let (mut useful, size) = (Vec::new(), WAVE * workers.len());
    for (number, wave) in matrix.layout.targets.chunks(size).enumerate() {
        for (index, row) in reduce_all(&mut workers, wave, &pivots, control)?.enumerate() {
            if pivots.insert(&mut workers[0], row, &mut held, control)? {
                useful.push(number * size + index);
            }
        }
    }
    let mut order: Vec<usize> = (0..pivots.rows.len()).collect();
    order.sort_unstable_by_key(|&row| std::cmp::Reverse(pivots.rows[row].columns[0]));
    for row in order {
        control.check()?;
        if let Some(revised) = workers[0].revise(&pivots.rows[row], 1, &pivots, control)? {
            held.add(revised.bytes(scalar))?;
            held.release(pivots.rows[row].bytes(scalar));
            pivots.rows[row] = revised;
        }
    }
    pivots.rows.sort_unstable_by_key(|row| row.columns[0]);
    Ok(Reduction { rows: pivots.rows, useful: Some(useful) })
}
