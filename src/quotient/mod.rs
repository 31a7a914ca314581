//! The quotient by a zero-dimensional ideal as a vector space, and the changes of order that linear algebra gives.

mod chains;
mod fglm;
mod invariants;
mod krylov;
mod staircase;
mod trace;

pub(crate) use fglm::change_order;
pub(crate) use invariants::dimension_and_degree;
pub(crate) use krylov::{PowerSequences, power_sequences, sequences_of};
pub(crate) use staircase::{Product, Products, Staircase, is_zero_dimensional};
pub(crate) use trace::ProductTrace;
