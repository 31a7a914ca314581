//! The rules for a reduced basis that hold whatever the input, and what the shape adds to them.

use super::{effort, lift, modular_run, parametric, structured, then};
use crate::algebra::monomial::Order;
use crate::base::config::Engine;
use crate::plan::situation::{Coverage, FieldClass, Shape, Situation};
use crate::plan::structure::Triangular;
use crate::plan::{Algorithm, Arithmetic, Effort, Grading, Plan, Stage, Step};

/// The usual route gets this many times the work of one that is only now and then faster, so it is slowed by a fifth.
const LONG_ODDS: u64 = 5;
/// The odds where the shape speaks for the rival, and where it speaks against it.
const SHORT_ODDS: u64 = 2;
const REMOTE_ODDS: u64 = 12;

/// A system over Q with at most this many terms is small enough for exact arithmetic to have a chance.
const FEW_TERMS: usize = 200;
const HANDFUL_OF_TERMS: usize = 12;
/// Coefficients of this many bits need so many primes that exact arithmetic gets an even chance.
const LONG_COEFFICIENTS: usize = 1000;
/// Drawing primes, lifting and proving takes at least about this much work, so an exact run may try as much first.
const LEAST_LIFT: u64 = 400_000;
/// Generators are sparse if they have at most this many terms on average.
pub(super) const SPARSE_LENGTH: usize = 6;

pub(super) fn race(odds: u64, favourite: Plan, rival: Plan) -> Step {
    Step::Race { odds, favourite: Box::new(favourite), rival: Box::new(rival) }
}

/// The basis under the ring's order.
pub(super) fn choose(situation: &Situation) -> Plan {
    match (situation.coverage(situation.order), &situation.shape) {
        (Coverage::All, _) => Step::Kept(situation.order.clone()).because("it is at hand"),
        (Coverage::None, Some(shape)) => structured::choose(situation, shape).unwrap_or_else(|| general(situation)),
        _ => general(situation),
    }
}

/// The plan for a system in which no structure was found that saves computing a basis.
pub(super) fn general(situation: &Situation) -> Plan {
    if let Some(plan) = parametric::basis(situation) {
        return plan;
    }
    // A degree limit cuts each order's run short in its own way, so nothing can be converted.
    let has_no_detour = situation.order.is_graded() || situation.config.max_degree.is_some();
    if has_no_detour || is_lifted(situation) {
        return without_detour(situation);
    }
    let source = detour_order(situation);
    let basis = Step::Kept(source).because("it is usually the cheapest");
    with_detour(situation, basis, without_detour(situation))
}

/// Whether the field's own arithmetic is too slow for matrices.
fn is_exact_only(situation: &Situation) -> bool {
    matches!(situation.field, FieldClass::Functions | FieldClass::Algebraic)
}

/// The basis over such a field by its own arithmetic, all the way.
pub(super) fn exact_run(situation: &Situation) -> Plan {
    if situation.order.is_graded() {
        return without_detour(situation);
    }
    let order = Order::grevlex();
    let run = from_generators(&Situation { order: &order, is_homogeneous: false, ..situation.clone() });
    let graded = match situation.coverage(&order) {
        Coverage::All => Step::Kept(order),
        _ => Step::Under(order, Box::new(run)),
    };
    with_detour(situation, graded.because("it is usually the cheapest"), without_detour(situation))
}

fn is_lifted(situation: &Situation) -> bool {
    situation.field == FieldClass::Rationals && situation.config.engine != Engine::Buchberger
}

/// The graded order whose basis is converted.
fn detour_order(situation: &Situation) -> Order {
    let is_at_hand = situation.coverage(&Order::grevlex()) != Coverage::None && !is_lifted(situation);
    match situation.shape.as_ref().and_then(|shape| shape.grading.clone()) {
        Some(weights) if !is_at_hand => Order::weighted(weights),
        _ => Order::grevlex(),
    }
}

