//! Chooses how a basis is computed.

use super::Basis;
use crate::control::Control;
use crate::engine::buchberger;
use crate::error::Result;
use crate::poly::{PolyRing, Polynomial};
use crate::ring::Field;

pub(crate) fn basis<F: Field>(ring: &PolyRing<F>, generators: &[Polynomial<F>], control: &Control) -> Result<Basis<F>> {
    Ok(Basis::new(ring, buchberger::basis(ring, generators, control)?))
}
