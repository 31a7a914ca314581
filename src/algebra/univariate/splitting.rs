//! Roots and factors of dense polynomials over a finite field, after Cantor and Zassenhaus.

use num_bigint::BigUint;

use super::{Dense, UnivariateRing};
use crate::algebra::ring::Field;
use crate::algebra::tuned::Tuned;
use crate::base::arith::Rng;
use crate::base::error::Result;

/// The number of elements of a built-in finite field.
pub(super) fn field_size<F: Field>(field: &F) -> BigUint {
    field.characteristic().pow(field.tuned().degree_over_prime_field())
}

impl<F: Field> UnivariateRing<'_, F> {
    /// The distinct roots of a nonzero `a`.
    pub fn roots(&self, a: &[F::Elem], rng: &mut Rng) -> Result<Vec<F::Elem>> {
        let split = match a.len() {
            ..=2 => self.monic(a)?,
            _ => {
                let frobenius = self.pow_mod(&self.variable(), &field_size(self.field), a)?;
                self.gcd(a, &self.sub(frobenius, &self.variable()))?
            }
        };
        Ok(self.equal_degree_factors(split, 1, rng)?.iter().map(|factor| self.field.neg(&factor[0])).collect())
    }

    pub fn is_squarefree(&self, a: &[F::Elem]) -> Result<bool> {
        Ok(self.gcd(a, &self.derivative(a))?.len() == 1)
    }

    /// The irreducible factors of the parts that `distinct_degree_factors` gives.
    pub fn split_parts(&self, parts: Vec<(Dense<F>, usize)>, rng: &mut Rng) -> Result<Vec<Dense<F>>> {
        Ok(parts
            .into_iter()
            .map(|(part, degree)| self.equal_degree_factors(part, degree, rng))
            .collect::<Result<Vec<_>>>()?
            .concat())
    }

    /// The factors of a monic product of distinct irreducibles that all have this degree.
    fn equal_degree_factors(&self, a: Dense<F>, degree: usize, rng: &mut Rng) -> Result<Vec<Dense<F>>> {
        let (size, mut waiting, mut found) = (field_size(self.field).pow(degree as u32), vec![a], Vec::new());
        let half = &size / 2u32;
        while let Some(product) = waiting.pop() {
            self.control.check()?;
            if product.len() <= degree + 1 {
                found.extend((product.len() > 1).then_some(product));
                continue;
            }
            let random = self.trim((0..2 * degree).map(|_| self.field.tuned().draw_element(rng)).collect());
            // On each factor, the trace is 0 or 1, and otherwise the half power is 1 or -1.
            let splitter = if !size.bit(0) {
                let add_square = |sum: Dense<F>, _| Ok(self.sub(self.mul_mod(&sum, &sum, &product)?, &random));
                (2..size.bits()).try_fold(random.clone(), add_square)?
            } else {
                self.sub(self.pow_mod(&random, &half, &product)?, &[self.field.one()])
            };
            let part = self.gcd(&product, &splitter)?;
            waiting.extend([self.quotient(&product, &part)?, part]);
        }
        Ok(found)
    }
}

/// The degrees that a factor can have, given how some images split.
pub(crate) struct Degrees(Vec<bool>);

impl Degrees {
    pub fn any(degree: usize) -> Self {
        Degrees(vec![true; degree + 1])
    }

    /// Takes in the distinct-degree factors of an image, and returns how many irreducible factors that has.
    pub fn restrict<T>(&mut self, parts: &[(Vec<T>, usize)]) -> usize {
        let degrees = parts.iter().flat_map(|(part, degree)| std::iter::repeat_n(*degree, (part.len() - 1) / degree));
        self.restrict_to(degrees.clone());
        degrees.count()
    }

    /// Takes in the degrees of an image's irreducible factors.
    pub fn restrict_to(&mut self, degrees: impl Iterator<Item = usize>) {
        let mut sums: Vec<bool> = (0..self.0.len()).map(|sum| sum == 0).collect();
        for degree in degrees {
            for sum in (degree..sums.len()).rev() {
                sums[sum] |= sums[sum - degree];
            }
        }
        for (possible, is_sum) in self.0.iter_mut().zip(sums) {
            *possible &= is_sum;
        }
    }

    /// Whether no proper factor is possible.
    pub fn are_trivial(&self) -> bool {
        !self.0[1..self.0.len() - 1].contains(&true)
    }
}
