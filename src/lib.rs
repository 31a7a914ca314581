#![doc = include_str!("../README.md")]

mod arith;
mod config;
mod control;
mod engine;
mod error;
mod ideal;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod linalg;
mod modular;
mod monomial;
mod poly;
mod quotient;
mod ring;
mod solve;
pub mod systems;
mod text;

pub use config::{CancelToken, Config, Engine, Progress, Strategy};
pub use engine::Check;
pub use error::{Error, ErrorKind, Result};
pub use ideal::{Basis, HilbertSeries, Ideal, Trace};
pub use monomial::{MonomialOrder, Order};
pub use num_bigint::{BigInt, BigUint};
pub use num_rational::BigRational;
pub use poly::{PolyRing, Polynomial};
pub use ring::{BigPrimeField, Field, PrimeField, Rationals, Residue, Ring};
pub use solve::{Parametrization, RealSolution};
pub use text::System;
