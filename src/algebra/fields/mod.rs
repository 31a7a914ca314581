//! The built-in rings and fields. Beyond Z, Q and finite fields, they follow Melenk, Möller and Neun (1988, 2.1 and 2.6).

mod any;
#[cfg(feature = "ark-ff")]
mod ark;
mod big_prime;
mod fractions;
pub(crate) mod galois;
mod hybrid;
mod integers;
mod numbers;
mod prime;
mod product;
mod rationals;

pub use any::{AnyElement, AnyField};
pub(crate) use any::{Table, Translation, Veil, cast};
#[cfg(feature = "ark-ff")]
pub use ark::ArkField;
pub use big_prime::{BigPrimeField, Residue};
pub(crate) use big_prime::{Width, by_width};
pub use fractions::{Fraction, FractionField};
pub use galois::{GaloisElement, GaloisField};
pub use hybrid::{Hybrid, HybridField};
pub use integers::Integers;
pub use numbers::{AlgebraicNumber, NumberField};
pub use prime::PrimeField;
pub use product::PrimeProduct;
pub use rationals::Rationals;
