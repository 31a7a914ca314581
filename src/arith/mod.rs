//! Integer arithmetic that the rest of the crate stands on.

mod crt;
mod denominator;
mod farey;
mod gcd;
mod primality;
mod random;
mod word;

pub(crate) use crt::Crt;
pub(crate) use denominator::fractions;
pub(crate) use farey::reconstruct;
pub(crate) use gcd::{fraction, gcd, lcm};
pub(crate) use primality::is_probable_prime;
pub(crate) use random::Rng;
pub(crate) use word::{Residues, inv_mod, is_prime, mul_mod, residue};
