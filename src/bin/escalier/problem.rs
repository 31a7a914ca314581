//! An ideal with its field hidden, so that the verbs are compiled once and not once for each field.

use std::fmt::{self, Display};

use escalier::{BigUint, Ideal, Polynomial, Restrictions, Result};

use crate::domains::Domain;
use crate::solutions::Solutions;

/// The questions that the verbs ask. `None` means that the field has no such question.
pub trait Problem {
    fn characteristic(&self) -> BigUint;
    fn basis(&self) -> Result<Listing<'_>>;
    /// Lines of comment that qualify the basis. They are asked for first.
    fn comments(&self) -> Result<String>;
    fn dimension(&self) -> Result<Option<usize>>;
    fn degree(&self) -> Result<BigUint>;
    fn solutions(&self, digits: u32) -> Option<Result<Solutions>>;
    fn components(&self, nonnegative: bool) -> Option<Result<Vec<Listing<'_>>>>;
}

/// A basis, which is displayed as the input format has it after the header.
pub struct Listing<'a> {
    pub polynomials: Vec<&'a dyn Display>,
    pub warning: Option<String>,
}

impl<'a> Listing<'a> {
    fn new<F: Domain>(basis: &'a [Polynomial<F>]) -> Self {
        Listing { polynomials: basis.iter().map(|f| f as &dyn Display).collect(), warning: F::warning(basis) }
    }
}

impl Display for Listing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.polynomials.split_first() else { return f.write_str("0") };
        write!(f, "{first}")?;
        rest.iter().try_for_each(|polynomial| write!(f, ",\n{polynomial}"))
    }
}

impl<F: Domain> Problem for Ideal<F> {
    fn characteristic(&self) -> BigUint {
        self.ring().base().characteristic()
    }

    fn basis(&self) -> Result<Listing<'_>> {
        Ok(Listing::new(Ideal::basis(self)?))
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

    fn components(&self, nonnegative: bool) -> Option<Result<Vec<Listing<'_>>>> {
        let restrictions = if nonnegative { F::nonnegative()? } else { Restrictions::new() };
        // The parts are needed until the process ends.
        let parts = Ideal::components(self, &restrictions).map(Vec::leak);
        Some(parts.map(|parts| parts.iter().map(|part| Listing::new(part.generators())).collect()))
    }
}
