//! Ideals and bases as files.

use std::fmt;

use super::{Basis, Ideal};
use crate::algebra::ring::Field;

/// Writes the generators in msolve's format, which [`System`](crate::System) reads back. No line break ends it.
impl<F: Field> fmt::Display for Ideal<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.ring().write_system(self.generators(), f)
    }
}

/// Writes the basis in msolve's format, which [`System`](crate::System) reads back. No line break ends it.
impl<F: Field> fmt::Display for Basis<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.ring().write_system(self, f)
    }
}
