//! Any field, through its trait.

use super::Arithmetic;
use crate::algebra::ring::{Field, inverse};
use crate::algebra::tuned::Tuned;
use crate::base::control::owned;
use crate::base::error::Result;

/// The work of a product of elements that have no digits on the heap. Those that do add the square of their bytes.
const PRODUCT_WORK: usize = 100;

#[derive(Clone, Debug)]
pub(crate) struct Generic<F>(pub F);

impl<F: Field> Arithmetic for Generic<F> {
    type Coef = F::Elem;
    type Sum = F::Elem;

    fn zero(&self) -> F::Elem {
        self.0.zero()
    }

    fn one(&self) -> F::Elem {
        self.0.one()
    }

    fn is_zero(&self, a: &F::Elem) -> bool {
        self.0.is_zero(a)
    }

    fn mul(&self, a: &F::Elem, b: &F::Elem) -> F::Elem {
        self.0.tuned().mul_canonical(a, b)
    }

    fn inv(&self, a: &F::Elem) -> Result<F::Elem> {
        inverse(&self.0, a)
    }

    fn load(&self, a: &F::Elem) -> F::Elem {
        a.clone()
    }

    #[inline]
    fn sub_product(&self, sum: &mut F::Elem, a: &F::Elem, b: &F::Elem) {
        if !self.0.is_zero(b) {
            *sum = self.0.tuned().sub_product(sum, a, b);
        }
    }

    fn settle(&self, sum: &mut F::Elem) -> F::Elem {
        std::mem::replace(sum, self.0.zero())
    }

    fn bytes(&self, coefficients: &[F::Elem]) -> usize {
        size_of_val(coefficients) + coefficients.iter().map(|a| owned(self.0.heap_size(a))).sum::<usize>()
    }

    fn cost(&self, a: &F::Elem) -> usize {
        let bytes = self.0.heap_size(a);
        PRODUCT_WORK + bytes.saturating_mul(bytes)
    }
}
