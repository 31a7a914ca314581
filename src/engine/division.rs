//! Remainders by a basis, in the field's own arithmetic.
//!
//! Here a basis is sorted and has no lead that divides another, and all polynomials are nonzero.

use super::{f4, sparse};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, inverse};
use crate::base::control::Control;
use crate::base::error::Result;

/// The remainders term by term, if that suits them better than a matrix.
pub(crate) fn without_matrix<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    targets: &[Polynomial<F>],
    control: &Control,
) -> Result<Option<Vec<Polynomial<F>>>> {
    if targets.is_empty() {
        return Ok(Some(Vec::new()));
    }
    sparse::suits(ring, basis, targets).then(|| sparse::remainders(ring, basis, targets, control)).transpose()
}

pub(crate) fn remainders<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    targets: &[Polynomial<F>],
    control: &Control,
) -> Result<Vec<Polynomial<F>>> {
    match without_matrix(ring, basis, targets, control)? {
        Some(remainders) => Ok(remainders),
        None => f4::normal_forms(ring, basis, targets, control)?.into_iter().map(Polynomial::sound).collect(),
    }
}

/// Whether all remainders are zero, by one matrix.
pub(crate) fn reduce_to_zero<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    targets: &[Polynomial<F>],
    control: &Control,
) -> Result<bool> {
    let forms = f4::normal_forms(ring, basis, targets, control)?;
    let Some((lead, _)) = forms.iter().find_map(Polynomial::leading_term) else { return Ok(true) };
    // A spoilt coefficient may stand for zero; one that has an inverse does not.
    inverse(ring.base(), lead)?;
    Ok(false)
}
