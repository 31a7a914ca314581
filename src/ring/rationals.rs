//! The rational numbers.

use std::fmt;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::{Field, Ring};

/// The field Q. Elements are [`BigRational`]s.
///
/// ```
/// use escalier::{Rationals, Ring};
///
/// let third = Rationals.inv(&Rationals.integer(&3.into())).unwrap();
/// assert_eq!(third.to_string(), "1/3");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rationals;

impl Ring for Rationals {
    type Elem = BigRational;

    fn zero(&self) -> BigRational {
        BigRational::zero()
    }

    fn one(&self) -> BigRational {
        BigRational::one()
    }

    fn integer(&self, n: &BigInt) -> BigRational {
        BigRational::from_integer(n.clone())
    }

    fn add(&self, a: &BigRational, b: &BigRational) -> BigRational {
        if a.is_integer() && b.is_integer() { BigRational::from_integer(a.numer() + b.numer()) } else { a + b }
    }

    fn neg(&self, a: &BigRational) -> BigRational {
        -a
    }

    fn mul(&self, a: &BigRational, b: &BigRational) -> BigRational {
        if a.is_integer() && b.is_integer() { BigRational::from_integer(a.numer() * b.numer()) } else { a * b }
    }

    fn inv(&self, a: &BigRational) -> Option<BigRational> {
        (!a.is_zero()).then(|| a.recip())
    }

    fn characteristic(&self) -> BigUint {
        BigUint::zero()
    }

    fn write(&self, a: &BigRational, out: &mut dyn fmt::Write) -> fmt::Result {
        write!(out, "{a}")
    }

    fn is_zero(&self, a: &BigRational) -> bool {
        a.is_zero()
    }

    fn heap_size(&self, a: &BigRational) -> usize {
        ((a.numer().bits() + a.denom().bits()) / 8) as usize
    }
}

impl Field for Rationals {}
