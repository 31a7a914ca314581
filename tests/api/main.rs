//! The tests of the public API. They are one program, so that the generic code is compiled once.

#[path = "../common/mod.rs"]
mod common;

mod any_point;
mod architecture;
mod axioms;
mod boolean;
mod complex;
mod components;
mod control;
mod domains;
mod engines;
mod explain;
mod extensions;
mod factor;
mod faults;
mod fuzz;
mod ideals;
mod limits;
#[path = "../../examples/multiplier.rs"]
mod multiplier;
mod operators;
mod pasted;
mod polynomials;
mod primes;
#[cfg(feature = "ark-ff")]
#[path = "../../examples/r1cs.rs"]
mod r1cs;
mod rationals;
mod saving;
mod seeds;
#[cfg(feature = "serde")]
mod serial;
mod sharing;
mod solve;
mod sparse;
mod spoilt;
mod text;
mod traces;
