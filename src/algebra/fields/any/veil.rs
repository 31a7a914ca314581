//! Polynomials on their way to a hidden field, and back. Both sides share their monomials.

use super::{AnyElement, AnyField};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Ring;

/// Rewrites rings and polynomials over `A` as the same ones over `B`.
#[derive(Clone)]
pub(crate) struct Translation<A: Ring, B: Ring> {
    /// The ring that most polynomials are bound for.
    usual: PolyRing<B>,
    element: fn(A::Elem) -> B::Elem,
}

impl<A: Ring, B: Ring> Translation<A, B> {
    pub fn ring(&self, ring: &PolyRing<A>) -> PolyRing<B> {
        if self.usual.shares_monomials_with(ring) {
            self.usual.clone()
        } else {
            ring.with_base(self.usual.base().clone())
        }
    }

    pub fn elements(&self, elements: Vec<A::Elem>) -> Vec<B::Elem> {
        let mut translated = Vec::with_capacity(elements.len());
        for a in elements {
            translated.push((self.element)(a));
        }
        translated
    }

    #[inline(never)]
    pub fn polynomial(&self, f: Polynomial<A>) -> Polynomial<B> {
        let ring = self.ring(f.ring());
        f.into_ring(ring, |coefficients| self.elements(coefficients))
    }

    /// Each is given up before the next is made, so a long basis is never there twice.
    #[inline(never)]
    pub fn polynomials(&self, polynomials: Vec<Polynomial<A>>) -> Vec<Polynomial<B>> {
        let mut translated = Vec::with_capacity(polynomials.len());
        for f in polynomials {
            translated.push(self.polynomial(f));
        }
        translated
    }

    #[inline(never)]
    pub fn copies(&self, polynomials: &[Polynomial<A>]) -> Vec<Polynomial<B>> {
        let mut translated = Vec::with_capacity(polynomials.len());
        for f in polynomials {
            translated.push(self.polynomial(f.clone()));
        }
        translated
    }

    /// The same translation for polynomials that mostly lie in `ring`.
    pub fn within(&self, ring: &PolyRing<A>) -> Self {
        Translation { usual: self.ring(ring), element: self.element }
    }
}

/// Both ways between a ring over `R` and that over the field which hides it.
#[derive(Clone)]
pub(crate) struct Veil<R: Ring> {
    pub hide: Translation<R, AnyField>,
    pub reveal: Translation<AnyField, R>,
}

impl<R: Ring> Veil<R> {
    /// `hidden` stands for the base of `ring`.
    pub fn new(ring: &PolyRing<R>, hidden: AnyField) -> Self {
        Veil {
            hide: Translation { usual: ring.with_base(hidden), element: AnyElement::hide },
            reveal: Translation { usual: ring.clone(), element: AnyElement::reveal },
        }
    }

    /// Hides a user's polynomials, which may lie over another field. Such a one stays a stranger to [`ring`](Self::ring).
    pub fn hide_foreign(&self, polynomials: &[Polynomial<R>]) -> Vec<Polynomial<AnyField>> {
        let mut hidden = Vec::with_capacity(polynomials.len());
        for f in polynomials {
            let field = f.ring().base();
            let own =
                if field == self.reveal.usual.base() { self.ring().base().clone() } else { AnyField::of_ring(field) };
            hidden.push(Veil::new(f.ring(), own).hide.polynomial(f.clone()));
        }
        hidden
    }

    /// The ring over the hidden field.
    pub fn ring(&self) -> &PolyRing<AnyField> {
        &self.hide.usual
    }
}
