//! Polynomial rings and their elements.

mod arithmetic;
mod division;
mod extension;
mod fingerprint;
mod homogenize;
mod maps;
mod name;
mod operators;
mod polynomial;
mod products;
mod ring;
mod splitting;
mod squarefree;
mod support;
mod univariate;
mod variables;

pub(crate) use extension::{Extension, random_element};
pub(crate) use fingerprint::fingerprint;
pub(crate) use name::name_length;
pub use polynomial::Polynomial;
pub(crate) use polynomial::{sort_by_lead, split_minimal};
pub use ring::PolyRing;
pub(crate) use splitting::Degrees;
pub(crate) use squarefree::{GcdDomain, musser};
pub(crate) use univariate::{Dense, UnivariateRing};
