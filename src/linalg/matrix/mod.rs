//! Matrices, their rows and their parts.

mod layout;
mod parts;
mod shared_held;
mod sparse_row;
mod tails;
mod transpose;

pub(super) use layout::{COLUMNS_IN_LINE, TailLength};
pub(crate) use layout::{Layout, Matrix, NONE, Row};
pub(super) use parts::restricted;
pub(super) use shared_held::SharedHeld;
pub(crate) use sparse_row::SparseRow;
pub(super) use tails::{Copier, NewTails};
pub(super) use transpose::transposed;
