//! Bases of ideals whose generators have at most two terms.

use super::{Output, buchberger};
use crate::control::Control;
use crate::error::Result;
use crate::poly::{PolyRing, Polynomial};
use crate::ring::Field;

/// The reduced basis. Elements in which one of the first `eliminated` variables occurs may be left out.
///
/// Under `weights`, if there are any, each generator is homogeneous.
pub(crate) fn basis<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    _weights: Option<&[u32]>,
    _eliminated: usize,
    control: &Control,
) -> Result<Output<F>> {
    buchberger::basis(ring, generators, control)
}
