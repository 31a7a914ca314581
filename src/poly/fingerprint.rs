//! Feeds polynomials over any ring to a hasher, so that random choices can depend on them.

use std::hash::{Hash, Hasher};

use super::Polynomial;
use crate::ring::Ring;

pub(crate) fn fingerprint<R: Ring>(polynomials: &[Polynomial<R>], hasher: &mut impl Hasher) {
    for polynomial in polynomials {
        polynomial.len().hash(hasher);
        for (coefficient, monomial) in polynomial.terms() {
            fingerprint_monomial(monomial, hasher);
            polynomial.ring().base().fingerprint_element(coefficient, hasher);
        }
    }
}

fn fingerprint_monomial(monomial: &[u32], hasher: &mut impl Hasher) {
    for (variable, &exponent) in monomial.iter().enumerate() {
        if exponent > 0 {
            hasher.write_u64((variable as u64) << 32 | u64::from(exponent));
        }
    }
    // No factor gives this word, so it ends the monomial.
    hasher.write_u64(0);
}
