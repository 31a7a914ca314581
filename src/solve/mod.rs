//! The solutions of systems: real ones over Q, and points over a prime field.

mod ball;
mod isolate;
mod parametrization;
mod points;
mod real;
mod refine;

pub use parametrization::Parametrization;
pub(crate) use parametrization::{line, linear_form, parametrization_image};
pub(crate) use points::{by_substitution, by_trial};
pub use real::RealSolution;
