//! Polynomials in packed form, and the list of them that a reduction divides by.

use std::sync::Arc;

use super::arithmetic::Arithmetic;
use crate::algebra::monomial::{MonomialList, Packed, Packing};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::base::control::{Control, allocated, block, owned};
use crate::base::error::Result;
use crate::engine::pairs::Leads;

/// A nonzero polynomial, with its terms in decreasing order.
#[derive(Clone)]
pub(crate) struct Element<A: Arithmetic> {
    pub(super) coefficients: Vec<A::Coefficient>,
    /// Packed monomials, end to end.
    pub(super) monomials: Vec<u64>,
    pub(super) sugar: u64,
}

impl<A: Arithmetic> Element<A> {
    /// The packed form of `polynomial`, unless that is zero. Its sugar is its degree.
    pub fn pack(
        arithmetic: &A,
        packing: &Packing,
        polynomial: &Polynomial<A::Field>,
        control: &Control,
    ) -> Result<Option<Self>> {
        let mut monomials = Vec::with_capacity(polynomial.len() * packing.words());
        for monomial in polynomial.support().iter() {
            packing.pack_view(monomial, &mut monomials)?;
        }
        let degree = monomials.chunks_exact(packing.words()).map(|monomial| packing.degree(monomial)).max();
        let coefficients = arithmetic.import(polynomial.coefficients(), control)?;
        Ok(degree.map(|sugar| Element { coefficients, monomials, sugar }))
    }

    /// The monic multiple of a normalized element.
    pub fn unpack(
        &self,
        arithmetic: &A,
        packing: &Packing,
        ring: &PolyRing<A::Field>,
        control: &Control,
    ) -> Result<Polynomial<A::Field>> {
        let mut monomials = MonomialList::with_capacity(ring.arity(), self.len());
        for monomial in self.monomials.chunks_exact(packing.words()) {
            packing.unpack_onto(monomial, &mut monomials);
        }
        Ok(Polynomial::from_list(ring, arithmetic.export(&self.coefficients, control)?, monomials))
    }

    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    pub fn lead(&self, packing: &Packing) -> &[u64] {
        &self.monomials[..packing.words()]
    }

    /// The largest monomial that divides it, without its degree.
    pub fn content(&self, packing: &Packing) -> Packed {
        let mut content = packing.without_degree(self.lead(packing));
        for monomial in self.monomials.chunks_exact(packing.words()).rev() {
            content
                .iter_mut()
                .zip(monomial)
                .enumerate()
                .for_each(|(index, (word, &other))| *word -= packing.excess(index, *word, other));
            if content.iter().all(|&word| word == 0) {
                break;
            }
        }
        content
    }

    pub fn bytes(&self, arithmetic: &A) -> usize {
        let digits: usize = self.coefficients.iter().map(|coefficient| arithmetic.heap_size(coefficient)).sum();
        size_of::<Self>() + size_of_val(&self.coefficients[..]) + size_of_val(&self.monomials[..]) + digits
    }

    /// The same with the allocator's overhead, and with its places in the lists of [`Reducers`].
    pub fn footprint(&self, arithmetic: &A) -> usize {
        let digits: usize = self.coefficients.iter().map(|coefficient| owned(arithmetic.heap_size(coefficient))).sum();
        let places = 2 * size_of::<(Arc<Self>, usize, Packed)>();
        block(size_of::<Self>()) + allocated(&self.coefficients) + allocated(&self.monomials) + digits + places
    }
}

/// Normalized elements, numbered as their leads are.
pub(super) struct Reducers<'a, A: Arithmetic> {
    pub elements: Vec<Arc<Element<A>>>,
    pub leads: Leads<'a>,
    /// The size of each element in bytes.
    pub weights: Vec<usize>,
    /// The largest monomial that divides each element, without its degree.
    pub contents: Vec<Packed>,
}

impl<'a, A: Arithmetic> Reducers<'a, A> {
    pub fn new(packing: &'a Packing) -> Self {
        Reducers { elements: Vec::new(), leads: Leads::new(packing), weights: Vec::new(), contents: Vec::new() }
    }
}
