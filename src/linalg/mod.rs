//! Row echelon forms of the matrices that F4 builds. Nothing here knows of monomials.
//!
//! A [`Matrix`] is in the A B / C D form of Faugère and Lachartre: *reducers* (A B) have distinct leading columns, and
//! *targets* (C D) are reduced by them. What remains of D is then brought to reduced echelon form. The glossary in
//! `docs/architecture.md` has a picture.
//!
//! Each part uses only those above it:
//!
//! | part | job |
//! |---|---|
//! | `scalar` | Arithmetic on one coefficient at a time. |
//! | `kernel` | The inner loops, on a vector of coefficients at a time, and products of dense matrices. |
//! | `matrix` | Rows, layouts and parts of them. |
//! | `eliminator` | Elimination, and the choice of a regime and a kernel for it. |
//! | `codec` | From a field to the scalar that stands for it. |

mod codec;
mod eliminator;
mod kernel;
mod matrix;
mod scalar;

pub(crate) use codec::{Codec, Job, OwnElements, Scalars, SharedElements, dispatch};
pub(crate) use eliminator::{
    Randomizer, Regime, Scalar, bits, combinations, echelonize, exact_quotients, fingerprints, independent, one_sided,
    remainders, scout, sparse_work, useful,
};
pub(crate) use kernel::{DenseRow, Multiplier, Primes, ones};
pub(crate) use matrix::{Layout, Matrix, NONE, Row, SparseRow};
pub(crate) use scalar::{Arithmetic, Small, Wide};
