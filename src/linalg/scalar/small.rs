//! Primes below 2^31, with balanced residues.
//!
//! A coefficient lies in `-(p-1)/2..=p/2`, so four products add up to at most p², and a sum stays in `-p²..=p²` by one
//! conditional step of p² after each product, or after every four in the vector kernels. Below 2^16, a scalar sum has
//! room for 2^32 products as it is.

use std::marker::PhantomData;

use super::{Arithmetic, dot};
use crate::base::arith::{Rng, inv_mod};
use crate::base::error::{Error, Result};

/// An integer type that holds balanced residues.
pub(crate) trait Half:
    Copy + Default + PartialEq + std::fmt::Debug + Into<i64> + From<bool> + Send + Sync + 'static
{
    fn narrow(value: i64) -> Self;
    fn dot(a: &[Self], b: &[Self]) -> i128;
}

impl Half for i16 {
    #[inline]
    fn narrow(value: i64) -> i16 {
        value as i16
    }

    fn dot(a: &[i16], b: &[i16]) -> i128 {
        dot::dot16(a, b)
    }
}

impl Half for i32 {
    #[inline]
    fn narrow(value: i64) -> i32 {
        value as i32
    }

    fn dot(a: &[i32], b: &[i32]) -> i128 {
        dot::dot31(a, b)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Small<T> {
    pub p: i64,
    reciprocal: f64,
    /// 2^64 / p, less at most 1.
    barrett: i64,
    coefficient: PhantomData<T>,
}

impl<T: Half> Small<T> {
    pub fn new(p: u64) -> Self {
        debug_assert!(p < 1 << (8 * size_of::<T>()).min(31));
        Small { p: p as i64, reciprocal: 1.0 / p as f64, barrett: (u64::MAX / p) as i64, coefficient: PhantomData }
    }

    /// The balanced residue of a value of magnitude below 2^63.
    #[inline]
    pub fn balance(&self, value: i64) -> T {
        // Before it is rounded down, the quotient is off by less than a half. So -p/2 < rest < 3p/2.
        let quotient = ((i128::from(value) * i128::from(self.barrett)) >> 64) as i64;
        let rest = value.wrapping_sub(quotient.wrapping_mul(self.p));
        T::narrow(if rest > self.p >> 1 { rest - self.p } else { rest })
    }

    /// The residue in `0..p`.
    #[inline]
    pub fn residue(&self, a: T) -> u64 {
        (a.into() + (a.into() >> 63 & self.p)) as u64
    }
}

impl<T: Half> Arithmetic for Small<T> {
    type Coef = T;
    type Sum = i64;

    #[inline]
    fn zero(&self) -> T {
        T::default()
    }

    #[inline]
    fn one(&self) -> T {
        T::narrow(1)
    }

    #[inline]
    fn is_zero(&self, a: &T) -> bool {
        *a == T::default()
    }

    #[inline]
    fn mul(&self, a: &T, b: &T) -> T {
        self.balance((*a).into() * (*b).into())
    }

    fn inv(&self, a: &T) -> Result<T> {
        let inverse = inv_mod(self.residue(*a), self.p as u64).ok_or_else(|| Error::input("division by zero"))?;
        Ok(self.balance(inverse as i64))
    }

    #[inline]
    fn load(&self, a: &T) -> i64 {
        (*a).into()
    }

    #[inline]
    fn sub_product(&self, sum: &mut i64, a: &T, b: &T) {
        let square = self.p * self.p;
        let value = *sum - (*a).into() * (*b).into();
        *sum = if size_of::<T>() == 2 { value } else { value + ((value >> 63 & (2 * square)) - square) };
    }

    #[inline]
    fn settle(&self, sum: &mut i64) -> T {
        self.balance(std::mem::take(sum))
    }

    #[inline]
    fn dot(&self, a: &[T], b: &[T]) -> T {
        // The estimate of the quotient is off by a tiny fraction of itself, which leaves a rest that fits in a word.
        let sum = T::dot(a, b);
        let rounded = (sum >> 32) as i64 as f64 * (1u64 << 32) as f64 + f64::from(sum as u32);
        let quotient = (rounded * self.reciprocal) as i64;
        self.balance((sum as i64).wrapping_sub(quotient.wrapping_mul(self.p)))
    }

    fn entropy(&self) -> f64 {
        (self.p as f64).log2()
    }

    fn random(&self, rng: &mut Rng) -> T {
        T::narrow(rng.below(self.p as u64) as i64 - ((self.p - 1) >> 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn balanced_residues_agree_with_division() {
        let mut rng = Rng::new(3);
        for p in [2i64, 3, 5, 32003, 65521, (1 << 30) + 3, (1 << 31) - 1] {
            let scalar = Small::<i32>::new(p as u64);
            let quotients = [0, 1, 1 << 30, i64::MAX / p - 1];
            let edges = quotients.iter().flat_map(|q| [0, 1, p / 2, p / 2 + 1, p - 1].map(|rest| q * p + rest));
            let random = (0..63).map(|bits| (rng.next() >> 1 >> bits) as i64);
            for value in edges.chain(random).chain([i64::MAX]).flat_map(|value| [value, -value]) {
                let rest = value.rem_euclid(p);
                assert_eq!(i64::from(scalar.balance(value)), if rest > p / 2 { rest - p } else { rest });
            }
        }
    }
}
