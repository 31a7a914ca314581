//! Integer arithmetic that the rest of the crate stands on.

mod gcd;
mod primality;
mod random;
mod word;

pub(crate) use gcd::fraction;
pub(crate) use primality::is_probable_prime;
pub(crate) use random::Rng;
pub(crate) use word::{inv_mod, is_prime, mul_mod, residue};
