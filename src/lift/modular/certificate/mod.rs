//! A proof that some polynomials over Q are an ideal's reduced Gröbner basis. `docs/certificate.md` gives the argument.
//!
//! Most steps come down to showing that the targets of a matrix reduce to zero over Q. Nothing here lifts a basis:
//! where the proof needs a second one, it says so, and the caller brings it.

mod proof;
#[cfg(test)]
mod tests;

use super::reduction::{IntegerMatrix, Poly, reduce_to_zero};
use crate::algebra::fields::Rationals;
use crate::algebra::monomial::Numerator;
use crate::algebra::poly::{PolyRing, sort_by_lead, split_minimal};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::quotient::is_zero_dimensional;
use crate::engine::{buchberger, footprint, is_reduced};
pub(crate) use proof::{Effort, Proof, Witnesses, is_the_basis, proved_basis, with_effort};

/// The Hilbert series may take this much work beyond that of the proof so far. With many variables, it could cost more
/// than the pairs that it would spare.
const SERIES_ALLOWANCE: u64 = 5_000_000;

/// That `candidate`, which is monic and sorted, is the reduced basis of the nonzero `generators`.
pub(crate) struct Claim<'a> {
    pub ring: &'a PolyRing<Rationals>,
    pub generators: &'a [Poly],
    pub candidate: &'a [Poly],
}

/// The homogenized generators, in their ring.
pub(crate) struct Homogenized {
    pub ring: PolyRing<Rationals>,
    pub generators: Vec<Poly>,
}

impl Homogenized {
    pub fn of(ring: &PolyRing<Rationals>, polynomials: &[Poly], control: &Control) -> Result<Self> {
        control.require_room(footprint::of_copies(polynomials))?;
        let ring = ring.homogenized()?;
        let generators = polynomials.iter().map(|f| f.homogenize(&ring)).collect::<Result<_>>()?;
        Ok(Homogenized { ring, generators })
    }

    /// `guess` as a *witness*, if it provably lies in the ideal. It then almost surely is its basis.
    pub fn witness(&self, mut guess: Vec<Poly>, control: &Control) -> Result<Option<Witness>> {
        sort_by_lead(&mut guess);
        let _held = control.hold(footprint::of(&guess))?;
        let mut matrix = IntegerMatrix::new(&self.ring, &guess, &self.generators, true, control)?;
        let is_within = matrix.keep_spanning_targets(control)? && matrix.vanishes(control)?;
        Ok(is_within.then_some(Witness(guess)))
    }

    /// Whether the leads of `polynomials` have the Hilbert series that the generators have if they are a regular
    /// sequence. There is no answer if that would take long.
    pub fn is_complete_intersection(&self, polynomials: &[Poly], control: &Control) -> Result<Option<bool>> {
        if self.generators.len() > self.ring.arity() {
            return Ok(Some(false));
        }
        control.attempt(control.work() + SERIES_ALLOWANCE, |control| self.has_regular_series(polynomials, control))
    }

    fn has_regular_series(&self, polynomials: &[Poly], control: &Control) -> Result<bool> {
        let order = self.ring.order();
        let found = Numerator::of(leads(polynomials), &|variable| order.weight(variable), control)?;
        let degrees = leads(&self.generators).map(|lead| order.degree(lead));
        Ok(found == Numerator::of_regular_sequence(degrees, control)?)
    }
}

/// Homogeneous polynomials that are proved to lie in the ideal of the homogenized generators.
pub(crate) struct Witness(Vec<Poly>);

fn leads(polynomials: &[Poly]) -> impl Iterator<Item = &[u32]> {
    polynomials.iter().map(|f| f.monomial(0))
}

impl Claim<'_> {
    /// The verdict, if inspection gives it.
    pub fn at_a_glance(&self, control: &Control) -> Result<Option<bool>> {
        if self.generators.is_empty() || self.candidate.is_empty() {
            return Ok(Some(self.generators.is_empty() && self.candidate.is_empty()));
        }
        Ok(if is_reduced(self.ring, self.candidate, control)? { None } else { Some(false) })
    }

    /// The verdict under any order, from exact members of the ideal with the candidate's leads. Either one is proved.
    /// There is none if no such members were found.
    pub fn by_descent(&self, control: &Control) -> Result<Option<bool>> {
        let Claim { ring, generators, candidate } = *self;
        if !buchberger::reaches_leads(ring, generators, candidate, control)? {
            return Ok(None);
        }
        reduce_to_zero(ring, candidate, generators, true, control).map(Some)
    }

    /// The verdict under a graded order. `true` is proved.
    pub fn by_witness(&self, homogenized: &Homogenized, witness: &Witness, control: &Control) -> Result<bool> {
        let Claim { ring, generators, candidate } = *self;
        // The witness stays, beside its dehomogenized copy.
        let mut held = control.hold(2 * footprint::of_copies(&witness.0))?;
        let [members, _] = split_minimal(witness.0.iter().map(|f| f.dehomogenize(ring)).collect(), control)?;
        let strangers: Vec<_> = candidate.iter().filter(|f| !members.contains(f)).cloned().collect();
        held.add(footprint::of_clones(&strangers))?;
        if !reduce_to_zero(ring, &members, &strangers, false, control)? {
            return Ok(false);
        }
        if homogenized.is_complete_intersection(&witness.0, control)? == Some(true) {
            return Ok(leads(&members).eq(leads(candidate)));
        }
        reduce_to_zero(ring, candidate, generators, true, control)
    }

    /// The verdict under any order, given the proved reduced `basis` of the same ideal in the ring `graded`.
    pub fn by_graded_basis(&self, graded: &PolyRing<Rationals>, basis: &[Poly], control: &Control) -> Result<bool> {
        let Claim { ring, generators, candidate } = *self;
        let _held = control.hold(footprint::of(basis) + footprint::of_copies(candidate))?;
        if !reduce_to_zero(graded, basis, &graded.import(candidate, control)?, false, control)? {
            return Ok(false);
        }
        if !is_zero_dimensional(ring, candidate) {
            return reduce_to_zero(ring, candidate, generators, true, control);
        }
        let count = |basis: &[Poly]| Numerator::of(leads(basis), &|_| 1, control)?.codimension_and_degree(control);
        Ok(count(basis)? == count(candidate)?)
    }
}
