//! What can be seen in a system without computing a basis, and the simplifications that it allows.
//!
//! Everything here costs time in proportion to the factors that occur, however many variables the ring has. The
//! analyses read only monomials, so they work on [`Supports`], and are the same code for every field.

mod blocks;
mod evaluation;
mod grading;
mod substitution;
mod supports;
mod triangular;

pub(crate) use blocks::{Block, blocks};
pub(crate) use grading::positive_grading;
pub(crate) use substitution::{Boldness, Substituted, has_harmless_definition, substitute};
pub(crate) use supports::Supports;
pub(crate) use triangular::Triangular;
