//! Runs a plan. Each step is one arm, which calls the layer that does the work and decides nothing.

use std::sync::Mutex;

use super::parametric::at_points;
use super::problem::moved;
use super::rational::over_rationals;
use super::{Algorithm, Answer, Known, Plan, Problem, Question, Step, ask, explain, simplify, stages};
use crate::algebra::monomial::{Numerator, Order};
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Field;
use crate::algebra::tuned::{Kind, is_rational};
use crate::base::control::{Control, Side, unpoisoned};
use crate::base::error::Result;
use crate::engine::conversion::{by_degrees, dehomogenized_basis, homogenized};
use crate::engine::f4::{self, Goal};
use crate::engine::tape::{Move, Tape};
use crate::engine::{Output, Warrant, boolean, buchberger, footprint, gvw, sparse};

pub(super) fn run<F: Field>(plan: &Plan, problem: &Problem<F>, control: &Control) -> Result<Answer<F>> {
    const { assert!(Kind::of::<F>().is_native(), "any other field must be hidden first") };
    control.check()?;
    let Problem { ring, generators, .. } = *problem;
    match &plan.step {
        Step::Kept(order) => kept(order, problem, control),
        Step::Run(algorithm) => Ok(Answer::new(ring, engine(*algorithm, problem, control)?)),
        Step::Extend if const { !is_rational::<F>() } => {
            let known = known(problem);
            let output = f4::extend(ring, &known.basis, &generators[known.generators..], control)?;
            Ok(Answer::new(ring, output).resting_on(known.basis.warrant()))
        }
        Step::FromKnown(plan) => {
            let known = known(problem);
            let generators = [&known.basis, &generators[known.generators..]].concat();
            Ok(run(plan, &problem.with_generators(&generators), control)?.resting_on(known.basis.warrant()))
        }
        Step::Prereduce(plan) => {
            let generators = buchberger::auto_reduce(ring, generators, control)?.polynomials;
            run(plan, &problem.with_generators(&generators), control)
        }
        Step::Under(order, plan) => {
            problem.input().record(|| Move::Reorder(order.clone()));
            let ring = ring.with_order(order.clone())?;
            let generators = moved(&ring, generators, control)?;
            run(plan, &Problem { ring: &ring, generators: &generators, eliminated: 0, ..*problem }, control)
        }
        Step::Homogenize(plan) => {
            let _held = control.hold(footprint::of_copies(generators))?;
            let (homogenized_ring, generators) = homogenized(ring, generators, ring.order().homogenized())?;
            let basis = run(plan, &Problem::new(&homogenized_ring, &generators), control)?;
            Ok(Answer::whole(ring, dehomogenized_basis(ring, &basis, control)?, basis.warrant()))
        }
        Step::ByDegrees(grading) if const { !is_rational::<F>() } => {
            let degrees = generators.iter().filter_map(|f| f.weighted_degree(&grading.weights));
            let series = grading.is_regular.then(|| Numerator::of_regular_sequence(degrees, control)).transpose()?;
            let height = generators.iter().filter(|f| !f.is_zero()).count();
            let may_be_hypersurface = grading.is_graph && problem.eliminated > 0 && height == problem.eliminated + 1;
            let goal = Goal { series: series.as_ref(), may_be_hypersurface, ..problem.input().goal() };
            by_degrees(problem.input(), &grading.weights, goal, control)
        }
        Step::Eliminate(count, plan) => {
            let basis = run(plan, &Problem { eliminated: *count, ..*problem }, control)?;
            basis.require_whole()?;
            Ok(basis.free_of(*count))
        }
        Step::Then(plan, stage) => {
            let basis = run(plan, problem, control)?;
            basis.require_whole()?;
            // A basis at hand is in the ledger already.
            let is_at_hand = problem.basis_under(basis.ring.order()).is_some();
            let _held = control.hold(if is_at_hand { 0 } else { footprint::of(&*basis) })?;
            stages::apply(stage, &basis, problem, control)
        }
        Step::Race { odds, favourite, rival } => race(*odds, [favourite, rival], problem, control),
        Step::Try { allowance, first, otherwise } => {
            match control.quiet().attempt(*allowance, |control| run(first, problem, control))? {
                Some(answer) => {
                    control.explain(format_args!("the first try sufficed: {}", first.step));
                    Ok(answer)
                }
                None => run(otherwise, problem, control),
            }
        }
        Step::Lift(plan) => over_rationals::<F>().lift(plan, problem, control),
        Step::Prove(effort, plan) => over_rationals::<F>().prove(*effort, plan, problem, control),
        Step::Interpolate { reduces, at_a_point } => {
            at_points(ring.base()).interpolate(at_a_point, *reduces, problem, control)
        }
        Step::Adjoin => at_points(ring.base()).adjoin(problem, control),
        Step::Vote(question) if const { !is_rational::<F>() } => {
            at_points(ring.base()).vote(question, problem, control)
        }
        Step::Vote(question) => over_rationals::<F>().vote(question, problem, control),
        step => simplify::run(step, problem, control),
    }
}

