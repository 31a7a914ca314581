//! An arithmetic for one field, made to serve the [`AnyField`] that hides it. Only the way in and out changes.

use super::arithmetic::{Arithmetic, Scalar};
use crate::algebra::fields::{AnyElement, AnyField};
use crate::base::control::Control;
use crate::base::error::Result;

#[derive(Clone)]
pub(super) struct Hidden<A>(pub A);

impl<A: Arithmetic> Arithmetic for Hidden<A> {
    type Field = AnyField;
    type Coefficient = A::Coefficient;
    type Sum = A::Sum;

    fn import(&self, coefficients: &[AnyElement], control: &Control) -> Result<Vec<A::Coefficient>> {
        let revealed: Vec<_> = coefficients.iter().map(|a| a.view::<Scalar<A>>().clone()).collect();
        self.0.import(&revealed, control)
    }

    fn export(&self, coefficients: &[A::Coefficient], control: &Control) -> Result<Vec<AnyElement>> {
        Ok(self.0.export(coefficients, control)?.into_iter().map(AnyElement::hide).collect())
    }

    fn one(&self) -> A::Coefficient {
        self.0.one()
    }

    #[inline]
    fn mul(&self, a: &A::Coefficient, b: &A::Coefficient) -> A::Coefficient {
        self.0.mul(a, b)
    }

    #[inline]
    fn add_product(&self, sum: &mut A::Sum, a: &A::Coefficient, b: &A::Coefficient) -> bool {
        self.0.add_product(sum, a, b)
    }

    fn take(&self, sum: &mut A::Sum) -> Option<A::Coefficient> {
        self.0.take(sum)
    }

    fn cancel(&self, coefficient: &A::Coefficient, lead: &A::Coefficient) -> (Option<A::Coefficient>, A::Coefficient) {
        self.0.cancel(coefficient, lead)
    }

    fn normalize(&self, coefficients: &mut [A::Coefficient], control: &Control) -> Result<()> {
        self.0.normalize(coefficients, control)
    }

    fn heap_size(&self, a: &A::Coefficient) -> usize {
        self.0.heap_size(a)
    }

    fn cost(&self, a: &A::Coefficient) -> usize {
        self.0.cost(a)
    }
}
