//! The rational numbers.

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::algebra::ring::{Field, Ring};
use crate::algebra::tuned::{Tuned, built_in};
use crate::base::arith::{cofactors, fraction};
use crate::base::error::{Error, Result};

/// The field Q. Elements are [`BigRational`]s.
///
/// Callers may hand in fractions that are not in lowest terms; results always are. Arithmetic on a fraction whose
/// denominator is zero gives `1/0`, and every operation that can fail refuses a polynomial that holds it.
///
/// ```
/// use escalier::{Rationals, Ring};
///
/// let third = Rationals.inv(&Rationals.integer(&3.into())).unwrap();
/// assert_eq!(third.to_string(), "1/3");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rationals;

fn is_undefined(a: &BigRational) -> bool {
    a.denom().is_zero()
}

fn undefined() -> BigRational {
    BigRational::new_raw(BigInt::one(), BigInt::ZERO)
}

fn lowest_terms(a: &BigRational) -> Cow<'_, BigRational> {
    if a.is_integer() {
        Cow::Borrowed(a)
    } else if is_undefined(a) {
        Cow::Owned(undefined())
    } else {
        Cow::Owned(fraction(a.numer(), a.denom()))
    }
}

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
        self.add_canonical(&lowest_terms(a), &lowest_terms(b))
    }

    fn neg(&self, a: &BigRational) -> BigRational {
        self.neg_canonical(&lowest_terms(a))
    }

    fn sub(&self, a: &BigRational, b: &BigRational) -> BigRational {
        self.add_canonical(&lowest_terms(a), &self.neg(b))
    }

    fn mul(&self, a: &BigRational, b: &BigRational) -> BigRational {
        self.mul_canonical(&lowest_terms(a), &lowest_terms(b))
    }

    fn inv(&self, a: &BigRational) -> Option<BigRational> {
        (!a.is_zero() && !is_undefined(a)).then(|| lowest_terms(a).recip())
    }

    fn characteristic(&self) -> BigUint {
        BigUint::zero()
    }

    fn write(&self, a: &BigRational, out: &mut dyn fmt::Write) -> fmt::Result {
        self.write_canonical(&lowest_terms(a), out)
    }

    fn is_zero(&self, a: &BigRational) -> bool {
        a.is_zero() && !is_undefined(a)
    }

    fn heap_size(&self, a: &BigRational) -> usize {
        ((a.numer().bits() + a.denom().bits()) / 8) as usize
    }

    #[inline]
    fn tuned(&self) -> impl Tuned<Self> {
        self
    }
}

impl Field for Rationals {}

impl Tuned<Rationals> for &Rationals {
    built_in!(Rationals: Rational => rationals);

    fn add_canonical(&self, a: &BigRational, b: &BigRational) -> BigRational {
        if a.is_integer() && b.is_integer() {
            return BigRational::from_integer(a.numer() + b.numer());
        }
        if is_undefined(a) || is_undefined(b) {
            return undefined();
        }
        // Henrici's sum: only the common part of the denominators can cancel.
        let (left, right) = cofactors(a.denom(), b.denom());
        let (top, bottom) = fraction(&(a.numer() * &right + b.numer() * &left), &(a.denom() / &left)).into_raw();
        if top.is_zero() { BigRational::zero() } else { BigRational::new_raw(top, bottom * left * right) }
    }

    fn neg_canonical(&self, a: &BigRational) -> BigRational {
        if is_undefined(a) { undefined() } else { -a }
    }

    fn mul_canonical(&self, a: &BigRational, b: &BigRational) -> BigRational {
        if a.is_integer() && b.is_integer() {
            return BigRational::from_integer(a.numer() * b.numer());
        }
        if is_undefined(a) || is_undefined(b) {
            return undefined();
        }
        let (left, right) = (cofactors(a.numer(), b.denom()), cofactors(b.numer(), a.denom()));
        BigRational::new_raw(left.0 * right.0, left.1 * right.1)
    }

    fn write_canonical(&self, a: &BigRational, out: &mut dyn fmt::Write) -> fmt::Result {
        crate::base::arith::write_fraction(a, out)
    }

    #[inline]
    fn require_sound(&self, a: &BigRational) -> Result<()> {
        if is_undefined(a) { Err(Error::input("a fraction has the denominator zero")) } else { Ok(()) }
    }

    #[inline]
    fn as_big_rational<'a>(&self, a: &'a BigRational) -> Option<&'a BigRational> {
        Some(a)
    }

    fn rational_quotient(&self, top: &BigInt, bottom: &BigInt) -> Option<BigRational> {
        Some(fraction(top, bottom))
    }

    fn fingerprint_element(&self, a: &BigRational, hasher: &mut impl Hasher) {
        (a.numer(), a.denom()).hash(hasher);
    }
}
