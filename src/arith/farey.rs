//! Rational reconstruction by the first large quotient of Euclid's algorithm.
//!
//! It needs no bounds in advance, suits numerators and denominators of unequal size, and tolerates wrong residues
//! modulo a few of the primes: those turn up as a common factor of the two results.

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::gcd::{from_words, lehmer_step};

/// How many bits of the modulus a fraction must leave unused to count as more than a coincidence.
const MARGIN: u64 = 32;

/// `n` modulo `modulus`, in `0..modulus`.
pub(crate) fn least_residue(n: &BigInt, modulus: &BigUint) -> BigUint {
    let rest = n.magnitude() % modulus;
    if n.sign() == Sign::Minus && !rest.is_zero() { modulus - rest } else { rest }
}

/// Some `n` and `d > 0` with `n = d * residue` modulo `modulus`, and `|n| d` below about `modulus / 2^32`.
pub(crate) fn reconstruct(residue: &BigUint, modulus: &BigUint) -> Option<(BigInt, BigUint)> {
    let (mut x, mut y) = (modulus.clone(), residue % modulus);
    // The cofactors of x and y alternate in sign, so their magnitudes are enough.
    let (mut s, mut t, mut negative) = (BigUint::zero(), BigUint::one(), false);
    while x.bits() < y.bits() + MARGIN {
        if y.is_zero() {
            return None;
        }
        let (mut top, mut bottom, mut moved) = (x.to_u64_digits(), y.to_u64_digits(), false);
        while let Some([a, b, c, d]) = (bottom.len() > 1).then(|| lehmer_step(&mut top, &mut bottom)).flatten() {
            (s, t) = (&s * a.unsigned_abs() + &t * b.unsigned_abs(), s * c.unsigned_abs() + t * d.unsigned_abs());
            (negative, moved) = (negative ^ (d < 0), true);
        }
        if moved {
            (x, y) = (from_words(&top), from_words(&bottom));
        } else {
            let (quotient, rest) = x.div_rem(&y);
            let next = s + quotient * &t;
            (x, y, s, t, negative) = (y, rest, t, next, !negative);
        }
    }
    Some((BigInt::from_biguint(if negative { Sign::Minus } else { Sign::Plus }, y), t))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{Rng, fraction};

    #[test]
    fn finds_planted_fractions_of_any_balance_despite_a_bad_prime() {
        let mut rng = Rng::new(6);
        let (good, bad) = (BigUint::from(1_000_003u32).pow(60), BigUint::from(32003u32));
        for words in 0..17 {
            let mut number = |words: usize| from_words(&(0..words).map(|_| rng.next()).collect::<Vec<_>>());
            let (n, d) = (BigInt::from(number(words)) * (1 - words as i32 % 2 * 2), number(16 - words) + 1u32);
            let residue = (&n * BigInt::from(d.modinv(&good).unwrap())).mod_floor(&good.clone().into()).into_parts().1;
            let (top, bottom) = reconstruct(&(residue + &good * 77u32), &(&good * &bad)).unwrap();
            assert_eq!(fraction(&top, &bottom.into()), fraction(&n, &d.into()));
            assert_eq!(reconstruct(&number(19), &good), None);
        }
    }
}
