#![doc = include_str!("manual/front.md")]
#![cfg_attr(doc, doc = concat!("\n", include_str!("../docs/ratios.svg")))]

// The nine parts. `docs/architecture.md` says which stands on which.
mod algebra;
mod base;
mod engine;
mod formats;
mod ideal;
mod lift;
mod linalg;
mod plan;
mod solve;

#[cfg(feature = "host")]
#[doc(hidden)]
pub mod host;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
#[cfg(any(doc, doctest))]
pub mod manual;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod program;

#[cfg(feature = "ark-ff")]
pub use algebra::fields::ArkField;
pub use algebra::fields::{
    AlgebraicNumber, BigPrimeField, Fraction, FractionField, GaloisElement, GaloisField, Hybrid, HybridField, Integers,
    NumberField, PrimeField, PrimeProduct, Rationals, Residue,
};
pub use algebra::monomial::{MonomialOrder, Order};
pub use algebra::poly::{PolyRing, Polynomial};
pub use algebra::ring::{Field, Ring};
pub use base::config::{CancelToken, Config, Engine, Lifting, Progress, Strategy};
pub use base::error::{Error, ErrorKind, Limit, Result};
pub use base::scheduler::{Job, Scheduler};
pub use engine::Check;
pub use formats::text::System;
pub use ideal::{Basis, HilbertSeries, Ideal, RealField, Restrictions, Trace, Trust, Verdict, systems};
pub use num_bigint::{BigInt, BigUint};
pub use num_rational::BigRational;
pub use solve::{ComplexSolution, Parametrization, RealSolution};
