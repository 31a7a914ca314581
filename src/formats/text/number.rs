//! The values of numerals.

use num_bigint::BigInt;
use num_traits::Zero;

use super::budget::Budget;
use crate::algebra::fields::Rationals;
use crate::algebra::ring::{Ring, power};
use crate::base::arith::{self, gcd_work};
use crate::base::error::{Error, Result};

/// Up to this many digits, quadratic conversion is the faster.
const SHORT_DIGITS: usize = 2000;
/// The most digits that a decimal may have, and the largest power of ten that may follow it.
const MAX_DECIMAL: usize = 100_000;

/// The image of the integer with these ASCII digits. Halving within the ring takes linear time over a finite one.
pub(super) fn integer<R: Ring>(base: &R, digits: &[u8]) -> R::Elem {
    let word = |digits: &[u8]| digits.iter().fold(0, |value, digit| value * 10 + u64::from(digit - b'0'));
    if digits.len() <= 19 {
        base.integer(&word(digits).into())
    } else if digits.len() <= SHORT_DIGITS {
        let step = |value: BigInt, chunk: &[u8]| value * 10u64.pow(chunk.len() as u32) + word(chunk);
        base.integer(&digits.chunks(19).fold(BigInt::zero(), step))
    } else {
        let (high, low) = digits.split_at(digits.len() / 2);
        let shift = power(base, &base.integer(&10.into()), low.len() as u64);
        base.add(&base.mul(&integer(base, high), &shift), &integer(base, low))
    }
}

/// The image of the exact value of a numeral such as `1.25` or `3e-4`.
pub(super) fn decimal<R: Ring>(base: &R, budget: &mut Budget<R>, numeral: &str) -> Result<R::Elem> {
    let (mantissa, exponent) = numeral.split_once(['e', 'E']).unwrap_or((numeral, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fits = |exponent: &isize| exponent.unsigned_abs().max(whole.len() + fraction.len()) <= MAX_DECIMAL;
    let Some(exponent) = exponent.parse().ok().filter(fits) else {
        return Err(Error::limit(format!("the digits and the exponent of a decimal are limited to {MAX_DECIMAL}")));
    };
    let shift = exponent - fraction.len() as isize;
    let digits = (mantissa.len() + shift.unsigned_abs()) as u64;
    let bits = digits * 10 / 3;
    budget.spend((digits.pow(2) / 32).min(gcd_work(bits, bits) as u64))?;
    let power_of_ten = |exponent: isize| BigInt::from(10).pow(exponent.max(0) as u32);
    let numerator = integer(&Rationals, [whole, fraction].concat().as_bytes()).to_integer() * power_of_ten(shift);
    // In lowest terms, so that 0.5 has a value modulo 5.
    let (numerator, denominator) = arith::fraction(&numerator, &power_of_ten(-shift)).into_raw();
    budget.div(&base.integer(&numerator), &base.integer(&denominator))
}
