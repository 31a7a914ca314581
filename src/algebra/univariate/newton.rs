//! Division in two products, by a reciprocal that Newton's iteration finds.

use std::sync::Arc;

use super::fast::Words;
use super::transform::{Plan, Spectrum};
use super::{Dense, UnivariateRing};
use crate::algebra::tuned::Tuned;
use crate::base::error::Result;

/// A polynomial b of degree n, with the transforms that every division by it needs.
pub(super) struct Divisor {
    degree: usize,
    /// How many coefficients of a quotient are found at a time.
    reach: usize,
    pub quotient_plan: Arc<Plan>,
    /// The quotient of t^(n + reach − 1) by b.
    reciprocal: Spectrum,
    /// A remainder has at most n coefficients, so the product that gives it may wrap around.
    remainder_plan: Arc<Plan>,
    polynomial: Spectrum,
}

#[allow(private_bounds)]
impl<F: Words> UnivariateRing<'_, F> {
    /// The first `precision` coefficients of `1 / series`.
    fn series_inverse(&self, series: &[F::Elem], precision: usize) -> Result<Dense<F>> {
        let series = &series[..precision.min(series.len())];
        if precision <= Self::CUTOFFS.product {
            let mirror: Dense<F> = series.iter().rev().cloned().collect();
            let mut inverse =
                self.div_rem_by_schoolbook(self.power_of_variable(mirror.len() + precision - 2), &mirror)?.0;
            inverse.reverse();
            return Ok(inverse);
        }
        let known = precision.div_ceil(2);
        let mut inverse = self.series_inverse(series, known)?;
        let plan = self.plan(precision)?;
        let spectrum = self.forward(&plan, &inverse)?;
        // What wraps around falls on the first coefficients, which are known to be 1, 0, 0, ...
        let error = self.times(&plan, series, &spectrum, known..precision)?;
        let correction = self.times(&plan, &error, &spectrum, 0..precision - known)?;
        inverse.extend(correction.iter().map(|coefficient| self.field.neg(coefficient)));
        Ok(inverse)
    }

    pub(super) fn prepare_divisor(&self, b: &[F::Elem], reach: usize) -> Result<Divisor> {
        let degree = b.len() - 1;
        let mirror: Dense<F> = b.iter().rev().take(reach).cloned().collect();
        let mut reciprocal = self.series_inverse(&mirror, reach)?;
        reciprocal.reverse();
        let quotient_plan = self.plan(2 * reach - 1)?;
        let remainder_plan = self.plan(degree)?;
        let reciprocal = self.forward(&quotient_plan, &reciprocal)?;
        let polynomial = self.forward(&remainder_plan, b)?;
        Ok(Divisor { degree, reach, quotient_plan, reciprocal, remainder_plan, polynomial })
    }

    pub(super) fn div_rem_by_newton(&self, mut a: Dense<F>, divisor: &Divisor) -> Result<(Dense<F>, Dense<F>)> {
        let Divisor { degree, reach, .. } = *divisor;
        let size = divisor.remainder_plan.size;
        let _held = self.control.hold(2 * size_of_val(&a[..]))?;
        // From the highest down.
        let mut parts = Vec::new();
        while a.len() > degree {
            let start = a.len().saturating_sub(degree + reach);
            let top = &a[start + degree..];
            let wanted = reach - 1..reach - 1 + top.len();
            let part = self.times(&divisor.quotient_plan, top, &divisor.reciprocal, wanted)?;
            let multiple = self.times(&divisor.remainder_plan, &part, &divisor.polynomial, 0..degree)?;
            let (rest, above) = a[start..].split_at_mut(degree);
            for wrapped in above.get(size - degree..).unwrap_or_default().chunks(size) {
                for (sum, term) in rest.iter_mut().zip(wrapped) {
                    *sum = self.field.tuned().add_canonical(sum, term);
                }
            }
            for (difference, term) in rest.iter_mut().zip(&multiple) {
                *difference = self.field.sub(difference, term);
            }
            a.truncate(start + degree);
            parts.push(part);
        }
        let mut quotient = parts.pop().unwrap_or_default();
        while let Some(mut part) = parts.pop() {
            quotient.append(&mut part);
        }
        Ok((quotient, self.trim(a)))
    }
}
