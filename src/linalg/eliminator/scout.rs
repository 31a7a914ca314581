//! Finds the useful targets on a small part of the matrix, so that the others need not be reduced.
//!
//! Where the first columns, the *head*, hold the new leads but few of the entries, eliminating in them alone names the
//! targets that count. Only those are reduced in full. Random linear forms that vanish on all the rows so far, which
//! one pass from right to left gives, then show whether any other target has something to add.
//!
//! ```text
//!             head   the rest
//! target 0   1 2 0 | . . . . .    new in the head: reduced in full
//! target 1   2 4 0 | . . . . .    twice target 0 in the head: set aside
//! target 2   0 0 1 | . . . . .    new in the head: reduced in full
//! ```
//!
//! If target 1 is twice target 0 in the rest too, every form vanishes on it, and the echelon form is complete. If not,
//! a form almost surely shows it, and it joins the others for another round.

use super::choice::Scalar;
use super::forms::{FORMS, Values, fingerprints};
use super::interface::Reduction;
use super::randomizer::Randomizer;
use super::regime::{Regime, echelonize};
use super::sparse;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::linalg::matrix::{Layout, Matrix, NONE, Row};

/// The head may hold one entry in so many.
const SHARE: usize = 8;
/// How often the search for targets that the head missed may go on.
const ROUNDS: usize = 3;
/// A matrix with fewer entries is reduced too quickly for scouting to repay its copy of the head.
const LEAST_ENTRIES: usize = 20_000;
/// With more entries than this for each stored column number, rows share groups, and the dense regime is faster.
const MOST_ENTRIES_PER_INDEX: usize = 2;
/// A field whose random elements have fewer bits would need too many passes.
const LEAST_ENTROPY: f64 = 12.0;
/// Transposing costs about as much as reducing so many targets, and each target of the transpose as much as so many.
/// They were measured on Cyclic, Eco, Katsura and Reimer, and on identifiability systems.
const TRANSPOSING_TARGETS: usize = 128;
const TARGETS_PER_RANK: usize = 2;
const TARGETS_PER_RANK_OF_LONG_ROWS: usize = 8;
/// Reducers with fewer entries than this on average are short.
const SHORT_ROW: usize = 72;
/// The work of finding where a row leaves the head, and the rows that a thread takes at a time for that.
const SEARCH_WORK: usize = 30;
const CHUNK: usize = 1024;

/// The targets that add to the rank of the columns that `keep` marks, which is at most `enough`.
pub(crate) fn independent<S: Scalar>(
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
        None => sparse::echelonize(scalar, part, control)?,
    };
    Ok(reduction.useful.unwrap_or_default())
}

/// The same for a few `free` columns. In the transpose only these have to be reduced, and the targets are its leads.
pub(super) fn independent_by_transposing<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    free: &[u32],
    control: &Control,
) -> Result<Vec<usize>> {
    let mut held = control.hold(0)?;
    let (layout, tails) = matrix.transposed(free, &scalar.one(), &mut held, control)?;
    let rows = echelonize(scalar, Matrix { layout: &layout, tails: &tails }, None, control)?.rows;
    Ok(rows.iter().map(|row| row.columns[0] as usize - layout.reducers.len()).collect())
}

/// Long rows tend to have their useful targets early, where a plain search stops, and are dearer to transpose.
fn transposing_pays<C>(matrix: Matrix<C>, rank: usize, control: &Control) -> bool {
    if control.config.eager {
        return rank.is_multiple_of(2);
    }
    let has_short_rows = matrix.entries() < SHORT_ROW * matrix.layout.reducers.len();
    let per_rank = if has_short_rows { TARGETS_PER_RANK } else { TARGETS_PER_RANK_OF_LONG_ROWS };
    matrix.layout.targets.len() >= per_rank * rank + TRANSPOSING_TARGETS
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
        (None, _) if transposing_pays(matrix, found.rows.len(), control) => {
            let leads: Vec<u32> = found.rows.iter().map(|row| row.columns[0]).collect();
            independent_by_transposing(scalar, matrix, &leads, control)?
        }
        (None, Some(last)) => {
            let before = &matrix.layout.reducer_at[..=last.columns[0] as usize];
            let mut keep: Vec<bool> = before.iter().map(|&reducer| reducer != NONE).collect();
            for row in &found.rows {
                keep[row.columns[0] as usize] = true;
            }
            independent(scalar, matrix, &keep, found.rows.len(), control)?
        }
    };
    useful.sort_unstable();
    Ok(useful)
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
            for (value, by) in later.iter_mut().zip(&pivot) {
                *value = scalar.sub(value, &scalar.mul(&factor, by));
            }
        }
        picks.push(index);
    }
    Ok(picks)
}

/// Whether the matrix is large, its rows share little, and its head is a small part of it.
fn is_promising<C: Sync>(matrix: Matrix<C>, head: u32, control: &Control) -> Result<bool> {
    let entries = matrix.entries();
    if entries < LEAST_ENTRIES || entries > MOST_ENTRIES_PER_INDEX * matrix.layout.indices.len() {
        return Ok(false);
    }
    let reducers = &matrix.layout.reducers;
    let reducers = &reducers[..reducers.partition_point(|row| row.lead < head)];
    let in_head = |row: &Row| 1 + matrix.tail(*row).0.partition_point(|&column| column < head);
    let count = |rows: &[Row]| Ok(rows.iter().map(in_head).sum::<usize>());
    let counts = control.map(SEARCH_WORK * reducers.len(), reducers.chunks(CHUNK), count)?;
    Ok(counts.into_iter().sum::<usize>() <= entries / SHARE)
}

/// The echelon form with its useful targets, if the first `head` columns lead to it. Each target must have a lead.
#[inline(never)]
pub(crate) fn scout<S: Scalar>(
    scalar: &S,
    layout: &mut Layout,
    tails: &[Vec<S::Coef>],
    head: u32,
    randomizer: &mut Randomizer,
    control: &Control,
) -> Result<Option<Reduction<S::Coef>>> {
    let is_worth_it =
        control.config.eager || is_promising(Matrix { layout, tails }, head, control)? && randomizer.scouts.may_try();
    if scalar.entropy() < LEAST_ENTROPY || !is_worth_it {
        return Ok(None);
    }
    let mut chosen = independent(scalar, Matrix { layout, tails }, &vec![true; head as usize], usize::MAX, control)?;
    for _ in 0..ROUNDS {
        chosen.sort_unstable();
        let few = chosen.iter().map(|&target| layout.targets[target]).collect();
        let all = std::mem::replace(&mut layout.targets, few);
        let found = if chosen.is_empty() {
            Ok(Vec::new())
        } else {
            echelonize(scalar, Matrix { layout, tails }, None, control).map(|found| found.rows)
        };
        layout.targets = all;
        let rows = found?;
        let mut missed = Vec::new();
        for _ in 0..randomizer.open_window(scalar.entropy()).div_ceil(FORMS) {
            if missed.is_empty() {
                missed =
                    pick(scalar, fingerprints(scalar, Matrix { layout, tails }, &rows, &mut randomizer.rng, control)?)?;
            }
        }
        if missed.is_empty() {
            randomizer.last_rank = rows.len();
            return Ok(Some(Reduction { rows, useful: Some(chosen) }));
        } else if missed.len() == FORMS && chosen.len() > ROUNDS * FORMS {
            break;
        }
        chosen.extend(missed);
    }
    randomizer.scouts.note_failure();
    Ok(None)
}
