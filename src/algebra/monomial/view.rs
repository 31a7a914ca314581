//! One stored monomial, in whichever form its ring keeps it.

use std::cmp::Ordering;
use std::ops::Range;

use super::{Factor, MonomialOrder, Order, total_degree};

/// A borrowed monomial. All those of one ring have the same form, and only such can be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum MonomialView<'a> {
    /// One exponent for each variable.
    Dense(&'a [u32]),
    /// The factors, by increasing variable.
    Sparse(&'a [Factor]),
}

impl<'a> MonomialView<'a> {
    /// The variables that occur, in increasing order, with their exponents.
    #[inline]
    pub fn factors(self) -> impl Iterator<Item = Factor> + Clone + use<'a> {
        let (exponents, factors): (&[u32], &[Factor]) = match self {
            Self::Dense(exponents) => (exponents, &[]),
            Self::Sparse(factors) => (&[], factors),
        };
        let occurring = (0..).zip(exponents.iter().copied()).filter(|&(_, exponent)| exponent > 0);
        occurring.chain(factors.iter().copied())
    }

    #[inline]
    pub fn exponent(self, variable: usize) -> u32 {
        match self {
            Self::Dense(exponents) => exponents[variable],
            Self::Sparse(factors) => {
                factors.binary_search_by_key(&(variable as u32), |factor| factor.0).map_or(0, |place| factors[place].1)
            }
        }
    }

    pub fn total_degree(self) -> u64 {
        match self {
            Self::Dense(exponents) => total_degree(exponents),
            Self::Sparse(factors) => factors.iter().map(|factor| u64::from(factor.1)).sum(),
        }
    }

    /// The degree in the sense of [`Order::degree`].
    pub fn degree(self, order: &Order) -> u128 {
        match self {
            Self::Dense(exponents) => order.degree(exponents),
            Self::Sparse(factors) => order.degree_of_factors(factors, 0),
        }
    }

    pub fn divides(self, other: Self) -> bool {
        match (self, other) {
            (Self::Dense(a), Self::Dense(b)) => super::divides(a, b),
            _ => self.factors().all(|(variable, exponent)| exponent <= other.exponent(variable as usize)),
        }
    }

    /// Compares two monomials of a ring with `arity` variables.
    #[inline]
    pub fn compare(self, other: Self, order: &Order, arity: usize) -> Ordering {
        match (self, other) {
            (Self::Dense(a), Self::Dense(b)) => order.compare(a, b),
            (Self::Sparse(a), Self::Sparse(b)) => order.compare_factors(a, b, 0..arity),
            _ => unreachable!("the monomials of one ring have one form"),
        }
    }

    /// Where it lies in memory.
    pub fn addresses(self) -> Range<usize> {
        let (start, bytes) = match self {
            Self::Dense(exponents) => (exponents.as_ptr().addr(), size_of_val(exponents)),
            Self::Sparse(factors) => (factors.as_ptr().addr(), size_of_val(factors)),
        };
        start..start + bytes
    }
}
