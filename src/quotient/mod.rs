//! The quotient by a zero-dimensional ideal as a vector space, and the changes of order that linear algebra gives.

mod fglm;
mod invariants;
mod krylov;
mod staircase;

pub(crate) use fglm::change_order;
pub(crate) use invariants::dimension_and_degree;
pub(crate) use krylov::{PowerSequences, power_sequences};
use staircase::{Product, Products};
pub(crate) use staircase::{Staircase, is_zero_dimensional};
