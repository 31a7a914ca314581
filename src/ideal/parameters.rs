//! What a basis over rational functions assumes of the parameters.

use super::{Basis, Ideal};
use crate::algebra::fields::FractionField;
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Field;
use crate::base::error::Result;
use crate::plan;

impl<F: Field> Ideal<FractionField<F>> {
    /// The irreducible polynomials in the parameters that computing the basis takes to be nonzero.
    ///
    /// Wherever none of them vanishes, putting the values into the basis gives the basis of the system with those values.
    /// Not all need be necessary. They are computed only by this call, which can cost more than the basis does. It leaves
    /// the basis at hand, so call it first.
    pub fn assumptions(&self) -> Result<Vec<Polynomial<F>>> {
        let control = self.control()?;
        let (basis, mut assumed) = plan::assumptions(&self.problem(&[], &[]), &control)?;
        if let Some(basis) = basis {
            self.cache.basis.offer(Basis(basis.with_warrant(self.check)));
        } else {
            for coefficient in self.basis()?.iter().flat_map(Polynomial::coefficients) {
                if !assumed.contains(coefficient.denominator()) {
                    assumed.push(coefficient.denominator().clone());
                }
            }
        }
        // Short ones are factored first, and divide the long ones.
        crate::base::sort::by_key(&mut assumed, |f| f.len() as u64);
        let mut factors: Vec<Polynomial<F>> = Vec::new();
        for mut product in assumed {
            for known in &factors {
                while let Some(quotient) = product.divide_exactly(known, &control)? {
                    product = quotient;
                }
            }
            factors.extend(product.factor_under(&control)?.into_iter().map(|factor| factor.0));
        }
        crate::base::sort::by(&mut factors, Polynomial::compare);
        Ok(factors)
    }
}
