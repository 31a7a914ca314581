//! An ideal with its field hidden, so that the verbs are compiled once and not once for each field.

use std::fmt::{self, Display};
use std::io::Write;

use crate::{BigUint, Ideal, Order, Parametrization, PolyRing, Polynomial, Restrictions, Result};

use crate::program::arguments::{Request, Split};
use crate::program::domains::Domain;
use crate::program::solutions::Solutions;

const UNFACTORED: &str = "polynomials cannot be factored over this field, so a component may split further";

/// The questions that the verbs ask. `None` means that the field has no such question.
///
/// `names` are what the first line of a printed basis declares.
pub trait Problem {
    fn characteristic(&self) -> BigUint;
    /// The number of elements of the field, or 0 if it is infinite.
    fn field_size(&self) -> BigUint;
    fn variables(&self) -> &[String];
    fn basis(&self, names: &[String]) -> Result<Printable<'_>>;
    fn save(&self, out: &mut dyn Write) -> Result<()>;
    /// Lines of comment that qualify the basis. They are asked for first.
    fn comments(&self) -> Result<Vec<String>>;
    fn dimension(&self) -> Result<Option<usize>>;
    fn degree(&self) -> Result<BigUint>;
    fn solutions(&self, request: &Request) -> Option<Result<Solutions>>;
    fn parametrization(&self) -> Option<Result<Parametrization>>;
    fn components(&self, names: &[String], split: Split) -> Option<Result<Vec<Printable<'_>>>>;
    fn radical(&self) -> Result<Box<dyn Problem>>;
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

/// A component, which prints as its generators under a header with these names.
struct Part<F: Domain>(Ideal<F>, Vec<String>);

impl<F: Domain> Display for Part<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.ring().display_system(&self.1, self.0.generators()).fmt(f)
    }
}

impl<F: Domain> Problem for Posed<F> {
    fn characteristic(&self) -> BigUint {
        self.ideal.ring().base().characteristic()
    }

    fn field_size(&self) -> BigUint {
        self.characteristic().pow(self.ideal.ring().base().degree() as u32)
    }

    fn variables(&self) -> &[String] {
        self.ideal.ring().variables()
    }

    fn basis(&self, names: &[String]) -> Result<Printable<'_>> {
        Ok(Printable::new(self.ideal.ring(), names, self.ideal.basis()?))
    }

    fn save(&self, out: &mut dyn Write) -> Result<()> {
        self.ideal.basis()?.write(out)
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

    fn components(&self, names: &[String], split: Split) -> Option<Result<Vec<Printable<'_>>>> {
        let restrictions = if split.nonnegative { F::nonnegative()? } else { Restrictions::new() };
        let parts = if split.prime { Ideal::minimal_primes } else { Ideal::components }(&self.ideal, &restrictions);
        let printable = |part: Ideal<F>| {
            let warning = F::warning(part.generators()).or_else(|| part.is_unfactored().then(|| UNFACTORED.to_owned()));
            Printable { size: part.generators().len(), warning, text: Box::new(Part(part, names.to_vec())) }
        };
        Some(parts.map(|parts| parts.into_iter().map(printable).collect()))
    }

    fn radical(&self) -> Result<Box<dyn Problem>> {
        Ok(Box::new(Posed { ideal: self.ideal.radical()?, dividends: Vec::new() }))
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
