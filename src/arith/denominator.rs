//! Brings many fractions with one denominator to lowest terms, for much less than a gcd each.
//!
//! The small primes of the denominator are taken out of each numerator by word arithmetic. For the rest, one gcd with
//! the product of a group of numerators shows what little they can have in common with it.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::gcd::{from_words, gcd, lcm};
use super::word::{is_prime, word_inverse};
use crate::control::Control;
use crate::error::Result;

const SMALL: u64 = 256;
const GROUP: usize = 32;

/// Hensel's division of `words` by an odd word, leaving the quotient there if `keep` is set. The result is the
/// remainder times a power of two and a sign, so it has the same common factors with `odd`.
#[inline]
fn hensel(words: &mut [u64], odd: u64, inverse: u64, keep: bool) -> u64 {
    words.iter_mut().fold(0, |borrow, word| {
        let (rest, under) = word.overflowing_sub(borrow);
        let quotient = rest.wrapping_mul(inverse);
        *word = if keep { quotient } else { *word };
        ((u128::from(quotient) * u128::from(odd)) >> 64) as u64 + u64::from(under)
    })
}

/// An odd small prime of the denominator.
struct Factor {
    prime: u64,
    inverse: u64,
    exponent: u32,
    /// Its highest power that divides the denominator and fits in a word, with that power's exponent and inverse.
    power: (u64, u32, u64),
}

impl Factor {
    /// How often the prime divides `words`, up to `most` and the exponent of the power.
    #[inline]
    fn multiplicity(&self, words: &mut [u64], most: u32) -> u32 {
        let (mut rest, bound) = (hensel(words, self.power.0, self.power.2, false), u64::MAX / self.prime);
        let divides = |_: &u32| {
            rest = rest.wrapping_mul(self.inverse);
            rest <= bound
        };
        (0..most.min(self.power.1)).take_while(divides).count() as u32
    }
}

/// Takes `factors` out of a numerator and a denominator that has them all.
fn cancel(factors: &[Factor], top: &mut [u64], bottom: &mut [u64]) {
    let mut flush = |top: &mut [u64], common: &mut u64| {
        let odd = std::mem::replace(common, 1);
        if odd > 1 {
            let inverse = word_inverse(odd);
            hensel(top, odd, inverse, true);
            hensel(bottom, odd, inverse, true);
        }
    };
    let mut common = 1u64;
    for factor in factors {
        let mut left = factor.exponent;
        while left > 0 {
            let count = factor.multiplicity(top, left);
            if common.checked_mul(factor.prime.pow(count)).is_none() {
                flush(top, &mut common);
            }
            common *= factor.prime.pow(count);
            left = if count == factor.power.1 { left - count } else { 0 };
            if left > 0 {
                flush(top, &mut common);
            }
        }
    }
    flush(top, &mut common);
}

/// The common denominator of `fractions`, and their numerators over it.
pub(crate) fn cleared(fractions: &[BigRational], control: &Control) -> Result<(BigUint, Vec<BigInt>)> {
    let (mut common, mut ticker) = (BigUint::one(), control.ticker());
    for denominator in fractions.iter().map(|fraction| fraction.denom().magnitude()) {
        ticker.tick(common.bits() as usize)?;
        if !denominator.is_one() && *denominator != common && !(&common % denominator).is_zero() {
            common = lcm(&common, denominator);
        }
    }
    let scale = BigInt::from(common.clone());
    let numerators =
        fractions.iter().map(|c| ticker.tick(common.bits() as usize).map(|()| c.numer() * (&scale / c.denom())));
    let numerators = numerators.collect::<Result<_>>()?;
    Ok((common, numerators))
}

/// Each of `numerators` over the positive `denominator`, in lowest terms.
pub(crate) fn fractions(numerators: Vec<BigInt>, denominator: &BigUint, control: &Control) -> Result<Vec<BigRational>> {
    let twos = denominator.trailing_zeros().unwrap_or(0);
    let (mut rough, mut factors) = (denominator >> twos, Vec::new());
    for prime in (3..SMALL).step_by(2) {
        if rough.is_one() {
            break;
        }
        let mut exponent = 0;
        while (&rough % prime).is_zero() && is_prime(prime) {
            (rough, exponent) = (rough / prime, exponent + 1);
        }
        let count = u64::MAX.ilog(prime).min(exponent);
        let power = (prime.pow(count), count, word_inverse(prime.pow(count)));
        factors.extend((exponent > 0).then(|| Factor { prime, inverse: word_inverse(prime), exponent, power }));
    }
    let (whole, mut ticker) = (denominator.to_u64_digits(), control.ticker());
    let (mut fractions, mut top, mut bottom) = (Vec::with_capacity(numerators.len()), Vec::new(), Vec::new());
    let mut numerators = numerators.into_iter();
    while numerators.len() > 0 {
        let group = &numerators.as_slice()[..numerators.len().min(GROUP)];
        let mut suspect = rough.clone();
        if rough.bits() > 64 {
            let mut product = BigUint::one();
            for numerator in group.iter().filter(|numerator| !numerator.is_zero()) {
                ticker.tick(whole.len() * whole.len())?;
                product = product * numerator.magnitude() % &rough;
            }
            suspect = gcd(&product, &rough);
        }
        for numerator in numerators.by_ref().take(GROUP) {
            ticker.tick(100 + whole.len() * suspect.bits() as usize)?;
            let Some(zeros) = numerator.trailing_zeros() else {
                fractions.push(BigRational::zero());
                continue;
            };
            top.clear();
            top.extend(numerator.iter_u64_digits());
            bottom.clone_from(&whole);
            cancel(&factors, &mut top, &mut bottom);
            let (mut top, mut bottom) = (from_words(&top) >> zeros.min(twos), from_words(&bottom) >> zeros.min(twos));
            if let Some(common) = (!suspect.is_one()).then(|| gcd(&top, &suspect)).filter(|common| !common.is_one()) {
                (top, bottom) = (top.div_floor(&common), bottom.div_floor(&common));
            }
            fractions.push(BigRational::new_raw(BigInt::from_biguint(numerator.sign(), top), bottom.into()));
        }
    }
    Ok(fractions)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rng;

    #[test]
    fn agrees_with_a_gcd_for_each() {
        let mut rng = Rng::new(8);
        let mut number = || {
            let primes = [2u64, 3, 5, 7, 251, 257, 65537, u64::MAX - 58];
            let power = |p: &u64| BigUint::from(*p).pow((rng.below(3) * rng.below(if *p < 8 { 60 } else { 4 })) as u32);
            primes.iter().map(power).product::<BigUint>()
        };
        for _ in 0..40 {
            let (denominator, numerators) =
                (number(), (-35..35).map(|k| BigInt::from(number()) * k).collect::<Vec<_>>());
            let found = fractions(numerators.clone(), &denominator, &Control::default()).unwrap();
            for (found, numerator) in found.into_iter().zip(numerators) {
                assert_eq!(found.into_raw(), BigRational::new(numerator, denominator.clone().into()).into_raw());
            }
        }
    }
}
