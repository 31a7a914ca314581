//! The Chinese remainder theorem for many values over one set of primes.
//!
//! A value is `sum y_j M/m_j - q M`, where each `m_j` is a product of two primes, `y_j` comes from the residues by
//! word arithmetic, and `q` from floating point. A scale, such as a common denominator, is folded into the weights.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::One;

use super::gcd::from_words;
use super::{inv_mod, residue};

#[derive(Debug)]
pub(crate) struct Crt {
    primes: Vec<u32>,
    modulus: BigUint,
    /// For each word of the modulus in turn, that word of each `M / m_j`.
    cofactors: Vec<u64>,
    /// `1 / (M / p)` modulo each prime.
    inverses: Vec<u64>,
}

/// A factor for each prime, with `2^32 factor / p` for Shoup's multiplication.
pub(crate) struct Weights(Vec<(u64, u64)>);

impl Crt {
    /// The memory that [`new`](Self::new) takes for this many primes, which is also a measure of its time.
    pub fn bytes(primes: usize) -> usize {
        2 * primes * primes
    }

    /// For distinct primes below 2^31; at least one.
    pub fn new(primes: &[u32]) -> Self {
        let pair = |pair: &[u32]| pair.iter().map(|&p| u64::from(p)).product::<u64>();
        let modulus = primes.chunks(2).fold(BigUint::one(), |product, primes| product * pair(primes));
        let pairs = primes.len().div_ceil(2);
        let (mut cofactors, mut inverses) = (vec![0; pairs * modulus.iter_u64_digits().len()], Vec::new());
        for (j, primes) in primes.chunks(2).enumerate() {
            let cofactor = BigInt::from(&modulus / pair(primes));
            cofactor.iter_u64_digits().enumerate().for_each(|(word, digit)| cofactors[word * pairs + j] = digit);
            let rest = residue(&cofactor, pair(primes));
            for p in primes.iter().map(|&p| u64::from(p)) {
                inverses.push(inv_mod(rest % p * (pair(primes) / p), p).expect("the primes are distinct"));
            }
        }
        Crt { primes: primes.to_vec(), modulus, cofactors, inverses }
    }

    pub fn primes(&self) -> &[u32] {
        &self.primes
    }

    pub fn modulus(&self) -> &BigUint {
        &self.modulus
    }

    pub fn weights(&self, scale: &BigUint) -> Weights {
        let scale = BigInt::from(scale.clone());
        let weight = |(&p, inverse): (&u32, &u64)| {
            let factor = residue(&scale, p.into()) * inverse % u64::from(p);
            (factor, (factor << 32) / u64::from(p))
        };
        Weights(self.primes.iter().zip(&self.inverses).map(weight).collect())
    }

    /// The least integer, near enough, that is the scale times `residues(i)` modulo the `i`th prime.
    pub fn combine(&self, weights: &Weights, residues: impl Fn(usize) -> u32) -> BigInt {
        // Below twice the prime, which keeps a sum of two below 2^64.
        let weighted = |i: usize| {
            let ((factor, quotient), residue) = (weights.0[i], u64::from(residues(i)));
            residue * factor - ((residue * quotient) >> 32) * u64::from(self.primes[i])
        };
        let (mut digits, mut turns) = (smallvec::SmallVec::<[u64; 64]>::new(), 0.5);
        for (j, pair) in self.primes.chunks(2).enumerate() {
            let (digit, modulus) = match *pair {
                [a, b] => {
                    (weighted(2 * j) * u64::from(b) + weighted(2 * j + 1) * u64::from(a), u64::from(a) * u64::from(b))
                }
                _ => (weighted(2 * j), u64::from(pair[0])),
            };
            digits.push(digit);
            turns += digit as f64 / modulus as f64;
        }
        let (mut words, mut carry, mut borrow) = (smallvec::SmallVec::<[u64; 64]>::new(), 0u128, 0u128);
        for (cofactors, digit) in self.cofactors.chunks_exact(digits.len()).zip(self.modulus.iter_u64_digits()) {
            let (mut low, mut high) = (carry, 0u64);
            for (&a, &b) in cofactors.iter().zip(&digits) {
                let overflow;
                (low, overflow) = low.overflowing_add(u128::from(a) * u128::from(b));
                high += u64::from(overflow);
            }
            borrow += u128::from(digit) * u128::from(turns as u64);
            let (word, under) = (low as u64).overflowing_sub(borrow as u64);
            words.push(word);
            (carry, borrow) = (u128::from(high) << 64 | low >> 64, (borrow >> 64) + u128::from(under));
        }
        if carry >= borrow {
            return from_words(&words).into();
        }
        words.iter_mut().fold(true, |carry, word| {
            *word = (!*word).wrapping_add(u64::from(carry));
            carry && *word == 0
        });
        BigInt::from_biguint(Sign::Minus, from_words(&words))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Rng;

    #[test]
    fn recovers_scaled_integers_of_either_sign() {
        let mut rng = Rng::new(7);
        for count in 1..40 {
            let primes: Vec<u32> =
                [2_147_483_647, 2, 3].into_iter().chain((0..40).map(|_| rng.prime())).take(count).collect();
            let crt = Crt::new(&primes);
            for sign in [-1, 0, 1] {
                let value = BigInt::from(crt.modulus() / (16 + rng.below(1000))) * sign;
                let found = crt.combine(&crt.weights(&7u32.into()), |i| residue(&value, primes[i].into()) as u32);
                assert_eq!(found, value * 7);
            }
        }
    }
}
