//! The size of the quotient, from the leads of a basis.

use num_bigint::BigUint;

use crate::control::Control;
use crate::error::Result;
use crate::monomial::Numerator;
use crate::poly::{PolyRing, Polynomial};
use crate::ring::Ring;

/// The dimension and the degree of the ideal of the leads, unless that is the unit ideal.
///
/// The dimension is that of the basis's own ideal. So is the degree, in dimension 0 or if the order compares total
/// degrees first.
pub(crate) fn dimension_and_degree<R: Ring>(
    ring: &PolyRing<R>,
    basis: &[Polynomial<R>],
    control: &Control,
) -> Result<Option<(usize, BigUint)>> {
    let numerator = Numerator::of(basis.iter().map(|f| f.monomial(0)), &|_| 1, control)?;
    let found = numerator.codimension_and_degree(control)?;
    Ok(found.map(|(codimension, degree)| (ring.arity() - codimension, degree)))
}
