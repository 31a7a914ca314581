//! The lanes that one team sweeps.

use super::Dense;
use super::list::List;
use crate::base::arith::Rng;
use crate::linalg::matrix::Row;
use crate::linalg::scalar::Arithmetic;

/// One team's part of a wave.
pub(super) struct Batch<'a> {
    pub targets: &'a [Row],
    /// The lanes that are in use, and all that their vectors have.
    pub lanes: usize,
    pub stride: usize,
    /// The source of random weights. Without one, each target has a lane of its own.
    pub rng: Option<Rng>,
    pub threads: usize,
    /// What the sweep leaves: for each free column in turn, some vectors whose lanes are the rows.
    pub values: List,
}

impl Batch<'_> {
    /// The weight of each target in each lane. That of a target in a lane of its own is -1, since a sweep subtracts.
    pub fn weights<S: Arithmetic>(&mut self, dense: &Dense<S>) -> Vec<S::Coef> {
        let scalar = &dense.scalar;
        let mut weights = dense.zero_values(self.targets.len() * self.stride);
        match &mut self.rng {
            Some(rng) => weights.fill_with(|| scalar.random(rng)),
            None => {
                let minus_one = scalar.neg(&scalar.one());
                for lane in 0..self.lanes {
                    weights[lane * self.stride + lane] = minus_one.clone();
                }
            }
        }
        weights
    }
}
