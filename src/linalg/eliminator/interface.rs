//! What an eliminator is asked, and what it answers.

use super::randomizer::Randomizer;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::linalg::matrix::{Matrix, SparseRow};

/// The reduced echelon form of the targets modulo the reducers.
pub(crate) struct Reduction<C> {
    /// Monic rows, by increasing leading column.
    pub rows: Vec<SparseRow<C>>,
    /// Targets that alone span the same rows. Known only if no random combinations were taken.
    pub useful: Option<Vec<usize>>,
}

/// The dense regime, with its kernel hidden.
pub(crate) trait Eliminator<C> {
    /// How many targets take the time of one.
    fn width(&self) -> usize;
    /// Stops once the rank is `enough`.
    fn echelonize(
        &self,
        matrix: Matrix<C>,
        randomizer: Option<&mut Randomizer>,
        enough: usize,
        control: &Control,
    ) -> Result<Reduction<C>>;
    fn remainders(&self, matrix: Matrix<C>, control: &Control) -> Result<Vec<SparseRow<C>>>;

    /// As [`one_sided`](super::one_sided), if there is a faster way than taking the remainders in turn.
    fn one_sided(&self, _: Matrix<C>, _: &Control) -> Result<Option<Vec<SparseRow<C>>>> {
        Ok(None)
    }
}
