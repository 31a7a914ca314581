//! A proof that some polynomials over Q are an ideal's reduced Gröbner basis. `docs/certificate.md` gives the argument.
//!
//! Every step comes down to showing that the targets of a matrix reduce to zero over Q, which [`integers`] and
//! [`quotients`] do in Parisse's two ways.

mod integers;
mod quotients;
mod sheet;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

use super::lifted_basis;
use crate::control::Control;
use crate::engine::is_reduced;
use crate::error::Result;
use crate::monomial::{Numerator, divides};
use crate::poly::{PolyRing, Polynomial};
use crate::ring::Rationals;
use sheet::Sheet;

type Poly = Polynomial<Rationals>;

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
    let (cone, start) = (ring.homogenized()?, Instant::now());
    let homogenize = |all: &[Poly]| all.iter().map(|f| f.homogenize(&cone)).collect::<Result<Vec<_>>>();
    let homogeneous = homogenize(&generators)?;
    let witness = witness(&cone, &homogeneous, homogenize(candidate)?, control)?;
    let members = minimal(ring, &witness, control)?;
    let strangers: Vec<_> = candidate.iter().filter(|f| !members.contains(f)).cloned().collect();
    if !reduce_to_zero(ring, &members, &strangers, control)? {
        return Ok(false);
    }
    // With many variables, the Hilbert series could cost more than the pairs that it would spare.
    let brief = control.until(Instant::now() + start.elapsed() + Duration::from_millis(5));
    if is_complete_intersection(&cone, &homogeneous, &witness, &brief).unwrap_or(false) {
        return Ok(members.iter().map(|f| f.monomial(0)).eq(candidate.iter().map(|f| f.monomial(0))));
    }
    Sheet::new(ring, candidate, &generators, true, control)?.vanishes(control)
}

/// Whether all of `polynomials` reduce to zero by `basis`, which is sorted and has no lead that divides another.
pub(crate) fn reduce_to_zero(
    ring: &PolyRing<Rationals>,
    basis: &[Poly],
    polynomials: &[Poly],
    control: &Control,
) -> Result<bool> {
    let nonzero: Vec<_> = polynomials.iter().filter(|f| !f.is_zero()).cloned().collect();
    Ok(nonzero.is_empty() || Sheet::new(ring, basis, &nonzero, false, control)?.vanishes(control)?)
}

/// Polynomials that provably lie in the homogeneous ideal of `generators`, and almost surely are its basis.
fn witness(
    cone: &PolyRing<Rationals>,
    generators: &[Poly],
    mut guess: Vec<Poly>,
    control: &Control,
) -> Result<Vec<Poly>> {
    let mut control = control.clone();
    crate::poly::sort_by_lead(&mut guess);
    loop {
        let mut sheet = Sheet::new(cone, &guess, generators, true, &control)?;
        if sheet.keep_spanning_targets(&control)? && sheet.vanishes(&control)? {
            return Ok(guess);
        }
        drop((sheet, guess));
        control.config.seed = control.config.seed.wrapping_add(1);
        guess = lifted_basis(cone, generators, &control)?.polynomials;
    }
}

/// The dehomogenized `witness`, sorted, less the elements whose leads are multiples of others.
fn minimal(ring: &PolyRing<Rationals>, witness: &[Poly], control: &Control) -> Result<Vec<Poly>> {
    let (mut all, mut kept): (Vec<_>, Vec<Poly>) = (witness.iter().map(|f| f.dehomogenize(ring)).collect(), Vec::new());
    crate::poly::sort_by_lead(&mut all);
    for f in all {
        control.check()?;
        if !kept.iter().any(|g| divides(g.monomial(0), f.monomial(0))) {
            kept.push(f);
        }
    }
    Ok(kept)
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
