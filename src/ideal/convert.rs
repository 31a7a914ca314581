//! From a grevlex basis to the basis under another order.

use super::route::has_matrices;
use crate::config::Engine;
use crate::control::Control;
use crate::engine::{Check, Output, buchberger, f4, footprint};
use crate::error::Result;
use crate::monomial::{Numerator, Order};
use crate::poly::{PolyRing, Polynomial};
use crate::quotient::{Staircase, change_order, is_zero_dimensional};
use crate::ring::Field;

/// The largest quotients for which linear algebra is taken. Lex has the Krylov route, and the longest way by degrees.
const LARGEST_FOR_LEX: usize = 200_000;
const LARGEST_OTHERWISE: usize = 300;

/// `basis` is the reduced basis in `source`, which is `target` under grevlex.
#[inline(never)]
pub(super) fn convert<F: Field>(
    source: &PolyRing<F>,
    basis: &[Polynomial<F>],
    target: &PolyRing<F>,
    control: &Control,
) -> Result<Output<F>> {
    // A basis whose leads stay the same under another order is a basis there too.
    let keeps_lead = |f: &Polynomial<F>| f.monomials().all(|other| target.order().is_at_most(other, f.monomial(0)));
    let hold_import = || control.hold(footprint::of_copies(basis));
    if basis.iter().all(keeps_lead) {
        let _held = hold_import()?;
        return inter_reduce(target, &target.import(basis, control)?, control);
    }
    if const { !has_matrices::<F>() } || control.config.engine == Engine::Buchberger {
        let _held = hold_import()?;
        let engine = |cone: &PolyRing<F>, homogeneous: &[Polynomial<F>]| buchberger::basis(cone, homogeneous, control);
        return through_cone(target, &target.import(basis, control)?, engine, control);
    }
    let largest = if *target.order() == Order::lex() { LARGEST_FOR_LEX } else { LARGEST_OTHERWISE };
    if is_zero_dimensional(source, basis)
        && let Some(staircase) = Staircase::at_most(largest, source, basis, control)?
    {
        let polynomials = change_order(source, basis, &staircase, target, control)?;
        return Ok(Output { polynomials, truncated: false, check: Check::Certified });
    }
    // Homogenized, a grevlex basis generates the homogenized ideal, whose Hilbert series its leads give.
    let _held = hold_import()?;
    let series = Numerator::of(basis.iter().map(|f| f.monomial(0)), &|_| 1, control)?;
    let engine =
        |cone: &PolyRing<F>, homogeneous: &[Polynomial<F>]| f4::hilbert_driven(cone, homogeneous, &series, control);
    through_cone(target, &target.import(basis, control)?, engine, control)
}

/// The basis of the homogenized generators is found degree by degree with no swell, and gives one when dehomogenized.
pub(super) fn through_cone<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    engine: impl FnOnce(&PolyRing<F>, &[Polynomial<F>]) -> Result<Output<F>>,
    control: &Control,
) -> Result<Output<F>> {
    let cone = ring.homogenized()?;
    let mut held = control.hold(footprint::of_copies(generators))?;
    let homogeneous = generators.iter().map(|polynomial| polynomial.homogenize(&cone)).collect::<Result<Vec<_>>>()?;
    let output = engine(&cone, &homogeneous)?;
    held.add(footprint::of(&output.polynomials) + footprint::of_copies(&output.polynomials))?;
    let basis: Vec<_> = output.polynomials.iter().map(|polynomial| polynomial.dehomogenize(ring)).collect();
    Ok(Output { check: output.check, ..inter_reduce(ring, &basis, control)? })
}

fn inter_reduce<F: Field>(ring: &PolyRing<F>, basis: &[Polynomial<F>], control: &Control) -> Result<Output<F>> {
    if const { has_matrices::<F>() } {
        f4::extend(ring, basis, &[], control)
    } else {
        buchberger::inter_reduce(ring, basis, control)
    }
}
