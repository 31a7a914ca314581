//! The solutions of systems: real ones over Q, and points over a prime field.

mod ball;
mod check;
mod image;
mod isolate;
mod parametrization;
mod points;
mod real;
mod refine;

pub(crate) use image::parametrization_image;
pub use parametrization::Parametrization;
pub(crate) use parametrization::{line, linear_form};
pub(crate) use points::{by_substitution, by_trial};
pub use real::RealSolution;
