//! The solutions of systems: real ones over Q, and points over a prime field.

mod ball;
mod check;
mod forms;
mod image;
mod isolate;
mod parametrization;
mod points;
mod real;
mod refine;
mod survey;

pub(crate) use image::{Position, parametrization_image};
pub use parametrization::Parametrization;
pub(crate) use parametrization::{line, linear_form};
pub(crate) use points::{by_substitution, by_trial};
pub use real::RealSolution;
pub(crate) use survey::Survey;
