//! The rational numbers.

use std::fmt;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::{Field, Kind, Ring};
use crate::arith::{cofactors, fraction};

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
    const KIND: Kind = Kind::Rational;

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
        if a.is_integer() && b.is_integer() {
            return BigRational::from_integer(a.numer() + b.numer());
        }
        // Henrici's sum: only the common part of the denominators can cancel.
        let (left, right) = cofactors(a.denom(), b.denom());
        let (top, bottom) = fraction(&(a.numer() * &right + b.numer() * &left), &(a.denom() / &left)).into_raw();
        if top.is_zero() { BigRational::zero() } else { BigRational::new_raw(top, bottom * left * right) }
    }

    fn neg(&self, a: &BigRational) -> BigRational {
        -a
    }

    fn mul(&self, a: &BigRational, b: &BigRational) -> BigRational {
        if a.is_integer() && b.is_integer() {
            return BigRational::from_integer(a.numer() * b.numer());
        }
        let (left, right) = (cofactors(a.numer(), b.denom()), cofactors(b.numer(), a.denom()));
        BigRational::new_raw(left.0 * right.0, left.1 * right.1)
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
