//! Chooses how a basis is computed.

use super::Basis;
use crate::config::Engine;
use crate::control::Control;
use crate::engine::{buchberger, f4};
use crate::error::Result;
use crate::poly::{PolyRing, Polynomial};
use crate::ring::Field;

pub(crate) fn basis<F: Field>(ring: &PolyRing<F>, generators: &[Polynomial<F>], control: &Control) -> Result<Basis<F>> {
    let output = match control.config.engine {
        Engine::Buchberger => buchberger::basis(ring, generators, control)?,
        Engine::Auto | Engine::F4 => f4::basis(ring, generators, control)?,
    };
    Ok(Basis::new(ring, output))
}
