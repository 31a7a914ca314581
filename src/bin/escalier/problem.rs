//! An ideal with its field hidden, so that the verbs are compiled once and not once for each field.

use std::fmt::Display;

use escalier::{BigUint, Ideal, PolyRing, Polynomial, Restrictions, Result};

use crate::domains::Domain;
use crate::solutions::Solutions;

/// The questions that the verbs ask. `None` means that the field has no such question.
///
/// `names` are what the first line of a printed basis declares.
pub trait Problem {
    fn characteristic(&self) -> BigUint;
    fn basis(&self, names: &[String]) -> Result<Printable<'_>>;
    /// Lines of comment that qualify the basis. They are asked for first.
    fn comments(&self) -> Result<String>;
    fn dimension(&self) -> Result<Option<usize>>;
    fn degree(&self) -> Result<BigUint>;
    fn solutions(&self, digits: u32) -> Option<Result<Solutions>>;
    fn components(&self, names: &[String], nonnegative: bool) -> Option<Result<Vec<Printable<'_>>>>;
}

/// A basis that is ready to be printed.
pub struct Printable<'a> {
    /// The basis in the input format.
    pub file: Box<dyn Display + 'a>,
    pub size: usize,
    pub warning: Option<String>,
}

impl<'a> Printable<'a> {
    fn new<F: Domain>(ring: &PolyRing<F>, names: &[String], basis: &'a [Polynomial<F>]) -> Self {
        Printable { file: Box::new(ring.display_system(names, basis)), size: basis.len(), warning: F::warning(basis) }
    }
}

impl<F: Domain> Problem for Ideal<F> {
    fn characteristic(&self) -> BigUint {
        self.ring().base().characteristic()
    }

    fn basis(&self, names: &[String]) -> Result<Printable<'_>> {
        Ok(Printable::new(self.ring(), names, Ideal::basis(self)?))
    }

    fn comments(&self) -> Result<String> {
        F::comments(self)
    }

    fn dimension(&self) -> Result<Option<usize>> {
        Ideal::dimension(self)
    }

    fn degree(&self) -> Result<BigUint> {
        Ideal::degree(self)
    }

    fn solutions(&self, digits: u32) -> Option<Result<Solutions>> {
        F::solutions(self, digits)
    }

    fn components(&self, names: &[String], nonnegative: bool) -> Option<Result<Vec<Printable<'_>>>> {
        let restrictions = if nonnegative { F::nonnegative()? } else { Restrictions::new() };
        // The parts are needed until the process ends.
        let parts = Ideal::components(self, &restrictions).map(Vec::leak);
        Some(
            parts.map(|parts| parts.iter().map(|part| Printable::new(self.ring(), names, part.generators())).collect()),
        )
    }
}
