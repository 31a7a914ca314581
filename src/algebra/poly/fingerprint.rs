//! Feeds polynomials over any ring to a hasher, so that random choices can depend on them.

use std::hash::{Hash, Hasher};

use super::Polynomial;
use crate::algebra::monomial::MonomialView;
use crate::algebra::ring::Ring;
use crate::algebra::tuned::Tuned;

pub(crate) fn fingerprint<R: Ring>(polynomials: &[Polynomial<R>], hasher: &mut impl Hasher) {
    for polynomial in polynomials {
        polynomial.len().hash(hasher);
        for (coefficient, monomial) in polynomial.stored_terms() {
            fingerprint_monomial(monomial, hasher);
            polynomial.ring().base().tuned().fingerprint_element(coefficient, hasher);
        }
    }
}

fn fingerprint_monomial(monomial: MonomialView, hasher: &mut impl Hasher) {
    for (variable, exponent) in monomial.factors() {
        hasher.write_u64(u64::from(variable) << 32 | u64::from(exponent));
    }
    // No factor gives this word, so it ends the monomial.
    hasher.write_u64(0);
}
