//! The monomials of one polynomial. This touches no coefficient, and so is compiled once for all rings.

use std::sync::Arc;

use crate::algebra::monomial::{Factor, MonomialList, MonomialView, Order};
use crate::base::error::{Error, Result};

/// One monomial for each term.
#[derive(Clone)]
pub(crate) struct Support {
    /// The elements of a basis share their list, which is most of its size.
    list: Arc<MonomialList>,
    /// Which monomial each term has; empty if the terms take them in turn.
    picks: Vec<u32>,
    len: usize,
}

impl Support {
    pub(super) fn new(list: Arc<MonomialList>, picks: Vec<u32>, len: usize) -> Self {
        Support { list, picks, len }
    }

    #[inline]
    pub fn pick(&self, term: usize) -> usize {
        self.picks.get(term).map_or(term, |&pick| pick as usize)
    }

    /// The list that the terms [`pick`](Self::pick) from.
    pub fn list(&self) -> &Arc<MonomialList> {
        &self.list
    }

    /// Other monomials of the same list.
    pub(super) fn with_picks(&self, picks: Vec<u32>) -> Self {
        Support { list: self.list.clone(), len: picks.len(), picks }
    }

    #[inline]
    pub fn get(&self, term: usize) -> MonomialView<'_> {
        self.list.get(self.pick(term))
    }

    #[inline]
    pub(super) fn exponents(&self, term: usize) -> &[u32] {
        self.list.exponents(self.pick(term))
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = MonomialView<'_>> + DoubleEndedIterator + Clone {
        (0..self.len).map(|term| self.get(term))
    }

    /// Whether the monomials are the same, which takes no look at them if they are the same picks from one list.
    pub fn is_same(&self, other: &Support) -> bool {
        let is_shared = Arc::ptr_eq(&self.list, &other.list) && self.picks == other.picks;
        self.len == other.len && (is_shared || self.iter().zip(other.iter()).all(|(a, b)| a.factors().eq(b.factors())))
    }

    /// The bytes of these monomials in a list of their own.
    pub fn bytes(&self) -> usize {
        let arity = self.list.arity();
        if MonomialList::is_dense(arity) {
            return self.len * MonomialList::monomial_bytes(arity, 0);
        }
        self.iter().map(|monomial| MonomialList::monomial_bytes(arity, monomial.factors().count())).sum()
    }

    /// The bytes of an average monomial.
    pub fn mean_bytes(&self) -> usize {
        self.bytes() / self.len.max(1)
    }

    pub(super) fn degree(&self) -> Option<u64> {
        self.iter().map(MonomialView::total_degree).max()
    }

    pub(super) fn is_homogeneous(&self, order: &Order) -> bool {
        let mut degrees = self.iter().map(|monomial| monomial.degree(order));
        degrees.next().is_none_or(|first| degrees.all(|degree| degree == first))
    }

    /// The largest exponent of each variable of the ring.
    pub(super) fn degrees(&self) -> Vec<u32> {
        let mut degrees = vec![0; self.list.arity()];
        for monomial in self.iter() {
            match monomial {
                MonomialView::Dense(exponents) => {
                    for (degree, &exponent) in degrees.iter_mut().zip(exponents) {
                        *degree = exponent.max(*degree);
                    }
                }
                MonomialView::Sparse(factors) => {
                    for &(variable, exponent) in factors {
                        degrees[variable as usize] = exponent.max(degrees[variable as usize]);
                    }
                }
            }
        }
        degrees
    }

    /// The factors of the least common multiple: the variables that occur, each with its largest exponent.
    pub fn lcm(&self) -> Vec<Factor> {
        if MonomialList::is_dense(self.list.arity()) {
            return MonomialView::Dense(&self.degrees()).factors().collect();
        }
        let mut factors: Vec<Factor> = self.iter().flat_map(MonomialView::factors).collect();
        factors.sort_unstable();
        factors.chunk_by(|a, b| a.0 == b.0).map(|powers| powers[powers.len() - 1]).collect()
    }

    pub(super) fn mark_variables(&self, used: &mut [bool]) {
        for monomial in self.iter() {
            match monomial {
                MonomialView::Dense(exponents) => {
                    for (used, &exponent) in used.iter_mut().zip(exponents) {
                        *used |= exponent != 0;
                    }
                }
                MonomialView::Sparse(factors) => {
                    for &(variable, _) in factors {
                        used[variable as usize] = true;
                    }
                }
            }
        }
    }

    /// Fails if the product of one of these monomials and one of `other` would overflow.
    pub(super) fn require_product_fits(&self, other: &Self) -> Result<()> {
        if self.degree().unwrap_or(0).saturating_add(other.degree().unwrap_or(0)) <= u32::MAX.into() {
            return Ok(());
        }
        let theirs = other.lcm();
        for (variable, exponent) in self.lcm() {
            let added = MonomialView::Sparse(&theirs).exponent(variable as usize);
            exponent.checked_add(added).ok_or_else(Error::overflow)?;
        }
        Ok(())
    }

    /// Each monomial times `factor`, which must not overflow.
    pub(super) fn shifted(&self, factor: MonomialView) -> MonomialList {
        let mut products = MonomialList::with_capacity(self.list.arity(), self.len);
        for monomial in self.iter() {
            products.push_product(monomial, factor);
        }
        products
    }

    /// The monomials in a ring of `arity` variables, where `place` finds each variable that occurs.
    pub(super) fn renamed(&self, arity: usize, place: &dyn Fn(usize) -> Result<usize>) -> Result<MonomialList> {
        let mut places = Vec::new();
        for (variable, _) in self.lcm() {
            places.push((variable, place(variable as usize)? as u32));
        }
        let mut list = MonomialList::with_capacity(arity, self.len);
        for monomial in self.iter() {
            match monomial {
                MonomialView::Dense(exponents) => {
                    list.push_factors(places.iter().map(|&(old, new)| (new, exponents[old as usize])));
                }
                MonomialView::Sparse(factors) => {
                    let new = |old| places[places.partition_point(|place| place.0 < old)].1;
                    list.push_factors(factors.iter().map(|&(old, exponent)| (new(old), exponent)));
                }
            }
        }
        Ok(list)
    }
}

impl PartialEq for Support {
    fn eq(&self, other: &Self) -> bool {
        let is_shared = Arc::ptr_eq(&self.list, &other.list) && self.picks == other.picks;
        self.len == other.len && (is_shared || self.iter().eq(other.iter()))
    }
}
