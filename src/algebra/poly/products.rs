//! The monomials of a product of polynomials. This touches no coefficient, and so is compiled once for all rings.

use hashbrown::hash_table::{Entry, HashTable};

use crate::algebra::monomial::{Factor, MonomialList, MonomialView};
use crate::base::arith::Rng;

/// The distinct products of pairs of monomials, numbered as they first appear.
pub(super) struct Products {
    /// The hash and the number of each product.
    table: HashTable<(u64, usize)>,
    pub list: MonomialList,
}

impl Products {
    pub fn new(arity: usize) -> Self {
        Products { table: HashTable::new(), list: MonomialList::new(arity) }
    }

    /// The number of `a * b`, which must not overflow and has the given additive hash.
    pub fn number(&mut self, a: MonomialView, b: MonomialView, additive_hash: u64) -> usize {
        let Products { table, list } = self;
        let next = list.len();
        list.push_product(a, b);
        let hash = Rng::new(additive_hash).next();
        let is_same = |&(seen, number): &(u64, usize)| seen == hash && list.get(number) == list.get(next);
        match table.entry(hash, is_same, |entry| entry.0) {
            Entry::Occupied(entry) => {
                list.pop();
                entry.get().1
            }
            Entry::Vacant(entry) => {
                entry.insert((hash, next));
                next
            }
        }
    }
}

/// A hash such that that of a product is the sum of those of its factors.
pub(super) fn additive_hash(monomial: MonomialView) -> u64 {
    let part = |(variable, exponent): Factor| Rng::new(variable.into()).next().wrapping_mul(exponent.into());
    monomial.factors().map(part).fold(0, u64::wrapping_add)
}
