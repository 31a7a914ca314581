//! Private parts that benchmarks and tests reach. Nothing here is stable.

use crate::algebra::fields::{AnyElement, AnyField};
use crate::algebra::tuned::Kind;
use crate::algebra::univariate::UnivariateRing;
pub use crate::base::machine::WIDEST;
pub use crate::linalg::bits::{BitMatrix, Form};
use crate::{Config, Field, Result};

/// Brings `matrix` to echelon form, and returns its rank.
pub fn echelonize(matrix: &mut BitMatrix, form: Form, config: &Config) -> Result<usize> {
    Ok(matrix.echelonize(form, &crate::base::control::Control::new(config))?.iter().flatten().count())
}

/// Sends small systems down the paths that only large ones repay.
pub fn eager(config: Config) -> Config {
    Config { eager: true, ..config }
}

/// An operation on polynomials in one variable.
#[derive(Clone, Copy, Debug)]
pub enum Univariate {
    /// The product of both.
    Product,
    /// Their monic gcd.
    Gcd,
    /// The roots of the first.
    Roots,
}

/// Applies `operation` to lists of coefficients, constant first.
pub fn univariate<F: Field>(
    operation: Univariate,
    field: &F,
    [a, b]: [&[F::Elem]; 2],
    config: &Config,
) -> Result<Vec<F::Elem>> {
    if const { !Kind::of::<F>().is_native() } {
        let [a, b] = [a, b].map(|list| list.iter().cloned().map(AnyElement::hide).collect::<Vec<_>>());
        let result = univariate(operation, &AnyField::new(field, Vec::new()), [&a, &b], config)?;
        return Ok(result.into_iter().map(AnyElement::reveal).collect());
    }
    let control = &crate::base::control::Control::new(config);
    let ring = UnivariateRing { field, control };
    match operation {
        Univariate::Product => ring.mul(a, b),
        Univariate::Gcd => ring.gcd(a, b),
        Univariate::Roots => ring.roots(a, &mut control.rng()),
    }
}
