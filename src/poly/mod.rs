//! Polynomial rings and their elements.

mod arithmetic;
mod division;
mod homogenize;
mod maps;
mod name;
mod polynomial;
mod ring;

pub(crate) use name::name_length;
pub use polynomial::Polynomial;
pub(crate) use polynomial::sort_by_lead;
pub use ring::PolyRing;
