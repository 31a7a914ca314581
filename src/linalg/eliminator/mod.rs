//! Elimination.
//!
//! There are two regimes, chosen for each matrix by measuring a few of its rows: `sparse` takes one target at a time
//! and visits only what it touches, and `dense` takes many at once in the lanes of a kernel. Before either, scouting
//! may set aside the targets that would come to nothing.
//!
//! Each line uses only those above it:
//!
//! 1. `randomizer`, `relay`, `lists`, `interface`: what all eliminators share.
//! 2. `schedule`, `forms`: the waves of random combinations, and random linear forms.
//! 3. `sparse`, `dense`, `bits`: the eliminators.
//! 4. `choice`, `regime`: which of them takes a scalar and a matrix.
//! 5. `useful`, `scout`, `combinations`: questions that are answered by eliminating in other matrices.
//!
//! There are over a dozen scalars, so only what touches coefficients is generic. Each eliminator's course is compiled
//! once, and reaches the coefficients through a trait object, once for a row or a wave.

pub(crate) mod bits;
mod choice;
mod combinations;
mod dense;
mod forms;
mod interface;
#[allow(unsafe_code)]
mod lists;
mod randomizer;
mod regime;
mod relay;
mod schedule;
mod scout;
mod sparse;
#[cfg(test)]
mod tests;
mod useful;

pub(crate) use choice::Scalar;
pub(crate) use combinations::combinations;
pub(crate) use forms::fingerprints;
pub(crate) use randomizer::Randomizer;
pub(crate) use regime::{Regime, echelonize, one_sided, remainders, sparse_work};
pub(crate) use scout::scout;
pub(crate) use sparse::exact_quotients;
pub(crate) use useful::{independent, useful};
