#![doc = include_str!("manual/front.md")]
#![cfg_attr(doc, doc = concat!("\n", include_str!("../docs/ratios.svg")))]

mod arith;
#[cfg(feature = "ark-ff")]
mod ark;
mod cluster;
mod components;
mod config;
mod control;
mod disk;
mod domains;
mod engine;
mod error;
mod factor;
mod galois;
mod ideal;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod interpolation;
mod linalg;
#[cfg(any(doc, doctest))]
pub mod manual;
mod modular;
mod monomial;
mod plan;
mod poly;
mod primes;
mod quotient;
mod ring;
mod search;
#[cfg(feature = "serde")]
mod serial;
mod solve;
mod sort;
mod storage;
mod structure;
pub mod systems;
mod text;
mod tuned;
mod univariate;

#[cfg(feature = "ark-ff")]
pub use ark::ArkField;
pub use cluster::{Job, Scheduler};
pub use components::{RealField, Restrictions, Verdict};
pub use config::{CancelToken, Config, Engine, Lifting, Progress, Strategy};
pub use domains::{AlgebraicNumber, Fraction, FractionField, Hybrid, HybridField, NumberField, PrimeProduct};
pub use engine::Check;
pub use error::{Error, ErrorKind, Limit, Result};
pub use galois::{GaloisElement, GaloisField};
pub use ideal::{Basis, HilbertSeries, Ideal, Trace, Trust};
pub use monomial::{MonomialOrder, Order};
pub use num_bigint::{BigInt, BigUint};
pub use num_rational::BigRational;
pub use poly::{PolyRing, Polynomial};
pub use ring::{BigPrimeField, Field, Integers, PrimeField, Rationals, Residue, Ring};
pub use solve::{ComplexSolution, Parametrization, RealSolution};
pub use text::System;
