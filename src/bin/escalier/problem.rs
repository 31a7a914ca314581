//! An ideal with its field hidden, so that the verbs are compiled once and not once for each field.

use std::fmt::Display;

use escalier::{BigUint, Ideal, Order, Parametrization, PolyRing, Polynomial, Restrictions, Result};

use crate::arguments::Request;
use crate::domains::Domain;
use crate::solutions::Solutions;

/// The questions that the verbs ask. `None` means that the field has no such question.
///
/// `names` are what the first line of a printed basis declares.
pub trait Problem {
    fn characteristic(&self) -> BigUint;
    fn variables(&self) -> &[String];
    fn basis(&self, names: &[String]) -> Result<Printable<'_>>;
    /// Lines of comment that qualify the basis. They are asked for first.
    fn comments(&self) -> Result<Vec<String>>;
    fn dimension(&self) -> Result<Option<usize>>;
    fn degree(&self) -> Result<BigUint>;
    fn solutions(&self, request: &Request) -> Option<Result<Solutions>>;
    fn parametrization(&self) -> Option<Result<Parametrization>>;
    fn components(&self, names: &[String], nonnegative: bool) -> Option<Result<Vec<Printable<'_>>>>;
    /// The elimination ideal of the first `count` variables, in a ring of the others under `order`.
    fn eliminate(&self, count: usize, order: &Order) -> Result<Box<dyn Problem>>;
    /// The normal forms of the polynomials to reduce, one a line.
    fn normal_forms(&self) -> Result<Printable<'_>>;
}

/// An ideal, and the polynomials to reduce by it.
pub struct Posed<F: Domain> {
    pub ideal: Ideal<F>,
    pub dividends: Vec<Polynomial<F>>,
}

/// Polynomials that are ready to be printed.
pub struct Printable<'a> {
    pub text: Box<dyn Display + 'a>,
    pub size: usize,
    pub warning: Option<String>,
}

impl<'a> Printable<'a> {
    fn new<F: Domain>(ring: &PolyRing<F>, names: &[String], basis: &'a [Polynomial<F>]) -> Self {
        Printable { text: Box::new(ring.display_system(names, basis)), size: basis.len(), warning: F::warning(basis) }
    }
}

impl<F: Domain> Problem for Posed<F> {
    fn characteristic(&self) -> BigUint {
        self.ideal.ring().base().characteristic()
    }

    fn variables(&self) -> &[String] {
        self.ideal.ring().variables()
    }

    fn basis(&self, names: &[String]) -> Result<Printable<'_>> {
        Ok(Printable::new(self.ideal.ring(), names, self.ideal.basis()?))
    }

    fn comments(&self) -> Result<Vec<String>> {
        F::comments(&self.ideal)
    }

    fn dimension(&self) -> Result<Option<usize>> {
        self.ideal.dimension()
    }

    fn degree(&self) -> Result<BigUint> {
        self.ideal.degree()
    }

    fn solutions(&self, request: &Request) -> Option<Result<Solutions>> {
        F::solutions(&self.ideal, request)
    }

    fn parametrization(&self) -> Option<Result<Parametrization>> {
        F::parametrization(&self.ideal)
    }

    fn components(&self, names: &[String], nonnegative: bool) -> Option<Result<Vec<Printable<'_>>>> {
        let restrictions = if nonnegative { F::nonnegative()? } else { Restrictions::new() };
        // The parts are needed until the process ends.
        let parts = self.ideal.components(&restrictions).map(Vec::leak);
        let ring = self.ideal.ring();
        Some(parts.map(|parts| parts.iter().map(|part| Printable::new(ring, names, part.generators())).collect()))
    }

    fn eliminate(&self, count: usize, order: &Order) -> Result<Box<dyn Problem>> {
        let ring = self.ideal.ring();
        let (eliminated, remaining) = ring.variables().split_at(count);
        let smaller = PolyRing::new(ring.base().clone(), remaining, order.clone())?;
        let ideal = self.ideal.eliminate(eliminated)?.to_ring(&smaller)?;
        Ok(Box::new(Posed { ideal, dividends: Vec::new() }))
    }

    fn normal_forms(&self) -> Result<Printable<'_>> {
        let forms = self.ideal.normal_forms(&self.dividends)?;
        let lines: Vec<String> = forms.iter().map(ToString::to_string).collect();
        Ok(Printable { text: Box::new(lines.join("\n")), size: forms.len(), warning: F::warning(&forms) })
    }
}
