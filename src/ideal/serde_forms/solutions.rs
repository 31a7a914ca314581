//! Parametrizations and solutions over Q.
//!
//! A solution is its parametrization and its box. Reading solves the parametrization again and takes the solution that the
//! box singles out, so its bounds are proved anew and it can be refined.

use num_rational::BigRational;
use serde::{Deserialize, Serialize};

use super::by_form;
use crate::algebra::fields::Rationals;
use crate::algebra::poly::Polynomial;
use crate::base::error::{Error, Result};
use crate::engine::Check;
use crate::solve::{ComplexSolution, Parametrization, RealSolution, line};

type Side = (BigRational, BigRational);
type SideForm = (String, String);

/// Solutions outside a box are told from the one inside at up to this many times the box's precision.
const MOST_REFINEMENT: u32 = 16;
/// A box is never coarser than this many binary places.
const LEAST_BITS: u32 = 64;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Parametrization", deny_unknown_fields)]
struct ParametrizationForm {
    form: Polynomial<Rationals>,
    minimal_polynomial: String,
    numerators: Vec<String>,
    multiplicities: Option<Vec<(String, usize)>>,
    certified: bool,
}

impl ParametrizationForm {
    fn new(found: &Parametrization) -> Self {
        let printed = |(factor, multiplicity): &(Polynomial<_>, usize)| (factor.to_string(), *multiplicity);
        ParametrizationForm {
            form: found.separating_form().clone(),
            minimal_polynomial: found.minimal_polynomial().to_string(),
            numerators: found.numerators().iter().map(Polynomial::to_string).collect(),
            multiplicities: found.multiplicities().map(|factors| factors.iter().map(printed).collect()),
            certified: found.check() == Check::Certified,
        }
    }

    fn build(self) -> Result<Parametrization> {
        let line = line(Rationals)?;
        let parsed = |(factor, multiplicity): &(String, usize)| Ok((line.parse(factor)?, *multiplicity));
        let found = Parametrization::from_saved(
            self.form,
            line.parse(&self.minimal_polynomial)?,
            self.numerators.iter().map(|text| line.parse(text)).collect::<Result<_>>()?,
            self.multiplicities.map(|factors| factors.iter().map(parsed).collect::<Result<_>>()).transpose()?,
        )?;
        Ok(found.with_check(if self.certified { Check::Certified } else { Check::Probabilistic }))
    }
}

by_form!(Parametrization, ParametrizationForm::new, ParametrizationForm::build);

fn printed(sides: &[Side]) -> Vec<SideForm> {
    sides.iter().map(|(low, high)| (low.to_string(), high.to_string())).collect()
}

/// The one of `solutions` that lies in the box with these sides.
fn singled_out<S>(
    mut solutions: Vec<S>,
    saved: &[SideForm],
    sides: fn(&S) -> Vec<Side>,
    refine: fn(&mut S, u32) -> Result<()>,
) -> Result<S> {
    let number = |text: &String| text.parse().map_err(|_| Error::input(format!("{text:.40} is no fraction")));
    let saved: Vec<Side> = saved.iter().map(|(low, high)| Ok((number(low)?, number(high)?))).collect::<Result<_>>()?;
    let overlaps = |solution: &S| {
        let own = sides(solution);
        own.len() == saved.len() && own.iter().zip(&saved).all(|(own, saved)| own.0 <= saved.1 && saved.0 <= own.1)
    };
    let places = saved.iter().map(|(low, high)| low.denom().bits().max(high.denom().bits())).max().unwrap_or(0);
    let precision = u32::try_from(places).unwrap_or(u32::MAX).max(LEAST_BITS);
    for factor in (0..=MOST_REFINEMENT.ilog2()).map(|doublings| 1 << doublings) {
        solutions.retain(overlaps);
        for solution in &mut solutions {
            refine(solution, precision.saturating_mul(factor))?;
        }
        solutions.retain(overlaps);
        if solutions.len() == 1 {
            return Ok(solutions.remove(0));
        }
    }
    Err(Error::input("the box does not hold exactly one solution"))
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "RealSolution", deny_unknown_fields)]
struct RealForm {
    bounds: Vec<SideForm>,
    parametrization: Parametrization,
}

by_form!(
    RealSolution,
    |solution| RealForm { bounds: printed(solution.bounds()), parametrization: solution.source().clone() },
    |form: RealForm| {
        let solutions = form.parametrization.real_solutions()?;
        singled_out(solutions, &form.bounds, |solution| solution.bounds().to_vec(), RealSolution::refine)
    }
);

#[derive(Serialize, Deserialize)]
#[serde(rename = "ComplexSolution", deny_unknown_fields)]
struct ComplexForm {
    real_bounds: Vec<SideForm>,
    imaginary_bounds: Vec<SideForm>,
    parametrization: Parametrization,
}

by_form!(
    ComplexSolution,
    |solution| ComplexForm {
        real_bounds: printed(solution.real_bounds()),
        imaginary_bounds: printed(solution.imaginary_bounds()),
        parametrization: solution.source().clone(),
    },
    |form: ComplexForm| singled_out(
        form.parametrization.complex_solutions()?,
        &[form.real_bounds, form.imaginary_bounds].concat(),
        |solution| [solution.real_bounds(), solution.imaginary_bounds()].concat(),
        ComplexSolution::refine,
    )
);
