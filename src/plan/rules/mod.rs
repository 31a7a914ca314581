//! Which plan a question gets. Every rule gives its reason; where the input gives only a hint, two plans race.

mod basis;
mod parametric;
mod questions;
mod structured;
#[cfg(test)]
mod tests;

use super::situation::Situation;
use super::{Algorithm, Effort, Plan, Problem, Question, Stage, Step};
use crate::algebra::fields::Rationals;
use crate::algebra::monomial::Order;
use crate::base::config::{Config, Engine};
pub(super) use parametric::may_use_points;

pub(super) fn choose(question: &Question, situation: &Situation) -> Plan {
    match question {
        Question::Basis(order) if order == situation.order => basis::choose(situation),
        Question::Basis(order) => {
            let basis = Step::Kept(order.clone()).because("it has a plan of its own");
            Step::Under(order.clone(), Box::new(basis)).because("the question needs this order")
        }
        Question::Leads | Question::GradedLeads => questions::leads(question, situation),
        Question::Eliminant(count) => Step::Eliminate(*count, Box::new(basis::choose(situation)))
            .because("only these elements are inter-reduced, traced and lifted"),
        Question::NormalForms => questions::normal_forms(situation),
        Question::Membership => questions::membership(situation),
        Question::Points => questions::points(situation),
        Question::Parametrization => {
            Step::Parametrize(effort(situation.config)).because("it is far shorter than a lex basis")
        }
    }
}

fn then(plan: Plan, stage: Stage) -> Step {
    Step::Then(Box::new(plan), stage)
}

fn effort(config: &Config) -> Effort {
    if config.certify { Effort::Always } else { Effort::IfQuick }
}

/// The run modulo each prime of a lift to Q. Whichever engine it names, F4 learns the trace.
pub(super) fn modular_run(order: &Order, config: &Config) -> Plan {
    if config.engine == Engine::Gvw && order.is_graded() && config.max_degree.is_none() {
        return Step::Run(Algorithm::Gvw).because("it was asked for, and gives the images that check F4's trace");
    }
    Step::Run(Algorithm::F4).because("one prime records its trace, and the others replay it")
}

fn lift(plan: Plan) -> Plan {
    Step::Lift(Box::new(plan)).because("fractions swell, and residues do not")
}

/// What a lift of the problem's basis repeats modulo each prime.
pub(super) fn image(problem: &Problem<Rationals>, config: &Config) -> Plan {
    basis::modulo_primes(&Situation::of(&Question::Basis(problem.ring.order().clone()), problem, config))
}

/// A basis over Q that a certificate needs, and will test itself.
pub(super) fn lifted_basis(order: &Order, config: &Config) -> Plan {
    lift(modular_run(order, config))
}

/// The grevlex basis over Q from which a certificate under another order starts.
pub(super) fn proved_grevlex_basis(config: &Config) -> Plan {
    let order = Order::grevlex();
    let proved = Step::Prove(Effort::Always, Box::new(lifted_basis(&order, config))).because("a proof rests on it");
    Step::Under(order, Box::new(proved)).because("the certificate needs a graded order")
}
