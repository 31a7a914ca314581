//! The memory that polynomials take, for the ledger.

use crate::algebra::fields::AnyField;
use crate::algebra::monomial::MonomialList;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Ring;
use crate::base::control::{block, owned};

/// The bytes of some coefficients, with what they own.
pub(crate) fn of_coefficients<R: Ring>(base: &R, coefficients: &[R::Elem]) -> usize {
    let digits: usize = coefficients.iter().map(|coefficient| owned(base.heap_size(coefficient))).sum();
    block(size_of_val(coefficients)) + digits
}

/// The bytes of a polynomial that picks its monomials from a shared list, without what its coefficients own.
pub(crate) fn of_picked<R: Ring>(terms: usize) -> usize {
    size_of::<Polynomial<R>>() + block(terms * size_of::<R::Elem>()) + block(terms * size_of::<u32>())
}

/// The bytes of a polynomial that has its own exponents, without what its coefficients own.
///
/// In a ring of many variables this is an estimate, for terms with few factors.
pub(crate) fn of_unshared<R: Ring>(ring: &PolyRing<R>, terms: usize) -> usize {
    with_own_list(ring, terms, terms.saturating_mul(MonomialList::typical_bytes(ring.arity())))
}

fn with_own_list<R: Ring>(ring: &PolyRing<R>, terms: usize, monomial_bytes: usize) -> usize {
    let list = MonomialList::overhead(ring.arity()) + block(monomial_bytes);
    size_of::<Polynomial<R>>() + block(terms * size_of::<R::Elem>()) + list
}

/// The bytes of copies of `polynomials` that each have their own exponents, as after a change of ring.
pub(crate) fn of_copies<'a, R: Ring>(polynomials: impl IntoIterator<Item = &'a Polynomial<R>>) -> usize {
    polynomials.into_iter().map(|f| with_own_list(f.ring(), f.len(), f.support().bytes()) + digits(f)).sum()
}

/// The bytes of `polynomials` without their exponents, which is what clones of them take.
pub(crate) fn of_clones<'a, R: Ring>(polynomials: impl IntoIterator<Item = &'a Polynomial<R>>) -> usize {
    polynomials.into_iter().map(|f| of_picked::<R>(f.len()) + digits(f)).sum()
}

/// The bytes of copies of `polynomials` over the field that hides theirs.
pub(crate) fn of_hidden<R: Ring>(polynomials: &[Polynomial<R>]) -> usize {
    polynomials.iter().map(|f| of_picked::<AnyField>(f.len()) + digits(f)).sum()
}

/// The bytes of `polynomials`. Exponents that several share count once.
pub(crate) fn of<'a, R: Ring>(polynomials: impl IntoIterator<Item = &'a Polynomial<R>>) -> usize {
    let mut bytes = 0;
    // The addresses between which each polynomial's exponents lie. Those of a shared list overlap.
    let mut spans = Vec::new();
    for f in polynomials {
        bytes += of_clones([f]);
        if let Some(last) = f.len().checked_sub(1) {
            let places = [0, last.min(1), last].map(|term| f.support().get(term).addresses());
            let start = places.iter().fold(usize::MAX, |start, place| start.min(place.start));
            let end = places.iter().fold(0, |end, place| end.max(place.end));
            spans.push((start, end));
        }
    }
    spans.sort_unstable();
    let mut covered = 0;
    for (start, end) in spans {
        bytes += block(end.saturating_sub(start.max(covered)));
        covered = covered.max(end);
    }
    bytes
}

/// What the coefficients of `f` own.
fn digits<R: Ring>(f: &Polynomial<R>) -> usize {
    f.coefficients().iter().map(|coefficient| owned(f.ring().base().heap_size(coefficient))).sum()
}
