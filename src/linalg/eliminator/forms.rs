//! Random linear forms that vanish on given rows, and their values on the targets.
//!
//! The forms take random values in the columns where no row leads. From right to left, each row then fixes those in its
//! leading column. Blocks of columns are the stages of a [`relay`]: only the entries close to a lead have to wait.

use std::sync::Mutex;

use super::lists::Lists;
use super::relay::{Step, relay, slots};
use crate::base::arith::Rng;
use crate::base::control::{Control, unpoisoned, work_of};
use crate::base::error::Result;
use crate::base::machine::prefetch;
use crate::linalg::matrix::{COLUMNS_IN_LINE, Matrix, SparseRow};
use crate::linalg::scalar::Arithmetic;

/// How many linear forms one pass takes.
pub(super) const FORMS: usize = 4;
/// The columns, or the targets, that a thread takes at a time.
const BLOCK: usize = 256;
/// The work of evaluating a form on a row, besides that of its entries.
const ROW_WORK: usize = 10;
/// How many rows ahead a pass fetches.
const FETCH_AHEAD: usize = 4;

pub(super) type Values<C> = [C; FORMS];

/// Minus the forms' values on a part of a tail, and the entries before that part.
struct Partial<'a, S: Arithmetic> {
    sums: Values<S::Sum>,
    columns: &'a [u32],
    coefficients: &'a [S::Coef],
}

impl<'a, S: Arithmetic> Partial<'a, S> {
    #[inline(never)]
    fn new(scalar: &S, (columns, coefficients): (&'a [u32], &'a [S::Coef])) -> Self {
        Partial { sums: std::array::from_fn(|_| scalar.load(&scalar.zero())), columns, coefficients }
    }

    /// Takes in the entries whose values are `known`, which go leftwards from the column `last`. Returns their number.
    #[inline(never)]
    fn advance(&mut self, scalar: &S, known: &[Values<S::Coef>], last: usize) -> usize {
        let mut sums = self.sums.clone();
        let mut taken = 0;
        for (&column, coefficient) in self.columns.iter().zip(self.coefficients).rev() {
            let Some(value) = known.get(last - column as usize) else { break };
            for form in 0..FORMS {
                scalar.sub_product(&mut sums[form], coefficient, &value[form]);
            }
            taken += 1;
        }
        self.sums = sums;
        self.columns = &self.columns[..self.columns.len() - taken];
        taken
    }

    /// The values that the lead of a monic row must have for the forms to vanish on it.
    #[inline(never)]
    fn settle(&mut self, scalar: &S) -> Values<S::Coef> {
        self.sums.each_mut().map(|sum| scalar.settle(sum))
    }
}

/// The values on each target of random forms that vanish on the reducers and on `rows`, which come by increasing lead.
pub(crate) fn fingerprints<S: Arithmetic>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    rows: &[SparseRow<S::Coef>],
    rng: &mut Rng,
    control: &Control,
) -> Result<Vec<Values<S::Coef>>> {
    let layout = matrix.layout;
    let last = layout.columns().saturating_sub(1);
    let threads = control.threads(layout.indices.len());
    let _held = control.hold((layout.columns() + layout.targets.len()) * size_of::<Values<S::Coef>>())?;
    let tail_at = |column: usize| {
        if let Some(&reducer) = layout.reducers.get(layout.reducer_at[column] as usize) {
            return Some(matrix.tail(reducer));
        }
        let row = &rows[rows.binary_search_by_key(&column, |row| row.columns[0] as usize).ok()?];
        Some((&row.columns[1..], &row.coefficients[1..]))
    };

    let mut values = Lists::<Values<S::Coef>, ()>::new(&[layout.columns() as u32]);
    let (values, appender) = values.restart(0);
    let in_turn = Mutex::new((appender, rng));
    let blocks: Vec<Mutex<Vec<Option<Partial<S>>>>> = (0..slots(threads)).map(|_| Mutex::default()).collect();
    relay(control, threads, layout.columns().div_ceil(BLOCK), &|step: Step| {
        let block = &mut *unpoisoned(blocks[step.slot].lock());
        let mut entries = 0;
        if step.is_first {
            let end = layout.columns() - step.stage * BLOCK;
            block.clear();
            for column in (end.saturating_sub(BLOCK)..end).rev() {
                block.push(tail_at(column).map(|tail| Partial::new(scalar, tail)));
            }
            entries += ROW_WORK * block.len();
        }
        let mut turn = step.is_last().then(|| unpoisoned(in_turn.lock()));
        let mut known = values.get(0).0;
        for index in 0..block.len() {
            if let Some(Some(Partial { columns, coefficients, .. })) = block.get(index + FETCH_AHEAD) {
                prefetch(columns, columns.len().saturating_sub(1));
                prefetch(columns, columns.len().saturating_sub(1 + COLUMNS_IN_LINE));
                prefetch(coefficients, columns.len().saturating_sub(1));
            }
            if let Some(partial) = &mut block[index] {
                entries += partial.advance(scalar, known, last);
            }
            if let Some((appender, rng)) = turn.as_deref_mut() {
                let value = match &mut block[index] {
                    Some(partial) => partial.settle(scalar),
                    None => std::array::from_fn(|_| scalar.random(rng)),
                };
                appender.push(0, value, &[]);
                known = values.get(0).0;
            }
        }
        control.count(work_of([FORMS, entries]));
        Ok(())
    })?;

    let known = values.get(0).0;
    let mut on_targets = vec![std::array::from_fn(|_| scalar.zero()); layout.targets.len()];
    let jobs = layout.targets.chunks(BLOCK).zip(on_targets.chunks_mut(BLOCK));
    control.share(layout.indices.len(), jobs, |queue| {
        let mut ticker = control.ticker();
        while let Some((targets, results)) = queue.draw()? {
            for (&target, result) in targets.iter().zip(results) {
                let mut partial = Partial::new(scalar, matrix.tail(target));
                ticker.tick(FORMS * (ROW_WORK + partial.advance(scalar, known, last)))?;
                let lead = &known[last - target.lead as usize];
                let rest = partial.settle(scalar);
                *result = std::array::from_fn(|form| scalar.sub(&lead[form], &rest[form]));
            }
        }
        Ok(())
    })?;
    Ok(on_targets)
}
