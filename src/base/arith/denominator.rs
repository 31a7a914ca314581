//! Brings many fractions with one denominator to lowest terms, for much less than a gcd each.
//!
//! The small primes of the denominator are taken out of each numerator by word arithmetic. For the rest, one gcd with
//! the product of the numerators shows what little they can have in common with it.

use hashbrown::HashMap;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::gcd::{assign_words, from_words, gcd, lcm};
use super::word::word_inverse;
use super::{division_work, gcd_work, product_work};
use crate::base::control::{Control, work_of};
use crate::base::error::Result;

const SMALL: u64 = 256;
const GROUP: usize = 32;
/// From this many bits in the denominator, word arithmetic loses to products and gcds that are less than quadratic.
const LONG_BITS: u64 = 64 * 512;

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
    /// A word is a multiple if the inverse takes it to this or less.
    bound: u64,
    exponent: u32,
    /// Its highest power that divides the denominator and fits in a word, with that power's exponent and inverse.
    power: (u64, u32, u64),
}

impl Factor {
    /// How often the prime divides `words`, up to `most` and the exponent of the power.
    #[inline]
    fn multiplicity(&self, words: &mut [u64], most: u32) -> u32 {
        let mut rest = hensel(words, self.power.0, self.power.2, false);
        let divides = |_: &u32| {
            rest = rest.wrapping_mul(self.inverse);
            rest <= self.bound
        };
        (0..most.min(self.power.1)).take_while(divides).count() as u32
    }
}

/// Some factors whose primes have a product that fits in a word, so that one pass shows which of them divide a number.
struct Sieve {
    product: u64,
    inverse: u64,
    factors: Vec<Factor>,
}

/// Takes the odd small primes out of `rough`.
fn sieves(rough: &mut BigUint) -> Vec<Sieve> {
    let mut sieves: Vec<Sieve> = Vec::new();
    for prime in (3..SMALL).step_by(2).filter(|&n| [3, 5, 7, 11, 13].iter().all(|&d| n == d || n % d != 0)) {
        if rough.is_one() {
            break;
        }
        if !(&*rough % prime).is_zero() {
            continue;
        }
        let mut exponent = 0;
        for count in [u64::MAX.ilog(prime), 1] {
            while (&*rough % prime.pow(count)).is_zero() {
                *rough /= prime.pow(count);
                exponent += count;
            }
        }
        let count = u64::MAX.ilog(prime).min(exponent);
        let power = (prime.pow(count), count, word_inverse(prime.pow(count)));
        let factor = Factor { prime, inverse: word_inverse(prime), bound: u64::MAX / prime, exponent, power };
        match sieves.last_mut().filter(|sieve| sieve.product <= factor.bound) {
            Some(sieve) => {
                (sieve.product, sieve.inverse) = (sieve.product * prime, sieve.inverse.wrapping_mul(factor.inverse));
                sieve.factors.push(factor);
            }
            None => sieves.push(Sieve { product: prime, inverse: factor.inverse, factors: vec![factor] }),
        }
    }
    sieves
}

/// Divides by `2^bits`.
fn shift(words: &mut Vec<u64>, bits: u64) {
    words.drain(..bits as usize / 64);
    let pair =
        |words: &[u64], i: usize| u128::from(words.get(i + 1).copied().unwrap_or(0)) << 64 | u128::from(words[i]);
    (0..words.len()).for_each(|i| words[i] = (pair(words, i) >> (bits % 64)) as u64);
}

/// Products modulo an odd number, up to a power of two and a small multiple of that number (Montgomery 1985).
struct Products {
    /// With a spare word, which takes the multiple.
    modulus: Vec<u64>,
    minus_inverse: u64,
    sum: Vec<u64>,
}

impl Products {
    fn new(odd: &BigUint) -> Self {
        let modulus: Vec<u64> = odd.iter_u64_digits().chain([0]).collect();
        Products { minus_inverse: word_inverse(modulus[0]).wrapping_neg(), sum: Vec::new(), modulus }
    }

    fn one(&self) -> Vec<u64> {
        (0..self.modulus.len()).map(|word| u64::from(word == 0)).collect()
    }

