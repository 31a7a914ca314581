//! Feeds polynomials over any ring to a hasher, so that random choices can depend on them.

use std::hash::{Hash, Hasher};

use num_rational::BigRational;

use super::Polynomial;
use crate::ring::{Residue, Ring, downcast};

pub(crate) fn fingerprint<R: Ring>(polynomials: &[Polynomial<R>], hasher: &mut impl Hasher) {
    for polynomial in polynomials {
        polynomial.len().hash(hasher);
        for (coefficient, monomial) in polynomial.terms() {
            for (variable, &exponent) in monomial.iter().enumerate() {
                if exponent > 0 {
                    hasher.write_u64((variable as u64) << 32 | u64::from(exponent));
                }
            }
            // No factor gives this word, so it ends the monomial.
            hasher.write_u64(0);
            if let Some(word) = downcast::<u64>(coefficient) {
                word.hash(hasher);
            } else if let Some(fraction) = downcast::<BigRational>(coefficient) {
                (fraction.numer(), fraction.denom()).hash(hasher);
            } else if let Some(residue) = downcast::<Residue>(coefficient) {
                residue.hash(hasher);
            } else {
                format!("{coefficient:?}").hash(hasher);
            }
        }
    }
}
