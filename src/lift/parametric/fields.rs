//! Brings coefficients into the one form of a [`Quotient`], and back, so that all else is compiled once.

use std::sync::Arc;

use num_rational::BigRational;

use crate::algebra::fields::{
    AlgebraicNumber, AnyElement, AnyField, Fraction, FractionField, NumberField, PrimeField, Rationals,
};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, Ring};
use crate::base::error::Result;
use crate::lift::interpolation::{Parametric, Quotient};

/// A field whose elements are quotients of polynomials in some parameters.
pub(crate) trait Dependent: Field {
    fn parameter_ring(&self) -> PolyRing<Rationals>;

    /// The equation that the one parameter of a number field satisfies.
    fn equation(&self) -> Option<Polynomial<Rationals>> {
        None
    }

    fn lower(&self, a: &Self::Elem) -> Quotient;

    /// For a quotient in lowest terms, with a monic denominator.
    fn raise(&self, quotient: Quotient) -> Result<Self::Elem>;
}

impl Dependent for FractionField<Rationals> {
    fn parameter_ring(&self) -> PolyRing<Rationals> {
        self.parameters().clone()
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

/// For polynomials over the field that hides `field`.
pub(super) fn lower_all<D: Dependent>(
    field: &D,
    polynomials: &[Polynomial<AnyField>],
    ring: &PolyRing<Rationals>,
) -> Vec<Parametric> {
    let lower = |f: &Polynomial<AnyField>| Parametric {
        support: support(f, ring),
        coefficients: f.coefficients().iter().map(|a| field.lower(a.view())).collect(),
    };
    polynomials.iter().map(lower).collect()
}

pub(super) fn raise_all<D: Dependent>(
    polynomials: Vec<Parametric>,
    ring: &PolyRing<AnyField>,
) -> Result<Vec<Polynomial<AnyField>>> {
    let field = ring.base().hidden::<D>();
    let raise = |f: Parametric| {
        let coefficients = f.coefficients.into_iter().map(|quotient| field.raise(quotient).map(AnyElement::hide));
        Ok(f.support.with_coefficients(ring, coefficients.collect::<Result<_>>()?))
    };
    polynomials.into_iter().map(raise).collect()
}
