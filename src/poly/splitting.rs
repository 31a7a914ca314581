//! Roots and factors of dense polynomials over a prime field, after Cantor and Zassenhaus.

use num_bigint::{BigInt, BigUint};

use super::univariate::{Dense, Univariate};
use crate::arith::Rng;
use crate::error::Result;
use crate::ring::Field;

impl<F: Field> Univariate<'_, F> {
    /// The distinct roots of a nonzero `a`.
    pub fn roots(&self, a: &[F::Elem], rng: &mut Rng) -> Result<Vec<F::Elem>> {
        let split = match a.len() {
            ..=2 => self.monic(a)?,
            _ => {
                let frobenius = self.pow_mod(&self.variable(), &self.field.characteristic(), a)?;
                self.gcd(a, &self.sub(frobenius, &self.variable()))?
            }
        };
        Ok(self.equal_degree_factors(split, 1, rng)?.iter().map(|factor| self.field.neg(&factor[0])).collect())
    }

    /// The factors of a monic product of distinct irreducibles that all have this degree.
    pub fn equal_degree_factors(&self, a: Dense<F>, degree: usize, rng: &mut Rng) -> Result<Vec<Dense<F>>> {
        let (p, mut waiting, mut found) = (self.field.characteristic(), vec![a], Vec::new());
        let half = (p.pow(degree as u32) - 1u32) / 2u32;
        while let Some(product) = waiting.pop() {
            self.control.check()?;
            if product.len() <= degree + 1 {
                found.extend((product.len() > 1).then_some(product));
                continue;
            }
            let random = self.trim((0..2 * degree).map(|_| self.field.integer(&BigInt::from(rng.next()))).collect());
            // On each factor, the trace is 0 or 1, and otherwise the half power is 1 or -1.
            let splitter = if p == BigUint::from(2u32) {
                let add_square = |sum: Dense<F>, _| Ok(self.sub(self.mul_mod(&sum, &sum, &product)?, &random));
                (1..degree).try_fold(random.clone(), add_square)?
            } else {
                self.sub(self.pow_mod(&random, &half, &product)?, &[self.field.one()])
            };
            let part = self.gcd(&product, &splitter)?;
            waiting.extend([self.quotient(&product, &part)?, part]);
        }
        Ok(found)
    }
}
