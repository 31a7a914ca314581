//! What the verbs do differently over each field.

use crate::{
    BigPrimeField, Field, FractionField, GaloisField, HybridField, Ideal, NumberField, Parametrization, Polynomial,
    PrimeField, Rationals, Restrictions, Result,
};

use crate::program::arguments::Request;
use crate::program::solutions::Solutions;

/// A coefficient with a larger estimated error draws a warning.
const TOLERANCE: f64 = 1e-10;

pub trait Domain: Field {
    /// The solutions, if the field has `solve`.
    fn solutions(_: &Ideal<Self>, _: &Request) -> Option<Result<Solutions>> {
        None
    }

    fn parametrization(_: &Ideal<Self>) -> Option<Result<Parametrization>> {
        None
    }

    /// The degree of a finite field over its prime field.
    fn degree(&self) -> u64 {
        1
    }

    fn nonnegative() -> Option<Restrictions<Self>> {
        None
    }

    /// Lines of comment that qualify the basis. They are asked for first.
    fn comments(_: &Ideal<Self>) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    fn warning(_: &[Polynomial<Self>]) -> Option<String> {
        None
    }
}

impl Domain for PrimeField {
    fn solutions(ideal: &Ideal<Self>, request: &Request) -> Option<Result<Solutions>> {
        let points = if request.any { ideal.any_point().map(Vec::from_iter) } else { ideal.points() };
        Some(points.and_then(|points| Solutions::in_field(ideal, &points, request)))
    }
}

impl Domain for BigPrimeField {
    fn solutions(ideal: &Ideal<Self>, request: &Request) -> Option<Result<Solutions>> {
        let points = if request.any { ideal.any_point().map(Vec::from_iter) } else { ideal.points() };
        Some(points.and_then(|points| Solutions::in_field(ideal, &points, request)))
    }
}

impl Domain for GaloisField {
    fn solutions(ideal: &Ideal<Self>, request: &Request) -> Option<Result<Solutions>> {
        let most = if request.any { 1 } else { usize::MAX };
        Some(ideal.points().and_then(|points| Solutions::in_field(ideal, &points[..points.len().min(most)], request)))
    }

    fn degree(&self) -> u64 {
        self.modulus().degree().unwrap_or(1)
    }
}

impl Domain for NumberField {}

impl Domain for Rationals {
    fn solutions(ideal: &Ideal<Self>, request: &Request) -> Option<Result<Solutions>> {
        Some(Solutions::over_rationals(ideal, request))
    }

    fn parametrization(ideal: &Ideal<Self>) -> Option<Result<Parametrization>> {
        Some(ideal.parametrization())
    }

    fn nonnegative() -> Option<Restrictions<Self>> {
        Some(Restrictions::new().nonnegative())
    }
}

impl<F: Field> Domain for FractionField<F> {
    fn comments(ideal: &Ideal<Self>) -> Result<Vec<String>> {
        Ok(ideal.assumptions()?.iter().map(|f| format!("# assumed nonzero: {f}")).collect())
    }
}

impl Domain for HybridField {
    fn nonnegative() -> Option<Restrictions<Self>> {
        Some(Restrictions::new().nonnegative())
    }

    fn warning(basis: &[Polynomial<Self>]) -> Option<String> {
        let error = |f: &Polynomial<Self>| f.terms().map(|term| term.0.relative_error()).fold(0.0, f64::max);
        let places: Vec<_> =
            (1..).zip(basis).filter(|(_, f)| error(f) > TOLERANCE).map(|(place, _)| place.to_string()).collect();
        let worst = basis.iter().map(error).fold(0.0, f64::max);
        let places = Some(places.join(", ")).filter(|places| !places.is_empty())?;
        Some(format!("the floats have lost accuracy in polynomial {places}: relative errors reach about {worst:.0e}"))
    }
}
