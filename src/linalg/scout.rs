//! Finds the useful targets on a small part of the matrix, so that the others need not be reduced.
//!
//! Where the first columns, the *head*, hold the new leads but few of the entries, eliminating in them alone names the
//! targets that count. Only those are reduced in full. Random linear forms that vanish on all the rows so far, which one
//! pass from right to left gives, then show whether any other target has something to add.

use super::{Chance, Layout, Matrix, NONE, Reduction, Regime, Row, Scalar, SparseRow};
use crate::control::Control;
use crate::error::Result;

/// How many linear forms one pass takes.
const FORMS: usize = 4;
/// The head may hold one entry in so many.
const SHARE: usize = 8;
/// How often the search for targets that the head missed may go on.
const ROUNDS: usize = 3;

type Values<C> = [C; FORMS];

/// The targets that add to the rank of the columns that `keep` marks, which is at most `enough`.
fn independent<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    keep: &[bool],
    enough: usize,
    control: &Control,
) -> Result<Vec<usize>> {
    let mut held = control.hold(0)?;
    let (layout, tails) = matrix.restricted(keep, &mut held, control)?;
    let part = Matrix { layout: &layout, tails: &tails };
    let reduction = match Regime::choose(scalar, part, false, control)?.eliminator(scalar) {
        Some(dense) => dense.echelonize(part, None, enough, control)?,
        None => super::sparse::echelonize(scalar, part, control)?,
    };
    Ok(reduction.useful.unwrap_or_default())
}

/// Targets, in increasing order, that alone span what was `found`. Only the columns that bear on its leads are needed.
#[inline(never)]
pub(crate) fn useful<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    found: &Reduction<S::Coef>,
    control: &Control,
) -> Result<Vec<usize>> {
    let mut useful = match (&found.useful, found.rows.last()) {
        (_, None) => Vec::new(),
        (Some(useful), _) => useful.clone(),
        (None, Some(last)) => {
            let before = &matrix.layout.reducer_at[..=last.columns[0] as usize];
            let mut keep: Vec<bool> = before.iter().map(|&reducer| reducer != NONE).collect();
            found.rows.iter().for_each(|row| keep[row.columns[0] as usize] = true);
            independent(scalar, matrix, &keep, found.rows.len(), control)?
        }
    };
    useful.sort_unstable();
    Ok(useful)
}

/// The value in each column of random linear forms that vanish on the reducers and on `rows`; then on each target.
fn fingerprints<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    rows: &[SparseRow<S::Coef>],
    chance: &mut Chance,
    control: &Control,
) -> Result<Vec<Values<S::Coef>>> {
    let (layout, mut ticker, mut rows) = (matrix.layout, control.ticker(), rows.iter().rev().peekable());
    let _held = control.hold((layout.columns() + layout.targets.len()) * size_of::<Values<S::Coef>>())?;
    let mut values = vec![std::array::from_fn(|_| scalar.zero()); layout.columns()];
    let mut cancel = |values: &[Values<S::Coef>], (columns, coefficients): (&[u32], &[S::Coef])| {
        let mut sums: Values<S::Sum> = std::array::from_fn(|_| scalar.load(&scalar.zero()));
        for (&column, coefficient) in columns.iter().zip(coefficients) {
            let value = &values[column as usize];
            (0..FORMS).for_each(|form| scalar.sub_product(&mut sums[form], coefficient, &value[form]));
        }
        ticker.tick(FORMS * (10 + columns.len())).map(|()| sums.each_mut().map(|sum| scalar.settle(sum)))
    };
    for (column, &reducer) in layout.reducer_at.iter().enumerate().rev() {
        values[column] = if let Some(&row) = layout.reducers.get(reducer as usize) {
            matrix.prefetch(&layout.reducers, (reducer as usize).wrapping_sub(4));
            cancel(&values, matrix.tail(row))?
        } else if let Some(row) = rows.next_if(|row| row.columns[0] as usize == column) {
            cancel(&values, (&row.columns[1..], &row.coefficients[1..]))?
        } else {
            std::array::from_fn(|_| scalar.random(&mut chance.rng))
        };
    }
    let value = |target: &Row| {
        let (lead, rest) = (&values[target.lead as usize], cancel(&values, matrix.tail(*target))?);
        Ok(std::array::from_fn(|form| scalar.sub(&lead[form], &rest[form])))
    };
    layout.targets.iter().map(value).collect()
}

