//! Lehmer's gcd. It removes about 30 bits in each pass over the numbers, where num-bigint's removes one or two.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use crate::control::Control;
use crate::error::Result;

pub(crate) fn gcd(a: &BigUint, b: &BigUint) -> BigUint {
    if let (Ok(a), Ok(b)) = (u64::try_from(a), u64::try_from(b)) {
        return a.gcd(&b).into();
    }
    let (mut a, mut b) = (a.max(b).clone(), a.min(b).clone());
    while b.bits() > 64 {
        let (mut x, mut y) = (a.to_u64_digits(), b.to_u64_digits());
        while y.len() > 1 && lehmer_step(&mut x, &mut y).is_some() {}
        (a, b) = (from_words(&x), from_words(&y));
        if !b.is_zero() {
            a %= &b;
            std::mem::swap(&mut a, &mut b);
        }
    }
    let word = |n: &BigUint| n.iter_u64_digits().next().unwrap_or(0);
    if b.is_zero() { a } else { word(&(a % &b)).gcd(&word(&b)).into() }
}

pub(crate) fn lcm(a: &BigUint, b: &BigUint) -> BigUint {
    a * (b / gcd(a, b))
}

/// `a` and `b` divided by their gcd, for a nonzero `b`.
pub(crate) fn cofactors(a: &BigInt, b: &BigInt) -> (BigInt, BigInt) {
    let (quotient, rest) = a.div_rem(b);
    if rest.is_zero() {
        return (quotient * b.signum(), b.signum());
    }
    let common = BigInt::from(gcd(rest.magnitude(), b.magnitude()));
    (a / &common, b / common)
}

/// The gcd of all of `numbers`.
pub(crate) fn content(numbers: &[BigInt], control: &Control) -> Result<BigUint> {
    let (mut content, mut ticker) = (BigUint::zero(), control.ticker());
    for number in numbers.iter().rev() {
        ticker.tick((number.bits() as usize / 16 + 8).saturating_pow(2))?;
        content = if content.is_zero() {
            number.magnitude().clone()
        } else {
            gcd(&(number.magnitude() % &content), &content)
        };
        if content.is_one() {
            break;
        }
    }
    Ok(content)
}

/// `top / bottom` in lowest terms, for a nonzero `bottom`.
pub(crate) fn fraction(top: &BigInt, bottom: &BigInt) -> BigRational {
    let common = BigInt::from(gcd(top.magnitude(), bottom.magnitude())) * bottom.signum();
    BigRational::new_raw(top / &common, bottom / &common)
}

/// Applies as many of Euclid's steps to `x >= y` as their leading bits decide, and returns their matrix if there was one.
/// A quotient of 2^30 or more is left to the caller.
pub(super) fn lehmer_step(x: &mut Vec<u64>, y: &mut Vec<u64>) -> Option<[i64; 4]> {
    let top = x.len() - 1;
    let leading = |n: &[u64]| {
        let word = |index: usize| u128::from(n.get(index).copied().unwrap_or(0));
        ((word(top) << 64 | word(top - 1)) << x[top].leading_zeros() >> 66) as i64
    };
    let (mut u, mut v, [mut a, mut b, mut c, mut d]) = (leading(x), leading(y), [1, 0, 0, 1]);
    while v + c != 0 && v + d != 0 {
        let quotient = (u + a) / (v + c);
        if quotient >= 1 << 30 || quotient != (u + b) / (v + d) {
            break;
        }
        (u, v, [a, b, c, d]) = (v, u - quotient * v, [c, d, a - quotient * c, b - quotient * d]);
    }
    if b == 0 {
        return None;
    }
    y.resize(x.len(), 0);
    let (mut x_sum, mut y_sum) = (0i128, 0i128);
    for (x, y) in x.iter_mut().zip(y.iter_mut()) {
        x_sum = (x_sum >> 64) + i128::from(a) * i128::from(*x) + i128::from(b) * i128::from(*y);
        y_sum = (y_sum >> 64) + i128::from(c) * i128::from(*x) + i128::from(d) * i128::from(*y);
        (*x, *y) = (x_sum as u64, y_sum as u64);
    }
    for n in [x, y] {
        while n.pop_if(|word| *word == 0).is_some() {}
    }
    Some([a, b, c, d])
}

pub(super) fn assign_words(number: &mut BigUint, words: &[u64]) {
    let halves = |&word: &u64| [word as u32, (word >> 32) as u32];
    let mut short = [[0; 2]; 24];
    match short.get_mut(..words.len()) {
        Some(short) => {
            short.iter_mut().zip(words).for_each(|(pair, word)| *pair = halves(word));
            number.assign_from_slice(short.as_flattened());
        }
        None => number.assign_from_slice(words.iter().map(halves).collect::<Vec<_>>().as_flattened()),
    }
}

pub(crate) fn from_words(words: &[u64]) -> BigUint {
    let mut number = BigUint::ZERO;
    assign_words(&mut number, words);
    number
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rng;

    #[test]
    fn gcd_agrees_with_the_binary_algorithm() {
        let mut rng = Rng::new(1);
        for _ in 0..20_000 {
            let [a, b, common] = [8, 8, 4].map(|most| {
                let words =
                    (0..rng.below(most)).map(|_| [0, 1, u64::MAX, rng.next(), rng.next()][rng.below(5) as usize]);
                from_words(&words.collect::<Vec<_>>())
            });
            let (a, b) = (a * (&common + 1u32), b * (&common + 1u32));
            assert_eq!(gcd(&a, &b), a.gcd(&b), "{a} {b}");
        }
    }

    #[test]
    fn fractions_have_positive_denominators() {
        for (top, bottom, reduced) in [(6, -4, "-3/2"), (-6, -3, "2"), (0, -5, "0")] {
            assert_eq!(fraction(&top.into(), &bottom.into()).to_string(), reduced);
        }
    }
}
