//! Row echelon forms of the matrices that F4 builds. Nothing here knows of monomials.
//!
//! A [`Matrix`] is in the A B / C D form of Faugère and Lachartre: *reducers* (A B) have distinct leading columns, and
//! *targets* (C D) are reduced by them. What remains of D is then brought to reduced echelon form. There are two
//! regimes, chosen for each matrix by measuring a few of its rows: [`sparse`] takes one target at a time and visits
//! only what it touches, and [`dense`] takes many at once in the lanes of a [`kernel`].

mod dense;
mod echelon;
mod kernel;
mod matrix;
mod scalar;
mod schedule;
mod sparse;
mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use matrix::{Layout, Matrix, NONE, Row, SparseRow};
pub(crate) use scalar::{Codec, Job, Scalar, dispatch};
pub(crate) use schedule::Chance;

use crate::control::Control;
use crate::error::Result;

/// The reduced echelon form of the targets modulo the reducers.
pub(crate) struct Reduction<C> {
    /// Monic rows, by increasing leading column.
    pub rows: Vec<SparseRow<C>>,
    /// Targets that alone span the same rows. Known only if no random combinations were taken.
    pub useful: Option<Vec<usize>>,
}

/// Echelonizes the targets; with `chance`, random combinations of them may stand in.
pub(crate) fn echelonize<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    chance: Option<&mut Chance>,
    control: &Control,
) -> Result<Reduction<S::Coef>> {
    match dense_regime(scalar, matrix, chance.is_some(), control)? {
        Some(dense) => dense.echelonize(matrix, chance, control),
        None => sparse::echelonize(scalar, matrix, control),
    }
}

/// Each target, reduced by the reducers alone.
pub(crate) fn remainders<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    control: &Control,
) -> Result<Vec<SparseRow<S::Coef>>> {
    match dense_regime(scalar, matrix, false, control)? {
        Some(dense) => dense.remainders(matrix, control),
        None => sparse::remainders(scalar, matrix, control),
    }
}

/// The dense eliminator, unless a sample of the targets shows that each touches little of the matrix.
fn dense_regime<S: Scalar>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    randomized: bool,
    control: &Control,
) -> Result<Option<Box<dyn dense::Eliminator<S::Coef>>>> {
    let (layout, entries) = (matrix.layout, matrix.entries());
    if entries * layout.targets.len() < 20_000 {
        return Ok(None);
    }
    let Some(dense) = scalar.eliminator(randomized) else { return Ok(None) };
    if entries > 2 * layout.indices.len() + 64 * layout.reducers.len() {
        // Long rows in large groups leave no doubt, and sampling them would be costly.
        return Ok(Some(dense));
    }
    // Costs are in units of one entry of the sparse regime.
    let one_sweep = entries / 2 + 3 * layout.columns() + 8 * layout.reducers.len();
    let lanes = if randomized { layout.targets.len().div_ceil(4) } else { layout.targets.len() };
    let per_target = one_sweep * lanes.div_ceil(dense.width()) / layout.targets.len();
    Ok((!sparse::is_cheaper(scalar, matrix, per_target, control)?).then_some(dense))
}
