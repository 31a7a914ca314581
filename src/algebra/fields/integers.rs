//! The integers.

use std::fmt;

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use crate::algebra::ring::Ring;

/// The ring Z. Elements are [`BigInt`]s. It is no field, so ideals over it are taken over [`Rationals`](crate::Rationals).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Integers;

impl Ring for Integers {
    type Elem = BigInt;

    fn zero(&self) -> BigInt {
        BigInt::ZERO
    }

    fn one(&self) -> BigInt {
        BigInt::one()
    }

    fn integer(&self, n: &BigInt) -> BigInt {
        n.clone()
    }

    fn add(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a + b
    }

    fn neg(&self, a: &BigInt) -> BigInt {
        -a
    }

    fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a * b
    }

    fn inv(&self, a: &BigInt) -> Option<BigInt> {
        a.magnitude().is_one().then(|| a.clone())
    }

    fn characteristic(&self) -> BigUint {
        BigUint::ZERO
    }

    fn write(&self, a: &BigInt, out: &mut dyn fmt::Write) -> fmt::Result {
        write!(out, "{a}")
    }

    fn heap_size(&self, a: &BigInt) -> usize {
        a.bits() as usize / 8
    }
}
