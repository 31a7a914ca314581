//! Chooses how a basis is computed.

use super::Basis;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::poly::{PolyRing, Polynomial};
use crate::ring::Field;

pub(crate) fn basis<F: Field>(
    _ring: &PolyRing<F>,
    _generators: &[Polynomial<F>],
    control: &Control,
) -> Result<Basis<F>> {
    control.check()?;
    Err(Error::input("no engine is available"))
}
