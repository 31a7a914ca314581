//! The solutions of systems: real and complex ones over Q, and points over a prime field.

mod aberth;
mod ball;
mod characteristic;
mod check;
mod complex;
mod disc;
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
mod shared;
mod substitute;
mod survey;
mod wide;

pub(crate) use characteristic::characteristic_polynomial;
pub use complex::ComplexSolution;
pub(crate) use image::{Form, ImageTrace, Position, parametrization_image};
pub use parametrization::Parametrization;
pub(crate) use parametrization::{line, linear_form};
pub(crate) use points::{by_eliminant, by_substitution, by_trial};
pub use real::RealSolution;
pub(crate) use survey::Survey;
