//! The parts of polynomial arithmetic that touch no coefficient, and so are compiled once for all rings.

use hashbrown::hash_table::{Entry, HashTable};

use crate::arith::Rng;
use crate::monomial::{MonomialOrder, Order};

/// Exponent vectors end to end.
#[derive(Clone, Copy)]
pub(super) struct Monomials<'a> {
    pub exponents: &'a [u32],
    pub arity: usize,
    pub count: usize,
}

impl<'a> Monomials<'a> {
    #[inline]
    pub fn get(self, place: usize) -> &'a [u32] {
        &self.exponents[place * self.arity..][..self.arity]
    }

    pub fn decrease_strictly(self, order: &Order) -> bool {
        (1..self.count).all(|place| order.compare(self.get(place - 1), self.get(place)).is_gt())
    }

    /// The places by decreasing monomial. Equal ones keep their order.
    pub fn decreasing(self, order: &Order) -> Vec<usize> {
        let mut places: Vec<usize> = (0..self.count).collect();
        places.sort_by(|&a, &b| order.compare(self.get(b), self.get(a)));
        places
    }
}

/// The distinct products of pairs of monomials, numbered as they first appear.
pub(super) struct Products {
    /// The hash and the number of each product.
    table: HashTable<(u64, usize)>,
    exponents: Vec<u32>,
    /// What each variable adds to a hash.
    weights: Vec<u64>,
    product: Vec<u32>,
}

impl Products {
    pub fn new(arity: usize) -> Self {
        let mut rng = Rng::new(0);
        let weights = (0..arity).map(|_| rng.next()).collect();
        Products { table: HashTable::new(), exponents: Vec::new(), weights, product: vec![0; arity] }
    }

    /// A hash such that that of a product is the sum of those of its factors.
    pub fn additive_hash(&self, monomial: &[u32]) -> u64 {
        let parts = monomial.iter().zip(&self.weights).map(|(&exponent, weight)| weight.wrapping_mul(exponent.into()));
        parts.fold(0, u64::wrapping_add)
    }

    /// The number of `a * b`, which must not overflow and has the given additive hash.
    pub fn number(&mut self, a: &[u32], b: &[u32], additive_hash: u64) -> usize {
        let Products { table, exponents, product, .. } = self;
        for (sum, (a, b)) in product.iter_mut().zip(a.iter().zip(b)) {
            *sum = a + b;
        }
        let arity = product.len();
        let hash = Rng::new(additive_hash).next();
        let next = table.len();
        let is_same =
            |&(seen, number): &(u64, usize)| seen == hash && exponents[number * arity..][..arity] == **product;
        match table.entry(hash, is_same, |entry| entry.0) {
            Entry::Occupied(entry) => entry.get().1,
            Entry::Vacant(entry) => {
                entry.insert((hash, next));
                exponents.extend_from_slice(product);
                next
            }
        }
    }

    /// The products end to end.
    pub fn into_exponents(self) -> Vec<u32> {
        self.exponents
    }
}

/// Raises each of `degrees` to the exponent in `monomial`.
pub(super) fn raise_degrees(degrees: &mut [u32], monomial: &[u32]) {
    for (degree, &exponent) in degrees.iter_mut().zip(monomial) {
        *degree = exponent.max(*degree);
    }
}
