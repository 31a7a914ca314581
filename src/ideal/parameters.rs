//! What a basis over rational functions assumes of the parameters.

use super::{Basis, Ideal};
use crate::domains::FractionField;
use crate::engine::buchberger;
use crate::error::Result;
use crate::plan::Answer;
use crate::poly::Polynomial;
use crate::ring::Field;

impl<F: Field> Ideal<FractionField<F>> {
    /// The irreducible polynomials in the parameters that computing the basis takes to be nonzero.
    ///
    /// Wherever none of them vanishes, putting the values into the basis gives the basis of the system with those values.
    /// Not all need be necessary. This runs Buchberger's algorithm and keeps its basis, so call it first.
    pub fn assumptions(&self) -> Result<Vec<Polynomial<F>>> {
        let control = self.control()?;
        let (output, assumed) = buchberger::with_assumptions(&self.ring, self.generators(), &control)?;
        self.cache.basis.offer(Basis(Answer::new(&self.ring, output).with_check(self.check)));
        let mut factors: Vec<Polynomial<F>> = Vec::new();
        for mut product in assumed {
            for known in &factors {
                while let Some(quotient) = product.divide_exactly(known, &control)? {
                    product = quotient;
                }
            }
            factors.extend(product.factor_under(&control)?.into_iter().map(|factor| factor.0));
        }
        crate::sort::by(&mut factors, Polynomial::compare);
        Ok(factors)
    }
}
