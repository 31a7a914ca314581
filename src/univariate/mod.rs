//! Dense polynomials in one variable over a field.

mod dense;
mod extension;
mod recurrence;
mod splitting;

pub(crate) use dense::{Dense, UnivariateRing};
pub(crate) use extension::{Extension, random_element};
pub(crate) use splitting::Degrees;
