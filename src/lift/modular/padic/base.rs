//! Integers as digits in a prime base. Digits are balanced, so a negative integer has finitely many too.

use num_bigint::{BigInt, Sign};

use crate::base::arith::{Rng, inv_mod, is_prime, word_inverse};
use crate::base::control::Ticker;
use crate::base::error::Result;

/// No base has fewer bits than this, unless a sum has more products than any memory could hold.
const FEWEST_BITS: u64 = 32;
/// The work of a division of two words by one.
pub(super) const DIVISION_WORK: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Base {
    pub prime: i64,
    /// The inverse of the prime modulo 2^128.
    reciprocal: i128,
}

impl Base {
    /// A random prime that is as long as it can be, if sums of so many products of digits are to fit in an `i128`.
    pub fn random(products: usize, rng: &mut Rng) -> Self {
        let bits = (125 - products.max(2).ilog2()) / 2;
        loop {
            let prime = rng.next() >> (64 - bits) | 1 << (bits - 1) | 1;
            if is_prime(prime) {
                let low = i128::from(word_inverse(prime));
                let reciprocal = low.wrapping_mul(2i128.wrapping_sub(low.wrapping_mul(prime.into())));
                return Base { prime: prime as i64, reciprocal };
            }
        }
    }

    /// A bound on the digits of a number of so many bits, in any base.
    pub fn most_digits(bits: u64) -> usize {
        (bits / FEWEST_BITS) as usize + 2
    }

    /// The whole bits in a digit.
    pub fn bits(self) -> u64 {
        self.prime.ilog2().into()
    }

    /// The last digit of `n`.
    #[inline]
    pub fn digit(self, n: i128) -> i64 {
        if n == 0 {
            return 0;
        }
        let rest = (n.unsigned_abs() % self.prime as u128) as i64;
        let rest = if rest > self.prime / 2 { rest - self.prime } else { rest };
        if n < 0 { -rest } else { rest }
    }

    #[inline]
    pub fn product(self, a: i64, b: i64) -> i64 {
        self.digit(i128::from(a) * i128::from(b))
    }

    pub fn inverse(self, digit: i64) -> Option<i64> {
        let inverse = inv_mod(digit.rem_euclid(self.prime) as u64, self.prime as u64)?;
        Some(self.digit(inverse.into()))
    }

    /// A multiple of the prime, divided by it.
    #[inline]
    pub fn quotient(self, multiple: i128) -> i128 {
        debug_assert_eq!(self.digit(multiple), 0);
        multiple.wrapping_mul(self.reciprocal)
    }

    /// The digits of `n`, lowest first. Zero has none.
    pub fn expand(self, n: &BigInt, ticker: &mut Ticker) -> Result<Vec<i64>> {
        let prime = self.prime as u128;
        let sign = if n.sign() == Sign::Minus { -1 } else { 1 };
        let mut words = n.magnitude().to_u64_digits();
        let mut digits = Vec::with_capacity((n.bits() / self.bits()) as usize + 1);
        let mut carry = 0;
        while !words.is_empty() || carry != 0 {
            ticker.tick(DIVISION_WORK * (1 + words.len()))?;
            let mut rest = 0;
            for word in words.iter_mut().rev() {
                let dividend = rest << 64 | u128::from(*word);
                *word = (dividend / prime) as u64;
                rest = dividend - u128::from(*word) * prime;
            }
            words.pop_if(|word| *word == 0);
            let digit = rest as i64 + carry;
            carry = i64::from(digit > self.prime / 2);
            digits.push(sign * (digit - carry * self.prime));
        }
        Ok(digits)
    }

    /// The integer with these digits, which may be of any size.
    pub fn evaluate(self, digits: &[impl Copy + Into<i128>], ticker: &mut Ticker) -> Result<BigInt> {
        let mut value = BigInt::ZERO;
        for &digit in digits.iter().rev() {
            ticker.tick(DIVISION_WORK + value.iter_u64_digits().len())?;
            value *= self.prime as u64;
            value += digit.into();
        }
        Ok(value)
    }
}
