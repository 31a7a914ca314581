//! Puts polynomials in place of some variables, by Horner's rule in each.

use crate::algebra::monomial::{Factor, FactorLists};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::algebra::tuned::Tuned;
use crate::algebra::univariate::UnivariateRing;
use crate::base::control::{Control, work_of};
use crate::base::error::Result;
use crate::engine::footprint;

/// Terms that still share factors at this depth are multiplied out one by one, which bounds the recursion.
const DEEPEST: usize = 32;
/// From this many pairs of terms on, a product in one variable is faster on dense lists.
const DENSE_PRODUCT: usize = 256;
/// Dense lists are taken if at least one coefficient in this many is nonzero.
const DENSITY: u64 = 4;
/// A sum of fractions takes a gcd, which costs about this many products.
const PRODUCTS_PER_SUM: usize = 4;

/// The counted work of a product of long numbers, which have so many bytes together.
fn work_of_product(bytes: usize) -> usize {
    bytes.saturating_mul(bytes.isqrt())
}

/// A term, with the factors that have polynomial values set apart from those that stay.
struct Term<F: Field> {
    coefficient: F::Elem,
    replaced: Vec<Factor>,
    kept: Vec<Factor>,
}

pub(super) struct Evaluation<'a, F: Field> {
    pub ring: &'a PolyRing<F>,
    /// For each variable its value, if it has one. No variable that occurs in a value that is used has one itself.
    pub values: &'a [Option<Polynomial<F>>],
    pub control: &'a Control,
}

