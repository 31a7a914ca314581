//! The quotient by a zero-dimensional ideal as a vector space, and the changes of order that linear algebra gives.

mod chains;
mod fglm;
mod invariants;
mod krylov;
mod staircase;
mod trace;

pub(super) use fglm::Fglm;
pub(crate) use fglm::{by_dependencies, change_order, shape_basis};
pub(crate) use invariants::dimension_and_degree;
pub(super) use krylov::Krylov;
pub(crate) use krylov::{PowerSequences, sequences_of, shape_powers};
pub(crate) use staircase::{Product, Products, Staircase, is_zero_dimensional};
pub(crate) use trace::ProductTrace;

#[cfg(test)]
mod tests;
