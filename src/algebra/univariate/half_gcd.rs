//! Many steps of Euclid's algorithm at once, after Knuth and Schönhage.
//!
//! The quotients that lower the degree by k in all depend only on the top 2k + 1 coefficients. So the first half of
//! them comes from polynomials of half the length, and once they are applied so does the second half.

use super::fast::Words;
use super::transform::{Plan, Spectrum};
use super::{Dense, UnivariateRing};
use crate::base::error::Result;

/// Takes two remainders to two later ones. It is listed by rows, and its last entry has the highest degree.
type Matrix<F> = [[Dense<F>; 2]; 2];

#[allow(private_bounds)]
impl<F: Words> UnivariateRing<'_, F> {
    /// The matrix that takes `a` and the shorter `b` to the last remainder within `fall` of `a`'s degree, and the next.
    pub(super) fn half_gcd(&self, a: &[F::Elem], b: &[F::Elem], fall: usize) -> Result<Matrix<F>> {
        let mut matrix = [[vec![self.field.one()], Vec::new()], [Vec::new(), vec![self.field.one()]]];
        if b.len() + fall < a.len() || b.is_empty() {
            return Ok(matrix);
        }
        let ignored = a.len().saturating_sub(2 * fall + 1);
        let (a, b) = (&a[ignored..], &b[ignored..]);
        let shortest = a.len() - fall;
        if fall < Self::CUTOFFS.steps {
            let mut pair = [a.to_vec(), b.to_vec()];
            while pair[1].len() >= shortest {
                self.step(&mut pair, &mut matrix)?;
            }
            return Ok(matrix);
        }
        let _held = self.control.hold(6 * size_of_val(a))?;
        // Entries of a degree just below a power of two fill their transforms.
        matrix = self.half_gcd(a, b, (fall + 1).next_power_of_two() / 2 - 1)?;
        let mut pair = self.apply(&matrix, a, b)?;
        if pair[1].len() < shortest {
            return Ok(matrix);
        }
        self.step(&mut pair, &mut matrix)?;
        if pair[1].len() < shortest {
            return Ok(matrix);
        }
        let later = self.half_gcd(&pair[0], &pair[1], pair[0].len() - shortest)?;
        self.compose(&later, &matrix)
    }

    /// One division, which is recorded in `matrix`.
    fn step(&self, pair: &mut [Dense<F>; 2], matrix: &mut Matrix<F>) -> Result<()> {
        let (quotient, remainder) = self.div_rem(std::mem::take(&mut pair[0]), &pair[1])?;
        pair[0] = remainder;
        let [upper, lower] = &mut *matrix;
        for (upper, lower) in upper.iter_mut().zip(lower) {
            *upper = self.sub_product(std::mem::take(upper), &quotient, lower)?;
        }
        pair.swap(0, 1);
        matrix.swap(0, 1);
        Ok(())
    }

    /// The remainders that `matrix` takes `a` and `b` to. Their tops cancel, so the products may wrap around.
    pub(super) fn apply(&self, matrix: &Matrix<F>, a: &[F::Elem], b: &[F::Elem]) -> Result<[Dense<F>; 2]> {
        if matrix[0][1].is_empty() {
            return Ok([a.to_vec(), b.to_vec()]);
        }
        let length = a.len() + 1 - matrix[1][1].len();
        let plan = self.plan(length)?;
        let column = self.forward_pair(&plan, a, b)?;
        let entry =
            |[x, y]: &[Dense<F>; 2]| self.inner_product(&plan, &self.forward_pair(&plan, x, y)?, &column, length);
        Ok([entry(&matrix[0])?, entry(&matrix[1])?])
    }

    fn compose(&self, later: &Matrix<F>, earlier: &Matrix<F>) -> Result<Matrix<F>> {
        let length = later[1][1].len() + earlier[1][1].len() - 1;
        let plan = self.plan(length)?;
        let left = self.forward_pair(&plan, &earlier[0][0], &earlier[1][0])?;
        let right = self.forward_pair(&plan, &earlier[0][1], &earlier[1][1])?;
        let row = |[x, y]: &[Dense<F>; 2]| -> Result<[Dense<F>; 2]> {
            let row = self.forward_pair(&plan, x, y)?;
            Ok([self.inner_product(&plan, &row, &left, length)?, self.inner_product(&plan, &row, &right, length)?])
        };
        Ok([row(&later[0])?, row(&later[1])?])
    }

    fn forward_pair(&self, plan: &Plan, a: &[F::Elem], b: &[F::Elem]) -> Result<[Spectrum; 2]> {
        Ok([self.forward(plan, a)?, self.forward(plan, b)?])
    }

    fn inner_product(&self, plan: &Plan, a: &[Spectrum; 2], b: &[Spectrum; 2], length: usize) -> Result<Dense<F>> {
        Ok(self.trim(self.backward(plan, plan.dot(a.each_ref(), b.each_ref(), self.control)?, 0..length)?))
    }
}