/// The first of `vectors` that are independent.
fn pick<S: Scalar>(scalar: &S, mut vectors: Vec<Values<S::Coef>>) -> Result<Vec<usize>> {
    let mut picks = Vec::new();
    for index in 0..vectors.len() {
        let pivot = vectors[index].clone();
        let Some(place) = pivot.iter().position(|value| !scalar.is_zero(value)) else { continue };
        let inverse = scalar.inv(&pivot[place])?;
        for later in &mut vectors[index + 1..] {
            let factor = scalar.mul(&later[place], &inverse);
            later.iter_mut().zip(&pivot).for_each(|(value, by)| *value = scalar.sub(value, &scalar.mul(&factor, by)));
        }
        picks.push(index);
    }
    Ok(picks)
}

/// Rows in groups go faster through the dense regime.
fn is_promising<C>(matrix: Matrix<C>, head: u32) -> bool {
    let (reducers, entries) = (&matrix.layout.reducers, matrix.entries());
    let in_head = |row: &Row| 1 + matrix.tail(*row).0.partition_point(|&column| column < head);
    entries >= 20_000
        && entries <= 2 * matrix.layout.indices.len()
        && reducers.iter().take_while(|row| row.lead < head).map(in_head).sum::<usize>() <= entries / SHARE
}

/// The echelon form with its useful targets, if the first `head` columns lead to it. Each target must have a lead.
#[inline(never)]
pub(crate) fn scout<S: Scalar>(
    scalar: &S,
    layout: &mut Layout,
    tails: &[Vec<S::Coef>],
    head: u32,
    chance: &mut Chance,
    control: &Control,
) -> Result<Option<Reduction<S::Coef>>> {
    let is_worth_it = control.config.eager || is_promising(Matrix { layout, tails }, head) && chance.scouts.may_try();
    // A small field would need too many passes.
    if scalar.entropy() < 12.0 || !is_worth_it {
        return Ok(None);
    }
    let mut chosen = independent(scalar, Matrix { layout, tails }, &vec![true; head as usize], usize::MAX, control)?;
    for _ in 0..ROUNDS {
        chosen.sort_unstable();
        let few = chosen.iter().map(|&target| layout.targets[target]).collect();
        let all = std::mem::replace(&mut layout.targets, few);
        let found = (!chosen.is_empty()).then(|| super::echelonize(scalar, Matrix { layout, tails }, None, control));
        layout.targets = all;
        let (rows, mut missed) = (found.transpose()?.map_or(Vec::new(), |found| found.rows), Vec::new());
        for _ in 0..chance.open_window(scalar.entropy()).div_ceil(FORMS) {
            if missed.is_empty() {
                missed = pick(scalar, fingerprints(scalar, Matrix { layout, tails }, &rows, chance, control)?)?;
            }
        }
        if missed.is_empty() {
            chance.last_rank = rows.len();
            return Ok(Some(Reduction { rows, useful: Some(chosen) }));
        } else if missed.len() == FORMS && chosen.len() > ROUNDS * FORMS {
            break;
        }
        chosen.extend(missed);
    }
    chance.scouts.note_failure();
    Ok(None)
}

/// Lets twice as many matrices pass after each scouting that came to nothing.
#[derive(Debug, Default)]
pub(super) struct Patience {
    pause: usize,
    left: usize,
}

impl Patience {
    fn may_try(&mut self) -> bool {
        let left = self.left;
        self.left = left.saturating_sub(1);
        left == 0
    }

    fn note_failure(&mut self) {
        (self.left, self.pause) = (self.pause, 2 * self.pause + 1);
    }
}
