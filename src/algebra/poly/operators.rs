//! Rust's operators on polynomials. They panic where the rings differ or an exponent overflows.

use std::borrow::Borrow;
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use num_bigint::{BigInt, BigUint};
use num_traits::Pow;

use super::{PolyRing, Polynomial};
use crate::algebra::ring::Ring;
use crate::algebra::tuned::Tuned;
use crate::base::control::Control;
use crate::base::error::Result;

/// The integers that may stand to the right of a polynomial.
///
/// With one implementation of each operator for them all, the type of `&x * 2` is known before that of the literal.
/// The left side allows no such implementation, so for the same reason it takes only one type.
pub trait Integer: Into<BigInt> {}

macro_rules! integers {
    ($($type:ty),*) => { $(impl Integer for $type {})* };
}

integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, BigInt, BigUint);

#[track_caller]
fn or_panic<T>(outcome: Result<T>) -> T {
    match outcome {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}

impl<R: Ring> Polynomial<R> {
    /// `self` to a power, where 0^0 is 1.
    ///
    /// # Panics
    ///
    /// If an exponent would pass 2^32 − 1, for which [`checked_pow`](Self::checked_pow) returns an error.
    #[must_use]
    #[track_caller]
    pub fn pow(&self, exponent: u32) -> Self {
        or_panic(self.pow_under(exponent, &Control::default()))
    }
}

impl<R: Ring> Pow<u32> for &Polynomial<R> {
    type Output = Polynomial<R>;

    #[track_caller]
    fn pow(self, exponent: u32) -> Polynomial<R> {
        Polynomial::pow(self, exponent)
    }
}

impl<R: Ring> Pow<u32> for Polynomial<R> {
    type Output = Polynomial<R>;

    #[track_caller]
    fn pow(self, exponent: u32) -> Polynomial<R> {
        Polynomial::pow(&self, exponent)
    }
}

impl<R: Ring> Neg for &Polynomial<R> {
    type Output = Polynomial<R>;

    fn neg(self) -> Polynomial<R> {
        self.map_terms(|coefficient| self.ring().base().tuned().neg_canonical(coefficient))
    }
}

impl<R: Ring> Neg for Polynomial<R> {
    type Output = Polynomial<R>;

    fn neg(self) -> Polynomial<R> {
        -&self
    }
}

/// Implements an operator and its assigning form through the method `$operation`, for all kinds of operands.
macro_rules! operator {
    ($name:ident::$method:ident, $assign:ident::$assign_method:ident, $operation:ident) => {
        operator!(@with Polynomial<R>, $name::$method, $assign::$assign_method, $operation);
        operator!(@with &Polynomial<R>, $name::$method, $assign::$assign_method, $operation);

        impl<R: Ring, N: Integer> $assign<N> for Polynomial<R> {
            fn $assign_method(&mut self, n: N) {
                *self = $name::$method(&*self, n);
            }
        }
    };
    (@with $operand:ty, $name:ident::$method:ident, $assign:ident::$assign_method:ident, $operation:ident) => {
        operator!(@between Polynomial<R>, $operand, $name::$method, $operation);
        operator!(@between &Polynomial<R>, $operand, $name::$method, $operation);

        impl<R: Ring> $assign<$operand> for Polynomial<R> {
            #[track_caller]
            fn $assign_method(&mut self, other: $operand) {
                *self = or_panic(self.$operation(&other));
            }
        }

        impl<R: Ring, N: Integer> $name<N> for $operand {
            type Output = Polynomial<R>;

            fn $method(self, n: N) -> Polynomial<R> {
                or_panic(self.$operation(&self.ring().integer(&n.into())))
            }
        }

        impl<R: Ring> $name<$operand> for i64 {
            type Output = Polynomial<R>;

            fn $method(self, other: $operand) -> Polynomial<R> {
                or_panic(other.ring().integer(&self.into()).$operation(&other))
            }
        }
    };
    (@between $left:ty, $right:ty, $name:ident::$method:ident, $operation:ident) => {
        impl<R: Ring> $name<$right> for $left {
            type Output = Polynomial<R>;

            #[track_caller]
            fn $method(self, other: $right) -> Polynomial<R> {
                or_panic(self.$operation(&other))
            }
        }
    };
}

operator!(Add::add, AddAssign::add_assign, plus);
operator!(Sub::sub, SubAssign::sub_assign, minus);
operator!(Mul::mul, MulAssign::mul_assign, times);

/// The ring of `first`. Without one there is no telling which ring's 0 or 1 is meant, so this names the `method` to use.
#[track_caller]
fn ring_of<R: Ring>(first: Option<&impl Borrow<Polynomial<R>>>, method: &str) -> PolyRing<R> {
    match first {
        Some(first) => first.borrow().ring().clone(),
        None => panic!("the {method} of no polynomials has no ring; use `PolyRing::{method}`"),
    }
}

macro_rules! fold {
    ($name:ident::$method:ident, $operation:ident, $item:ty $(, $lifetime:lifetime)?) => {
        #[doc = concat!("Panics if there are no items, unlike [`PolyRing::", stringify!($method), "`].")]
        impl<$($lifetime,)? R: Ring> $name<$item> for Polynomial<R> {
            #[track_caller]
            fn $method<I: Iterator<Item = $item>>(items: I) -> Self {
                let mut items = items.peekable();
                let ring = ring_of::<R>(items.peek(), stringify!($method));
                or_panic(ring.$operation(items))
            }
        }
    };
}

fold!(Sum::sum, add_all, Polynomial<R>);
fold!(Sum::sum, add_all, &'a Polynomial<R>, 'a);
fold!(Product::product, mul_all, Polynomial<R>);
fold!(Product::product, mul_all, &'a Polynomial<R>, 'a);
