//! The solutions that lie in a prime field.

use crate::arith::Rng;
use crate::control::Control;
use crate::engine::{f4, footprint};
use crate::error::Result;
use crate::ideal::Ideal;
use crate::monomial::Order;
use crate::poly::{PolyRing, Polynomial, Univariate};
use crate::ring::{BigPrimeField, Field, PrimeField, Residue, power};

/// Up to this size of field, trying each value costs less than a change of order.
const TINY: u32 = 3;

impl Ideal<PrimeField> {
    /// All solutions with coordinates in the field, each once, in increasing order.
    ///
    /// Fails with [`ErrorKind::Infinite`](crate::ErrorKind::Infinite) if there are infinitely many over the algebraic
    /// closure. Add `x^p - x` for each variable to list the points of such a system.
    ///
    /// ```
    /// use escalier::{Ideal, Order, PolyRing, PrimeField};
    ///
    /// let ring = PolyRing::new(PrimeField::new(13)?, ["x", "y"], Order::grevlex())?;
    /// let ideal = Ideal::new(&ring, ring.parse_list("x^2 + 1, y - x - 1")?)?;
    /// assert_eq!(ideal.points()?, [[5, 6], [8, 9]]);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn points(&self) -> Result<Vec<Vec<u64>>> {
        let mut points = points(self)?;
        points.sort_unstable();
        Ok(points)
    }
}

impl Ideal<BigPrimeField> {
    /// All solutions with coordinates in the field, as [over a smaller one](Ideal::<PrimeField>::points).
    pub fn points(&self) -> Result<Vec<Vec<Residue>>> {
        let mut points = points(self)?;
        points.sort_by_cached_key(|point| point.iter().map(|a| self.ring().base().value(a)).collect::<Vec<_>>());
        Ok(points)
    }
}

fn points<F: Field>(ideal: &Ideal<F>) -> Result<Vec<Vec<F::Elem>>> {
    ideal.require_finite()?;
    let control = ideal.control()?;
    if let Some(size) = u32::try_from(ideal.ring().base().characteristic()).ok().filter(|&size| size <= TINY) {
        let basis = ideal.graded_basis()?;
        return by_trial(basis.ring(), basis, size, &control);
    }
    let lex = ideal.to_ring(&ideal.ring().with_order(Order::lex())?)?;
    by_substitution(lex.ring(), lex.whole_basis()?, &mut control.rng(), &control)
}

/// Gives each value to a variable that is not yet settled, and goes on from the basis.
fn by_trial<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    size: u32,
    control: &Control,
) -> Result<Vec<Vec<F::Elem>>> {
    let (field, mut waiting, mut points, mut held) = (ring.base(), vec![basis.to_vec()], Vec::new(), control.hold(0)?);
    let quiet = control.with(|config| config.on_progress = None);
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
fn by_substitution<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    rng: &mut Rng,
    control: &Control,
) -> Result<Vec<Vec<F::Elem>>> {
    let field = ring.base();
    let mut held = control.hold(0)?;
    let (dense, mut points) = (Univariate { field, control }, vec![vec![field.zero(); ring.arity()]]);
    points.retain(|_| !basis.first().is_some_and(Polynomial::is_constant));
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
