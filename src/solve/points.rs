//! The solutions that lie in a prime field.

use crate::control::Control;
use crate::engine::{f4, footprint};
use crate::error::Result;
use crate::poly::{PolyRing, Polynomial, UnivariateRing};
use crate::ring::{Field, power};

/// Gives each value to a variable that is not yet settled, and goes on from the basis.
pub(crate) fn by_trial<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    control: &Control,
) -> Result<Vec<Vec<F::Elem>>> {
    let field = ring.base();
    let mut waiting = vec![basis.to_vec()];
    let mut points = Vec::new();
    let mut held = control.hold(0)?;
    let size = u32::try_from(field.characteristic()).unwrap_or(u32::MAX);
    let quiet = control.quiet();
    held.add(footprint::of(basis))?;
    while let Some(basis) = waiting.pop() {
        let bytes = footprint::of(&basis);
        held.release(bytes);
        let _current = control.hold(bytes)?;
        if basis.first().is_some_and(Polynomial::is_constant) {
            continue;
        }
        let settled = |variable: usize| basis.iter().find(|f| f.degree() == Some(1) && f.monomial(0)[variable] == 1);
        if let Some(variable) = (0..ring.arity()).rev().find(|&variable| settled(variable).is_none()) {
            for value in 0..size {
                let guess = ring.variable_at(variable) - ring.constant(field.integer(&value.into()));
                let narrower = f4::extend(ring, &basis, &[guess], &quiet)?.polynomials;
                held.add(footprint::of(&narrower))?;
                waiting.push(narrower);
            }
            continue;
        }
        let value = |f: &Polynomial<F>| f.coefficients().get(1).map_or(field.zero(), |constant| field.neg(constant));
        let mut point = Vec::with_capacity(ring.arity());
        point.extend((0..ring.arity()).filter_map(settled).map(value));
        held.add(footprint::of_coefficients(field, &point))?;
        held.reserve(&mut points, 1)?;
        points.push(point);
    }
    Ok(points)
}

/// Extends partial solutions through a lex basis, from the last variable to the first.
pub(crate) fn by_substitution<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    control: &Control,
) -> Result<Vec<Vec<F::Elem>>> {
    let field = ring.base();
    let rng = &mut control.rng();
    let mut held = control.hold(0)?;
    let dense = UnivariateRing { field, control };
    let mut points = vec![vec![field.zero(); ring.arity()]];
    if basis.first().is_some_and(Polynomial::is_constant) {
        points.clear();
    }
    for variable in (0..ring.arity()).rev() {
        let first_variable =
            |f: &&Polynomial<F>| f.monomial(0).iter().position(|&exponent| exponent > 0) == Some(variable);
        let level: Vec<_> = basis.iter().filter(first_variable).collect();
        let _earlier = std::mem::replace(&mut held, control.hold(0)?);
        for point in std::mem::take(&mut points) {
            let mut common = Vec::new();
            for f in &level {
                control.check()?;
                let term = |(coefficient, monomial): (&F::Elem, &[u32])| {
                    let known = point.iter().zip(monomial).skip(variable + 1).filter(|factor| *factor.1 > 0);
                    let value = known
                        .fold(coefficient.clone(), |product, (a, &e)| field.mul(&product, &power(field, a, e.into())));
                    (value, monomial[variable])
                };
                common = dense.gcd(&common, &dense.collect(f.terms().map(term))?)?;
            }
            for root in dense.roots(&common, rng)? {
                held.add(footprint::of_coefficients(field, &point))?;
                held.reserve(&mut points, 1)?;
                points.push([&point[..variable], &[root], &point[variable + 1..]].concat());
            }
        }
    }
    Ok(points)
}
