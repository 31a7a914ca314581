//! Work that has just one route over each field, and so needs no plan.
//!
//! Here a basis is sorted and has no lead that divides another, and all polynomials are nonzero. A function that the front
//! door calls first hides a field that is not native.

use super::Problem;
use super::hiding::Copies;
use super::rational::over_rationals;
use crate::algebra::fields::PrimeField;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::algebra::tuned::{Kind, is_rational};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::f4::{self, Goal, Learning, Lineage, Trace};
use crate::engine::{Answer, division};

/// For each of some members of an ideal, one cofactor for each generator.
pub(crate) type Cofactors<F> = Vec<Vec<Polynomial<F>>>;
/// A ring modulo a prime, with polynomials in it.
pub(crate) type Image = (PolyRing<PrimeField>, Vec<Polynomial<PrimeField>>);

pub(crate) fn remainders<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    targets: &[Polynomial<F>],
    control: &Control,
) -> Result<Vec<Polynomial<F>>> {
    if const { !Kind::of::<F>().is_native() } {
        let (copies, veil) = Copies::of(&Problem { targets, ..Problem::new(ring, basis) }, control)?;
        let Problem { ring, generators, targets, .. } = copies.problem();
        Ok(veil.reveal.polynomials(division::remainders(ring, generators, targets, control)?))
    } else if const { !is_rational::<F>() } {
        division::remainders(ring, basis, targets, control)
    } else if let Some(remainders) = division::without_matrix(ring, basis, targets, control)? {
        Ok(remainders)
    } else {
        over_rationals::<F>().remainders(ring, basis, targets, control)
    }
}

pub(super) fn reduce_to_zero<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    targets: &[Polynomial<F>],
    control: &Control,
) -> Result<bool> {
    if let Some(remainders) = division::without_matrix(ring, basis, targets, control)? {
        Ok(remainders.iter().all(Polynomial::is_zero))
    } else if const { is_rational::<F>() } {
        over_rationals::<F>().reduce_to_zero(ring, basis, targets, false, control)
    } else {
        division::reduce_to_zero(ring, basis, targets, control)
    }
}

/// Whether the problem's generators are a Gröbner basis of an ideal that holds its targets.
pub(crate) fn is_basis<F: Field>(problem: &Problem<F>, control: &Control) -> Result<bool> {
    let Problem { ring, generators, targets, .. } = *problem;
    if const { !Kind::of::<F>().is_native() } {
        is_basis(&Copies::of(problem, control)?.0.problem(), control)
    } else if const { is_rational::<F>() } {
        over_rationals::<F>().reduce_to_zero(ring, generators, targets, true, control)
    } else {
        f4::is_basis(ring, generators, targets, control)
    }
}

/// The cofactors of the problem's targets, under a graded order; `None` if any is no member.
pub(crate) fn cofactors<F: Field>(problem: &Problem<F>, control: &Control) -> Result<Option<Cofactors<F>>> {
    if const { !Kind::of::<F>().is_native() } {
        let (copies, veil) = Copies::of(problem, control)?;
        let rows = cofactors(&copies.problem(), control)?;
        Ok(rows.map(|rows| rows.into_iter().map(|row| veil.reveal.polynomials(row)).collect()))
    } else if const { is_rational::<F>() } {
        over_rationals::<F>().cofactors(problem, control)
    } else {
        let rows = f4::cofactors(problem.ring, problem.generators, problem.targets, Lineage::Cofactors, control)?;
        Ok(rows.into_iter().collect())
    }
}

/// For generators of the unit ideal, the places of those that take part in showing it. Over Q a prime may mislead.
pub(crate) fn involved<F: Field>(problem: &Problem<F>, control: &Control) -> Result<Vec<usize>> {
    if const { !Kind::of::<F>().is_native() } {
        involved(&Copies::of(problem, control)?.0.problem(), control)
    } else if const { is_rational::<F>() } {
        let (ring, generators) = over_rationals::<F>().random_image(problem.ring, problem.generators, control)?;
        involved(&Problem::new(&ring, &generators), control)
    } else {
        let one = [problem.ring.one()];
        let rows = f4::cofactors(problem.ring, problem.generators, &one, Lineage::Support, control)?;
        let marks = rows.into_iter().flatten().flatten();
        Ok(marks.enumerate().filter(|(_, mark)| !mark.is_zero()).map(|(place, _)| place).collect())
    }
}

/// The basis by F4, and a trace that tests whether other generators fit it.
pub(crate) fn learn<F: Field>(problem: &Problem<F>, control: &Control) -> Result<(Answer<F>, Trace)> {
    if const { !Kind::of::<F>().is_native() } {
        let (copies, veil) = Copies::of(problem, control)?;
        let (basis, trace) = learn(&copies.problem(), control)?;
        Ok((basis.translated(&veil.reveal), trace))
    } else {
        let (output, trace) = f4::learn(problem.ring, problem.generators, Goal::default(), Learning::Guarded, control)?;
        Ok((Answer::new(problem.ring, output), trace))
    }
}

/// The basis by `trace`, unless the generators do not fit it.
pub(crate) fn replay<F: Field>(trace: &Trace, problem: &Problem<F>, control: &Control) -> Result<Option<Answer<F>>> {
    if const { !Kind::of::<F>().is_native() } {
        let (copies, veil) = Copies::of(problem, control)?;
        Ok(replay(trace, &copies.problem(), control)?.map(|basis| basis.translated(&veil.reveal)))
    } else {
        Ok(trace.replay(problem.ring, problem.generators, control)?.map(|output| Answer::new(problem.ring, output)))
    }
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
