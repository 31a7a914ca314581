//! Brings coefficients into the one form of a [`Quotient`], and back, so that all else is compiled once.

use std::sync::Arc;

use num_rational::BigRational;

use crate::algebra::fields::{AlgebraicNumber, Fraction, FractionField, NumberField, PrimeField, Rationals};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, Ring};
use crate::base::error::Result;
use crate::lift::interpolation::{Parametric, Quotient};

/// A field whose elements are quotients of polynomials in some parameters.
pub(super) trait Dependent: Field {
    fn parameter_ring(&self) -> PolyRing<Rationals>;

    /// The equation that the one parameter of a number field satisfies.
    fn equation(&self) -> Option<Polynomial<Rationals>> {
        None
    }

    /// The degree of `a` in parameters that are free.
    fn degree_of(a: &Self::Elem) -> u64;

    fn lower(&self, a: &Self::Elem) -> Quotient;

    /// For a quotient in lowest terms, with a monic denominator.
    fn raise(&self, quotient: Quotient) -> Result<Self::Elem>;
}

fn degree<F: Field>(a: &Fraction<F>) -> u64 {
    a.numerator().degree().max(a.denominator().degree()).unwrap_or(0)
}

impl Dependent for FractionField<Rationals> {
    fn parameter_ring(&self) -> PolyRing<Rationals> {
        self.parameters().clone()
    }

    fn degree_of(a: &Fraction<Rationals>) -> u64 {
        degree(a)
    }

    fn lower(&self, a: &Fraction<Rationals>) -> Quotient {
        Quotient { numerator: a.numerator().clone(), denominator: a.denominator().clone().into() }
    }

    fn raise(&self, quotient: Quotient) -> Result<Fraction<Rationals>> {
        Ok(Fraction::from_parts(quotient.numerator, Arc::unwrap_or_clone(quotient.denominator)))
    }
}

/// `f` over the integers, which `residue` gives for its coefficients.
pub(super) fn with_integers<E: Field>(
    f: &Polynomial<E>,
    ring: &PolyRing<Rationals>,
    residue: impl Fn(&E::Elem) -> u64,
) -> Polynomial<Rationals> {
    f.with_coefficients(ring, f.coefficients().iter().map(|a| BigRational::from_integer(residue(a).into())).collect())
}

impl Dependent for FractionField<PrimeField> {
    fn parameter_ring(&self) -> PolyRing<Rationals> {
        self.parameters().with_base(Rationals)
    }

    fn degree_of(a: &Fraction<PrimeField>) -> u64 {
        degree(a)
    }

    fn lower(&self, a: &Fraction<PrimeField>) -> Quotient {
        let ring = self.parameter_ring();
        let [numerator, denominator] = [a.numerator(), a.denominator()].map(|f| with_integers(f, &ring, |&a| a));
        Quotient { numerator, denominator: denominator.into() }
    }

    fn raise(&self, quotient: Quotient) -> Result<Fraction<PrimeField>> {
        let ring = self.parameters();
        let residues = |f: &Polynomial<Rationals>| {
            f.with_coefficients(ring, f.coefficients().iter().map(|c| ring.base().integer(c.numer())).collect())
        };
        Ok(Fraction::from_parts(residues(&quotient.numerator), residues(&quotient.denominator)))
    }
}

impl Dependent for NumberField {
    fn parameter_ring(&self) -> PolyRing<Rationals> {
        self.line().clone()
    }

    fn equation(&self) -> Option<Polynomial<Rationals>> {
        Some(self.modulus())
    }

    fn degree_of(_: &AlgebraicNumber) -> u64 {
        0
    }

    fn lower(&self, a: &AlgebraicNumber) -> Quotient {
        Quotient { numerator: self.polynomial(a), denominator: self.line().one().into() }
    }

    fn raise(&self, quotient: Quotient) -> Result<AlgebraicNumber> {
        self.value(&quotient.numerator)
    }
}

/// The monomials of `f`, in `ring`.
pub(super) fn support<F: Field>(f: &Polynomial<F>, ring: &PolyRing<Rationals>) -> Polynomial<Rationals> {
    f.with_coefficients(ring, vec![Rationals.one(); f.len()])
}

pub(super) fn lower_all<F: Dependent>(polynomials: &[Polynomial<F>], ring: &PolyRing<Rationals>) -> Vec<Parametric> {
    let lower = |f: &Polynomial<F>| Parametric {
        support: support(f, ring),
        coefficients: f.coefficients().iter().map(|a| f.ring().base().lower(a)).collect(),
    };
    polynomials.iter().map(lower).collect()
}

pub(super) fn raise_all<F: Dependent>(polynomials: Vec<Parametric>, ring: &PolyRing<F>) -> Result<Vec<Polynomial<F>>> {
    let raise = |f: Parametric| {
        let coefficients = f.coefficients.into_iter().map(|quotient| ring.base().raise(quotient));
        Ok(f.support.with_coefficients(ring, coefficients.collect::<Result<_>>()?))
    };
    polynomials.into_iter().map(raise).collect()
}
