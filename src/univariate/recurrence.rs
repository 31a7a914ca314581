//! Linear recurrences, and values at many points.

use super::{Dense, UnivariateRing};
use crate::error::Result;
use crate::ring::Field;

#[allow(dead_code)]
impl<F: Field> UnivariateRing<'_, F> {
    /// The monic `c` of least degree for which `c[0] s[i] + c[1] s[i + 1] + ...` is zero wherever `s` has those terms.
    pub fn minimal_recurrence(&self, sequence: &[F::Elem]) -> Result<Dense<F>> {
        let mut above = vec![self.field.zero(); sequence.len()];
        above.push(self.field.one());
        let mut rest = self.trim(sequence.iter().rev().cloned().collect());
        let mut earlier = Vec::new();
        let mut cofactor = vec![self.field.one()];
        while rest.len() >= cofactor.len() {
            let (quotient, next) = self.div_rem(above, &rest)?;
            above = std::mem::replace(&mut rest, next);
            let later = self.sub(earlier, &self.mul(&quotient, &cofactor)?);
            earlier = std::mem::replace(&mut cofactor, later);
        }
        self.monic(&cofactor)
    }

    /// The values of `a` at `points`.
    pub fn evaluate_many(&self, a: &[F::Elem], points: &[F::Elem]) -> Result<Vec<F::Elem>> {
        points.iter().map(|point| self.control.check().map(|()| self.evaluate(a, point))).collect()
    }
}
