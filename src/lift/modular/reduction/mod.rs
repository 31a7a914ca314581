//! Exact reduction over Q by a known basis, a matrix at a time.
//!
//! The basis is sorted and has no lead that divides another, and all polynomials are nonzero.

pub(super) mod integers;
mod matrix;
pub(super) mod quotients;

use crate::algebra::fields::Rationals;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::base::control::Control;
use crate::base::error::Result;
pub(super) use matrix::IntegerMatrix;

/// An estimate of the work that one entry of the matrix takes for one target.
const ENTRY_WORK: usize = 20;

pub(super) type Poly = Polynomial<Rationals>;

/// Whether all of `polynomials` reduce to zero, and with `pairs` the S-polynomials of `basis` too.
pub(crate) fn reduce_to_zero(
    ring: &PolyRing<Rationals>,
    basis: &[Poly],
    polynomials: &[Poly],
    pairs: bool,
    control: &Control,
) -> Result<bool> {
    if polynomials.is_empty() && !pairs {
        return Ok(true);
    }
    IntegerMatrix::new(ring, basis, polynomials, pairs, control)?.vanishes(control)
}

/// The remainders of `polynomials`.
pub(crate) fn normal_forms(
    ring: &PolyRing<Rationals>,
    basis: &[Poly],
    polynomials: &[Poly],
    control: &Control,
) -> Result<Vec<Poly>> {
    let matrix = IntegerMatrix::new(ring, basis, polynomials, false, control)?;
    let (list, places) = &matrix.pattern.free;
    let mut forms = vec![ring.zero(); polynomials.len()];
    let lead = |source: usize| &polynomials[source - basis.len()].coefficients()[0];
    for (&target, row) in matrix.pattern.layout.targets.iter().zip(integers::remainders(&matrix, &lead, control)?) {
        let picks = row.columns.iter().map(|&column| places[column as usize]).collect();
        forms[matrix.source(target) - basis.len()] =
            Polynomial::from_shared(ring, row.coefficients, list.clone(), picks);
    }
    Ok(forms)
}
