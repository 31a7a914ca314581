//! The memory that polynomials take, for the ledger.

use crate::control::{block, owned};
use crate::poly::{PolyRing, Polynomial};
use crate::ring::Ring;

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
pub(crate) fn of_unshared<R: Ring>(ring: &PolyRing<R>, terms: usize) -> usize {
    let counts_and_vector = block(2 * size_of::<usize>() + size_of::<Vec<u32>>());
    let exponents = block(terms.saturating_mul(ring.arity() * size_of::<u32>()));
    size_of::<Polynomial<R>>() + block(terms * size_of::<R::Elem>()) + counts_and_vector + exponents
}

/// The bytes of copies of `polynomials` that each have their own exponents, as after a change of ring.
pub(crate) fn of_copies<'a, R: Ring>(polynomials: impl IntoIterator<Item = &'a Polynomial<R>>) -> usize {
    polynomials.into_iter().map(|f| of_unshared(f.ring(), f.len()) + digits(f)).sum()
}

/// The bytes of `polynomials` without their exponents, which is what clones of them take.
pub(crate) fn of_clones<'a, R: Ring>(polynomials: impl IntoIterator<Item = &'a Polynomial<R>>) -> usize {
    polynomials.into_iter().map(|f| of_picked::<R>(f.len()) + digits(f)).sum()
}

/// The bytes of `polynomials`. Exponents that several share count once.
pub(crate) fn of<'a, R: Ring>(polynomials: impl IntoIterator<Item = &'a Polynomial<R>>) -> usize {
    let mut bytes = 0;
    // The addresses between which each polynomial's exponents lie. Those of a shared list overlap.
    let mut spans = Vec::new();
    for f in polynomials {
        bytes += of_clones([f]);
        if let Some(last) = f.len().checked_sub(1) {
            let mut starts = [0, last.min(1), last].map(|term| f.monomial(term).as_ptr().addr());
            starts.sort_unstable();
            spans.push((starts[0], starts[2] + size_of_val(f.monomial(0))));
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
