//! The rules for questions that need less than the reduced basis, or something else.

use super::basis::race;
use super::structured::NEARLY;
use super::{parametric, then};
use crate::algebra::monomial::Order;
use crate::base::config::Engine;
use crate::plan::situation::{Coverage, FieldClass, Situation};
use crate::plan::structure::Triangular;
use crate::plan::{Division, Plan, Question, Search, Stage, Step};

/// Up to this size of field, trying each value costs less than a change of order.
const TINY_FIELD: u64 = 3;
/// Division by generators that are a basis gets this many times the work of computing a graded basis instead.
const DIVISION_ODDS: u64 = 4;

const COPRIME: &str = "the leads are coprime, so the generators are a basis already";

fn triangular<'a>(situation: &'a Situation) -> Option<&'a Triangular> {
    situation.shape.as_ref()?.triangular.as_ref()
}

fn is_basis(situation: &Situation) -> bool {
    situation.shape.as_ref().is_some_and(|shape| shape.is_basis())
}

/// A basis under an order that compares total degrees first.
fn graded_basis(situation: &Situation) -> Plan {
    let has_grevlex = situation.coverage(&Order::grevlex()) == Coverage::All;
    if situation.order.compares_total_degree() && !has_grevlex {
        return Step::Kept(situation.order.clone()).because("the ring's order compares degrees first");
    }
    Step::Kept(Order::grevlex()).because("it is usually the cheapest, and the answer does not depend on the order")
}

/// A basis under any order.
fn cheapest_basis(situation: &Situation) -> Plan {
    if situation.coverage(situation.order) == Coverage::All {
        return Step::Kept(situation.order.clone()).because("it is at hand");
    }
    if situation.order.is_graded() && situation.coverage(&Order::grevlex()) != Coverage::All {
        return Step::Kept(situation.order.clone()).because("the ring's order compares degrees first");
    }
    graded_basis(situation)
}

/// For [`Question::Leads`] and [`Question::GradedLeads`].
pub(super) fn leads(question: &Question, situation: &Situation) -> Plan {
    let takes_any_order = *question == Question::Leads;
    if is_basis(situation) && (takes_any_order || situation.order.compares_total_degree()) {
        return Step::Generators.because(COPRIME);
    }
    if takes_any_order && let Some(triangular) = triangular(situation).filter(|triangular| triangular.is_basis()) {
        return Step::Powers(triangular.leads.clone()).because("each generator determines one more variable");
    }
    let config = situation.config;
    let would_lift = situation.field == FieldClass::Rationals && config.engine != Engine::Buchberger;
    if would_lift && !config.certify && config.max_degree.is_none() && !situation.has_basis_for(question) {
        return Step::Vote(question.clone()).because("a lucky prime has the same leads, so nothing need be lifted");
    }
    if parametric::has_points(situation) && !situation.has_basis_for(question) {
        return Step::Vote(question.clone())
            .because("a lucky point has the same leads, so nothing need be interpolated");
    }
    if !takes_any_order {
        return graded_basis(situation);
    }
    let is_circuit = |triangular: &&Triangular| NEARLY * triangular.left_over <= triangular.leads.len();
    let Some(circuit) = triangular(situation).filter(is_circuit) else { return cheapest_basis(situation) };
    let lex = in_sequence(circuit, Step::Kept(Order::lex()).because("the generators are nearly a basis there"));
    race(1, cheapest_basis(situation), lex).because("either order can be far cheaper than the other")
}

/// How the generators divide, where they are a basis.
fn division(situation: &Situation) -> Division {
    if situation.order.is_graded() { Division::Matrix } else { Division::TermByTerm }
}

pub(super) fn normal_forms(situation: &Situation) -> Plan {
    if is_basis(situation) {
        return then(Step::Generators.because(COPRIME), Stage::Remainders(division(situation)))
            .because("any basis gives the same remainders, and the reduced one can be far longer");
    }
    let basis = Step::Kept(situation.order.clone()).because("remainders depend on the order");
    let exact = then(basis, Stage::Remainders(Division::Matrix)).because("one matrix reduces them all");
    parametric::normal_forms(exact, situation)
}

pub(super) fn membership(situation: &Situation) -> Plan {
    const UNFORESEEABLE: &str = "division can swell where a graded basis is short";
    if parametric::has_points(situation) && !situation.has_basis_for(&Question::Membership) {
        return Step::Vote(Question::Membership).because("what reduces to zero at a lucky point does so in general");
    }
    let reduce = |basis, division| then(basis, Stage::Membership(division)).because("members reduce to zero");
    let by_basis = reduce(cheapest_basis(situation), Division::Matrix);
    if is_basis(situation) {
        let by_generators = reduce(Step::Generators.because(COPRIME), division(situation));
        if situation.order.is_graded() {
            return by_generators;
        }
        return race(DIVISION_ODDS, by_generators, by_basis).because(UNFORESEEABLE);
    }
    let Some(triangular) = triangular(situation).filter(|triangular| triangular.is_basis()) else { return by_basis };
    let by_generators = reduce(Step::Generators.because(COPRIME), Division::TermByTerm);
    race(1, by_basis, in_sequence(triangular, by_generators)).because(UNFORESEEABLE)
}

fn in_sequence(triangular: &Triangular, plan: Plan) -> Plan {
    Step::Permute(triangular.sequence.clone(), Box::new(plan)).because("generators determine the variables in turn")
}

pub(super) fn points(situation: &Situation) -> Plan {
    if situation.characteristic <= TINY_FIELD && !situation.is_extension {
        return Step::Points(Search::Trial, Box::new(graded_basis(situation))).because("the field is tiny");
    }
    let mut basis = Step::Kept(Order::lex()).because("it is triangular");
    if let Some(chain) = triangular(situation).filter(|triangular| triangular.is_chain()) {
        basis = in_sequence(chain, basis);
    }
    let by_lex = Step::Points(Search::Substitution, Box::new(basis)).because("each root extends a partial solution");
    let is_connected = situation.shape.as_ref().is_some_and(|shape| shape.blocks == 1);
    let is_triangular = triangular(situation).is_some_and(|triangular| triangular.is_chain() || triangular.is_basis());
    if !is_connected || is_triangular || is_basis(situation) || situation.coverage(&Order::lex()) == Coverage::All {
        return by_lex;
    }
    Step::Eliminant { graded: Box::new(graded_basis(situation)), otherwise: Box::new(by_lex) }
        .because("in shape position, the other coordinates are needed only at its roots")
}
