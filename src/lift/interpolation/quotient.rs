//! Polynomials whose coefficients depend on parameters, in one form for all base fields, and their values at a point.

use std::sync::Arc;

use hashbrown::HashMap;
use num_traits::One;

use crate::algebra::fields::Rationals;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, power};
use crate::algebra::tuned::Tuned;

/// Powers of a parameter up to this one are kept, once they have been needed.
const KEPT_POWERS: u32 = 1024;

/// A rational function. In characteristic p, integers stand for the residues.
#[derive(Clone, Debug)]
pub(crate) struct Quotient {
    pub numerator: Polynomial<Rationals>,
    /// Many quotients share one.
    pub denominator: Arc<Polynomial<Rationals>>,
}

/// A polynomial with a [`Quotient`] for each monomial of `support`.
#[derive(Clone, Debug)]
pub(crate) struct Parametric {
    pub support: Polynomial<Rationals>,
    pub coefficients: Vec<Quotient>,
}

impl Parametric {
    /// A bound on the degree in variables and parameters together, once the denominators are cleared.
    pub fn cleared_degree(&self) -> u64 {
        let degree = |f: &Polynomial<Rationals>| f.degree().unwrap_or(0);
        let numerators = self.coefficients.iter().map(|c| degree(&c.numerator)).max().unwrap_or(0);
        let denominators: u64 = self.coefficients.iter().map(|c| degree(&c.denominator)).sum();
        degree(&self.support) + numerators + denominators
    }
}

/// Values of the parameters in a field.
pub(crate) struct Point<'a, E: Field> {
    field: &'a E,
    /// For each parameter, its powers from the first.
    powers: Vec<Vec<E::Elem>>,
    /// The inverses of the denominators that have been met.
    inverses: HashMap<*const Polynomial<Rationals>, E::Elem>,
}

impl<'a, E: Field> Point<'a, E> {
    pub fn new(field: &'a E, coordinates: &[E::Elem]) -> Self {
        Point { field, powers: coordinates.iter().map(|a| vec![a.clone()]).collect(), inverses: HashMap::new() }
    }

    fn power(&mut self, parameter: u32, exponent: u32) -> E::Elem {
        let powers = &mut self.powers[parameter as usize];
        if exponent > KEPT_POWERS {
            return power(self.field, &powers[0], exponent.into());
        }
        while powers.len() < exponent as usize {
            powers.push(self.field.mul(&powers[powers.len() - 1], &powers[0]));
        }
        powers[exponent as usize - 1].clone()
    }

    /// `None` if the characteristic divides a denominator of `f`.
    fn evaluate(&mut self, f: &Polynomial<Rationals>) -> Option<E::Elem> {
        let field = self.field;
        // The sum is kept as a fraction, so that it takes one inversion in all.
        let mut sum = field.zero();
        let mut below = field.one();
        for (index, c) in f.coefficients().iter().enumerate() {
            let whole = field.tuned().rational_quotient(c.numer(), c.denom());
            let divisor = (whole.is_none() && !c.denom().is_one()).then(|| field.integer(c.denom()));
            let mut term = field.mul(&whole.unwrap_or_else(|| field.integer(c.numer())), &below);
            for (parameter, exponent) in f.factors(index) {
                term = field.mul(&term, &self.power(parameter, exponent));
            }
            if let Some(divisor) = divisor {
                sum = field.mul(&sum, &divisor);
                below = field.mul(&below, &divisor);
            }
            sum = field.add(&sum, &term);
        }
        if below == field.one() { Some(sum) } else { Some(field.mul(&sum, &field.inv(&below)?)) }
    }

    /// `None` at a pole.
    pub fn value(&mut self, quotient: &'a Quotient) -> Option<E::Elem> {
        let key = Arc::as_ptr(&quotient.denominator);
        if !self.inverses.contains_key(&key) {
            let inverse = self.field.inv(&self.evaluate(&quotient.denominator)?)?;
            self.inverses.insert(key, inverse);
        }
        let numerator = self.evaluate(&quotient.numerator)?;
        Some(self.field.mul(&numerator, &self.inverses[&key]))
    }

    /// The polynomials here, unless this is a pole of a coefficient or a zero of a leading one.
    pub fn specialize(&mut self, polynomials: &'a [Parametric], ring: &PolyRing<E>) -> Option<Vec<Polynomial<E>>> {
        let mut special = Vec::with_capacity(polynomials.len());
        for Parametric { support, coefficients } in polynomials {
            let values: Vec<_> = coefficients.iter().map(|quotient| self.value(quotient)).collect::<Option<_>>()?;
            if values.first().is_some_and(|lead| self.field.is_zero(lead)) {
                return None;
            }
            special.push(support.with_coefficients(ring, values));
        }
        Some(special)
    }
}
