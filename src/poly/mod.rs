//! Polynomial rings and their elements.

mod polynomial;
mod ring;

pub use polynomial::Polynomial;
pub use ring::PolyRing;
