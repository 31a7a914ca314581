//! Division and bases in many variables.

use super::{Output, buchberger};
use crate::control::Control;
use crate::error::Result;
use crate::poly::{PolyRing, Polynomial};
use crate::ring::Field;

/// The reduced basis.
pub(crate) fn basis<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    control: &Control,
) -> Result<Output<F>> {
    buchberger::basis(ring, generators, control)
}

/// The remainder of each of `targets` by `basis`, a Gröbner basis that is sorted but need not be reduced or monic.
pub(crate) fn remainders<F: Field>(
    _ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    targets: &[Polynomial<F>],
    control: &Control,
) -> Result<Vec<Polynomial<F>>> {
    targets.iter().map(|f| Ok(f.divide_under(basis, control)?.1)).collect()
}
