//! Runs a plan. Each step is one arm, which calls the layer that does the work and decides nothing.

use std::sync::Mutex;

use super::conversion::{dehomogenized_basis, homogenized};
use super::problem::moved;
use super::rational::over_rationals;
use super::situation::FieldClass;
use super::{Algorithm, Answer, Known, Plan, Problem, Question, Step, ask, explain, stages};
use crate::control::{Control, Side, unpoisoned};
use crate::engine::{Output, boolean, buchberger, f4, footprint, gvw};
use crate::error::Result;
use crate::monomial::Order;
use crate::ring::Field;

pub(super) fn run<F: Field>(plan: &Plan, problem: &Problem<F>, control: &Control) -> Result<Answer<F>> {
    control.check()?;
    let Problem { ring, generators, .. } = *problem;
    match &plan.step {
        Step::Kept(order) => kept(order, problem, control),
        Step::Run(algorithm) => Ok(Answer::new(ring, engine(*algorithm, problem, control)?)),
        Step::Extend if const { FieldClass::of::<F>().is_direct() } => {
            let known = known(problem);
            let output = f4::extend(ring, &known.basis, &generators[known.generators..], control)?;
            Ok(Answer::new(ring, output).resting_on(known.basis.check()))
        }
        Step::FromKnown(plan) => {
            let known = known(problem);
            let generators = [&known.basis, &generators[known.generators..]].concat();
            Ok(run(plan, &Problem::new(ring, &generators), control)?.resting_on(known.basis.check()))
        }
        Step::Prereduce(plan) => {
            let generators = buchberger::auto_reduce(ring, generators, control)?.polynomials;
            run(plan, &Problem::new(ring, &generators), control)
        }
        Step::Under(order, plan) => {
            let ring = ring.with_order(order.clone())?;
            let generators = moved(&ring, generators, control)?;
            run(plan, &Problem { ring: &ring, generators: &generators, ..*problem }, control)
        }
        Step::Homogenize(plan) => {
            let _held = control.hold(footprint::of_copies(generators))?;
            let (homogenized_ring, generators) = homogenized(ring, generators)?;
            let basis = run(plan, &Problem::new(&homogenized_ring, &generators), control)?;
            Ok(Answer::whole(ring, dehomogenized_basis(ring, &basis, control)?, basis.check()))
        }
        Step::Then(plan, stage) => {
            let basis = run(plan, problem, control)?;
            basis.require_whole()?;
            // A kept basis is in the ledger already.
            let _held = control.hold(if plan.kept_basis().is_some() { 0 } else { footprint::of(&*basis) })?;
            stages::apply(stage, &basis, problem, control)
        }
        Step::Race { odds, favourite, rival } => race(*odds, [favourite, rival], problem, control),
        Step::Lift(plan) => over_rationals::<F>().lift(plan, problem, control),
        Step::Prove(effort, plan) => over_rationals::<F>().prove(*effort, plan, problem, control),
        step => unreachable!("the rules give `{step}` to no such question and field"),
    }
}

fn kept<F: Field>(order: &Order, problem: &Problem<F>, control: &Control) -> Result<Answer<F>> {
    match problem.basis_under(order) {
        Some(basis) => Ok(basis.clone()),
        None => ask(&Question::Basis(order.clone()), problem, control),
    }
}

fn known<'a, F: Field>(problem: &Problem<'a, F>) -> &'a Known<F> {
    problem.known_under(problem.ring.order()).expect("the rule saw a known basis")
}

fn engine<F: Field>(algorithm: Algorithm, problem: &Problem<F>, control: &Control) -> Result<Output<F>> {
    let Problem { ring, generators, .. } = *problem;
    // The condition keeps matrix engines from being compiled for fields that never get them.
    if const { FieldClass::of::<F>().is_direct() } {
        match algorithm {
            Algorithm::F4 => return f4::basis(ring, generators, control),
            Algorithm::Boolean => return boolean::basis(ring, generators, control),
            Algorithm::Gvw => return gvw::basis(ring, generators, control),
            Algorithm::Buchberger => {}
        }
    }
    buchberger::basis(ring, generators, control)
}

fn race<F: Field>(odds: u64, plans: [&Plan; 2], problem: &Problem<F>, control: &Control) -> Result<Answer<F>> {
    let answers = [Mutex::new(None), Mutex::new(None)];
    let route = |side: usize, control: &Control| {
        let answer = run(plans[side], problem, control)?;
        *unpoisoned(answers[side].lock()) = Some(answer);
        Ok(())
    };
    let (winner, place) = match control.race(odds, &|control| route(0, control), &|control| route(1, control))? {
        Side::Favourite => (0, "first"),
        Side::Rival => (1, "second"),
    };
    control.explain(format_args!("the {place} route won the race: {}", explain::main_step(plans[winner])));
    let answer = unpoisoned(answers[winner].lock()).take();
    Ok(answer.expect("the winner left its answer"))
}
