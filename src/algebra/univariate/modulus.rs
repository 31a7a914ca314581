//! Arithmetic modulo a polynomial that is used many times.

use num_bigint::BigUint;

use super::fast::Fast;
use super::newton::Divisor;
use super::{Dense, UnivariateRing};
use crate::algebra::ring::Field;
use crate::base::error::Result;

/// A nonzero polynomial, with its transforms if it is long and the field has them.
pub(crate) struct Modulus<'a, F: Field> {
    pub ring: &'a UnivariateRing<'a, F>,
    pub polynomial: &'a [F::Elem],
    prepared: Option<(&'a dyn Fast<F>, Divisor)>,
}

impl<'a, F: Field> Modulus<'a, F> {
    pub fn new(ring: &'a UnivariateRing<'a, F>, polynomial: &'a [F::Elem]) -> Result<Self> {
        let degree = polynomial.len() - 1;
        let prepared = match ring.fast(degree, UnivariateRing::<F>::CUTOFFS.modulus) {
            Some(fast) => Some((fast, fast.divisor(polynomial, degree)?)),
            None => None,
        };
        Ok(Modulus { ring, polynomial, prepared })
    }

    /// Whether a product takes quasi-linear time.
    pub fn is_fast(&self) -> bool {
        self.prepared.is_some()
    }

    fn reduce(&self, a: Dense<F>) -> Result<Dense<F>> {
        match &self.prepared {
            Some((fast, divisor)) if a.len() > self.polynomial.len() + 1 => Ok(fast.div_rem(a, divisor)?.1),
            _ => self.ring.rem(a, self.polynomial),
        }
    }

    fn unreduced_product(&self, a: &[F::Elem], b: &[F::Elem]) -> Result<Dense<F>> {
        match &self.prepared {
            Some((fast, divisor)) if 2 * a.len().min(b.len()) > self.polynomial.len() => {
                fast.mul_remainders(a, b, divisor)
            }
            _ => self.ring.mul(a, b),
        }
    }

    /// The product of two remainders.
    pub fn mul(&self, a: &[F::Elem], b: &[F::Elem]) -> Result<Dense<F>> {
        self.reduce(self.unreduced_product(a, b)?)
    }

    pub fn pow(&self, a: &[F::Elem], exponent: &BigUint) -> Result<Dense<F>> {
        let base = self.reduce(a.to_vec())?;
        let is_variable = base == self.ring.variable();
        let mut power = self.reduce(vec![self.ring.field.one()])?;
        for bit in (0..exponent.bits()).rev() {
            self.ring.control.check()?;
            power = self.unreduced_product(&power, &power)?;
            if exponent.bit(bit) && !power.is_empty() {
                // A linear factor shares the reduction of the square.
                if is_variable {
                    power.insert(0, self.ring.field.zero());
                } else if base.len() <= 2 {
                    power = self.ring.mul(&base, &power)?;
                } else {
                    power = self.unreduced_product(&self.reduce(power)?, &base)?;
                }
            }
            power = self.reduce(power)?;
        }
        Ok(power)
    }
}
