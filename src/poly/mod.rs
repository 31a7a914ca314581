//! Polynomial rings and their elements.

mod arithmetic;
mod division;
mod homogenize;
mod maps;
mod name;
mod polynomial;
mod ring;
mod splitting;
mod univariate;

pub(crate) use name::name_length;
pub use polynomial::Polynomial;
pub(crate) use polynomial::{sort_by_lead, split_minimal};
pub use ring::PolyRing;
pub(crate) use univariate::{Dense, Univariate};