fn kept<F: Field>(order: &Order, problem: &Problem<F>, control: &Control) -> Result<Answer<F>> {
    if let Some(basis) = problem.basis_under(order) {
        return Ok(basis.clone());
    }
    let basis = ask(&Question::Basis(order.clone()), problem, control)?;
    if let Some(found) = problem.found {
        unpoisoned(found.lock()).push(basis.clone());
    }
    Ok(basis)
}

fn known<'a, F: Field>(problem: &Problem<'a, F>) -> &'a Known<F> {
    problem.known_under(problem.ring.order()).expect("the rule saw a known basis")
}

fn engine<F: Field>(algorithm: Algorithm, problem: &Problem<F>, control: &Control) -> Result<Output<F>> {
    let Problem { ring, generators, .. } = *problem;
    if algorithm == Algorithm::Sparse {
        return sparse::basis(ring, generators, control);
    }
    // The condition keeps these engines from being compiled for Q, which never gets them.
    if const { !is_rational::<F>() } {
        match algorithm {
            Algorithm::Gvw if problem.tape.is_none() => return gvw::basis(ring, generators, control),
            Algorithm::F4 | Algorithm::Gvw => return problem.input().run_f4(problem.input().goal(), control),
            Algorithm::Boolean => return boolean::basis(ring, generators, control),
            Algorithm::Buchberger | Algorithm::Sparse => {}
        }
    }
    buchberger::basis(ring, generators, control)
}

fn race<F: Field>(odds: u64, plans: [&Plan; 2], problem: &Problem<F>, control: &Control) -> Result<Answer<F>> {
    let results = [Mutex::new(None), Mutex::new(None)];
    let route = |side: usize, control: &Control| {
        let tape = problem.tape.map(|tape| Tape::new(tape.learning));
        let answer = run(plans[side], &Problem { tape: tape.as_ref(), ..*problem }, control)?;
        *unpoisoned(results[side].lock()) = Some((answer, tape));
        Ok(())
    };
    let side = control.race(odds, &|control| route(0, control), &|control| route(1, control))?;
    let (winner, place) = if side == Side::Favourite { (0, "first") } else { (1, "second") };
    control.explain(format_args!("the {place} route won the race: {}", explain::main_step(plans[winner])));
    let (answer, own_tape) = unpoisoned(results[winner].lock()).take().expect("the winner left its answer");
    if let Some((tape, own_tape)) = problem.tape.zip(own_tape) {
        tape.append(side, own_tape);
    }
    Ok(answer)
}

/// The basis of the unit ideal.
pub(super) fn unit<F: Field>(problem: &Problem<F>, warrant: impl Into<Warrant>) -> Answer<F> {
    Answer::whole(problem.ring, vec![problem.ring.one()], warrant)
}

pub(super) fn is_unit<F: Field>(basis: &[Polynomial<F>]) -> bool {
    basis.first().is_some_and(Polynomial::is_constant)
}
