//! A proof that some polynomials over Q are an ideal's reduced Gröbner basis. `docs/certificate.md` gives the argument.
//!
//! Every step comes down to showing that the targets of a matrix reduce to zero over Q.

#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

use super::lifted_basis;
use super::reduction::{Poly, Sheet, reduce_to_zero};
use crate::control::Control;
use crate::engine::{footprint, is_reduced};
use crate::error::Result;
use crate::monomial::{Numerator, Order};
use crate::poly::{PolyRing, sort_by_lead, split_minimal};
use crate::quotient::is_zero_dimensional;
use crate::ring::Rationals;

/// Whether `candidate`, which is monic and sorted, is the reduced basis. `true` is proved.
pub(super) fn prove(
    ring: &PolyRing<Rationals>,
    generators: &[Poly],
    candidate: &[Poly],
    control: &Control,
) -> Result<bool> {
    let generators: Vec<_> = generators.iter().filter(|generator| !generator.is_zero()).cloned().collect();
    if generators.is_empty() || candidate.is_empty() || !is_reduced(ring, candidate, control)? {
        return Ok(generators.is_empty() && candidate.is_empty());
    }
    let mut held = control.hold(footprint::of(candidate) + footprint::of_clones(&generators))?;
    if !ring.order().is_graded() {
        return prove_converted(ring, &generators, candidate, control);
    }
    let (cone, start) = (ring.homogenized()?, Instant::now());
    let homogenize = |all: &[Poly]| all.iter().map(|f| f.homogenize(&cone)).collect::<Result<Vec<_>>>();
    held.add(footprint::of_copies(&generators))?;
    let homogeneous = homogenize(&generators)?;
    control.require_room(footprint::of_copies(candidate))?;
    let witness = witness(&cone, &homogeneous, homogenize(candidate)?, control)?;
    // The witness stays, beside its dehomogenized copy.
    held.add(2 * footprint::of_copies(&witness))?;
    let [members, _] = split_minimal(witness.iter().map(|f| f.dehomogenize(ring)).collect(), control)?;
    let strangers: Vec<_> = candidate.iter().filter(|f| !members.contains(f)).cloned().collect();
    held.add(footprint::of_clones(&strangers))?;
    if !reduce_to_zero(ring, &members, &strangers, false, control)? {
        return Ok(false);
    }
    // With many variables, the Hilbert series could cost more than the pairs that it would spare.
    let brief = control.until(Instant::now() + start.elapsed() + Duration::from_millis(5));
    if is_complete_intersection(&cone, &homogeneous, &witness, &brief).unwrap_or(false) {
        return Ok(members.iter().map(|f| f.monomial(0)).eq(candidate.iter().map(|f| f.monomial(0))));
    }
    reduce_to_zero(ring, candidate, &generators, true, control)
}

/// Under an order that is not graded, a proved grevlex basis shows that the candidate lies in the ideal.
fn prove_converted(
    ring: &PolyRing<Rationals>,
    generators: &[Poly],
    candidate: &[Poly],
    control: &Control,
) -> Result<bool> {
    let (graded, certain) = (ring.with_order(Order::grevlex())?, control.with(|config| config.certify = true));
    let basis = super::basis(&graded, &graded.import(generators, control)?, &certain)?.polynomials;
    let _held = control.hold(footprint::of(&basis) + footprint::of_copies(candidate))?;
    if !reduce_to_zero(&graded, &basis, &graded.import(candidate, control)?, false, control)? {
        return Ok(false);
    }
    if !is_zero_dimensional(ring, candidate) {
        return reduce_to_zero(ring, candidate, generators, true, control);
    }
    let count = |basis: &[Poly]| {
        Numerator::of(basis.iter().map(|f| f.monomial(0)), &|_| 1, control)?.codimension_and_degree(control)
    };
    Ok(count(&basis)? == count(candidate)?)
}

/// Polynomials that provably lie in the homogeneous ideal of `generators`, and almost surely are its basis.
fn witness(
    cone: &PolyRing<Rationals>,
    generators: &[Poly],
    mut guess: Vec<Poly>,
    control: &Control,
) -> Result<Vec<Poly>> {
    sort_by_lead(&mut guess);
    loop {
        let held = control.hold(footprint::of(&guess))?;
        let mut sheet = Sheet::new(cone, &guess, generators, true, control)?;
        if sheet.keep_spanning_targets(control)? && sheet.vanishes(control)? {
            return Ok(guess);
        }
        drop((sheet, guess, held));
        guess = lifted_basis(cone, generators, control)?.polynomials;
    }
}

/// Whether the leads of `witness` have the Hilbert series that `generators` have if they are a regular sequence.
fn is_complete_intersection(
    cone: &PolyRing<Rationals>,
    generators: &[Poly],
    witness: &[Poly],
    control: &Control,
) -> Result<bool> {
    let order = cone.order();
    if generators.len() > cone.arity() {
        return Ok(false);
    }
    let found = Numerator::of(witness.iter().map(|f| f.monomial(0)), &|variable| order.weight(variable), control)?;
    Ok(found == Numerator::of_regular_sequence(generators.iter().map(|f| order.degree(f.monomial(0))), control)?)
}