/// For an order that is not graded: the conversion of the basis that `graded` finds, against the `direct` run.
fn with_detour(situation: &Situation, graded: Plan, direct: Plan) -> Plan {
    const UNFORESEEABLE: &str = "a direct run under this order can be instant or swell without bound";
    let is_pair_by_pair = is_exact_only(situation) || situation.config.engine == Engine::Buchberger;
    let arithmetic = if is_pair_by_pair { Arithmetic::PairByPair } else { Arithmetic::Matrices };
    let detour = then(graded, Stage::ChangeOrder(situation.order.clone(), arithmetic))
        .because("the conversion of a graded basis does not swell");
    let Some(shape) = &situation.shape else { return race(LONG_ODDS, detour, direct).because(UNFORESEEABLE) };

    // Definitions are a basis under their own weights, and show the Hilbert series without any run.
    let definitions = shape.triangular.as_ref().filter(|triangular| triangular.is_basis());
    if let Some(weights) = definitions.and_then(|triangular| triangular.weights.clone()) {
        let is_graph = definitions.is_some_and(Triangular::is_linear);
        let by_degrees = Step::ByDegrees(Grading { weights, is_regular: true, is_graph })
            .because("the generators are a basis under these weights, which gives the Hilbert series");
        let others = race(LONG_ODDS, detour, direct).because(UNFORESEEABLE);
        return race(LONG_ODDS, by_degrees, others).because("the weights may lead through high degrees");
    }
    if situation.is_homogeneous || shape.grading.is_some() {
        return race(SHORT_ODDS, detour, direct).because("a direct run cannot swell, but knows no Hilbert series");
    }
    race(odds_against_direct_run(shape), detour, direct).because(UNFORESEEABLE)
}

fn odds_against_direct_run(shape: &Shape) -> u64 {
    let is_dense_and_square = shape.generators >= shape.variables && shape.terms >= shape.generators * SPARSE_LENGTH;
    if 2 * shape.coprime_leads > shape.generators {
        SHORT_ODDS
    } else if is_dense_and_square {
        REMOTE_ODDS
    } else {
        LONG_ODDS
    }
}

/// The plan in the ring itself, from a basis for some of the generators if one is known.
fn without_detour(situation: &Situation) -> Plan {
    const REASON: &str = "a basis for some of the generators is at hand";
    if situation.coverage(situation.order) == Coverage::None {
        return from_generators(situation);
    }
    if situation.field.is_direct() && matches!(situation.config.engine, Engine::Auto | Engine::F4) {
        return Step::Extend.because(REASON);
    }
    // The shape is that of the generators, and need not be that of the known basis.
    Step::FromKnown(Box::new(from_generators(&Situation { shape: None, ..situation.clone() }))).because(REASON)
}

fn from_generators(situation: &Situation) -> Plan {
    let config = situation.config;
    if config.prereduce && config.max_degree.is_none() {
        let run = by_engine(&Situation { shape: None, ..situation.clone() });
        return Step::Prereduce(Box::new(run)).because("it was asked for");
    }
    by_engine(situation)
}

fn by_engine(situation: &Situation) -> Plan {
    match situation.field {
        FieldClass::Functions | FieldClass::Algebraic => {
            pair_by_pair(situation, "matrices would take a gcd in every step")
        }
        _ if situation.config.engine == Engine::Buchberger => pair_by_pair(situation, "it was asked for"),
        FieldClass::Rationals => over_rationals(situation),
        FieldClass::Direct => by_matrices(situation),
    }
}

fn by_matrices(situation: &Situation) -> Plan {
    let config = situation.config;
    let gvw = || Step::Run(Algorithm::Gvw).because("it was asked for");
    if config.engine == Engine::Gvw && situation.order.is_graded() {
        return gvw();
    }
    // Under a degree limit, the degrees of the generators as they were given count.
    if config.max_degree.is_none() {
        if config.engine == Engine::Gvw {
            return Step::Homogenize(Box::new(gvw())).because("signatures need a graded order");
        }
        if situation.is_boolean {
            return Step::Run(Algorithm::Boolean).because("each variable has its field equation over GF(2)");
        }
    }
    by_own_grading(situation)
        .unwrap_or_else(|| Step::Run(Algorithm::F4).because("matrices can be reduced in this field"))
}