    fn multiply(&mut self, product: &mut Vec<u64>, digits: impl Iterator<Item = u64>) {
        let length = self.modulus.len();
        self.sum.clear();
        self.sum.resize(length, 0);
        let (sum, factor, modulus) = (&mut self.sum[..length], &product[..length], &self.modulus[..]);
        let wide = |a: u64, b: u64, c: u64, d: u64| {
            let total = u128::from(a) * u128::from(b) + u128::from(c) + u128::from(d);
            (total as u64, (total >> 64) as u64)
        };
        for digit in digits {
            let (low, mut carry) = wide(factor[0], digit, sum[0], 0);
            let quotient = low.wrapping_mul(self.minus_inverse);
            let mut other = wide(modulus[0], quotient, low, 0).1;
            for word in 1..length {
                let low;
                (low, carry) = wide(factor[word], digit, sum[word], carry);
                (sum[word - 1], other) = wide(modulus[word], quotient, low, other);
            }
            sum[length - 1] = carry + other;
        }
        std::mem::swap(product, &mut self.sum);
    }
}

/// For each group of `numerators`, a divisor of `rough` that holds all that they have in common with it.
fn suspects(numerators: &[BigInt], rough: &BigUint, control: &Control) -> Result<Vec<BigUint>> {
    if rough.is_one() {
        return Ok(vec![BigUint::one(); numerators.len().div_ceil(GROUP)]);
    }
    let (mut ring, mut ticker) = (Products::new(rough), control.ticker());
    let (mut whole, mut products) = (ring.one(), Vec::new());
    for group in numerators.chunks(GROUP) {
        let mut product = ring.one();
        for numerator in group.iter().filter(|numerator| !numerator.is_zero()) {
            ticker.tick(product.len() * numerator.iter_u64_digits().len())?;
            ring.multiply(&mut product, numerator.iter_u64_digits());
        }
        ring.multiply(&mut whole, product.iter().copied());
        products.push(product);
    }
    let common = gcd(&from_words(&whole), rough);
    products.iter().map(|product| control.check().map(|()| gcd(&from_words(product), &common))).collect()
}

