//! The Chinese remainder theorem for many values over one set of primes.
//!
//! A value is `sum y_j M/m_j - q M`, where each `m_j` is a product of two primes, `y_j` comes from the residues by
//! word arithmetic, and `q` from floating point. A scale, such as a common denominator, is folded into the weights.
//!
//! The table of the `M/m_j` is quadratic in size. So many primes are halved again and again, only the leaves of that
//! product tree have tables, and the sums of two halves are joined by two long products.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::One;

use super::gcd::from_words;
use super::{Residues, inv_mod, mul_mod, product_work, residue};

/// Up to this many primes, one table is faster than a tree.
const TABLE_PRIMES: usize = 512;
/// The most primes in a leaf of a tree.
const LEAF_PRIMES: usize = 128;
/// The tables and the tree take as long to make as this many values take to combine.
const SETUP_VALUES: usize = 8;

#[derive(Debug)]
pub(crate) struct Crt {
    primes: Vec<u32>,
    modulus: BigUint,
    /// The two halves of the primes, or none in a leaf. Only a leaf has cofactors and inverses.
    halves: Vec<Crt>,
    /// For each word of the modulus in turn, that word of each `M / m_j`.
    cofactors: Vec<u64>,
    /// `1 / (M / p)` modulo each prime, where `M` is the modulus of the whole tree.
    inverses: Vec<u64>,
    /// Each `1 / m_j`.
    reciprocals: Vec<f64>,
}

type Words = smallvec::SmallVec<[u64; 32]>;

/// A factor for each prime, with `2^32 factor / p` for Shoup's multiplication.
pub(crate) struct Weights(Vec<(u64, u64)>);

/// The product of one or two primes.
fn product(pair: &[u32]) -> u64 {
    pair.iter().map(|&p| u64::from(p)).product()
}

impl Crt {
    /// The memory that [`new`](Self::new) takes for this many primes.
    pub fn bytes(primes: usize) -> usize {
        if primes <= TABLE_PRIMES {
            2 * primes * primes
        } else {
            primes * (2 * LEAF_PRIMES + 8 * primes.ilog2() as usize)
        }
    }

    /// The work of [`combine`](Self::combine) for this many primes.
    pub fn work_of_a_value(primes: usize) -> usize {
        let bits = 31 * primes as u64;
        if primes <= TABLE_PRIMES { primes * primes / 4 } else { 2 * product_work(bits, bits) }
    }

    /// The work of [`new`](Self::new).
    pub fn work_of_setup(primes: usize) -> usize {
        SETUP_VALUES * Self::work_of_a_value(primes)
    }

    /// For distinct primes below 2^31; at least one.
    pub fn new(primes: &[u32]) -> Self {
        let mut crt = Crt::tree(primes, if primes.len() <= TABLE_PRIMES { TABLE_PRIMES } else { LEAF_PRIMES });
        crt.fill_tables(&BigUint::one());
        crt
    }

    /// The products alone.
    fn tree(primes: &[u32], leaf_primes: usize) -> Self {
        let mut halves = Vec::new();
        let modulus = if primes.len() <= leaf_primes {
            primes.chunks(2).fold(BigUint::one(), |modulus, pair| modulus * product(pair))
        } else {
            let (left, right) = primes.split_at(primes.len() / 2);
            halves = vec![Crt::tree(left, leaf_primes), Crt::tree(right, leaf_primes)];
            &halves[0].modulus * &halves[1].modulus
        };
        Crt {
            primes: primes.to_vec(),
            modulus,
            halves,
            cofactors: Vec::new(),
            inverses: Vec::new(),
            reciprocals: Vec::new(),
        }
    }

    /// `outside` is the product of the other primes of the whole tree, modulo these.
    fn fill_tables(&mut self, outside: &BigUint) {
        if let [left, right] = &mut self.halves[..] {
            left.fill_tables(&(outside % &left.modulus * &right.modulus % &left.modulus));
            right.fill_tables(&(outside % &right.modulus * &left.modulus % &right.modulus));
            return;
        }
        let outside = BigInt::from(outside.clone());
        let pairs = self.primes.len().div_ceil(2);
        self.cofactors = vec![0; pairs * self.modulus.iter_u64_digits().len()];
        for (j, pair) in self.primes.chunks(2).enumerate() {
            let both = product(pair);
            self.reciprocals.push(1.0 / both as f64);
            let cofactor = BigInt::from(&self.modulus / both);
            for (word, digit) in cofactor.iter_u64_digits().enumerate() {
                self.cofactors[word * pairs + j] = digit;
            }
            let rest = mul_mod(residue(&cofactor, both), residue(&outside, both), both);
            for p in pair.iter().map(|&p| u64::from(p)) {
                self.inverses.push(inv_mod(rest % p * (both / p), p).expect("the primes are distinct"));
            }
        }
    }

    pub fn primes(&self) -> &[u32] {
        &self.primes
    }

    pub fn modulus(&self) -> &BigUint {
        &self.modulus
    }

    pub fn weights(&self, scale: &BigUint) -> Weights {
        if let [left, right] = &self.halves[..] {
            let scale = scale % &self.modulus;
            return Weights([left.weights(&scale).0, right.weights(&scale).0].concat());
        }
        let scale = BigInt::from(scale % &self.modulus);
        let weight = |(&p, inverse): (&u32, &u64)| {
            let factor = Residues::new(p).of(&scale) * inverse % u64::from(p);
            (factor, (factor << 32) / u64::from(p))
        };
        Weights(self.primes.iter().zip(&self.inverses).map(weight).collect())
    }

