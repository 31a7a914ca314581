//! The rules that the structure of the input triggers, in the order in which they are tried.

use super::basis::{SPARSE_LENGTH, general, race};
use crate::engine::sparse::MANY_VARIABLES;
use crate::plan::situation::{FieldClass, Shape, Situation};
use crate::plan::structure::Boldness;
use crate::plan::{Algorithm, Plan, Step};

/// From this many on, packed monomials are not tried at all.
const TOO_MANY_TO_PACK: usize = 2000;
/// A ring with this many unused variables, and more unused than used ones, is worth leaving for a smaller one.
const MANY_UNUSED: usize = 32;
/// From this many definitions whose leads others have too, substitution is Gaussian elimination.
const MANY_CLASHES: usize = 8;
/// A system is nearly a basis if at most one generator in this many spoils that.
pub(super) const NEARLY: usize = 10;
/// Substitution along a chain gets this many times the work of the general route, which only guards against a swell.
const CHAIN_ODDS: u64 = 8;
/// Where definitions are only the majority, the general route gets this many times the work of substitution.
const ODDS_AGAINST_SUBSTITUTION: u64 = 3;

pub(super) fn choose(situation: &Situation, shape: &Shape) -> Option<Plan> {
    let rules = [is_basis_already, harmless_definitions, separate_blocks, binomials, mostly_triangular, many_variables];
    rules.iter().find_map(|rule| rule(situation, shape))
}

fn is_basis_already(situation: &Situation, shape: &Shape) -> Option<Plan> {
    const REASON: &str = "the leads are coprime, so the generators are a basis already";
    if !shape.is_basis() {
        return None;
    }
    if shape.generators <= 1 {
        return Some(Step::Generators.because(REASON));
    }
    if shape.linear_leads == shape.generators && situation.simplified.substituted != Some(Boldness::All) {
        return Some(Step::Substitute(Boldness::All).because("each generator defines a variable"));
    }
    // Under a graded order F4 finds no pairs, and reduces all tails in one matrix.
    let f4_serves = situation.field.is_direct() && situation.order.is_graded();
    let is_compact = shape.variables < MANY_VARIABLES && !is_wasteful(shape);
    (is_compact && !f4_serves).then(|| Step::InterReduce.because(REASON))
}

fn harmless_definitions(situation: &Situation, shape: &Shape) -> Option<Plan> {
    if !shape.has_harmless_definition || situation.simplified.substituted.is_some() {
        return None;
    }
    let substitute = Step::Substitute(Boldness::Harmless).because("some variables have definitions that cannot swell");
    let clashes = shape.linear_leads.saturating_sub(shape.coprime_leads);
    let is_circuit = shape.variables >= MANY_VARIABLES && shape.terms <= shape.generators * SPARSE_LENGTH;
    if clashes < MANY_CLASHES || is_circuit || shape.variables >= TOO_MANY_TO_PACK {
        return Some(substitute);
    }
    let race = race(ODDS_AGAINST_SUBSTITUTION, general(situation), substitute);
    Some(race.because("many definitions have the same lead, and matrices win if the elimination fills in"))
}

fn is_wasteful(shape: &Shape) -> bool {
    shape.unused_variables >= MANY_UNUSED.max(shape.variables)
}

fn separate_blocks(situation: &Situation, shape: &Shape) -> Option<Plan> {
    if !situation.order.can_be_restricted() {
        return None;
    }
    if shape.blocks > 1 {
        return Some(Step::Split.because("parts of the system share no variable"));
    }
    is_wasteful(shape).then(|| Step::Split.because("most of the ring's variables do not occur"))
}

fn binomials(situation: &Situation, shape: &Shape) -> Option<Plan> {
    // Degree by degree, F4's matrices share the reductions that pairs would repeat.
    let f4_serves = situation.field.is_direct() && situation.is_homogeneous && situation.order.is_graded();
    (shape.is_binomial() && shape.variables < MANY_VARIABLES && !situation.is_boolean && !f4_serves).then(|| {
        Step::Binomial(shape.grading.clone())
            .because("binomials stay binomials, so they need no matrices and no primes")
    })
}

/// Under an order that is not graded, definitions and powers of distinct variables often lead all generators but a few.
fn mostly_triangular(situation: &Situation, shape: &Shape) -> Option<Plan> {
    if situation.order.is_graded() || shape.is_basis() {
        return None;
    }
    let otherwise = || many_variables(situation, shape).unwrap_or_else(|| general(situation));
    let may_substitute = situation.simplified.substituted != Some(Boldness::All);
    let substitute = || Step::Substitute(Boldness::All).because("most generators define a variable");
    let chain = shape.triangular.as_ref().filter(|triangular| triangular.is_chain());
    if may_substitute && chain.is_some_and(|chain| shape.linear_leads >= chain.leads.len()) {
        return Some(race(CHAIN_ODDS, substitute(), otherwise()).because("substitution leaves just one variable"));
    }
    if NEARLY * (shape.generators - shape.coprime_leads) <= shape.generators && !situation.simplified.is_reduced {
        let reduce = Step::ReduceRest.because("all generators but a few have coprime leads");
        return Some(race(1, otherwise(), reduce).because("the few may reduce to little, or swell"));
    }
    if may_substitute && shape.linear_leads >= 2 && 2 * shape.linear_leads > shape.generators {
        let race = race(ODDS_AGAINST_SUBSTITUTION, otherwise(), substitute());
        return Some(race.because("substitution may leave little, or swell"));
    }
    None
}

fn many_variables(situation: &Situation, shape: &Shape) -> Option<Plan> {
    if shape.variables < MANY_VARIABLES {
        return None;
    }
    let sparse = Step::Run(Algorithm::Sparse).because("there are many variables, and few in each term");
    // Over Q, only lifting guards against swelling coefficients.
    if shape.variables >= TOO_MANY_TO_PACK && (situation.field != FieldClass::Rationals || shape.is_basis()) {
        return Some(sparse);
    }
    Some(race(1, sparse, general(situation)).because("matrices win if the polynomials grow long"))
}
