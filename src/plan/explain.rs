//! Plans in words, for [`Config::on_explain`](crate::Config::on_explain).

use std::fmt;

use super::{Algorithm, Division, Effort, Grading, Plan, Question, Search, Stage, Step};
use crate::base::control::Control;
use crate::engine::Check;
use crate::plan::structure::Boldness;

/// A basis that is merely handed on was explained when it was computed.
pub(super) fn is_news(plan: &Plan, control: &Control) -> bool {
    control.config.on_explain.is_some() && !matches!(plan.step, Step::Kept(_))
}

/// Tells the seed, and the first plan.
pub(super) fn opening(question: &Question, first: &Plan, control: &Control) {
    if is_news(first, control) {
        control.explain(format_args!("seed {}", control.config.seed.value));
        plan(question, first, control);
    }
}

/// Tells the question, and the plan with its reasons.
pub(super) fn plan(question: &Question, plan: &Plan, control: &Control) {
    // A change of ring is followed by the plan for the new ring.
    if is_news(plan, control) && !matches!(plan.step, Step::Under(..)) {
        control.explain(format_args!("plan for {question}:"));
        tree(plan, 1, control);
    }
}

fn tree(plan: &Plan, depth: usize, control: &Control) {
    control.explain(format_args!("{}{}: {}", "  ".repeat(depth), plan.step, plan.reason));
    for part in plan.parts() {
        tree(part, depth + 1, control);
    }
}

/// Tells what stands behind the result.
pub(super) fn check(plan: &Plan, check: Check, control: &Control) {
    if is_news(plan, control) {
        match check {
            Check::Certified => control.explain(format_args!("check: certified")),
            Check::Probabilistic => control.explain(format_args!("check: probabilistic")),
        }
    }
}

/// The step of `plan` that does its main work, to name the winner of a race.
pub(super) fn main_step(plan: &Plan) -> String {
    match (&plan.step, plan.parts().first()) {
        (Step::Prove(..) | Step::Lift(_), Some(part)) => format!("{} / {}", plan.step, main_step(part)),
        (step, _) => step.to_string(),
    }
}

impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Question::Basis(order) => write!(f, "the {order} basis"),
            Question::Leads => f.write_str("the leading monomials"),
            Question::GradedLeads => f.write_str("the leading monomials under a graded order"),
            Question::Eliminant(count) => write!(f, "the elimination of {count} variables"),
            Question::NormalForms => f.write_str("normal forms"),
            Question::Membership => f.write_str("membership"),
            Question::Points => f.write_str("the solutions in the field"),
            Question::Parametrization => f.write_str("a parametrization of the solutions"),
        }
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Step::Kept(order) => return write!(f, "the {order} basis"),
            Step::Under(order, _) => return write!(f, "under {order}"),
            Step::Then(_, stage) => return stage.fmt(f),
            Step::Race { odds, .. } => return write!(f, "race {odds}:1"),
            Step::Run(Algorithm::F4) => "F4",
            Step::Run(Algorithm::Boolean) => "Boolean F4",
            Step::Run(Algorithm::Gvw) => "GVW",
            Step::Run(Algorithm::Buchberger) => "Buchberger",
            Step::Run(Algorithm::Sparse) => "sparse Buchberger",
            Step::ByDegrees(Grading { is_regular: true, .. }) => "Hilbert-driven F4 under weights",
            Step::ByDegrees(_) => "F4 under weights",
            Step::Binomial(_) => "the binomial engine",
            Step::Generators => "the generators",
            Step::InterReduce => "inter-reduce",
            Step::Powers(_) => "read off the leads",
            Step::Substitute(Boldness::Harmless) => "substitute harmless definitions",
            Step::Substitute(Boldness::All) => "substitute all definitions",
            Step::Split => "split into blocks",
            Step::ReduceRest => "reduce the rest",
            Step::Permute(..) => "reorder the variables",
            Step::Eliminate(count, _) => return write!(f, "keep what is free of {count} variables"),
            Step::Vote(_) => "let primes vote",
            Step::Try { .. } => "try briefly",
            Step::Extend => "extend by F4",
            Step::FromKnown(_) => "start from the known basis",
            Step::Prereduce(_) => "prereduce",
            Step::Homogenize(_) => "homogenize",
            Step::Lift(_) => "lift",
            Step::Interpolate { reduces: false, .. } => "interpolate",
            Step::Interpolate { reduces: true, .. } => "interpolate the remainders",
            Step::Adjoin => "take the generator as a variable",
            Step::Prove(Effort::Always, _) => "prove",
            Step::Prove(Effort::IfQuick, _) => "prove if quick",
            Step::Points(Search::Trial, _) => "try each value",
            Step::Points(Search::Substitution, _) => "find roots",
            Step::Eliminant { .. } => "solve the eliminant",
            Step::Parametrize(Effort::Always) => "lift a parametrization, and prove it",
            Step::Parametrize(Effort::IfQuick) => "lift a parametrization, and prove it if quick",
        })
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Stage::ChangeOrder(order, _) => write!(f, "change the order to {order}"),
            Stage::Remainders(Division::Matrix) => f.write_str("reduce"),
            Stage::Remainders(Division::TermByTerm) => f.write_str("divide"),
            Stage::Membership(Division::Matrix) => f.write_str("reduce to zero"),
            Stage::Membership(Division::TermByTerm) => f.write_str("divide to zero"),
        }
    }
}
