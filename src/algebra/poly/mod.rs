//! Polynomial rings and their elements.

mod arithmetic;
mod division;
mod fingerprint;
mod homogenize;
mod maps;
mod name;
mod operators;
mod polynomial;
mod products;
mod ring;
mod squarefree;
mod support;
mod variables;

pub(crate) use fingerprint::fingerprint;
pub(crate) use name::{indices_length, name_length, ring_name};
pub use polynomial::Polynomial;
pub(crate) use polynomial::{sort_by_lead, split_minimal};
pub use ring::PolyRing;
pub(crate) use squarefree::{GcdDomain, musser};
pub(crate) use support::Support;
