//! Elimination over GF(2). The reducers stay sparse: 512 targets, or combinations of them, are swept through them in
//! the bits of a line. Only what remains becomes a dense matrix.
//!
//! Here a tail is a set of bits, of which the lowest stands for the last column of the row's group. Those columns may
//! repeat and need not increase, as long as a reducer's all lie to the right of its lead.

mod bytes;
mod dense;
mod rows;

pub(super) use bytes::Packer;
#[cfg(feature = "internals")]
pub use dense::{BitMatrix, Form};
pub(crate) use rows::{BitRows, echelonize, one_sided};
