//! The one place that decides how a question is answered.
//!
//! ```text
//! question + field + shape + Config ──rules──▶ Plan ──executor──▶ answer + Check
//! ```
//!
//! A [`Plan`] is a plain value: a tree of steps, each with the reason for it. The [`rules`] make it from a
//! [`Situation`], without computing anything, and [`execute`] runs it. The steps themselves live in the layers below,
//! and know nothing of each other. A new route is a new rule and a new step.
//!
//! | module | job |
//! |---|---|
//! | [`structure`], [`situation`] | What the input shows without a basis, and all that the rules may look at. |
//! | [`rules`], [`explain`] | Which plan a question gets, and that plan in words. |
//! | [`execute`] | Runs a plan on a [`problem`], with [`simplify`], [`stages`], [`solutions`], [`rational`] and [`parametric`]. |
//! | [`queries`], [`assumptions`](mod@assumptions), [`worker`] | Work that has no plan of its own. |
//! | [`hiding`] | Brings the rarer fields to the one copy of all this that they share. |
//!
//! `docs/planner.md` shows a plan, and lists the rules.

mod assumptions;
mod execute;
mod explain;
mod hiding;
mod parametric;
mod problem;
pub(crate) mod queries;
mod rational;
mod rules;
mod simplify;
mod situation;
mod solutions;
mod stages;
pub(crate) mod structure;
mod worker;

use crate::algebra::monomial::{Factor, Order};
use crate::algebra::ring::Field;
use crate::algebra::tuned::{Task, compiled_once};
use crate::base::config::Config;
use crate::base::control::{Control, Side};
use crate::base::error::Result;
use crate::engine::conversion::Arithmetic;
use crate::engine::{Answer, Input};
use crate::lift::modular::certificate::Effort;
use crate::lift::{Route, Solver};
pub(crate) use assumptions::assumptions;
pub(crate) use hiding::veil;
pub(crate) use problem::{Known, Problem};
use situation::Situation;
pub(crate) use solutions::{parametrization, points};
use structure::Boldness;

/// What is asked of an ideal. All answers but the last two are lists of polynomials.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Question {
    /// The reduced basis under this order.
    Basis(Order),
    /// Polynomials with the leads of a basis, under whichever order is cheapest.
    Leads,
    /// The same under an order that compares total degrees first.
    GradedLeads,
    /// The elements of the reduced basis that are free of the first so many variables, which the ring's order eliminates.
    Eliminant(usize),
    /// The remainder of each of the problem's targets.
    NormalForms,
    /// No polynomial if all targets lie in the ideal, and otherwise the polynomial 1.
    Membership,
    /// The solutions in a prime field, of which there are finitely many.
    Points,
    /// A rational univariate representation over Q.
    Parametrization,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Plan {
    step: Step,
    reason: &'static str,
}

#[derive(Clone, Debug, PartialEq)]
enum Step {
    /// The reduced basis under this order, which the ideal computes once and keeps.
    Kept(Order),
    /// A run of one engine on the generators.
    Run(Algorithm),
    /// F4 on the generators, homogenized under some weights.
    ByDegrees(Grading),
    /// The binomial engine, with weights under which the generators are homogeneous if there are any.
    Binomial(Option<Vec<u32>>),
    /// The generators, which are a basis, made monic and sorted.
    Generators,
    /// The generators, which are a basis, reduced by each other.
    InterReduce,
    /// These powers of variables, which are the leads of a basis.
    Powers(Vec<Factor>),
    /// Takes out the variables that have definitions, and asks the same question of what remains.
    Substitute(Boldness),
    /// Asks the same question of each block, in a ring of its own variables.
    Split,
    /// Divides the generators that spoil a set with coprime leads by that set, and asks the same question of the result.
    ReduceRest,
    /// The plan, under lex with the variables in this sequence.
    Permute(Vec<usize>, Box<Plan>),
    /// The elements of the plan's basis that are free of the first so many variables.
    Eliminate(usize, Box<Plan>),
    /// The leads on which random primes or points agree, when each is asked this question.
    Vote(Question),
    /// The first plan if it ends within `allowance` of work, and otherwise the second.
    Try { allowance: u64, first: Box<Plan>, otherwise: Box<Plan> },
    /// F4 onwards from the basis that is known for some of the generators.
    Extend,
    /// The plan, with the known basis in place of the generators that it accounts for.
    FromKnown(Box<Plan>),
    /// The plan, on generators that have been reduced by each other.
    Prereduce(Box<Plan>),
    /// The plan, in the ring with this order.
    Under(Order, Box<Plan>),
    /// The plan, on the homogenized generators; its basis is then dehomogenized.
    Homogenize(Box<Plan>),
    /// The plan, and then a stage that works on its basis.
    Then(Box<Plan>, Stage),
    /// The plan modulo many primes, and its result lifted to Q.
    Lift(Box<Plan>),
    /// The plan at many values of the parameters, and its result interpolated; with `reduces`, the targets' remainders.
    Interpolate { reduces: bool, at_a_point: Box<Plan> },
    /// The basis over Q, with the generator of the number field as one more variable.
    Adjoin,
    /// The plan, and a proof of its basis.
    Prove(Effort, Box<Plan>),
    /// Whichever plan ends first. The first gets `odds` times the work of the second.
    Race { odds: u64, favourite: Box<Plan>, rival: Box<Plan> },
    /// The points, read from the plan's basis.
    Points(Search, Box<Plan>),
    /// The points at the roots of an eliminant that the `graded` basis gives, and outside shape position the other plan's.
    Eliminant { graded: Box<Plan>, otherwise: Box<Plan> },
    /// A search for a separating linear form, and the lift of the parametrization by it.
    Parametrize(Effort),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Algorithm {
    F4,
    /// F4 in the Boolean ring.
    Boolean,
    Gvw,
    Buchberger,
    /// Buchberger's algorithm on lists of factors.
    Sparse,
}

#[derive(Clone, Debug, PartialEq)]
struct Grading {
    weights: Vec<u32>,
    /// Whether the homogenized generators are a regular sequence, so that their degrees give the Hilbert series.
    is_regular: bool,
    /// Whether they define the graph of a map, whose ideal is prime.
    is_graph: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Division {
    /// All targets in one matrix, for a reduced basis or a graded order.
    Matrix,
    /// One term at a time, so that what cancels is never expanded.
    TermByTerm,
}

/// A map from a reduced basis to other polynomials.
#[derive(Clone, Debug, PartialEq)]
enum Stage {
    ChangeOrder(Order, Arithmetic),
    Remainders(Division),
    Membership(Division),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Search {
    /// Each value of each variable in turn.
    Trial,
    /// Roots, from the last variable of a lex basis to the first.
    Substitution,
}

impl Step {
    fn because(self, reason: &'static str) -> Plan {
        Plan { step: self, reason }
    }
}

impl Plan {
    pub fn new<F: Field>(question: &Question, problem: &Problem<F>, config: &Config) -> Plan {
        rules::choose(question, &Situation::of(question, problem, config))
    }

