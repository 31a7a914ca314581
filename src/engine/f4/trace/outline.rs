//! A trace as seen by a caller that reduces its matrices with an arithmetic of its own.
//!
//! Elements are numbered as they arise: the nonzero generators, and then the new rows of each matrix in turn.

use super::Trace;
use crate::algebra::fields::Rationals;
use crate::algebra::poly::PolyRing;
use crate::engine::f4::clusters::Placement;
use crate::engine::{Check, Output};
use crate::linalg::Layout;

/// A matrix with one target for each new row, or with none if the basis owes nothing to it.
///
/// Targets that are only tails give their rows in reverse order.
#[derive(Clone, Copy)]
pub(crate) struct TracedMatrix<'a> {
    pub layout: &'a Layout,
    placement: &'a Placement,
}

impl<'a> TracedMatrix<'a> {
    /// The number of new rows.
    pub fn rank(self) -> usize {
        self.placement.rows.len()
    }

    /// The leading column of a new row.
    pub fn lead(self, row: usize) -> u32 {
        self.placement.rows[row].0
    }

    /// The increasing columns of the tail of a new row.
    pub fn support(self, row: usize) -> &'a [u32] {
        let element = self.placement.rows[row].1;
        let support = &self.placement.supports[element.cluster as usize];
        &support[support.len() - element.length as usize..]
    }
}

impl Trace {
    /// The number of terms of each nonzero generator.
    pub fn generator_lengths(&self) -> impl Iterator<Item = usize> {
        self.inputs.iter().map(Vec::len).filter(|&length| length > 0)
    }

    pub fn matrices(&self) -> impl Iterator<Item = TracedMatrix<'_>> {
        self.steps.iter().map(|step| TracedMatrix { layout: &step.layout, placement: &step.placement })
    }

    /// The elements that make up the basis.
    pub fn basis_elements(&self) -> impl Iterator<Item = usize> {
        self.outputs.iter().map(|output| output.0 as usize)
    }

    /// The basis in which those elements have these tails.
    pub fn basis_with(&self, ring: &PolyRing<Rationals>, tails: Vec<Vec<crate::BigRational>>) -> Output<Rationals> {
        let pairs = self.outputs.iter().zip(tails);
        let polynomials = pairs.map(|((_, monomials), tail)| monomials.polynomial(ring, tail.into_iter())).collect();
        Output { polynomials, truncated: self.truncated, check: Check::Probabilistic }
    }
}
