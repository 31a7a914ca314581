#![doc = include_str!("../README.md")]

mod arith;
mod config;
mod control;
mod engine;
mod error;
mod ideal;
mod linalg;
mod modular;
mod monomial;
mod poly;
mod ring;
pub mod systems;
mod text;

pub use config::{CancelToken, Config, Engine, Progress, Strategy};
pub use engine::Check;
pub use error::{Error, ErrorKind, Result};
pub use ideal::{Basis, Ideal, Trace};
pub use monomial::{MonomialOrder, Order};
pub use num_bigint::{BigInt, BigUint};
pub use num_rational::BigRational;
pub use poly::{PolyRing, Polynomial};
pub use ring::{Field, PrimeField, Rationals, Ring};
pub use text::System;
