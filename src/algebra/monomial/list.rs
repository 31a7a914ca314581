//! Lists of monomials: exponent vectors in a ring of few variables, and lists of factors in any other.
//!
//! The number of variables alone decides the form, so two lists of one ring never differ in it.

use std::sync::OnceLock;

use super::factors::{exponents_of, product};
use super::{Factor, FactorLists, MonomialView, Order};
use crate::base::control::block;

/// Up to this many variables, a pass over all exponents is about as quick as one over the factors.
const MOST_DENSE_VARIABLES: usize = 128;
/// The factors that a monomial is assumed to have before it is known.
const TYPICAL_FACTORS: usize = 4;

/// Monomials end to end, in any order.
#[derive(Debug)]
pub(crate) struct MonomialList {
    arity: usize,
    len: usize,
    storage: Storage,
}

#[derive(Debug)]
enum Storage {
    Dense(Vec<u32>),
    Sparse(Box<Sparse>),
}

/// The exponent vector of a monomial that is stored as factors. It is made when it is first asked for.
type DenseCopy = OnceLock<Box<[u32]>>;

#[derive(Debug, Default)]
struct Sparse {
    lists: FactorLists,
    copies: OnceLock<Box<[DenseCopy]>>,
}

impl Sparse {
    #[inline(never)]
    fn exponents(&self, place: usize, arity: usize) -> &[u32] {
        let copies = self.copies.get_or_init(|| (0..self.lists.len()).map(|_| OnceLock::new()).collect());
        copies[place].get_or_init(|| exponents_of(self.lists.get(place), 0..arity).into())
    }

    fn push(&mut self, factors: impl IntoIterator<Item = Factor>) {
        self.copies.take();
        self.lists.push(factors);
    }
}

impl MonomialList {
    /// Whether a ring of `arity` variables stores exponent vectors.
    pub fn is_dense(arity: usize) -> bool {
        arity <= MOST_DENSE_VARIABLES
    }

    /// The bytes of a monomial with so many factors.
    pub fn monomial_bytes(arity: usize, factors: usize) -> usize {
        if Self::is_dense(arity) {
            arity * size_of::<u32>()
        } else {
            size_of::<usize>() + factors * size_of::<Factor>()
        }
    }

    /// An estimate of the bytes of a monomial that is not yet known.
    pub fn typical_bytes(arity: usize) -> usize {
        Self::monomial_bytes(arity, TYPICAL_FACTORS)
    }

    /// The bytes of a shared list beside those of its monomials.
    pub fn overhead(arity: usize) -> usize {
        let counts_and_list = block(2 * size_of::<usize>() + size_of::<Self>());
        if Self::is_dense(arity) { counts_and_list } else { counts_and_list + block(size_of::<Sparse>()) + block(1) }
    }

    pub fn new(arity: usize) -> Self {
        Self::with_capacity(arity, 0)
    }

    /// An empty list. If it is dense, it has room for `count` monomials.
    pub fn with_capacity(arity: usize, count: usize) -> Self {
        let storage = if Self::is_dense(arity) {
            Storage::Dense(Vec::with_capacity(count * arity))
        } else {
            Storage::Sparse(Box::default())
        };
        MonomialList { arity, len: 0, storage }
    }

    /// From `len` exponent vectors end to end.
    pub fn from_exponents(arity: usize, len: usize, exponents: Vec<u32>) -> Self {
        debug_assert_eq!(exponents.len(), len * arity);
        if Self::is_dense(arity) {
            return MonomialList { arity, len, storage: Storage::Dense(exponents) };
        }
        let mut list = Self::new(arity);
        for monomial in exponents.chunks_exact(arity) {
            list.push(MonomialView::Dense(monomial));
        }
        list.shrink_to_fit();
        list
    }

    pub fn from_factors(arity: usize, lists: FactorLists) -> Self {
        let len = lists.len();
        if !Self::is_dense(arity) {
            let sparse = Sparse { lists, copies: OnceLock::new() };
            return MonomialList { arity, len, storage: Storage::Sparse(Box::new(sparse)) };
        }
        let mut list = Self::with_capacity(arity, len);
        for place in 0..len {
            list.push(MonomialView::Sparse(lists.get(place)));
        }
        list
    }

