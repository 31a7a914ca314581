//! Runs the plans whose answers are solutions, and not polynomials.

use super::{Answer, Plan, Problem, Question, Search, Step, execute, explain, rational};
use crate::algebra::fields::Rationals;
use crate::algebra::ring::{Field, Ring};
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::engine::Check;
use crate::engine::quotient::{dimension_and_degree, is_zero_dimensional};
use crate::solve::{self, Parametrization};

type Point<F> = Vec<<F as Ring>::Elem>;

/// The points over a prime field, in no particular order.
pub(crate) fn points<F: Field>(plan: &Plan, problem: &Problem<F>, control: &Control) -> Result<Vec<Vec<F::Elem>>> {
    explain::opening(&Question::Points, plan, control);
    let (points, check) = search(plan, problem, control)?;
    explain::check(plan, check.and(problem.premise), control);
    Ok(points)
}

/// The plan's basis, which must be whole and have finitely many solutions.
fn finite_basis<F: Field>(plan: &Plan, problem: &Problem<F>, control: &Control) -> Result<Answer<F>> {
    let basis = execute::run(plan, problem, control)?;
    basis.require_whole()?;
    if !is_zero_dimensional(&basis.ring, &basis) {
        let found = dimension_and_degree(&basis.ring, &basis, control)?;
        return Err(Error::infinite(found.map_or(0, |(dimension, _)| dimension)));
    }
    Ok(basis)
}

fn search<F: Field>(plan: &Plan, problem: &Problem<F>, control: &Control) -> Result<(Vec<Point<F>>, Check)> {
    if let Step::Eliminant { graded, otherwise } = &plan.step {
        let basis = finite_basis(graded, problem, control)?;
        if let Some(points) = solve::by_eliminant(&basis.ring, &basis, control)? {
            control.explain(format_args!("the eliminant gave all points"));
            return Ok((points, basis.check()));
        }
        return search(otherwise, problem, control);
    }
    let Step::Points(search, basis) = &plan.step else { unreachable!("this is a plan for another question") };
    let basis = finite_basis(basis, problem, control)?;
    let mut points = match search {
        Search::Trial => solve::by_trial(&basis.ring, &basis, control)?,
        Search::Substitution => solve::by_substitution(&basis.ring, &basis, control)?,
    };
    if basis.ring.variables() != problem.ring.variables() {
        let places = problem.ring.variables().iter().map(|name| basis.ring.require_variable(name));
        let places = places.collect::<Result<Vec<_>>>()?;
        for point in &mut points {
            *point = places.iter().map(|&place| point[place].clone()).collect();
        }
    }
    Ok((points, basis.check()))
}

pub(crate) fn parametrization(plan: &Plan, problem: &Problem<Rationals>, control: &Control) -> Result<Parametrization> {
    explain::opening(&Question::Parametrization, plan, control);
    let Step::Parametrize(effort) = plan.step else { unreachable!("this is a plan for another question") };
    let found = rational::parametrize(effort, problem, control)?;
    explain::check(plan, found.check().and(problem.premise), control);
    Ok(found)
}
