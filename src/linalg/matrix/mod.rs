//! Matrices, their rows and their parts.

mod layout;
mod parts;
mod sparse_row;
mod transpose;

pub(super) use layout::{COLUMNS_IN_LINE, TailLength};
pub(crate) use layout::{Layout, Matrix, NONE, Row};
pub(crate) use sparse_row::SparseRow;
