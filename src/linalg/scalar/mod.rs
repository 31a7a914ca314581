//! The arithmetic of elimination, one coefficient at a time, and the choice of it for a field.

mod big;
mod generic;
mod small;
mod wide;

pub(super) use generic::Generic;
#[cfg(test)]
pub(super) use small::Half;
pub(crate) use small::Small;
pub(crate) use wide::Wide;

use super::dense::Eliminator;
use crate::arith::Rng;
use crate::error::Result;
use crate::ring::{BigPrimeField, Field, Kind, PrimeField, by_width, same_type};

/// A field in the form that suits elimination: compact coefficients, and sums whose reduction is delayed.
pub(crate) trait Scalar: Clone + Send + Sync + 'static {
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
        a.iter().zip(b).for_each(|(a, b)| self.sub_product(&mut sum, a, b));
        self.neg(&self.settle(&mut sum))
    }

    /// Subtracts a multiple of a sparse row from a full one.
    #[inline]
    fn sub_row(&self, sums: &mut [Self::Sum], multiplier: &Self::Coef, columns: &[u32], coefficients: &[Self::Coef]) {
        for (&column, coefficient) in columns.iter().zip(coefficients) {
            self.sub_product(&mut sums[column as usize], multiplier, coefficient);
        }
    }

    /// The dense regime for this arithmetic, if it can pay.
    fn eliminator(&self) -> Option<Box<dyn Eliminator<Self::Coef>>>;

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

    /// Roughly how many word operations a product by `a` takes, so that slow fields look at the clock sooner.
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

/// A [`Scalar`] that stands for the field `F`.
pub(crate) trait Codec<F: Field>: Scalar {
    fn encode(&self, a: &F::Elem) -> Self::Coef;
    fn decode(&self, a: &Self::Coef) -> F::Elem;
}

/// Work that is generic over the arithmetic.
pub(crate) trait Job<F: Field> {
    type Output;
    fn run<S: Codec<F>>(self, scalar: &S) -> Self::Output;
}

/// Runs `job` with the fastest arithmetic for `field`.
pub(crate) fn dispatch<F: Field, J: Job<F>>(field: &F, job: J) -> J::Output {
    if const { F::KIND.is(Kind::Prime) } {
        return match same_type::<_, PrimeField>(field.clone()).modulus() {
            p @ ..0x1_0000 if super::kernel::has_vectors() => job.run(&Small::<i16>::new(p)),
            p @ ..0x8000_0000 => job.run(&Small::<i32>::new(p)),
            p => job.run(&Wide::new(p)),
        };
    }
    if const { F::KIND.is(Kind::BigPrime) } {
        by_width!(same_type::<_, BigPrimeField>(field.clone()), ring => return job.run(ring), {});
    }
    job.run(&Generic(field.clone()))
}
