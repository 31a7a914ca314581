//! The search for a linear form that separates the solutions, and the checks of the parametrization by it.

use num_bigint::BigUint;

use super::Poly;
use super::images::ImagePlan;
use super::proof::{Proof, with_effort};
use crate::control::Control;
use crate::engine::{Check, footprint};
use crate::error::{Error, Result};
use crate::modular::{Fit, Misfit};
use crate::monomial::Order;
use crate::plan::{Effort, Problem, Question, ask, rules};
use crate::poly::{PolyRing, UnivariateRing};
use crate::quotient::dimension_and_degree;
use crate::ring::Rationals;
use crate::solve::{Parametrization, linear_form};

/// How many linear forms are tried.
const MOST_FORMS: u32 = 200;
/// After so many forms have failed, the ideal is made radical modulo each prime.
const FORMS_BEFORE_RADICAL: u32 = 3;

pub(in crate::plan) fn parametrize(
    effort: Effort,
    problem: &Problem<Rationals>,
    control: &Control,
) -> Result<Parametrization> {
    let names = problem.ring.variables().iter().cloned().chain([problem.ring.fresh_name("t")]);
    let ring = PolyRing::new(Rationals, names, Order::grevlex())?;
    let t = ring.variable_at(problem.ring.arity());
    for attempt in 0..MOST_FORMS {
        let form = linear_form(problem.ring, attempt);
        control.explain(format_args!("trying the form {form}"));
        let mut generators = ring.import(problem.generators, control)?;
        generators.push(form.to_ring(&ring)? - &t);
        let trial = Trial { problem, extended: Problem::new(&ring, &generators), form, effort };
        match trial.run(attempt >= FORMS_BEFORE_RADICAL, control)? {
            Ok(found) => return Ok(found),
            Err(Misfit::NotFinite) => drop(count_solutions(problem, control)?),
            Err(Misfit::NotSeparating | Misfit::UnluckyPrime) => {}
        }
    }
    Err(Error::limit("no linear form was found that separates the solutions"))
}

/// One linear form, on trial.
struct Trial<'a> {
    problem: &'a Problem<'a, Rationals>,
    /// The problem with a new last variable `t`, and the equation `t = form`.
    extended: Problem<'a, Rationals>,
    form: Poly,
    effort: Effort,
}

impl Trial<'_> {
    fn run(&self, make_radical: bool, control: &Control) -> Result<Fit<Parametrization>> {
        let Problem { ring, generators, .. } = self.extended;
        let plan = rules::parametrization_image(make_radical, &control.config);
        loop {
            let finding = control.metered();
            let lifted = match ImagePlan::of(&plan, 0).lift(&self.extended, &finding)? {
                Ok(lifted) => lifted.into_output().polynomials,
                Err(misfit) => return Ok(Err(misfit)),
            };
            let found = Parametrization::from_lifted(self.form.clone(), lifted, &control.config)?;
            let _held = control.hold(footprint::of(found.polynomials()))?;
            if !found.fits_modulo_a_prime(ring, generators, control)? {
                continue;
            }
            let count = found.minimal_polynomial().degree().unwrap_or(0).into();
            let prove = |control: &Control| {
                Ok(found.fits_exactly(generators, control)? && has_only(&count, self.problem, control)?)
            };
            match with_effort(self.effort, found.polynomials(), finding.work(), &prove, control)? {
                Proof::Proved => return Ok(Ok(found.with_check(Check::Certified))),
                Proof::Skipped => return Ok(Ok(found)),
                Proof::Refuted => {}
            }
        }
    }
}

/// The number of solutions with their multiplicities. Fails if there are infinitely many.
fn count_solutions(problem: &Problem<Rationals>, control: &Control) -> Result<BigUint> {
    let leads = ask(&Question::Leads, problem, control)?;
    match dimension_and_degree(&leads.ring, &leads, control)? {
        None => Ok(BigUint::ZERO),
        Some((0, degree)) => Ok(degree),
        Some((dimension, _)) => Err(Error::infinite(dimension)),
    }
}

/// Whether the system provably has just `count` distinct solutions, given that it has that many.
///
/// Adding the squarefree part of each variable's minimal polynomial makes the ideal radical (Seidenberg).
fn has_only(count: &BigUint, problem: &Problem<Rationals>, control: &Control) -> Result<bool> {
    let control = &control.with(|config| config.certify = true);
    let dense = UnivariateRing { field: &Rationals, control };
    let known: Vec<_> = problem.known.iter().filter(|known| known.basis.check() == Check::Certified).cloned().collect();
    let mut generators = problem.generators.to_vec();
    let is_exhausted = |generators: &[Poly]| {
        let problem = Problem { known: &known, ..Problem::new(problem.ring, generators) };
        Ok::<_, Error>(count_solutions(&problem, control)? == *count)
    };
    let names = problem.ring.variables();
    for variable in 0..names.len() {
        if is_exhausted(&generators)? {
            return Ok(true);
        }
        let last = names.len() - 1;
        let reordered = names[..variable].iter().chain(&names[variable + 1..]).chain([&names[variable]]);
        let ring = PolyRing::new(Rationals, reordered, Order::elimination(last))?;
        let moved = ring.import(problem.generators, control)?;
        let eliminant = ask(&Question::Eliminant(last), &Problem::new(&ring, &moved), control)?;
        let part = dense.squarefree_part(&dense.import(&eliminant[0], last)?)?;
        generators.push(dense.export(&part, problem.ring, variable));
    }
    is_exhausted(&generators)
}
