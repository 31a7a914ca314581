//! Work that has just one route over each field, and so needs no plan.
//!
//! Here a basis is sorted and has no lead that divides another, and all polynomials are nonzero.

use super::Problem;
use super::rational::over_rationals;
use super::rules::MANY_VARIABLES;
use super::situation::has_structured_routes;
use crate::algebra::fields::PrimeField;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, Kind, inverse};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::f4::{self, Lineage};
use crate::engine::{sparse, used_variables};

/// For each of some members of an ideal, one cofactor for each generator.
pub(crate) type Cofactors<F> = Vec<Vec<Polynomial<F>>>;
/// A ring modulo a prime, with polynomials in it.
pub(crate) type Image = (PolyRing<PrimeField>, Vec<Polynomial<PrimeField>>);

pub(crate) const fn is_rational<F: Field>() -> bool {
    F::KIND.is(Kind::Rational)
}

fn has_many_variables<F: Field>(ring: &PolyRing<F>, basis: &[Polynomial<F>], targets: &[Polynomial<F>]) -> bool {
    let used = || used_variables(ring, basis.iter().chain(targets)).into_iter().filter(|&is_used| is_used).count();
    ring.arity() >= MANY_VARIABLES && used() >= MANY_VARIABLES
}

pub(crate) fn remainders<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    targets: &[Polynomial<F>],
    control: &Control,
) -> Result<Vec<Polynomial<F>>> {
    if targets.is_empty() {
        return Ok(Vec::new());
    }
    if const { has_structured_routes::<F>() } && has_many_variables(ring, basis, targets) {
        return sparse::remainders(ring, basis, targets, control);
    }
    if const { is_rational::<F>() } {
        return over_rationals::<F>().remainders(ring, basis, targets, control);
    }
    f4::normal_forms(ring, basis, targets, control)?.into_iter().map(Polynomial::sound).collect()
}

pub(super) fn reduce_to_zero<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    targets: &[Polynomial<F>],
    control: &Control,
) -> Result<bool> {
    if const { has_structured_routes::<F>() } && has_many_variables(ring, basis, targets) {
        return Ok(sparse::remainders(ring, basis, targets, control)?.iter().all(Polynomial::is_zero));
    }
    if const { is_rational::<F>() } {
        return over_rationals::<F>().reduce_to_zero(ring, basis, targets, false, control);
    }
    let forms = f4::normal_forms(ring, basis, targets, control)?;
    let Some((lead, _)) = forms.iter().find_map(Polynomial::leading_term) else { return Ok(true) };
    // A spoilt coefficient may stand for zero; one that has an inverse does not.
    inverse(ring.base(), lead)?;
    Ok(false)
}

/// Whether `basis` is a Gröbner basis of an ideal that holds `others`.
pub(crate) fn is_basis<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    others: &[Polynomial<F>],
    control: &Control,
) -> Result<bool> {
    if const { is_rational::<F>() } {
        return over_rationals::<F>().reduce_to_zero(ring, basis, others, true, control);
    }
    f4::is_basis(ring, basis, others, control)
}

/// The cofactors of the problem's targets, under a graded order; `None` if any is no member.
pub(crate) fn cofactors<F: Field>(problem: &Problem<F>, control: &Control) -> Result<Option<Cofactors<F>>> {
    if const { is_rational::<F>() } {
        return over_rationals::<F>().cofactors(problem, control);
    }
    let rows = f4::cofactors(problem.ring, problem.generators, problem.targets, Lineage::Cofactors, control)?;
    Ok(rows.into_iter().collect())
}

/// For generators of the unit ideal, the places of those that take part in showing it. Over Q a prime may mislead.
pub(crate) fn involved<F: Field>(problem: &Problem<F>, control: &Control) -> Result<Vec<usize>> {
    if const { is_rational::<F>() } {
        let (ring, generators) = over_rationals::<F>().random_image(problem.ring, problem.generators, control)?;
        return involved(&Problem::new(&ring, &generators), control);
    }
    let one = [problem.ring.one()];
    let rows = f4::cofactors(problem.ring, problem.generators, &one, Lineage::Support, control)?;
    let marks = rows.into_iter().flatten().flatten();
    Ok(marks.enumerate().filter(|(_, mark)| !mark.is_zero()).map(|(place, _)| place).collect())
}

/// Over Q, whether the monic and sorted `candidate` is the reduced basis, without computing that. `None` over other fields.
pub(crate) fn verify<F: Field>(
    problem: &Problem<F>,
    candidate: &[Polynomial<F>],
    control: &Control,
) -> Result<Option<bool>> {
    if const { is_rational::<F>() } {
        return over_rationals::<F>().verify(problem, candidate, control).map(Some);
    }
    Ok(None)
}

/// Over Q, the images of `polynomials` modulo a random prime. `None` over other fields.
pub(crate) fn random_image<F: Field>(
    ring: &PolyRing<F>,
    polynomials: &[Polynomial<F>],
    control: &Control,
) -> Result<Option<Image>> {
    if const { is_rational::<F>() } {
        return over_rationals::<F>().random_image(ring, polynomials, control).map(Some);
    }
    Ok(None)
}
