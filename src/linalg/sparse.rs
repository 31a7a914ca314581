//! The sparse regime: one row at a time, at a cost that depends only on the entries that it meets. Always exact.

use super::Reduction;
use super::matrix::{Matrix, NONE, Row, SparseRow};
use super::scalar::Scalar;
use crate::control::{Control, Held};
use crate::error::Result;

/// How many targets each thread reduces before the results join the echelon form.
const WAVE: usize = 128;
/// How many targets [`is_cheaper`] tries.
const SAMPLES: usize = 6;

/// A set of columns that gives up its least quickly: a bit for each column, and a bit for each word of those.
struct Pending {
    words: Vec<u64>,
    summary: Vec<u64>,
    /// No word of `summary` before this one is nonzero.
    cursor: usize,
}

impl Pending {
    fn new(columns: usize) -> Self {
        Pending { words: vec![0; columns.div_ceil(64)], summary: vec![0; columns.div_ceil(64 * 64)], cursor: 0 }
    }

    #[inline]
    fn insert(&mut self, column: usize) {
        self.words[column / 64] |= 1 << (column % 64);
        self.summary[column / 4096] |= 1 << (column / 64 % 64);
    }

    /// Until this returns `None`, only columns beyond the last one returned may be inserted.
    #[inline]
    fn pop(&mut self) -> Option<usize> {
        let Some(skipped) = self.summary[self.cursor..].iter().position(|&bits| bits != 0) else {
            self.cursor = 0;
            return None;
        };
        self.cursor += skipped;
        let word = self.cursor * 64 + self.summary[self.cursor].trailing_zeros() as usize;
        let bits = self.words[word];
        self.words[word] = bits & (bits - 1);
        self.summary[self.cursor] ^= u64::from(bits & (bits - 1) == 0) << (word % 64);
        Some(word * 64 + bits.trailing_zeros() as usize)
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
    _held: Held,
}

impl<'a, S: Scalar> Worker<'a, S> {
    fn new(scalar: &'a S, matrix: Matrix<'a, S::Coef>, control: &Control) -> Result<Self> {
        let columns = matrix.layout.columns();
        let _held = control.hold(columns * size_of::<S::Sum>())?;
        let sums = vec![scalar.load(&scalar.zero()); columns];
        Ok(Worker { scalar, matrix, sums, pending: Pending::new(columns), work: 0, allowance: usize::MAX, _held })
    }

    fn load(&mut self, columns: &[u32], coefficients: &[S::Coef]) {
        for (&column, coefficient) in columns.iter().zip(coefficients) {
            self.sums[column as usize] = self.scalar.load(coefficient);
            self.pending.insert(column as usize);
        }
    }

    #[inline]
    fn subtract(&mut self, multiplier: &S::Coef, columns: &[u32], coefficients: &[S::Coef]) {
        for (&column, coefficient) in columns.iter().zip(coefficients) {
            self.scalar.sub_product(&mut self.sums[column as usize], multiplier, coefficient);
            self.pending.insert(column as usize);
        }
    }

    /// Reduces the loaded row by the reducers and `pivots`, and appends what is left to `rest`.
    fn finish(
        &mut self,
        mut rest: SparseRow<S::Coef>,
        pivots: &Pivots<S::Coef>,
        control: &Control,
    ) -> Result<SparseRow<S::Coef>> {
        let (layout, mut ticker) = (self.matrix.layout, control.ticker());
        while let Some(column) = self.pending.pop().filter(|_| self.work <= self.allowance) {
            let value = self.scalar.settle(&mut self.sums[column]);
            if self.scalar.is_zero(&value) {
                continue;
            }
            let (columns, coefficients) =
                if let Some(&reducer) = layout.reducers.get(layout.reducer_at[column] as usize) {
                    self.matrix.tail(reducer)
                } else if let Some(pivot) = pivots.get(column as u32) {
                    (&pivot.columns[1..], &pivot.coefficients[1..])
                } else {
                    rest.push(column as u32, value);
                    continue;
                };
            self.work += 8 + columns.len();
            ticker.tick(columns.len().saturating_mul(self.scalar.cost(&value)))?;
            self.subtract(&value, columns, coefficients);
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
    (0..control.threads(work).min(targets).max(1)).map(|_| Worker::new(scalar, matrix, control)).collect()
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
        Ok(hand.map(|&target| worker.reduce(target, pivots, control)).collect::<Result<Vec<_>>>()?.into_iter())
    })?;
    Ok((0..targets.len()).filter_map(move |index| hands[index % count].next()))
}

/// Whether a sample of the targets needs fewer than `per_target` entries each.
pub(super) fn is_cheaper<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    per_target: usize,
    control: &Control,
) -> Result<bool> {
    let targets = &matrix.layout.targets;
    let samples = SAMPLES.min(targets.len().div_ceil(4));
    let mut worker = Worker { allowance: samples * per_target, ..Worker::new(scalar, matrix, control)? };
    for sample in 0..samples {
        let rest =
            worker.reduce(targets[(2 * sample + 1) * targets.len() / (2 * samples)], &Pivots::none(), control)?;
        worker.work += 4 * rest.len();
        if worker.work > worker.allowance {
            return Ok(false);
        }
    }
    Ok(true)
}

pub(super) fn remainders<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    control: &Control,
) -> Result<Vec<SparseRow<S::Coef>>> {
    let (mut workers, mut held, mut rows) = (workers(scalar, matrix, control)?, control.hold(0)?, Vec::new());
    for wave in matrix.layout.targets.chunks(WAVE * workers.len()) {
        for row in reduce_all(&mut workers, wave, &Pivots::none(), control)? {
            held.add(4 * row.len() + scalar.bytes(&row.coefficients))?;
            rows.push(row);
        }
    }
    Ok(rows)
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
            let mut row = workers[0].revise(&row, 0, &pivots, control)?.unwrap_or(row);
            let Some(lead) = row.coefficients.first() else { continue };
            let (inverse, mut ticker) = (scalar.inv(lead)?, control.ticker());
            for coefficient in &mut row.coefficients {
                *coefficient = scalar.mul(coefficient, &inverse);
                ticker.tick(scalar.cost(coefficient))?;
            }
            held.add(4 * row.len() + scalar.bytes(&row.coefficients))?;
            pivots.at[row.columns[0] as usize] = pivots.rows.len() as u32;
            pivots.rows.push(row);
            useful.push(number * size + index);
        }
    }
    let mut order: Vec<usize> = (0..pivots.rows.len()).collect();
    order.sort_unstable_by_key(|&row| std::cmp::Reverse(pivots.rows[row].columns[0]));
    for row in order {
        control.check()?;
        if let Some(revised) = workers[0].revise(&pivots.rows[row], 1, &pivots, control)? {
            pivots.rows[row] = revised;
        }
    }
    pivots.rows.sort_unstable_by_key(|row| row.columns[0]);
    Ok(Reduction { rows: pivots.rows, useful: Some(useful) })
}
