//! Chooses how a basis is computed.
//!
//! Under a graded order the engine runs on the generators. Under any other that direct run may swell without bound,
//! or be instant, so it races against the way through the grevlex basis.

use std::sync::Arc;

use super::convert::{convert, through_cone};
use super::race::race;
use super::seed::Seed;
use crate::config::Engine;
use crate::control::Control;
use crate::domains::HybridField;
use crate::engine::boolean::Boolean;
use crate::engine::{Check, Output, buchberger, f4, footprint, gvw};
use crate::error::Result;
use crate::modular;
use crate::monomial::Order;
use crate::poly::{PolyRing, Polynomial};
use crate::ring::{Field, Kind, Rationals, as_type, downcast, same_type};

/// The reduced basis in `ring`, which has the variables of the seed's.
pub(super) fn basis<F: Field>(ring: &PolyRing<F>, seed: &Arc<Seed<F>>, control: &Control) -> Result<Output<F>> {
    control.check()?;
    if ring.order().is_graded() || control.config.max_degree.is_some() {
        return resume(ring, seed, control);
    }
    let (own_ring, own_seed) = (ring.clone(), seed.clone());
    let rival = move |control: &Control| resume(&own_ring, &own_seed, control);
    match race(control, |control| through_grevlex(ring, seed, control), rival) {
        // The detour can overflow where the answer itself does not.
        Err(error) if error.is_overflow() => resume(ring, seed, control),
        outcome => outcome,
    }
}

/// What the field alone leaves to chance.
pub(super) fn doubt<F: Field>(field: &F) -> Check {
    if downcast::<HybridField>(field).is_some() { Check::Probabilistic } else { Check::Certified }
}

/// The direct run, from a basis for some of the generators if one is known.
fn resume<F: Field>(ring: &PolyRing<F>, seed: &Seed<F>, control: &Control) -> Result<Output<F>> {
    let (known, rest) = seed.split(ring, control)?;
    let Some(known) = known else { return direct(ring, &rest, control) };
    let output = if rest.is_empty() {
        return Ok(known.output().clone());
    } else if const { has_matrices::<F>() } && matches!(control.config.engine, Engine::Auto | Engine::F4) {
        f4::extend(ring, known, &rest, control)?
    } else {
        direct(ring, &[known, &rest[..]].concat(), control)?
    };
    Ok(Output { check: known.check().and(output.check), ..output })
}

/// The engine's own run under the ring's order.
fn direct<F: Field>(ring: &PolyRing<F>, generators: &[Polynomial<F>], control: &Control) -> Result<Output<F>> {
    if control.config.prereduce && control.config.max_degree.is_none() {
        let reduced = buchberger::auto_reduce(ring, generators, control)?.polynomials;
        return direct(ring, &reduced, &control.with(|config| config.prereduce = false));
    }
    if const { F::KIND.is(Kind::Parametric) } || control.config.engine == Engine::Buchberger {
        return exact(ring, generators, control);
    }
    if const { !has_matrices::<F>() } {
        return rational(as_type(ring), &same_type::<_, Vec<_>>(generators.to_vec()), control).map(same_type);
    }
    match control.config.engine {
        Engine::Gvw if ring.order().is_graded() => gvw::basis(ring, generators, control),
        Engine::Gvw if control.config.max_degree.is_none() => {
            through_cone(ring, generators, |cone, homogeneous| gvw::basis(cone, homogeneous, control), control)
        }
        _ => match Boolean::detect(ring, generators, control) {
            Some(system) => system.basis(control).map(same_type),
            None => f4::basis(ring, generators, control),
        },
    }
}

/// Whether matrices are reduced in the field itself. Over Q they are reduced modulo primes. Over rational functions they
/// would take a gcd in every step, so Buchberger's algorithm is the only engine.
pub(super) const fn has_matrices<F: Field>() -> bool {
    !F::KIND.is(Kind::Rational) && !F::KIND.is(Kind::Parametric)
}

/// Buchberger's algorithm. In characteristic 0 a fall in degree can make the coefficients swell without bound, which
/// homogenizing prevents, at the price of a larger basis.
fn exact<F: Field>(ring: &PolyRing<F>, generators: &[Polynomial<F>], control: &Control) -> Result<Output<F>> {
    let is_tame = ring.base().characteristic().bits() > 0 || generators.iter().all(Polynomial::is_homogeneous);
    if is_tame || !ring.order().is_graded() || control.config.max_degree.is_some() {
        return buchberger::basis(ring, generators, control);
    }
    let rival = owning(ring, generators, |ring, generators, control| {
        through_cone(ring, generators, |cone, homogeneous| buchberger::basis(cone, homogeneous, control), control)
    });
    race(control, |control| buchberger::basis(ring, generators, control), rival)
}

type Route<F> = fn(&PolyRing<F>, &[Polynomial<F>], &Control) -> Result<Output<F>>;

/// A route with its own copy of the input, as the rival in a [`race`] needs.
fn owning<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    route: Route<F>,
) -> impl Fn(&Control) -> Result<Output<F>> + use<F> {
    let (ring, generators) = (ring.clone(), generators.to_vec());
    move |control| route(&ring, &generators, control)
}

/// A certificate can cost far more than the basis, so the exact computation gets a share of the time.
fn rational(
    ring: &PolyRing<Rationals>,
    generators: &[Polynomial<Rationals>],
    control: &Control,
) -> Result<Output<Rationals>> {
    if !control.config.certify {
        return modular::basis(ring, generators, control);
    } else if control.config.max_degree.is_some() {
        // The certificate speaks of whole bases only.
        return buchberger::basis(ring, generators, control);
    }
    race(control, |control| modular::basis(ring, generators, control), owning(ring, generators, buchberger::basis))
}

fn through_grevlex<F: Field>(ring: &PolyRing<F>, seed: &Seed<F>, control: &Control) -> Result<Output<F>> {
    let graded_ring = ring.with_order(Order::grevlex())?;
    if const { F::KIND.is(Kind::Rational) } && control.config.engine != Engine::Buchberger {
        return lift_converted(as_type(ring), as_type(seed), control).map(same_type);
    }
    let graded = resume(&graded_ring, seed, control)?;
    let _held = control.hold(footprint::of(&graded.polynomials))?;
    let output = convert(&graded_ring, &graded.polynomials, ring, control)?;
    Ok(Output { check: graded.check.and(output.check), ..output })
}

/// Over Q the order is changed modulo each prime, and only the result is lifted.
fn lift_converted(ring: &PolyRing<Rationals>, seed: &Seed<Rationals>, control: &Control) -> Result<Output<Rationals>> {
    let graded_ring = ring.with_order(Order::grevlex())?;
    let (graded, generators) = (seed.generators_in(&graded_ring, control)?, seed.generators_in(ring, control)?);
    let finish: &modular::Finish = &|source, basis, control| {
        Ok(Some(convert(source, &basis, &source.with_order(ring.order().clone())?, control)?.polynomials))
    };
    modular::checked(
        ring,
        &generators,
        |control| modular::lift(&graded_ring, &graded, ring, Some(finish), control),
        control,
    )
}
