//! Which targets are *useful*: those that add to the rank, so that they alone span what all do.
//!
//! They are found by an exact elimination in a smaller matrix, which has only the columns that bear on the answer.

use super::choice::Scalar;
use super::interface::Reduction;
use super::regime::Regime;
use crate::base::control::{Control, Held};
use crate::base::error::Result;
use crate::linalg::matrix::{Copier, Layout, Matrix, NONE, NewTails, SparseRow, TailLength, restricted, transposed};

/// Transposing costs about as much as reducing so many targets, and each target of the transpose as much as so many.
/// They were measured on Cyclic, Eco, Katsura and Reimer, and on identifiability systems.
const TRANSPOSING_TARGETS: usize = 128;
const TARGETS_PER_RANK: usize = 2;
const TARGETS_PER_RANK_OF_LONG_ROWS: usize = 8;
/// Reducers with fewer entries than this on average are short.
const SHORT_ROW: usize = 72;

/// A matrix that is made from a larger one, to find the useful targets of that.
#[derive(Clone, Copy)]
pub(super) enum Part<'a> {
    /// The columns that `keep` marks, whose rank is at most `enough`.
    Restricted { keep: &'a [bool], enough: usize },
    /// The transpose of a few `free` columns. Only these have to be reduced then, and the targets are its leads.
    Transposed { free: &'a [u32] },
}

impl Part<'_> {
    #[inline(never)]
    fn make(
        self,
        old: &Layout,
        length: TailLength,
        tails: &mut dyn NewTails,
        control: &Control,
    ) -> Result<(Layout, Held)> {
        let mut held = control.hold(0)?;
        let layout = match self {
            Part::Restricted { keep, .. } => restricted(old, length, keep, tails, &mut held, control)?,
            Part::Transposed { free } => transposed(old, length, free, tails, &mut held, control)?,
        };
        Ok((layout, held))
    }

    /// The targets of `matrix` that add to the rank of this part.
    #[inline(never)]
    pub fn independent<S: Scalar>(self, scalar: &S, matrix: Matrix<S::Coef>, control: &Control) -> Result<Vec<usize>> {
        let mut tails = Copier::new(matrix.tails, scalar.one());
        let made = self.make(matrix.layout, &matrix.lengths(), &mut tails, control)?;
        let part = Matrix { layout: &made.0, tails: &tails.new };
        let enough = if let Part::Restricted { enough, .. } = self { enough } else { usize::MAX };
        let found =
            Regime::choose(scalar, part, false, control)?.echelonize_until(scalar, part, None, enough, control)?;
        Ok(match self {
            Part::Restricted { .. } => found.useful.unwrap_or_default(),
            Part::Transposed { .. } => old_targets(&leads(&found.rows), part.layout),
        })
    }
}

#[inline(never)]
fn leads<C>(rows: &[SparseRow<C>]) -> Vec<u32> {
    rows.iter().map(|row| row.columns[0]).collect()
}

/// The targets that some free columns of a transpose stand for.
#[inline(never)]
fn old_targets(columns: &[u32], transpose: &Layout) -> Vec<usize> {
    columns.iter().map(|&column| column as usize - transpose.reducers.len()).collect()
}

/// The targets that add to the rank of the columns that `keep` marks, which is at most `enough`.
pub(crate) fn independent<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    keep: &[bool],
    enough: usize,
    control: &Control,
) -> Result<Vec<usize>> {
    Part::Restricted { keep, enough }.independent(scalar, matrix, control)
}

/// Long rows tend to have their useful targets early, where a plain search stops, and are dearer to transpose.
fn transposing_pays(layout: &Layout, entries: usize, rank: usize, control: &Control) -> bool {
    if control.config.eager {
        return rank.is_multiple_of(2);
    }
    let has_short_rows = entries < SHORT_ROW * layout.reducers.len();
    let per_rank = if has_short_rows { TARGETS_PER_RANK } else { TARGETS_PER_RANK_OF_LONG_ROWS };
    layout.targets.len() >= per_rank * rank + TRANSPOSING_TARGETS
}

/// Targets, in increasing order, that alone span what was `found`.
#[inline(never)]
pub(crate) fn useful<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    found: &Reduction<S::Coef>,
    control: &Control,
) -> Result<Vec<usize>> {
    if let Some(known) = &found.useful {
        return Ok(sorted(known));
    }
    let independent = |part: Part| part.independent(scalar, matrix, control);
    useful_for_leads(matrix.layout, matrix.entries(), &leads(&found.rows), &independent, control)
}

/// Only the columns that bear on the increasing `leads` of an echelon form are needed to find its useful targets.
#[inline(never)]
fn useful_for_leads(
    layout: &Layout,
    entries: usize,
    leads: &[u32],
    independent: &dyn Fn(Part) -> Result<Vec<usize>>,
    control: &Control,
) -> Result<Vec<usize>> {
    let Some(&last) = leads.last() else { return Ok(Vec::new()) };
    if transposing_pays(layout, entries, leads.len(), control) {
        return independent(Part::Transposed { free: leads });
    }
    let mut keep: Vec<bool> = layout.reducer_at[..=last as usize].iter().map(|&reducer| reducer != NONE).collect();
    for &lead in leads {
        keep[lead as usize] = true;
    }
    Ok(sorted(&independent(Part::Restricted { keep: &keep, enough: leads.len() })?))
}

#[inline(never)]
fn sorted(targets: &[usize]) -> Vec<usize> {
    let mut sorted = targets.to_vec();
    sorted.sort_unstable();
    sorted
}