    /// The least integer, near enough, that is the scale times `residues(i)` modulo the `i`th prime.
    pub fn combine(&self, weights: &Weights, residues: impl Fn(usize) -> u32) -> BigInt {
        if self.halves.is_empty() {
            return self.combine_by_table(&weights.0, residues);
        }
        let residues: Vec<u32> = (0..self.primes.len()).map(residues).collect();
        self.combine_by_tree(&weights.0, &residues)
    }

    /// The bits of that integer, without making it.
    pub fn bits(&self, weights: &Weights, residues: impl Fn(usize) -> u32) -> u64 {
        if !self.halves.is_empty() {
            return self.combine(weights, residues).bits();
        }
        self.with_words(&weights.0, residues, |_, words| match words.iter().rposition(|&word| word != 0) {
            Some(top) => 64 * top as u64 + u64::from(words[top].ilog2()) + 1,
            None => 0,
        })
    }

    fn combine_by_tree(&self, weights: &[(u64, u64)], residues: &[u32]) -> BigInt {
        let [left, right] = &self.halves[..] else { return self.combine_by_table(weights, |i| residues[i]) };
        let middle = left.primes.len();
        let times = |value: BigInt, factor: &BigUint| BigInt::from_biguint(value.sign(), value.magnitude() * factor);
        let sum = times(left.combine_by_tree(&weights[..middle], &residues[..middle]), &right.modulus)
            + times(right.combine_by_tree(&weights[middle..], &residues[middle..]), &left.modulus);
        if sum.magnitude() * 2u32 <= self.modulus {
            return sum;
        }
        let turn = BigInt::from_biguint(sum.sign(), self.modulus.clone());
        sum - turn
    }

    fn combine_by_table(&self, weights: &[(u64, u64)], residues: impl Fn(usize) -> u32) -> BigInt {
        self.with_words(weights, residues, |sign, words| BigInt::from_biguint(sign, from_words(words)))
    }

    /// What `read` makes of the sign and the words of the value in a leaf.
    #[inline]
    fn with_words<T>(
        &self,
        weights: &[(u64, u64)],
        residues: impl Fn(usize) -> u32,
        read: impl FnOnce(Sign, &[u64]) -> T,
    ) -> T {
        // Below twice the prime, which keeps a sum of two below 2^64.
        let weighted = |i: usize| {
            let (factor, quotient) = weights[i];
            let residue = u64::from(residues(i));
            residue * factor - ((residue * quotient) >> 32) * u64::from(self.primes[i])
        };
        let mut digits = Words::from_elem(0, self.reciprocals.len());
        let digits = &mut digits[..];
        let mut turns = 0.5;
        for (j, (digit, reciprocal)) in digits.iter_mut().zip(&self.reciprocals).enumerate() {
            *digit = match self.primes.get(2 * j + 1) {
                Some(&b) => weighted(2 * j) * u64::from(b) + weighted(2 * j + 1) * u64::from(self.primes[2 * j]),
                None => weighted(2 * j),
            };
            turns += *digit as f64 * reciprocal;
        }
        let turns = turns as u64;
        let mut words = Words::from_elem(0, self.modulus.iter_u64_digits().len());
        let words = &mut words[..];
        let mut carry = 0u128;
        let mut borrow = 0u128;
        let columns = self.cofactors.chunks_exact(digits.len()).zip(self.modulus.iter_u64_digits());
        for (word, (cofactors, digit)) in words.iter_mut().zip(columns) {
            let (mut low, mut high) = (carry, 0u64);
            for (&a, &b) in cofactors.iter().zip(&*digits) {
                let overflow;
                (low, overflow) = low.overflowing_add(u128::from(a) * u128::from(b));
                high += u64::from(overflow);
            }
            borrow += u128::from(digit) * u128::from(turns);
            let under;
            (*word, under) = (low as u64).overflowing_sub(borrow as u64);
            (carry, borrow) = (u128::from(high) << 64 | low >> 64, (borrow >> 64) + u128::from(under));
        }
        if carry >= borrow {
            return read(Sign::Plus, words);
        }
        words.iter_mut().fold(true, |carry, word| {
            *word = (!*word).wrapping_add(u64::from(carry));
            carry && *word == 0
        });
        read(Sign::Minus, words)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::arith::Rng;

    #[test]
    fn recovers_scaled_integers_of_either_sign() {
        let mut rng = Rng::new(7);
        let mut all = vec![2_147_483_647, 2, 3];
        all.extend((1u32 << 30..).filter(|&n| crate::base::arith::is_prime(n.into())).take(3 * TABLE_PRIMES));
        for count in (1..40).chain([TABLE_PRIMES, TABLE_PRIMES + 1, 3 * TABLE_PRIMES]) {
            let primes = &all[..count];
            let crt = Crt::new(primes);
            for sign in [-1, 0, 1] {
                let value = BigInt::from(crt.modulus() / (16 + rng.below(1000))) * sign;
                let weights = crt.weights(&7u32.into());
                let residues = |i: usize| residue(&value, primes[i].into()) as u32;
                let expected: BigInt = &value * 7;
                assert_eq!(crt.combine(&weights, residues), expected);
                assert_eq!(crt.bits(&weights, residues), expected.bits());
            }
        }
    }
}
