//! Integer arithmetic that the rest of the crate stands on.

mod crt;
mod decimal;
mod denominator;
mod euclid;
mod farey;
mod gcd;
mod montgomery;
mod primality;
mod random;
mod remainders;
mod simultaneous;
mod sum;
mod word;
mod work;

pub(crate) use crt::Crt;
pub(crate) use decimal::write_fraction;
pub(crate) use denominator::{cleared, fractions};
pub(crate) use farey::{least_residue, reconstruct};
pub(crate) use gcd::{cofactors, content, fraction, from_words, gcd};
pub(crate) use montgomery::{Columns, Montgomery};
pub(crate) use primality::is_probable_prime;
pub(crate) use random::Rng;
pub(crate) use remainders::ProductTree;
pub(crate) use simultaneous::{FRACTIONS, Simultaneous};
pub(crate) use sum::ProductSum;
pub(crate) use word::{Residues, inv_mod, is_prime, mul_mod, pow_mod, residue, word_inverse};
pub(crate) use work::{division_work, gcd_work, product_work};
