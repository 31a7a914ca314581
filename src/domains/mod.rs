//! The further coefficient domains of Melenk, Möller and Neun (1988, 2.1 and 2.6).

mod double;
mod fractions;
mod hybrid;
mod numbers;
mod product;
mod wide;

pub use fractions::{Fraction, FractionField};
pub use hybrid::{Hybrid, HybridField};
pub use numbers::{AlgebraicNumber, NumberField};
pub use product::PrimeProduct;
