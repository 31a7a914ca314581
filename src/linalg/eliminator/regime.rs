//! Chooses between the sparse and the dense regime for a matrix, and runs the one that is chosen.
//!
//! Costs here are in units of one entry of the sparse regime.

use super::choice::Scalar;
use super::interface::{Eliminator, Reduction};
use super::randomizer::Randomizer;
use super::sparse;
use crate::base::control::{Control, work_of};
use crate::base::error::Result;
use crate::linalg::matrix::{Layout, Matrix, SparseRow};

/// Below this product of entries and targets, the dense regime would not repay setting it up.
const LEAST_DENSE_WORK: usize = 20_000;
/// A sweep of one vector of lanes takes this many entries for one unit, and pays besides for each column and reducer.
const SWEPT_ENTRIES_PER_UNIT: usize = 2;
const SWEPT_COLUMN_COST: usize = 3;
const SWEPT_REDUCER_COST: usize = 8;
/// Random combinations are expected to need one lane for so many targets.
const TARGETS_PER_RANDOM_LANE: usize = 4;
/// With at most one free column in so many, the dense echelon form costs next to nothing, and the dense regime is about
/// so many times as fast as those costs say.
const COLUMNS_PER_FREE_ONE: usize = 24;
const GAIN_WITHOUT_ECHELON: usize = 3;
/// The targets that are reduced on trial to choose a regime, and to estimate work. More are surer, but are wasted.
const SAMPLES_FOR_CHOICE: usize = 6;
const SAMPLES_FOR_ESTIMATE: usize = 2;

/// How a matrix is reduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Regime {
    Sparse,
    Dense,
}

impl Regime {
    /// The dense regime, unless a sample of the targets shows that each touches little of the matrix.
    #[inline(never)]
    pub fn choose<S: Scalar>(scalar: &S, matrix: Matrix<S::Coef>, randomized: bool, control: &Control) -> Result<Self> {
        let layout = matrix.layout;
        let entries = matrix.entries();
        if work_of([entries, layout.targets.len()]) < LEAST_DENSE_WORK {
            return Ok(Regime::Sparse);
        }
        let Some(dense) = scalar.eliminator() else { return Ok(Regime::Sparse) };
        let dense_cost = dense_cost_per_target(layout, entries, dense.width(), randomized);
        let sparse_cost = sparse::work_per_target(scalar, matrix, dense_cost, SAMPLES_FOR_CHOICE, control)?;
        Ok(if sparse_cost <= dense_cost { Regime::Sparse } else { Regime::Dense })
    }

    fn eliminator<S: Scalar>(self, scalar: &S) -> Option<Box<dyn Eliminator<S::Coef>>> {
        if self == Regime::Dense { scalar.eliminator() } else { None }
    }

    /// Echelonizes the targets; with `randomizer`, random combinations of them may stand in.
    pub fn echelonize<S: Scalar>(
        self,
        scalar: &S,
        matrix: Matrix<S::Coef>,
        randomizer: Option<&mut Randomizer>,
        control: &Control,
    ) -> Result<Reduction<S::Coef>> {
        self.echelonize_until(scalar, matrix, randomizer, usize::MAX, control)
    }

    /// The same, but it may stop once the rank is `enough`.
    #[inline(never)]
    pub(super) fn echelonize_until<S: Scalar>(
        self,
        scalar: &S,
        matrix: Matrix<S::Coef>,
        randomizer: Option<&mut Randomizer>,
        enough: usize,
        control: &Control,
    ) -> Result<Reduction<S::Coef>> {
        match self.eliminator(scalar) {
            Some(dense) => dense.echelonize(matrix, randomizer, enough, control),
            None => sparse::echelonize(scalar, matrix, control),
        }
    }

    /// Each target, reduced by the reducers alone.
    #[inline(never)]
    pub fn remainders<S: Scalar>(
        self,
        scalar: &S,
        matrix: Matrix<S::Coef>,
        control: &Control,
    ) -> Result<Vec<SparseRow<S::Coef>>> {
        match self.eliminator(scalar) {
            Some(dense) => dense.remainders(matrix, control),
            None => sparse::remainders(scalar, matrix, control),
        }
    }
}

#[inline(never)]
fn dense_cost_per_target(layout: &Layout, entries: usize, width: usize, randomized: bool) -> usize {
    let overhead = SWEPT_COLUMN_COST * layout.columns() + SWEPT_REDUCER_COST * layout.reducers.len();
    let one_sweep = entries / SWEPT_ENTRIES_PER_UNIT + overhead;
    let targets = layout.targets.len();
    let lanes = if randomized { targets.div_ceil(TARGETS_PER_RANDOM_LANE) } else { targets };
    let cost = (one_sweep as u64 * lanes.div_ceil(width) as u64 / targets as u64) as usize;
    let free = layout.columns() - layout.reducers.len();
    if free <= layout.columns() / COLUMNS_PER_FREE_ONE { cost / GAIN_WITHOUT_ECHELON } else { cost }
}

/// [`Regime::echelonize`] in the regime that suits the matrix.
#[inline(never)]
pub(crate) fn echelonize<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    randomizer: Option<&mut Randomizer>,
    control: &Control,
) -> Result<Reduction<S::Coef>> {
    Regime::choose(scalar, matrix, randomizer.is_some(), control)?.echelonize(scalar, matrix, randomizer, control)
}

/// [`Regime::remainders`] in the regime that suits the matrix.
#[inline(never)]
pub(crate) fn remainders<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    control: &Control,
) -> Result<Vec<SparseRow<S::Coef>>> {
    Regime::choose(scalar, matrix, false, control)?.remainders(scalar, matrix, control)
}

/// Each target in turn, reduced by the reducers and the earlier targets until its lead is none of theirs, and monic.
#[inline(never)]
pub(crate) fn one_sided<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    control: &Control,
) -> Result<Vec<SparseRow<S::Coef>>> {
    let regime = Regime::choose(scalar, matrix, false, control)?;
    if let Some(dense) = regime.eliminator(scalar)
        && let Some(rows) = dense.one_sided(matrix, control)?
    {
        return Ok(rows);
    }
    sparse::one_sided(scalar, matrix, regime.remainders(scalar, matrix, control)?, control)
}

/// An estimate of the entries that the sparse regime meets in reducing all targets.
pub(crate) fn sparse_work<S: Scalar>(scalar: &S, matrix: Matrix<S::Coef>, control: &Control) -> Result<usize> {
    let per_target = sparse::work_per_target(scalar, matrix, u32::MAX as usize, SAMPLES_FOR_ESTIMATE, control)?;
    Ok(work_of([matrix.layout.targets.len(), per_target]))
}
