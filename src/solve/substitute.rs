//! Puts a parametrization into polynomials, exactly and without fractions.
//!
//! A remainder modulo the minimal polynomial has far longer coefficients than the dividend, as each step multiplies by
//! the lead. So products stay unreduced while that is shorter, and one exact division at the end tests for zero.

use hashbrown::HashMap;
use num_bigint::BigInt;
use num_traits::One;

use super::Parametrization;
use super::integers::{add_multiple, divides, integral, product};
use crate::algebra::fields::Rationals;
use crate::algebra::poly::Polynomial;
use crate::algebra::univariate::UnivariateRing;
use crate::base::arith::cleared;
use crate::base::control::{Control, integers};
use crate::base::error::{Error, Result};

/// Up to this length, no product is reduced.
const SHORT: usize = 16;

/// An integer polynomial over a power of the lead of the minimal polynomial.
#[derive(Clone)]
struct Residue {
    coefficients: Vec<BigInt>,
    power: u32,
}

impl Residue {
    fn whole(coefficients: Vec<BigInt>) -> Self {
        Residue { coefficients, power: 0 }
    }
}

/// Arithmetic modulo a primitive polynomial.
struct Quotient<'a> {
    minimal: Vec<BigInt>,
    control: &'a Control,
}

impl Quotient<'_> {
    fn lead(&self) -> &BigInt {
        &self.minimal[self.minimal.len() - 1]
    }

    fn mul(&self, a: &Residue, b: &Residue) -> Result<Residue> {
        let degree = self.minimal.len() - 1;
        let mut coefficients = product(&a.coefficients, &b.coefficients, self.control)?;
        let mut power = u64::from(a.power) + u64::from(b.power);
        // A remainder's coefficients are `degree` times as long, so it saves room only beyond this length.
        if coefficients.len() > SHORT + degree * degree {
            while coefficients.len() > degree
                && let Some(top) = coefficients.pop()
            {
                if !self.lead().is_one() {
                    coefficients = product(std::slice::from_ref(self.lead()), &coefficients, self.control)?;
                    power += 1;
                }
                let place = coefficients.len() - degree;
                add_multiple(&mut coefficients, &-top, place, &self.minimal[..degree], self.control)?;
            }
        }
        Ok(Residue { coefficients, power: u32::try_from(power).map_err(|_| Error::overflow())? })
    }

    /// For a positive exponent.
    fn pow(&self, base: &Residue, exponent: u64) -> Result<Residue> {
        let mut power = base.clone();
        for bit in (0..exponent.ilog2()).rev() {
            power = self.mul(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                power = self.mul(&power, base)?;
            }
        }
        Ok(power)
    }

    /// Whether the sum vanishes whose terms are coefficients times products of powers of `factors`.
    fn vanishes(&self, terms: &[(BigInt, Vec<u64>)], factors: &[Residue], known: &mut Products) -> Result<bool> {
        let mut sum = Residue::whole(Vec::new());
        for (coefficient, exponents) in terms {
            let mut term = Residue::whole(vec![BigInt::one()]);
            for last in (0..exponents.len()).filter(|&k| exponents[k] > 0) {
                let key = &exponents[..=last];
                if !known.values.contains_key(key) {
                    let value = self.mul(&term, &self.pow(&factors[last], exponents[last])?)?;
                    known.held.add(integers(&value.coefficients))?;
                    known.values.insert(key.to_vec(), value);
                }
                term = known.values[key].clone();
            }
            if term.power > sum.power {
                sum.coefficients =
                    product(&[self.lead().pow(term.power - sum.power)], &sum.coefficients, self.control)?;
                sum.power = term.power;
            }
            let factor = coefficient * self.lead().pow(sum.power - term.power);
            add_multiple(&mut sum.coefficients, &factor, 0, &term.coefficients, self.control)?;
        }
        divides(&self.minimal, sum.coefficients, self.control)
    }
}

/// The products of powers that have been computed, by their exponents.
struct Products {
    values: HashMap<Vec<u64>, Residue>,
    held: crate::base::control::Held,
}

impl Parametrization {
    /// Whether its points solve `generators`, whose last variable is `t`.
    ///
    /// A prime must have shown that the denominator is coprime to the minimal polynomial.
    pub(crate) fn fits_exactly(&self, generators: &[Polynomial<Rationals>], control: &Control) -> Result<bool> {
        let quotient = Quotient { minimal: integral(self.minimal_polynomial(), control)?.0, control };
        let dense = UnivariateRing { field: &Rationals, control };
        let mut parts = Vec::new();
        for part in [self.denominator()].into_iter().chain(self.numerators()) {
            parts.push(dense.import(part, 0)?);
        }
        // One scale makes all of them integers.
        let mut scaled = cleared(&parts.concat(), control)?.1.into_iter();
        let mut factors: Vec<_> =
            parts.iter().map(|part| Residue::whole(scaled.by_ref().take(part.len()).collect())).collect();
        let _held = control.hold(factors.iter().map(|factor| 2 * integers(&factor.coefficients)).sum())?;

        // A variable that equals `t` needs no denominator, which keeps its powers short.
        let t = Residue::whole(vec![BigInt::ZERO, BigInt::one()]);
        let mut is_fraction = Vec::new();
        for place in 1..factors.len() {
            let mut difference = factors[place].coefficients.clone();
            add_multiple(&mut difference, &BigInt::from(-1), 1, &factors[0].coefficients, control)?;
            let is_t = divides(&quotient.minimal, difference, control)?;
            if is_t {
                factors[place] = t.clone();
            }
            is_fraction.push(!is_t);
        }
        factors.push(t);
        is_fraction.push(false);

        // Homogenizing by the denominator spares its inverse, whose coefficients would be huge.
        let degree = |monomial: &[u32]| -> u64 {
            monomial.iter().zip(&is_fraction).filter(|pair| *pair.1).map(|pair| u64::from(*pair.0)).sum()
        };
        let mut known = Products { values: HashMap::new(), held: control.hold(0)? };
        for generator in generators {
            let top = generator.monomials().map(degree).max().unwrap_or(0);
            let mut terms = Vec::new();
            for (coefficient, monomial) in
                cleared(generator.coefficients(), control)?.1.into_iter().zip(generator.monomials())
            {
                let exponents = [top - degree(monomial)].into_iter().chain(monomial.iter().map(|&e| e.into()));
                terms.push((coefficient, exponents.collect()));
            }
            if !quotient.vanishes(&terms, &factors, &mut known)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
