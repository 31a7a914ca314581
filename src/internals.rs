//! Private parts that benchmarks and tests reach. Nothing here is stable.

pub use crate::linalg::WIDEST;
pub use crate::linalg::bits::{BitMatrix, Form};
use crate::{Config, Result};

/// Brings `matrix` to echelon form, and returns its rank.
pub fn echelonize(matrix: &mut BitMatrix, form: Form, config: &Config) -> Result<usize> {
    Ok(matrix.echelonize(form, &crate::control::Control::new(config))?.iter().flatten().count())
}

/// Sends small systems down the paths that only large ones repay.
pub fn eager(config: Config) -> Config {
    Config { eager: true, ..config }
}
