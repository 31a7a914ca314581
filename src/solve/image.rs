//! A parametrization modulo one prime.
//!
//! For `x*y - 1, y^2 + 3` and `t = y`, the minimal polynomial is `w = t^2 + 3`. Modulo `w`, the product of `x` and the
//! derivative `2t` is 2, which is the numerator of `x`.

use super::forms::Multiplications;
use super::line;
use super::parametrization::form_coefficients;
use crate::algebra::fields::PrimeField;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::univariate::{Dense, UnivariateRing};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::quotient::{PowerSequences, ProductTrace, Staircase, is_zero_dimensional};
use crate::lift::modular::{Fit, Misfit};

type Image = Polynomial<PrimeField>;

/// Why the powers of `t` give all solutions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Position {
    /// They span the quotient, which each prime checks. `t` is a last variable that was added to the system's.
    Shape,
    /// A [survey](super::survey) has found so. `t` is a form in the variables of the system as it is.
    Surveyed(Form),
}

impl Position {
    /// The variables that occur in `t`, of so many.
    fn variables(self, arity: usize) -> Vec<usize> {
        let Position::Surveyed(form) = self else { return vec![arity - 1] };
        let coefficients = form_coefficients(arity, form.attempt);
        (0..arity).filter(|&variable| coefficients[variable] != 0).collect()
    }

    /// Records how the matrix of `t` is made from a reduced `basis`, if it has one.
    pub fn trace(self, ring: &PolyRing<PrimeField>, basis: &[Image], control: &Control) -> Result<Option<ImageTrace>> {
        if !is_zero_dimensional(ring, basis) || basis[0].is_constant() {
            return Ok(None);
        }
        let staircase = Staircase::new(ring, basis, control)?;
        let wanted = staircase.multiples(&self.variables(ring.arity()), ring.arity());
        Ok(Some(ImageTrace { products: ProductTrace::learn(ring, basis, &staircase, &wanted, control)?, values: None }))
    }
}

/// What the first prime of a lift spares the others.
pub(crate) struct ImageTrace {
    products: ProductTrace,
    /// The number of distinct roots of the minimal polynomial, once it is known. Over Q there are no fewer, so an image
    /// of just that degree needs no squarefree part.
    pub values: Option<usize>,
}

/// A linear form, and what every lucky prime shows of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Form {
    /// Its place in the fixed sequence of forms.
    pub attempt: u32,
    /// The degree of its minimal polynomial.
    pub degree: usize,
    /// The number of distinct roots of that.
    pub values: usize,
}

/// Each variable times the derivative of `squarefree`, the squarefree part of the minimal polynomial, and modulo that part.
pub(super) fn numerators(
    powers: &PowerSequences<PrimeField>,
    squarefree: &[u64],
    dense: &UnivariateRing<PrimeField>,
) -> Result<Vec<Dense<PrimeField>>> {
    powers.coordinates(&dense.derivative(squarefree), squarefree, dense)
}

/// The squarefree minimal polynomial `w` of `t`, and `t^deg(w)` plus each numerator, which makes them monic.
pub(crate) fn parametrization_image(
    ring: &PolyRing<PrimeField>,
    basis: &[Image],
    position: Position,
    trace: Option<&ImageTrace>,
    control: &Control,
) -> Result<Fit<Vec<Image>>> {
    let dense = UnivariateRing { field: ring.base(), control };
    let line = line(*ring.base())?;
    let mut rng = control.rng();
    if !is_zero_dimensional(ring, basis) {
        return Ok(Err(Misfit::NotFinite));
    }
    let variables = ring.arity() - usize::from(position == Position::Shape);
    let products = trace.map(|trace| &trace.products);
    let matrices = || Multiplications::replayed(products, ring, basis, position.variables(ring.arity()), control);
    let powers = match position {
        Position::Shape if basis[0].is_constant() => return Ok(Ok(vec![line.one(); variables + 1])),
        Position::Surveyed(_) if basis[0].is_constant() => return Ok(Err(Misfit::NotSeparating)),
        Position::Shape => matrices()?.into_powers(&mut rng, control)?,
        Position::Surveyed(form) => {
            matrices()?.powers(&form_coefficients(variables, form.attempt), &mut rng, control)?
        }
    };
    let degree = powers.minimal.len() - 1;
    let is_squarefree = trace.is_some_and(|trace| trace.values == Some(degree));
    let squarefree = if is_squarefree { powers.minimal.clone() } else { dense.squarefree_part(&powers.minimal)? };
    let values = squarefree.len() - 1;
    match position {
        Position::Shape if powers.is_shape_position => {}
        Position::Shape if values < degree => return Ok(Err(Misfit::NotRadical)),
        Position::Surveyed(form) if form.degree == degree && form.values == values => {}
        _ => return Ok(Err(Misfit::NotSeparating)),
    }
    let mut all = numerators(&powers, &squarefree, &dense)?;
    for numerator in &mut all {
        numerator.resize(values, 0);
        numerator.push(1);
    }
    Ok(Ok([&squarefree].into_iter().chain(&all[..variables]).map(|a| dense.export(a, &line, 0)).collect()))
}
