//! A parametrization from parts that were read, with all that solving it relies on checked.

use super::Parametrization;
use crate::algebra::fields::Rationals;
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Ring;
use crate::base::config::Config;
use crate::base::error::{Error, Result};

type Poly = Polynomial<Rationals>;

/// The highest degree that is read. A short text can claim any, and solving spells out all coefficients.
const MOST_SOLUTIONS: u64 = 1 << 20;

fn require(holds: bool, fault: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::input(format!("the parametrization is malformed: {fault}"))) }
}

fn is_monic(f: &Poly) -> bool {
    f.coefficients().first() == Some(&Rationals.one())
}

impl Parametrization {
    pub(crate) fn from_saved(
        form: Poly,
        minimal: Poly,
        numerators: Vec<Poly>,
        multiplicities: Option<Vec<(Poly, usize)>>,
    ) -> Result<Self> {
        let line = minimal.ring().clone();
        let degree = minimal.degree().unwrap_or(0);
        require(is_monic(&minimal), "its minimal polynomial is not monic")?;
        require(degree <= MOST_SOLUTIONS, "it has too many solutions")?;
        let derivative = minimal.derivative_at(0);
        require(minimal.gcd(&derivative, &Config::new())?.is_constant(), "its minimal polynomial has a multiple root")?;
        require(numerators.len() == form.ring().arity(), "it has not one numerator for each variable")?;
        require(numerators.iter().all(|f| f.degree() < Some(degree)), "a numerator is not reduced")?;

        // The form must take the value t. Modulo the minimal polynomial f of degree d, t f' is t f' - d f.
        let mut rest = line.variable_at(0) * &derivative - minimal.scale(&Rationals.integer(&degree.into()));
        for (coefficient, factors) in form.sparse_terms() {
            let [(variable, 1)] = factors.collect::<Vec<_>>()[..] else {
                return Err(Error::input("the parametrization is malformed: its form is not linear"));
            };
            rest -= numerators[variable].scale(coefficient);
        }
        require(rest.is_zero(), "its form does not take the value t")?;

        // Lifting gives each numerator with the leading term of the minimal polynomial added.
        let top = line.variable_at(0).checked_pow(degree as u32)?;
        let lifted = [minimal.clone()].into_iter().chain(numerators.iter().map(|f| f + &top));
        let found = Parametrization::from_lifted(form, lifted.collect(), &Config::new())?;
        let Some(factors) = multiplicities else { return Ok(found) };
        let degrees = factors.iter().map(|(factor, _)| factor.degree().unwrap_or(0));
        let is_factorization = factors.iter().all(|(factor, multiplicity)| is_monic(factor) && *multiplicity > 0)
            && degrees.sum::<u64>() == degree
            && line.product(factors.iter().map(|(factor, _)| factor))? == minimal;
        require(is_factorization, "its multiplicities do not belong to factors of the minimal polynomial")?;
        Ok(found.with_multiplicities(factors))
    }

    pub(crate) fn multiplicities(&self) -> Option<&[(Poly, usize)]> {
        self.multiplicities.as_deref()
    }
}
