//! The solutions that lie in a prime field.

use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, inverse, power};
use crate::algebra::univariate::UnivariateRing;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::quotient::{Staircase, shape_powers};
use crate::engine::{f4, footprint};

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
        // For each variable, the linear element that it leads.
        let mut settled = vec![None; ring.arity()];
        for f in basis.iter().filter(|f| f.degree() == Some(1)) {
            for (variable, _) in f.factors(0) {
                settled[variable as usize] = Some(f);
            }
        }
        if let Some(variable) = settled.iter().rposition(Option::is_none) {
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
        point.extend(settled.into_iter().flatten().map(value));
        held.add(footprint::of_coefficients(field, &point))?;
        held.reserve(&mut points, 1)?;
        points.push(point);
    }
    Ok(points)
}

/// Finds the roots of the last variable's eliminant, and the other coordinates only at those, from any reduced basis.
///
/// Declines unless the ideal is in shape position. Declines too if the basis has fewer terms than the quotient has
/// dimensions, since so sparse an ideal often has a quicker way to its lex basis.
pub(crate) fn by_eliminant<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    control: &Control,
) -> Result<Option<Vec<Vec<F::Elem>>>> {
    if basis.first().is_some_and(Polynomial::is_constant) {
        return Ok(Some(Vec::new()));
    }
    let terms = basis.iter().map(Polynomial::len).sum();
    let Some(staircase) = Staircase::at_most(terms, ring, basis, control)? else { return Ok(None) };
    let Some(powers) = shape_powers(ring, basis, &staircase, control)? else { return Ok(None) };
    let dense = UnivariateRing { field: ring.base(), control };
    // Each variable has its polynomial, and at most as many values.
    let _held = control
        .hold((2 * (ring.arity() + 2)).saturating_mul(footprint::of_coefficients(ring.base(), &powers.minimal)))?;
    let roots = dense.roots(&powers.minimal, &mut control.rng())?;
    powers.points_at(&roots, &dense).map(Some)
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
    let point_bytes = footprint::of_coefficients(field, &vec![field.neg(&field.one()); ring.arity()]);
    // The elements by their first variable.
    let mut levels = vec![Vec::new(); ring.arity()];
    for f in basis {
        if let Some((variable, _)) = f.factors(0).next() {
            levels[variable as usize].push(f);
        }
    }
    for (variable, level) in levels.iter().enumerate().rev() {
        let _earlier = std::mem::replace(&mut held, control.hold(0)?);
        for mut point in std::mem::take(&mut points) {
            let mut common = Vec::new();
            for f in level {
                control.check()?;
                common = dense.gcd(&common, &dense.collect(terms_at(f, variable, &point))?)?;
            }
            let mut roots = match &common[..] {
                [constant, lead] => vec![field.neg(&field.mul(constant, &inverse(field, lead)?))],
                _ => dense.roots(&common, rng)?,
            };
            held.add(roots.len().saturating_mul(point_bytes))?;
            held.reserve(&mut points, roots.len())?;
            // The last root takes the point itself, so that a chain of linear elements copies nothing.
            let Some(last) = roots.pop() else { continue };
            for root in roots {
                point[variable] = root;
                points.push(point.clone());
            }
            point[variable] = last;
            points.push(point);
        }
    }
    Ok(points)
}

/// The terms of `f` as coefficients and exponents of `variable`, with the values in `point` for all other variables.
fn terms_at<F: Field>(f: &Polynomial<F>, variable: usize, point: &[F::Elem]) -> impl Iterator<Item = (F::Elem, u32)> {
    let field = f.ring().base();
    f.stored_terms().map(move |(coefficient, monomial)| {
        let mut value = coefficient.clone();
        for (other, exponent) in monomial.factors().filter(|factor| factor.0 as usize != variable) {
            value = field.mul(&value, &power(field, &point[other as usize], exponent.into()));
        }
        (value, monomial.exponent(variable))
    })
}