impl<F: Field> Evaluation<'_, F> {
    pub fn of(&self, f: &Polynomial<F>) -> Result<Polynomial<F>> {
        let mut terms = Vec::with_capacity(f.len());
        for (place, coefficient) in f.coefficients().iter().enumerate() {
            let mut term = Term::<F> { coefficient: coefficient.clone(), replaced: Vec::new(), kept: Vec::new() };
            for (variable, exponent) in f.factors(place) {
                match &self.values[variable as usize] {
                    None => term.kept.push((variable, exponent)),
                    Some(value) if value.is_constant() => {
                        let constant = value.coefficients().first().cloned().unwrap_or_else(|| self.ring.base().zero());
                        term.coefficient = self.times_power(term.coefficient, constant, exponent)?;
                    }
                    Some(_) => term.replaced.push((variable, exponent)),
                }
            }
            if !self.ring.base().is_zero(&term.coefficient) {
                terms.push(term);
            }
        }
        self.control.count(work_of([100, f.len()]));
        // Terms now come together by their largest replaced variable, with rising powers of it.
        crate::base::sort::by(&mut terms, |a, b| a.replaced.cmp(&b.replaced));
        self.sum(&terms, 0)
    }

    /// `product * base^exponent`. Over Q a power can be vast, so each step is paid for before it is taken.
    fn times_power(&self, mut product: F::Elem, mut base: F::Elem, mut exponent: u32) -> Result<F::Elem> {
        let field = self.ring.base();
        let multiply = |a: &F::Elem, b: &F::Elem| {
            let bytes = field.heap_size(a) + field.heap_size(b);
            if bytes > 0 {
                self.control.count(work_of_product(bytes));
                self.control.require_room(4 * bytes)?;
                self.control.check()?;
            }
            Ok(field.tuned().mul_canonical(a, b))
        };
        loop {
            if exponent & 1 == 1 {
                product = multiply(&product, &base)?;
            }
            exponent >>= 1;
            if exponent == 0 {
                return Ok(product);
            }
            base = multiply(&base, &base)?;
        }
    }

    /// The sum of `terms` without their first `depth` replaced factors, which they share.
    fn sum(&self, terms: &[Term<F>], depth: usize) -> Result<Polynomial<F>> {
        let (plain, others) = terms.split_at(terms.partition_point(|term| term.replaced.len() == depth));
        let mut summands = vec![self.unreplaced(plain)];
        let mut held = self.control.hold(0)?;
        let is_apart = depth >= DEEPEST;
        for group in others.chunk_by(|a, b| !is_apart && a.replaced[depth].0 == b.replaced[depth].0) {
            let summand = match group {
                [term] => self.multiplied_out(term, depth)?,
                _ => self.horner(group, depth)?,
            };
            // Adding them up makes a copy.
            held.add(2 * footprint::of([&summand]))?;
            summands.push(summand);
        }
        if summands.len() == 1 {
            return Ok(summands.remove(0));
        }
        let sizes = summands.iter().flat_map(Polynomial::coefficients).map(|c| self.ring.base().heap_size(c));
        self.control.count(sizes.map(|bytes| PRODUCTS_PER_SUM * work_of_product(bytes)).sum());
        self.control.check()?;
        self.ring.sum(summands)
    }

    fn unreplaced(&self, terms: &[Term<F>]) -> Polynomial<F> {
        let mut monomials = FactorLists::default();
        for term in terms {
            monomials.push(term.kept.iter().copied());
        }
        self.ring.collect_factors(terms.iter().map(|term| term.coefficient.clone()).collect(), monomials)
    }

    fn multiplied_out(&self, term: &Term<F>, depth: usize) -> Result<Polynomial<F>> {
        let mut product = self.unreplaced(std::slice::from_ref(term));
        for &(variable, exponent) in term.replaced[depth..].iter().rev() {
            product = self.times_value(product, variable, exponent)?;
        }
        Ok(product)
    }

    /// For terms whose next replaced factors are powers of one variable.
    fn horner(&self, terms: &[Term<F>], depth: usize) -> Result<Polynomial<F>> {
        let (variable, mut pending) = terms[terms.len() - 1].replaced[depth];
        let mut total = self.ring.zero();
        for like in terms.chunk_by(|a, b| a.replaced[depth] == b.replaced[depth]).rev() {
            let exponent = like[0].replaced[depth].1;
            total = self.times_value(total, variable, pending - exponent)?.checked_add(&self.sum(like, depth + 1)?)?;
            pending = exponent;
        }
        self.times_value(total, variable, pending)
    }

    /// `product` times a power of the value of `variable`.
    fn times_value(&self, mut product: Polynomial<F>, variable: u32, mut exponent: u32) -> Result<Polynomial<F>> {
        let Some(mut base) = self.values[variable as usize].as_ref() else { return Ok(product) };
        let mut square;
        loop {
            if exponent & 1 == 1 {
                product = self.product(&product, base)?;
            }
            exponent >>= 1;
            if exponent == 0 {
                return Ok(product);
            }
            square = self.product(base, base)?;
            base = &square;
        }
    }

    fn product(&self, f: &Polynomial<F>, g: &Polynomial<F>) -> Result<Polynomial<F>> {
        self.control.check()?;
        let is_long = f.len().min(g.len()) > 1 && f.len().saturating_mul(g.len()) >= DENSE_PRODUCT;
        if is_long
            && let Some(variable) = dense_in(f)
            && dense_in(g) == Some(variable)
        {
            let _held = self.control.hold(2 * footprint::of_copies([f, g]))?;
            let dense = UnivariateRing { field: self.ring.base(), control: self.control };
            let product = dense.mul(&dense.import(f, variable)?, &dense.import(g, variable)?)?;
            return Ok(dense.export(&product, self.ring, variable));
        }
        f.mul_under(g, self.control)
    }
}

/// The one variable of `f`, if it has no other and few of its powers are missing.
fn dense_in<F: Field>(f: &Polynomial<F>) -> Option<usize> {
    let (variable, degree) = f.factors(0).next()?;
    let is_univariate = || (0..f.len()).all(|term| f.factors(term).all(|factor| factor.0 == variable));
    (u64::from(degree) <= DENSITY * f.len() as u64 && is_univariate()).then_some(variable as usize)
}