/// Quasi-homogeneous input has the same basis if its weights are compared first, and then no degree ever falls.
fn by_own_grading(situation: &Situation) -> Option<Plan> {
    let weights = situation.shape.as_ref()?.grading.clone().filter(|_| !situation.order.is_graded())?;
    let grading = Grading { weights, is_regular: false, is_graph: false };
    Some(Step::ByDegrees(grading).because("the input is homogeneous under these weights"))
}

/// Buchberger's algorithm.
fn pair_by_pair(situation: &Situation, reason: &'static str) -> Plan {
    let plain = || Step::Run(Algorithm::Buchberger).because(reason);
    let is_tame = situation.characteristic > 0 || situation.is_homogeneous;
    if is_tame || !situation.order.is_graded() || situation.config.max_degree.is_some() {
        return plain();
    }
    let homogenized = Step::Homogenize(Box::new(plain())).because("degrees then never fall, but the basis is larger");
    race(LONG_ODDS, plain(), homogenized).because("a fall in degree can make the coefficients swell without bound")
}

/// What a lift repeats modulo each prime. A race in it is run at the first prime, and the others follow its winner.
pub(super) fn modulo_primes(situation: &Situation) -> Plan {
    let Situation { order, config, .. } = *situation;
    let direct = by_own_grading(situation).unwrap_or_else(|| modular_run(order, config));
    if order.is_graded() || config.max_degree.is_some() {
        return direct;
    }
    let source = detour_order(situation);
    let run = Box::new(modular_run(&source, config));
    with_detour(situation, Step::Under(source, run).because("it is usually the cheapest"), direct)
}

fn over_rationals(situation: &Situation) -> Plan {
    let config = situation.config;
    if config.certify && config.max_degree.is_some() {
        return Step::Run(Algorithm::Buchberger).because("the certificate speaks of whole bases only");
    }
    let lifted = proved(lift(modulo_primes(situation)), situation);
    let exact = Step::Run(Algorithm::Buchberger).because("it is exact, and needs no proof");
    let small = situation.shape.as_ref().filter(|shape| shape.terms <= FEW_TERMS);
    if small.is_some_and(|shape| shape.height >= LONG_COEFFICIENTS) {
        const REASON: &str = "the system is small, and its long coefficients need many primes";
        // Coefficients swell in the intermediate elements of a long run, and a handful of terms leads to few.
        if small.is_some_and(|shape| shape.terms <= HANDFUL_OF_TERMS) {
            return race(REMOTE_ODDS, exact, lifted).because(REASON);
        }
        return race(1, lifted, exact).because(REASON);
    }
    if config.certify {
        let is_sparse = situation.shape.as_ref().is_some_and(|shape| shape.terms <= shape.generators * SPARSE_LENGTH);
        let odds = if is_sparse { 1 } else { LONG_ODDS };
        return race(odds, lifted, exact).because("a certificate can cost far more than the basis");
    }
    // A tiny system would hide the paths that eager tests are after.
    if small.is_none() || config.eager {
        return lifted;
    }
    Step::Try { allowance: LEAST_LIFT, first: Box::new(exact), otherwise: Box::new(lifted) }
        .because("a small system may be done before a lift has begun")
}

fn proved(plan: Plan, situation: &Situation) -> Plan {
    match effort(situation.config) {
        Effort::Always => Step::Prove(Effort::Always, Box::new(plan)).because("it was asked for"),
        // The certificate needs the whole basis.
        Effort::IfQuick if situation.eliminated > 0 => plan,
        Effort::IfQuick if situation.config.skips_quick_proofs => plan,
        Effort::IfQuick => Step::Prove(Effort::IfQuick, Box::new(plan)).because("a small result costs little to prove"),
    }
}