/// Takes the small primes out of a numerator and a denominator that has them all.
fn cancel(sieves: &[Sieve], top: &mut [u64], bottom: &mut [u64]) {
    let mut flush = |top: &mut [u64], common: &mut u64| {
        let odd = std::mem::replace(common, 1);
        if odd > 1 {
            let inverse = word_inverse(odd);
            hensel(top, odd, inverse, true);
            hensel(bottom, odd, inverse, true);
        }
    };
    let mut common = 1u64;
    for sieve in sieves {
        let rest = hensel(top, sieve.product, sieve.inverse, false);
        for factor in sieve.factors.iter().filter(|factor| rest.wrapping_mul(factor.inverse) <= factor.bound) {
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
    }
    flush(top, &mut common);
}

/// The common denominator of `fractions`, and their numerators over it.
pub(crate) fn cleared(fractions: &[BigRational], control: &Control) -> Result<(BigUint, Vec<BigInt>)> {
    if fractions.iter().all(BigRational::is_integer) {
        control.count(fractions.iter().map(|integer| integer.numer().iter_u64_digits().len()).sum());
        return Ok((BigUint::one(), fractions.iter().map(|integer| integer.numer().clone()).collect()));
    }
    let mut ticker = control.ticker();
    // The coefficients of a polynomial tend to have few different denominators.
    let mut numbers = HashMap::new();
    let mut distinct = Vec::new();
    let mut common = BigUint::one();
    let mut kinds = Vec::with_capacity(fractions.len());
    for denominator in fractions.iter().map(|fraction| fraction.denom().magnitude()) {
        ticker.tick(denominator.iter_u64_digits().len())?;
        let kind = *numbers.entry(denominator).or_insert(distinct.len());
        kinds.push(kind);
        if kind < distinct.len() {
            continue;
        }
        distinct.push(denominator);
        ticker.tick(division_work(common.bits(), denominator.bits()))?;
        if !(&common % denominator).is_zero() {
            ticker.tick(gcd_work(common.bits(), denominator.bits()))?;
            common = lcm(&common, denominator);
        }
    }
    let mut factors = Vec::with_capacity(distinct.len());
    for denominator in distinct {
        ticker.tick(division_work(common.bits(), denominator.bits()))?;
        factors.push(BigInt::from(&common / denominator));
    }
    let mut numerators = Vec::with_capacity(fractions.len());
    for (fraction, kind) in fractions.iter().zip(kinds) {
        ticker.tick(product_work(fraction.numer().bits(), factors[kind].bits()))?;
        numerators.push(fraction.numer() * &factors[kind]);
    }
    Ok((common, numerators))
}

/// [`fractions`] for a long denominator.
fn long_fractions(numerators: Vec<BigInt>, denominator: &BigUint, control: &Control) -> Result<Vec<BigRational>> {
    let mut ticker = control.ticker();
    let bits = denominator.bits();
    let mut product = BigUint::one();
    for numerator in numerators.iter().filter(|numerator| !numerator.is_zero()) {
        ticker.tick(product_work(product.bits(), numerator.bits()))?;
        ticker.tick(division_work(product.bits() + numerator.bits(), bits))?;
        product = product * numerator.magnitude() % denominator;
    }
    ticker.tick(gcd_work(product.bits(), bits))?;
    let suspect = gcd(&product, denominator);
    let mut fractions = Vec::with_capacity(numerators.len());
    for numerator in numerators {
        if numerator.is_zero() {
            fractions.push(BigRational::zero());
            continue;
        }
        ticker.tick(gcd_work(numerator.bits(), suspect.bits()))?;
        let common = gcd(numerator.magnitude(), &suspect);
        ticker.tick(2 * division_work(bits, common.bits()))?;
        let bottom = denominator / &common;
        fractions.push(BigRational::new_raw(numerator / BigInt::from(common), bottom.into()));
    }
    Ok(fractions)
}

/// Each of `numerators` over the positive `denominator`, in lowest terms.
pub(crate) fn fractions(numerators: Vec<BigInt>, denominator: &BigUint, control: &Control) -> Result<Vec<BigRational>> {
    if denominator.bits() >= LONG_BITS {
        return long_fractions(numerators, denominator, control);
    }
    let twos = denominator.trailing_zeros().unwrap_or(0);
    let mut rough = denominator >> twos;
    let (sieves, suspects) = (sieves(&mut rough), suspects(&numerators, &rough, control)?);
    let (whole, mut ticker) = (denominator.to_u64_digits(), control.ticker());
    let (mut fractions, mut top, mut bottom) = (Vec::with_capacity(numerators.len()), Vec::new(), Vec::new());
    let mut numerators = numerators.into_iter();
    for suspect in suspects {
        for numerator in numerators.by_ref().take(GROUP) {
            ticker.tick(100 + work_of([whole.len(), suspect.bits() as usize]))?;
            let Some(zeros) = numerator.trailing_zeros() else {
                fractions.push(BigRational::zero());
                continue;
            };
            top.clear();
            top.extend(numerator.iter_u64_digits());
            bottom.clone_from(&whole);
            cancel(&sieves, &mut top, &mut bottom);
            if zeros.min(twos) > 0 {
                shift(&mut top, zeros.min(twos));
                shift(&mut bottom, zeros.min(twos));
            }
            // The numerator's memory serves again.
            let (sign, mut reduced) = numerator.into_parts();
            assign_words(&mut reduced, &top);
            let (mut top, mut bottom) = (reduced, from_words(&bottom));
            if let Some(common) = (!suspect.is_one()).then(|| gcd(&top, &suspect)).filter(|common| !common.is_one()) {
                (top, bottom) = (top.div_floor(&common), bottom.div_floor(&common));
            }
            fractions.push(BigRational::new_raw(BigInt::from_biguint(sign, top), bottom.into()));
        }
    }
    Ok(fractions)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::arith::Rng;

    #[test]
    fn cancels_planted_factors_on_both_sides_of_the_threshold() {
        let power = |base: u32, exponent: u32| BigInt::from(base).pow(exponent);
        for exponent in [LONG_BITS as u32 / 4, LONG_BITS as u32 / 2] {
            let denominator = power(7, exponent) * power(65537, 3);
            let commons = [power(7, 0), power(7, 23), power(7, exponent - 1) * 65537, denominator.clone()];
            let top = -power(3, exponent);
            let numerators = commons.iter().map(|common| common * &top).chain([BigInt::ZERO]).collect();
            let mut found = fractions(numerators, denominator.magnitude(), &Control::default()).unwrap();
            assert_eq!(found.pop().unwrap().into_raw(), (BigInt::ZERO, BigInt::one()));
            for (found, common) in found.into_iter().zip(&commons) {
                assert_eq!(found.into_raw(), (top.clone(), &denominator / common));
            }
        }
    }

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
