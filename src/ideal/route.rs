//! Chooses how a basis is computed.
//!
//! Under a graded order the engine runs on the generators. Under any other that direct run may swell without bound,
//! or be instant, so it races against the way through the grevlex basis.

use super::race::race;
use crate::config::Engine;
use crate::control::Control;
use crate::engine::{Output, buchberger, f4};
use crate::error::Result;
use crate::modular;
use crate::monomial::Order;
use crate::poly::{PolyRing, Polynomial};
use crate::ring::{Field, Rationals, downcast, same_type};

pub(crate) fn basis<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    control: &Control,
) -> Result<Output<F>> {
    control.check()?;
    let direct_is_tame = ring.order().is_graded() || generators.iter().all(Polynomial::is_homogeneous);
    if direct_is_tame || control.config.max_degree.is_some() {
        return direct(ring, generators, control);
    }
    let (own_ring, own_generators) = (ring.clone(), generators.to_vec());
    let rival = move |control: &Control| direct(&own_ring, &own_generators, control);
    match race(control, |control| through_grevlex(ring, generators, control), rival) {
        // Homogenizing can overflow where the answer itself does not.
        Err(error) if error.is_overflow() => direct(ring, generators, control),
        outcome => outcome,
    }
}

fn direct<F: Field>(ring: &PolyRing<F>, generators: &[Polynomial<F>], control: &Control) -> Result<Output<F>> {
    match control.config.engine {
        Engine::Buchberger => exact(ring, generators, control),
        Engine::Auto | Engine::F4 => match over_rationals(ring, generators) {
            // The certificate speaks of whole bases only.
            Some(_) if control.config.certify && control.config.max_degree.is_some() => {
                buchberger::basis(ring, generators, control)
            }
            Some((ring, generators)) => rational(ring, &generators, control).map(same_type),
            None => f4::basis(ring, generators, control),
        },
    }
}

/// Buchberger's algorithm. In characteristic 0 a fall in degree can make the coefficients swell without bound, which
/// homogenizing prevents, at the price of a larger basis.
fn exact<F: Field>(ring: &PolyRing<F>, generators: &[Polynomial<F>], control: &Control) -> Result<Output<F>> {
    let is_tame = ring.base().characteristic().bits() > 0 || generators.iter().all(Polynomial::is_homogeneous);
    if is_tame || !ring.order().is_graded() || control.config.max_degree.is_some() {
        return buchberger::basis(ring, generators, control);
    }
    let (own_ring, own_generators) = (ring.clone(), generators.to_vec());
    let rival = move |control: &Control| through_cone(&own_ring, &own_generators, control);
    race(control, |control| buchberger::basis(ring, generators, control), rival)
}

/// The basis of the homogenized generators is found degree by degree, and gives a basis when dehomogenized.
fn through_cone<F: Field>(ring: &PolyRing<F>, generators: &[Polynomial<F>], control: &Control) -> Result<Output<F>> {
    let cone = ring.homogenized()?;
    let homogeneous = generators.iter().map(|polynomial| polynomial.homogenize(&cone)).collect::<Result<Vec<_>>>()?;
    let output = direct(&cone, &homogeneous, control)?;
    let basis: Vec<_> = output.polynomials.iter().map(|polynomial| polynomial.dehomogenize(ring)).collect();
    Ok(Output { check: output.check, ..inter_reduce(ring, &basis, control)? })
}

fn inter_reduce<F: Field>(ring: &PolyRing<F>, basis: &[Polynomial<F>], control: &Control) -> Result<Output<F>> {
    match ring.base().characteristic().bits() {
        0 => buchberger::inter_reduce(ring, basis, control),
        _ => f4::extend(ring, basis, &[], control),
    }
}

/// The same ring and polynomials, if the field is Q.
pub(super) fn over_rationals<'a, F: Field>(
    ring: &'a PolyRing<F>,
    polynomials: &[Polynomial<F>],
) -> Option<(&'a PolyRing<Rationals>, Vec<Polynomial<Rationals>>)> {
    Some((downcast(ring)?, same_type(polynomials.to_vec())))
}

/// A certificate can cost far more than the basis, so the exact computation gets a share of the time.
fn rational(
    ring: &PolyRing<Rationals>,
    generators: &[Polynomial<Rationals>],
    control: &Control,
) -> Result<Output<Rationals>> {
    if !control.config.certify {
        return modular::basis(ring, generators, control);
    }
    let (own_ring, own_generators) = (ring.clone(), generators.to_vec());
    let rival = move |control: &Control| buchberger::basis(&own_ring, &own_generators, control);
    race(control, |control| modular::basis(ring, generators, control), rival)
}

fn convert<F: Field>(
    polynomials: &[Polynomial<F>],
    ring: &PolyRing<F>,
    control: &Control,
) -> Result<Vec<Polynomial<F>>> {
    polynomials.iter().map(|polynomial| control.check().and_then(|()| polynomial.to_ring(ring))).collect()
}

/// A homogenized grevlex basis generates the homogenized ideal, whose basis is found degree by degree with no swell.
fn through_grevlex<F: Field>(ring: &PolyRing<F>, generators: &[Polynomial<F>], control: &Control) -> Result<Output<F>> {
    let graded_ring = ring.with_order(Order::grevlex())?;
    let Output { polynomials: graded, check, .. } =
        direct(&graded_ring, &convert(generators, &graded_ring, control)?, control)?;
    let basis = convert(&graded, ring, control)?;
    // A basis whose leads stay the same under another order is a basis there too.
    let output = if graded.iter().zip(&basis).all(|(old, new)| old.monomial(0) == new.monomial(0)) {
        inter_reduce(ring, &basis, control)?
    } else {
        through_cone(ring, &basis, control)?
    };
    Ok(Output { check: check.and(output.check), ..output })
}
