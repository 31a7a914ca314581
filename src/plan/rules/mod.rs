//! Which plan a question gets. Every rule gives its reason; where the input gives only a hint, two plans race.

mod basis;
#[cfg(test)]
mod tests;

use super::situation::{Coverage, Situation};
use super::{Algorithm, Effort, Plan, Question, Search, Stage, Step};
use crate::config::{Config, Engine};
use crate::monomial::Order;

/// Up to this size of field, trying each value costs less than a change of order.
const TINY_FIELD: u64 = 3;

pub(super) fn choose(question: &Question, situation: &Situation) -> Plan {
    match question {
        Question::Basis(order) => basis::under(order, situation),
        Question::Leads => cheapest_basis(situation),
        Question::GradedLeads => graded_basis(situation),
        Question::Eliminant(count) => then(basis::under(situation.order, situation), Stage::FreeOf(*count))
            .because("the order eliminates these variables"),
        Question::NormalForms => {
            let basis = Step::Kept(situation.order.clone()).because("remainders depend on the order");
            then(basis, Stage::Remainders).because("one matrix reduces them all")
        }
        Question::Membership => then(cheapest_basis(situation), Stage::Membership).because("members reduce to zero"),
        Question::Points => points(situation),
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

/// A basis under an order that compares total degrees first.
fn graded_basis(situation: &Situation) -> Plan {
    if situation.order.compares_total_degree() {
        return Step::Kept(situation.order.clone()).because("the ring's order compares degrees first");
    }
    Step::Kept(Order::grevlex()).because("it is usually the cheapest, and the answer does not depend on the order")
}

/// A basis under any order.
fn cheapest_basis(situation: &Situation) -> Plan {
    if situation.coverage(situation.order) == Coverage::All {
        return Step::Kept(situation.order.clone()).because("it is at hand");
    }
    if situation.order.is_graded() {
        return Step::Kept(situation.order.clone()).because("the ring's order compares degrees first");
    }
    graded_basis(situation)
}

fn points(situation: &Situation) -> Plan {
    if situation.characteristic <= TINY_FIELD {
        return Step::Points(Search::Trial, Box::new(graded_basis(situation))).because("the field is tiny");
    }
    let lex = basis::under(&Order::lex(), situation);
    Step::Points(Search::Substitution, Box::new(lex)).because("a lex basis is triangular")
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

/// The image of a parametrization, for a system whose last variable is the linear form.
pub(super) fn parametrization_image(make_radical: bool, config: &Config) -> Plan {
    then(modular_run(&Order::grevlex(), config), Stage::Parametrize { make_radical })
        .because("the powers of a separating form span the quotient")
}
