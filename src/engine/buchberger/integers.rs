//! Q without fractions: pseudo-reduction over Z with content removal (Melenk, Möller and Neun 1988, 2.1 and 2.2).

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::arithmetic::Arithmetic;
use crate::algebra::fields::Rationals;
use crate::base::arith::{ProductSum, cleared, cofactors, content, fractions, product_work};
use crate::base::control::Control;
use crate::base::error::Result;

/// A product costs as if its factors were longer by this much, for its allocation.
const OVERHEAD_BITS: u64 = 5 * 64;

/// A normalized polynomial is primitive, with a positive leading coefficient.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Integers;

impl Arithmetic for Integers {
    type Field = Rationals;
    type Coefficient = BigInt;
    type Sum = ProductSum;

    fn one(&self) -> BigInt {
        BigInt::one()
    }

    fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a * b
    }

    fn add_product(&self, sum: &mut ProductSum, a: &BigInt, b: &BigInt) -> bool {
        let first = sum.is_empty();
        sum.add(a, b);
        first
    }

    fn take(&self, sum: &mut ProductSum) -> Option<BigInt> {
        Some(sum.take()).filter(|value| !value.is_zero())
    }

    fn cancel(&self, coefficient: &BigInt, lead: &BigInt) -> (Option<BigInt>, BigInt) {
        let (factor, scale) = cofactors(coefficient, lead);
        ((!scale.is_one()).then_some(scale), -factor)
    }

    fn normalize(&self, coefficients: &mut [BigInt], control: &Control) -> Result<()> {
        let sign = if coefficients[0].sign() == Sign::Minus { Sign::Minus } else { Sign::Plus };
        let content = BigInt::from_biguint(sign, content(coefficients, control)?);
        let mut ticker = control.ticker();
        coefficients.iter_mut().filter(|_| !content.is_one()).try_for_each(|coefficient| {
            *coefficient /= &content;
            ticker.tick(self.cost(coefficient))
        })
    }

    fn import(&self, coefficients: &[BigRational], control: &Control) -> Result<Vec<BigInt>> {
        Ok(cleared(coefficients, control)?.1)
    }

    fn export(&self, coefficients: &[BigInt], control: &Control) -> Result<Vec<BigRational>> {
        let tail = fractions(coefficients[1..].to_vec(), coefficients[0].magnitude(), control)?;
        Ok([BigRational::one()].into_iter().chain(tail).collect())
    }

    fn heap_size(&self, a: &BigInt) -> usize {
        a.bits() as usize / 8
    }

    fn cost(&self, a: &BigInt) -> usize {
        let bits = a.bits() + OVERHEAD_BITS;
        product_work(bits, bits)
    }
}
