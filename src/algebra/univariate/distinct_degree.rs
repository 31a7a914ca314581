//! Distinct-degree factoring by baby and giant steps, after Kaltofen and Shoup.
//!
//! Over a field of q elements, an irreducible polynomial divides t^(q^i) − t^(q^j) just if its degree divides i − j.
//! So l baby steps j and the multiples i of l reach all degrees, and one gcd tests l of them.

use num_bigint::BigUint;

use super::modulus::Modulus;
use super::splitting::field_size;
use super::{Dense, UnivariateRing};
use crate::algebra::ring::Field;
use crate::algebra::tuned::Tuned;
use crate::base::control::Held;
use crate::base::error::Result;

/// A modular product by transforms costs about as much as this many inner products of the same length.
const INNER_PRODUCTS: usize = 64;
/// A table of powers has at most this many bytes.
const TABLE_BYTES: usize = 1 << 28;

/// Raising to a power of q modulo a polynomial. That is the same as substituting the power of t.
enum Frobenius<F: Field> {
    Power(BigUint),
    /// Brent and Kung's method: the first powers of the image of t, by coefficient, and the next power.
    Substitution {
        columns: Vec<Dense<F>>,
        next: Dense<F>,
        _held: Held,
    },
}

impl<F: Field> Frobenius<F> {
    /// The cheaper way to apply, about `uses` times, the power `exponent`, which takes t to `image`.
    fn new(modulus: &Modulus<F>, exponent: BigUint, image: &[F::Elem], uses: usize) -> Result<Self> {
        let UnivariateRing { field, control } = *modulus.ring;
        let degree = modulus.polynomial.len() - 1;
        let row_bytes = degree * (size_of::<F::Elem>() + field.heap_size(&field.neg(&field.one())));
        let affordable = control.affordable(row_bytes).min(TABLE_BYTES / row_bytes);
        let rows = (degree * uses).isqrt().min(affordable).clamp(1, degree);
        let products = rows / uses + degree / rows + if modulus.is_fast() { degree / INNER_PRODUCTS } else { 1 };
        if exponent.bits() + exponent.count_ones() <= products as u64 + 2 {
            return Ok(Frobenius::Power(exponent));
        }
        let held = control.hold(rows.saturating_mul(row_bytes))?;
        let mut columns = vec![vec![field.zero(); rows]; degree];
        let mut next = vec![field.one()];
        for row in 0..rows {
            control.check()?;
            for (column, coefficient) in columns.iter_mut().zip(&next) {
                column[row] = coefficient.clone();
            }
            next = modulus.mul(&next, image)?;
        }
        Ok(Frobenius::Substitution { columns, next, _held: held })
    }

    fn apply(&self, modulus: &Modulus<F>, a: &[F::Elem]) -> Result<Dense<F>> {
        let (columns, next) = match self {
            Frobenius::Power(exponent) => return modulus.pow(a, exponent),
            Frobenius::Substitution { columns, next, .. } => (columns, next),
        };
        let ring = modulus.ring;
        let mut ticker = ring.control.ticker();
        let mut sum = Vec::new();
        for block in a.chunks(columns[0].len()).rev() {
            let mut value = Vec::with_capacity(columns.len());
            for column in columns {
                ticker.tick(ring.cost(block))?;
                value.push(ring.field.tuned().dot(block, &column[..block.len()]));
            }
            sum = ring.add_shifted(value, 0, &modulus.mul(&sum, next)?);
        }
        Ok(sum)
    }
}

impl<F: Field> UnivariateRing<'_, F> {
    /// For each degree that the factors of a monic squarefree `a` have, their product, by increasing degree.
    pub fn distinct_degree_factors(&self, a: &[F::Elem]) -> Result<Vec<(Dense<F>, usize)>> {
        let mut rest = a.to_vec();
        let mut parts = Vec::new();
        if a.len() > 2 {
            let modulus = Modulus::new(self, a)?;
            let steps = (a.len() / 2).isqrt();
            let _held = self.control.hold((steps + 4) * size_of_val(a))?;
            let size = field_size(self.field);
            let mut giant = modulus.pow(&self.variable(), &size)?;
            let mut babies = vec![self.variable()];
            let baby_step = Frobenius::new(&modulus, size.clone(), &giant, steps)?;
            while babies.len() < steps {
                let next = baby_step.apply(&modulus, &giant)?;
                babies.push(std::mem::replace(&mut giant, next));
            }
            drop(baby_step);
            let mut giant_step = None;
            // No factor of the rest has a degree up to this.
            let mut reached = 0;
            while 2 * (reached + 1) < rest.len() {
                if reached == steps {
                    giant_step = Some(Frobenius::new(&modulus, size.pow(steps as u32), &giant, steps)?);
                }
                if let Some(giant_step) = &giant_step {
                    giant = giant_step.apply(&modulus, &giant)?;
                }
                self.take_interval(&modulus, &giant, &babies, reached, &mut rest, &mut parts)?;
                reached += steps;
            }
        }
        let degree = rest.len() - 1;
        if degree > 0 {
            parts.push((rest, degree));
        }
        Ok(parts)
    }

    /// Moves from `rest` to `parts` the factors whose degrees exceed `reached` by at most the number of baby steps.
    fn take_interval(
        &self,
        modulus: &Modulus<F>,
        giant: &[F::Elem],
        babies: &[Dense<F>],
        reached: usize,
        rest: &mut Dense<F>,
        parts: &mut Vec<(Dense<F>, usize)>,
    ) -> Result<()> {
        let mut product = vec![self.field.one()];
        for baby in babies {
            self.control.check()?;
            product = modulus.mul(&product, &self.sub(giant.to_vec(), baby))?;
        }
        let mut found = self.gcd(rest, &product)?;
        *rest = self.quotient(rest, &found)?;
        for (degree, baby) in (reached + 1..).zip(babies.iter().rev()) {
            if found.len() == 1 {
                break;
            }
            let part = self.gcd(&found, &self.sub(giant.to_vec(), baby))?;
            if part.len() > 1 {
                found = self.quotient(&found, &part)?;
                parts.push((part, degree));
            }
        }
        Ok(())
    }
}
