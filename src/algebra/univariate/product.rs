//! Products: by the schoolbook, by Karatsuba's method and by transforms.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use num_traits::Zero;

use super::fast::Words;
use super::transform::{Plan, Spectrum};
use super::{Dense, UnivariateRing};
use crate::algebra::ring::Field;
use crate::algebra::tuned::{Kind, Tuned};
use crate::base::error::Result;

/// Up to this length of a factor, adding multiples of the other beats an inner product for each coefficient.
const FEW_TERMS: usize = 3;
/// From this length of the shorter factor on, Karatsuba's method saves more products than its sums cost.
const KARATSUBA: usize = 48;
/// A product that exceeds a power of two by at most one part in this many wraps around, and is mended.
const OVERHANG: usize = 4;

impl<F: Field> UnivariateRing<'_, F> {
    pub fn mul(&self, a: &[F::Elem], b: &[F::Elem]) -> Result<Dense<F>> {
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        if let Some(fast) = self.fast(short.len(), Self::CUTOFFS.product) {
            return fast.mul(short, long);
        }
        // Sums of fractions cost as much as their products, and make them longer.
        if const { matches!(Kind::of::<F>(), Kind::Other | Kind::Erased) }
            && short.len() >= KARATSUBA
            && self.field.tuned().kind() != Kind::Parametric
            && !self.field.characteristic().is_zero()
        {
            return self.mul_by_karatsuba(short, long);
        }
        self.mul_by_schoolbook(short, long)
    }

    pub(super) fn mul_by_schoolbook(&self, a: &[F::Elem], b: &[F::Elem]) -> Result<Dense<F>> {
        if a.is_empty() || b.is_empty() {
            return Ok(Vec::new());
        }
        let length = a.len() + b.len() - 1;
        let mut ticker = self.control.ticker();
        if a.len() <= FEW_TERMS {
            let mut product = vec![self.field.zero(); length];
            for (place, factor) in a.iter().enumerate() {
                ticker.tick(self.cost(b))?;
                self.field.tuned().sub_scaled(&mut product[place..], &self.field.neg(factor), b);
            }
            return Ok(self.trim(product));
        }
        let mirror: Dense<F> = b.iter().rev().cloned().collect();
        let mut product = Vec::with_capacity(length);
        for degree in 0..length {
            let first = (degree + 1).saturating_sub(b.len());
            let terms = &a[first..a.len().min(degree + 1)];
            ticker.tick(self.cost(terms))?;
            product.push(self.field.tuned().dot(terms, &mirror[first + b.len() - 1 - degree..][..terms.len()]));
        }
        Ok(self.trim(product))
    }

    fn mul_by_karatsuba(&self, short: &[F::Elem], long: &[F::Elem]) -> Result<Dense<F>> {
        let half = long.len().div_ceil(2);
        let (a_low, a_high) = short.split_at(half.min(short.len()));
        let (b_low, b_high) = long.split_at(half);
        let mut product = self.mul(a_low, b_low)?;
        let high = self.mul(a_high, b_high)?;
        let middle = if a_high.is_empty() {
            self.mul(a_low, b_high)?
        } else {
            let mixed = self.mul(&self.sub(a_low.to_vec(), a_high), &self.sub(b_high.to_vec(), b_low))?;
            self.add_shifted(self.add_shifted(mixed, 0, &product), 0, &high)
        };
        product = self.add_shifted(product, half, &middle);
        Ok(self.add_shifted(product, 2 * half, &high))
    }

    /// `a + t^shift b`.
    pub(super) fn add_shifted(&self, mut a: Dense<F>, shift: usize, b: &[F::Elem]) -> Dense<F> {
        a.resize(a.len().max(shift + b.len()), self.field.zero());
        for (a, b) in a[shift..].iter_mut().zip(b) {
            *a = self.field.tuned().add_canonical(a, b);
        }
        self.trim(a)
    }
}

#[allow(private_bounds)]
impl<F: Words> UnivariateRing<'_, F> {
    /// The plan for products modulo `t^size - 1`, for a size of at least `length`.
    pub(super) fn plan(&self, length: usize) -> Result<Arc<Plan>> {
        Plan::get(&self.field.characteristic(), length, self.control)
    }

    /// `a` modulo `t^size - 1`.
    pub(super) fn wrap<'a>(&self, a: &'a [F::Elem], size: usize) -> Cow<'a, [F::Elem]> {
        if a.len() <= size {
            return a.into();
        }
        a[size..].chunks(size).fold(a[..size].to_vec(), |sum, part| self.add_shifted(sum, 0, part)).into()
    }

    pub(super) fn forward(&self, plan: &Plan, a: &[F::Elem]) -> Result<Spectrum> {
        plan.forward(&self.field.to_words(&self.wrap(a, plan.size)), self.control)
    }

    /// Some coefficients of a product. The last may be zero.
    pub(super) fn backward(&self, plan: &Plan, product: Spectrum, wanted: Range<usize>) -> Result<Dense<F>> {
        Ok(self.field.to_elements(plan.backward(product, wanted, self.control)?))
    }

    /// Some coefficients of the cyclic product of `a` and the polynomial that has the spectrum `b`.
    pub(super) fn times(&self, plan: &Plan, a: &[F::Elem], b: &Spectrum, wanted: Range<usize>) -> Result<Dense<F>> {
        self.backward(plan, plan.multiply(self.forward(plan, a)?, Some(b), self.control)?, wanted)
    }

    /// The first coefficients of a cyclic product.
    pub(super) fn cyclic_product(&self, plan: &Plan, a: &[F::Elem], b: &[F::Elem], count: usize) -> Result<Dense<F>> {
        let other = if std::ptr::eq(a, b) { None } else { Some(self.forward(plan, b)?) };
        self.backward(plan, plan.multiply(self.forward(plan, a)?, other.as_ref(), self.control)?, 0..count)
    }

    pub(super) fn mul_by_transforms(&self, a: &[F::Elem], b: &[F::Elem]) -> Result<Dense<F>> {
        let length = a.len() + b.len() - 1;
        let size = length.next_power_of_two() / 2;
        let overhang = length - size;
        if overhang > size / OVERHANG {
            return Ok(self.trim(self.cyclic_product(&*self.plan(length)?, a, b, length)?));
        }
        // The lowest coefficients, found by themselves, tell apart those that the wrapping added up.
        let mut product = self.cyclic_product(&*self.plan(size)?, a, b, size)?;
        let mut lowest = self.mul(&a[..overhang.min(a.len())], &b[..overhang.min(b.len())])?;
        lowest.resize(overhang, self.field.zero());
        product.reserve_exact(overhang);
        for (place, low) in lowest.into_iter().enumerate() {
            product.push(self.field.sub(&product[place], &low));
            product[place] = low;
        }
        Ok(self.trim(product))
    }
}
