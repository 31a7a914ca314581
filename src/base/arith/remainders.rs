//! Long integers modulo many primes at once, by a remainder tree.

use num_bigint::{BigInt, BigUint};

use super::Residues;

/// Up to this many primes, a pass over the number for each is faster than dividing it further.
const LEAF_PRIMES: usize = 1024;

/// Some primes with their product, and the same for each half of them.
pub(crate) struct ProductTree<'a> {
    primes: &'a [u32],
    product: BigInt,
    halves: Vec<ProductTree<'a>>,
}

impl<'a> ProductTree<'a> {
    pub fn new(primes: &'a [u32]) -> Self {
        if primes.len() <= LEAF_PRIMES {
            return ProductTree { primes, product: primes.iter().product::<BigUint>().into(), halves: Vec::new() };
        }
        let (left, right) = primes.split_at(primes.len() / 2);
        let halves = vec![ProductTree::new(left), ProductTree::new(right)];
        ProductTree { primes, product: &halves[0].product * &halves[1].product, halves }
    }

    /// The least residue of `n` modulo each prime.
    pub fn residues(&self, n: &BigInt) -> Vec<u32> {
        let rest = n % &self.product;
        if self.halves.is_empty() {
            return self.primes.iter().map(|&prime| Residues::new(prime).of(&rest) as u32).collect();
        }
        [self.halves[0].residues(&rest), self.halves[1].residues(&rest)].concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::arith::{Rng, from_words, residue};

    #[test]
    fn agrees_with_a_division_for_each_prime() {
        let mut rng = Rng::new(5);
        for count in [1, LEAF_PRIMES, LEAF_PRIMES + 1, 3 * LEAF_PRIMES] {
            let primes: Vec<u32> = (0..count).map(|_| rng.prime()).collect();
            let tree = ProductTree::new(&primes);
            for (length, sign) in [(0, 1), (1, -1), (64, 1), (65, -1), (2000, 1), (2000, -1)] {
                let words: Vec<u64> = (0..length).map(|_| rng.next()).collect();
                let n = BigInt::from(from_words(&words)) * sign;
                let expected: Vec<u32> = primes.iter().map(|&prime| residue(&n, prime.into()) as u32).collect();
                assert_eq!(tree.residues(&n), expected);
            }
        }
    }
}
