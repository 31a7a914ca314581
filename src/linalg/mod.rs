//! Row echelon forms of the matrices that F4 builds. Nothing here knows of monomials.
//!
//! A [`Matrix`] is in the A B / C D form of Faugère and Lachartre: *reducers* (A B) have distinct leading columns, and
//! *targets* (C D) are reduced by them. What remains of D is then brought to reduced echelon form. There are two
//! regimes, chosen for each matrix by measuring a few of its rows: [`sparse`] takes one target at a time and visits
//! only what it touches, and [`dense`] takes many at once in the lanes of a [`kernel`]. Before either, [`scout`](mod@scout)
//! may set aside the targets that would come to nothing.

pub(crate) mod bits;
mod combinations;
mod dense;
mod echelon;
mod kernel;
mod matrix;
mod scalar;
mod schedule;
mod scout;
mod sparse;
mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use combinations::combinations;
#[cfg(feature = "internals")]
pub use kernel::WIDEST;
pub(crate) use kernel::{Primes, ones};
pub(crate) use matrix::{Layout, Matrix, NONE, Row, SparseRow};
pub(crate) use scalar::{Codec, Job, Scalar, Small, Wide, dispatch};
pub(crate) use schedule::Chance;
pub(crate) use scout::{scout, useful};
pub(crate) use sparse::exact_quotients;

use crate::control::Control;
use crate::error::Result;

/// The reduced echelon form of the targets modulo the reducers.
pub(crate) struct Reduction<C> {
    /// Monic rows, by increasing leading column.
    pub rows: Vec<SparseRow<C>>,
    /// Targets that alone span the same rows. Known only if no random combinations were taken.
    pub useful: Option<Vec<usize>>,
}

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
        let (layout, entries) = (matrix.layout, matrix.entries());
        if entries * layout.targets.len() < 20_000 {
            return Ok(Regime::Sparse);
        }
        let Some(dense) = scalar.eliminator() else { return Ok(Regime::Sparse) };
        if entries > 2 * layout.indices.len() + 64 * layout.reducers.len() {
            // Long rows in large groups leave no doubt, and sampling them would be costly.
            return Ok(Regime::Dense);
        }
        // Costs are in units of one entry of the sparse regime.
        let one_sweep = entries / 2 + 3 * layout.columns() + 8 * layout.reducers.len();
        let lanes = if randomized { layout.targets.len().div_ceil(4) } else { layout.targets.len() };
        let per_target = one_sweep * lanes.div_ceil(dense.width()) / layout.targets.len();
        Ok(if sparse::work_per_target(scalar, matrix, per_target, 6, control)? <= per_target {
            Regime::Sparse
        } else {
            Regime::Dense
        })
    }

    fn eliminator<S: Scalar>(self, scalar: &S) -> Option<Box<dyn dense::Eliminator<S::Coef>>> {
        if self == Regime::Dense { scalar.eliminator() } else { None }
    }

    /// Echelonizes the targets; with `chance`, random combinations of them may stand in.
    #[inline(never)]
    pub fn echelonize<S: Scalar>(
        self,
        scalar: &S,
        matrix: Matrix<S::Coef>,
        chance: Option<&mut Chance>,
        control: &Control,
    ) -> Result<Reduction<S::Coef>> {
        match self.eliminator(scalar) {
            Some(dense) => dense.echelonize(matrix, chance, usize::MAX, control),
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

/// [`Regime::echelonize`] in the regime that suits the matrix.
pub(crate) fn echelonize<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    chance: Option<&mut Chance>,
    control: &Control,
) -> Result<Reduction<S::Coef>> {
    Regime::choose(scalar, matrix, chance.is_some(), control)?.echelonize(scalar, matrix, chance, control)
}

/// [`Regime::remainders`] in the regime that suits the matrix.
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
    match regime.eliminator(scalar).map(|dense| dense.one_sided(matrix, control)).transpose()?.flatten() {
        Some(rows) => Ok(rows),
        None => sparse::one_sided(scalar, matrix, regime.remainders(scalar, matrix, control)?, control),
    }
}

/// An estimate of the entries that the sparse regime meets in reducing all targets.
pub(crate) fn sparse_work<S: Scalar>(scalar: &S, matrix: Matrix<S::Coef>, control: &Control) -> Result<usize> {
    Ok(matrix.layout.targets.len() * sparse::work_per_target(scalar, matrix, u32::MAX as usize, 2, control)?)
}
