//! The solutions of systems: real and complex ones over Q, and points over a finite field.
//!
//! | modules | job |
//! |---|---|
//! | [`separation`], [`forms`], [`survey`] | The search for a linear form that separates the solutions. |
//! | [`image`], [`ending`] | The parametrization by that form, modulo a prime. |
//! | [`parametrization`], [`check`] | The lifted one, and its checks. |
//! | [`real`], [`isolate`], [`refine`] | Real solutions, in boxes. |
//! | [`complex`], [`aberth`], [`disc`] | Complex ones, in discs. |
//! | [`points`] | The points over a finite field, from a basis. |
//!
//! The other modules are the arithmetic that these stand on.

mod aberth;
mod ball;
mod characteristic;
mod check;
mod complex;
mod disc;
mod ending;
mod forms;
mod horner;
mod image;
mod integers;
mod isolate;
mod parametrization;
mod points;
mod real;
mod refine;
#[cfg(feature = "serde")]
mod saved;
mod separation;
mod shared;
mod substitute;
mod survey;
mod wide;

pub(crate) use characteristic::characteristic_polynomial;
pub use complex::ComplexSolution;
pub(crate) use image::Position;
pub use parametrization::Parametrization;
pub(crate) use parametrization::{line, linear_form};
pub(crate) use points::{by_eliminant, by_substitution, by_trial};
pub use real::RealSolution;
pub(crate) use separation::Separation;
use survey::Survey;
