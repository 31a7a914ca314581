//! Rational reconstruction by the first large quotient of Euclid's algorithm.
//!
//! It needs no bounds in advance, suits numerators and denominators of unequal size, and tolerates wrong residues
//! modulo a few of the primes: those turn up as a common factor of the two results.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Zero;

use super::euclid::Remainders;

/// How many bits of the modulus a fraction must leave unused to count as more than a coincidence.
const MARGIN: u64 = 32;

/// `n` modulo `modulus`, in `0..modulus`.
pub(crate) fn least_residue(n: &BigInt, modulus: &BigUint) -> BigUint {
    let rest = n.magnitude() % modulus;
    if n.sign() == Sign::Minus && !rest.is_zero() { modulus - rest } else { rest }
}

/// Some `n` and `d > 0` with `n = d * residue` modulo `modulus`, and `|n| d` below about `modulus / 2^32`.
pub(crate) fn reconstruct(residue: &BigUint, modulus: &BigUint) -> Option<(BigInt, BigUint)> {
    let mut pair = Remainders::for_reconstruction(modulus.clone(), residue % modulus);
    while pair.x.bits() < pair.y.bits() + MARGIN {
        if pair.y.is_zero() {
            return None;
        }
        if !pair.leap() {
            pair.step();
        }
    }
    let [_, denominator] = pair.cofactors.pop()?;
    Some((BigInt::from_biguint(if pair.is_odd { Sign::Minus } else { Sign::Plus }, pair.y), denominator))
}

#[cfg(test)]
mod tests {
    use num_integer::Integer;

    use super::*;
    use crate::base::arith::{Rng, fraction, from_words};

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