    /// The plans that this one runs.
    fn parts(&self) -> Vec<&Plan> {
        match &self.step {
            Step::FromKnown(plan)
            | Step::Prereduce(plan)
            | Step::Under(_, plan)
            | Step::Homogenize(plan)
            | Step::Then(plan, _)
            | Step::Permute(_, plan)
            | Step::Eliminate(_, plan)
            | Step::Lift(plan)
            | Step::Interpolate { at_a_point: plan, .. }
            | Step::Prove(_, plan)
            | Step::Points(_, plan) => vec![plan],
            Step::Race { favourite, rival, .. } => vec![favourite, rival],
            Step::Try { first, otherwise, .. } | Step::Eliminant { graded: first, otherwise } => vec![first, otherwise],
            _ => Vec::new(),
        }
    }

    /// The order of a basis that this plan starts from, and that is worth keeping for later questions.
    pub fn kept_basis(&self) -> Option<&Order> {
        match &self.step {
            Step::Kept(order) => Some(order),
            Step::Then(plan, _) | Step::Points(_, plan) | Step::Eliminant { graded: plan, .. } => plan.kept_basis(),
            _ => None,
        }
    }

    /// Runs the plan for a question whose answer is a list of polynomials.
    pub fn answer<F: Field>(&self, question: &Question, problem: &Problem<F>, control: &Control) -> Result<Answer<F>> {
        explain::opening(question, self, control);
        let answer = Execution::over::<F>((self, problem, control))?;
        if explain::is_news(self, control) {
            explain::check(self, answer.warrant().settle(control)?.and(problem.premise), control);
        }
        Ok(answer)
    }
}

/// Plans and answers a question that has come up within another.
fn ask<F: Field>(question: &Question, problem: &Problem<F>, control: &Control) -> Result<Answer<F>> {
    let problem = &Problem { eliminated: 0, ..*problem };
    let plan = Plan::new(question, problem, &control.config);
    explain::plan(question, &plan, control);
    execute::run(&plan, problem, control)
}

impl Solver for Question {
    fn solve<F: Field>(&self, input: Input<F>, control: &Control) -> Result<Answer<F>> {
        ask(self, &Problem::of(input), control)
    }
}

impl Solver for Plan {
    fn solve<F: Field>(&self, input: Input<F>, control: &Control) -> Result<Answer<F>> {
        execute::run(self, &Problem::of(input), control)
    }
}

impl Route for Plan {
    /// Races come before all other steps.
    fn after(&self, winners: &[Side]) -> &Plan {
        winners.iter().fold(self, |plan, winner| match (&plan.step, winner) {
            (Step::Race { favourite, .. }, Side::Favourite) => favourite,
            (Step::Race { rival, .. }, _) => rival,
            _ => plan,
        })
    }

    fn is_one_run(&self) -> bool {
        matches!(self.step, Step::Run(_))
    }
}

/// The executor, and with it every engine.
struct Execution;

fn execution<F: Field>((plan, problem, control): (&Plan, &Problem<F>, &Control)) -> Result<Answer<F>> {
    execute::run(plan, problem, control)
}

impl Task for Execution {
    type Input<'a, F: Field> = (&'a Plan, &'a Problem<'a, F>, &'a Control);
    type Output<'a, F: Field> = Result<Answer<F>>;

    fn any_field<'a, F: Field>((plan, problem, control): Self::Input<'a, F>) -> Self::Output<'a, F> {
        hiding::answer(plan, problem, &|hidden| Self::erased((plan, hidden, control)), control)
    }

    compiled_once!(execution);
}
