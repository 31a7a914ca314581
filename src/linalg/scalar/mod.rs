//! The arithmetic of elimination, one coefficient at a time.

mod big;
#[allow(unsafe_code)]
mod dot;
mod galois;
mod generic;
mod small;
mod wide;

pub(super) use galois::{Bytes, Finite};
pub(super) use generic::Generic;
pub(super) use small::Half;
pub(crate) use small::Small;
pub(crate) use wide::Wide;

use crate::base::arith::Rng;
use crate::base::error::Result;

/// A field in the form that suits elimination: compact coefficients, and sums whose reduction is delayed.
pub(crate) trait Arithmetic: Clone + Send + Sync + 'static {
    /// A field element, in a canonical form.
    type Coef: Clone + PartialEq + std::fmt::Debug + Send + Sync;
    /// A field element that takes any number of [`sub_product`](Self::sub_product)s.
    type Sum: Clone + Send + Sync;

    fn zero(&self) -> Self::Coef;
    fn one(&self) -> Self::Coef;
    fn is_zero(&self, a: &Self::Coef) -> bool;
    fn mul(&self, a: &Self::Coef, b: &Self::Coef) -> Self::Coef;
    fn inv(&self, a: &Self::Coef) -> Result<Self::Coef>;
    fn load(&self, a: &Self::Coef) -> Self::Sum;
    fn sub_product(&self, sum: &mut Self::Sum, a: &Self::Coef, b: &Self::Coef);
    /// The value of `sum`, which is reset to zero.
    fn settle(&self, sum: &mut Self::Sum) -> Self::Coef;

    /// The inner product of two vectors of one length.
    fn dot(&self, a: &[Self::Coef], b: &[Self::Coef]) -> Self::Coef {
        let mut sum = self.load(&self.zero());
        for (a, b) in a.iter().zip(b) {
            self.sub_product(&mut sum, a, b);
        }
        self.neg(&self.settle(&mut sum))
    }

    /// Subtracts a multiple of a sparse row from a full one.
    #[inline]
    fn sub_row(&self, sums: &mut [Self::Sum], multiplier: &Self::Coef, columns: &[u32], coefficients: &[Self::Coef]) {
        for (&column, coefficient) in columns.iter().zip(coefficients) {
            self.sub_product(&mut sums[column as usize], multiplier, coefficient);
        }
    }

    /// The binary logarithm of the number of values that [`random`](Self::random) takes, all equally likely.
    fn entropy(&self) -> f64 {
        0.0
    }

    fn random(&self, _: &mut Rng) -> Self::Coef {
        self.one()
    }

    /// The memory that these coefficients take.
    fn bytes(&self, coefficients: &[Self::Coef]) -> usize {
        size_of_val(coefficients)
    }

    /// The counted work of one product by `a` in a sparse row: roughly its nanoseconds.
    fn cost(&self, _a: &Self::Coef) -> usize {
        1
    }

    fn sub(&self, a: &Self::Coef, b: &Self::Coef) -> Self::Coef {
        let mut sum = self.load(a);
        self.sub_product(&mut sum, b, &self.one());
        self.settle(&mut sum)
    }

    fn neg(&self, a: &Self::Coef) -> Self::Coef {
        self.sub(&self.zero(), a)
    }
}
