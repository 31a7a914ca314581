//! The solutions of systems: real ones over Q, and points over a prime field.

mod ball;
mod isolate;
mod parametrization;
mod points;
mod real;
mod refine;

pub use parametrization::Parametrization;
pub use real::RealSolution;