    pub fn arity(&self) -> usize {
        self.arity
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// The bytes of the monomials.
    pub fn bytes(&self) -> usize {
        match &self.storage {
            Storage::Dense(exponents) => size_of_val(&exponents[..]),
            Storage::Sparse(sparse) => sparse.lists.bytes(),
        }
    }

    #[inline]
    pub fn get(&self, place: usize) -> MonomialView<'_> {
        match &self.storage {
            Storage::Dense(exponents) => MonomialView::Dense(&exponents[place * self.arity..][..self.arity]),
            Storage::Sparse(sparse) => MonomialView::Sparse(sparse.lists.get(place)),
        }
    }

    /// One exponent for each variable. A sparse list makes them for this monomial, and keeps them.
    #[inline]
    pub fn exponents(&self, place: usize) -> &[u32] {
        match &self.storage {
            Storage::Dense(exponents) => &exponents[place * self.arity..][..self.arity],
            Storage::Sparse(sparse) => sparse.exponents(place, self.arity),
        }
    }

    /// Appends a monomial of either form, without those of its variables that this list's ring lacks.
    pub fn push(&mut self, monomial: MonomialView) {
        let arity = self.arity;
        if let (Storage::Dense(exponents), MonomialView::Dense(new)) = (&mut self.storage, monomial) {
            exponents.extend_from_slice(&new[..arity]);
            self.len += 1;
        } else {
            self.push_factors(monomial.factors().take_while(|factor| (factor.0 as usize) < arity));
        }
    }

    /// Appends the monomial in which these distinct variables have these exponents. They may come in any order, and
    /// an exponent may be zero.
    #[inline]
    pub fn push_factors(&mut self, factors: impl Iterator<Item = Factor>) {
        self.len += 1;
        match &mut self.storage {
            Storage::Dense(exponents) => {
                let start = exponents.len();
                exponents.resize(start + self.arity, 0);
                let new = &mut exponents[start..];
                for (variable, exponent) in factors {
                    new[variable as usize] = exponent;
                }
            }
            Storage::Sparse(sparse) => {
                sparse.push(factors.filter(|factor| factor.1 > 0));
                sparse.lists.sort_last();
            }
        }
    }

    /// Appends the product of two monomials of this list's ring, which must not overflow.
    #[inline]
    pub fn push_product(&mut self, a: MonomialView, b: MonomialView) {
        self.len += 1;
        match (&mut self.storage, a, b) {
            (Storage::Dense(exponents), MonomialView::Dense(a), MonomialView::Dense(b)) => {
                exponents.extend(a.iter().zip(b).map(|(a, b)| a + b));
            }
            (Storage::Sparse(sparse), MonomialView::Sparse(a), MonomialView::Sparse(b)) => sparse.push(product(a, b)),
            _ => unreachable!("the monomials of one ring have one form"),
        }
    }

    /// Removes the last monomial.
    #[inline]
    pub fn pop(&mut self) {
        self.len -= 1;
        match &mut self.storage {
            Storage::Dense(exponents) => exponents.truncate(self.len * self.arity),
            Storage::Sparse(sparse) => sparse.lists.pop(),
        }
    }

    pub fn shrink_to_fit(&mut self) {
        match &mut self.storage {
            Storage::Dense(exponents) => exponents.shrink_to_fit(),
            Storage::Sparse(sparse) => sparse.lists.shrink_to_fit(),
        }
    }

    pub fn decreases_strictly(&self, order: &Order) -> bool {
        (1..self.len).all(|place| self.get(place - 1).compare(self.get(place), order, self.arity).is_gt())
    }

    /// The places by decreasing monomial. Equal ones keep their order.
    pub fn decreasing(&self, order: &Order) -> Vec<usize> {
        let mut places: Vec<usize> = (0..self.len).collect();
        places.sort_by(|&a, &b| self.get(b).compare(self.get(a), order, self.arity));
        places
    }
}
