//! The rules for a reduced basis.

use super::{effort, lift, modular_run, then};
use crate::config::Engine;
use crate::monomial::Order;
use crate::plan::situation::{Coverage, FieldClass, Situation};
use crate::plan::{Algorithm, Arithmetic, Effort, Plan, Stage, Step};

/// The usual route gets this many times the work of one that is only now and then faster, so it is slowed by a fifth.
const LONG_ODDS: u64 = 5;

fn race(favourite: Plan, rival: Plan) -> Step {
    Step::Race { odds: LONG_ODDS, favourite: Box::new(favourite), rival: Box::new(rival) }
}

/// The basis under `order`, which need not be the ring's.
pub(super) fn under(order: &Order, situation: &Situation) -> Plan {
    if situation.coverage(order) == Coverage::All {
        return Step::Kept(order.clone()).because("it is at hand");
    }
    let there = Situation { order, ..situation.clone() };
    if order == situation.order {
        return in_own_order(&there);
    }
    Step::Under(order.clone(), Box::new(in_own_order(&there))).because("the question needs this order")
}

fn in_own_order(situation: &Situation) -> Plan {
    // A degree limit cuts each order's run short in its own way, so nothing can be converted.
    if situation.order.is_graded() || situation.config.max_degree.is_some() {
        return without_detour(situation);
    }
    race(through_grevlex(situation), without_detour(situation))
        .because("a direct run under this order can be instant or swell without bound")
}

fn through_grevlex(situation: &Situation) -> Plan {
    const REASON: &str = "a grevlex basis is cheap to find, and its conversion does not swell";
    let grevlex = Order::grevlex();
    let is_pair_by_pair = situation.field == FieldClass::Functions || situation.config.engine == Engine::Buchberger;
    let arithmetic = if is_pair_by_pair { Arithmetic::PairByPair } else { Arithmetic::Matrices };
    let change = Stage::ChangeOrder(situation.order.clone(), arithmetic);
    if situation.field != FieldClass::Rationals || is_pair_by_pair {
        return then(under(&grevlex, situation), change).because(REASON);
    }
    let run = Box::new(modular_run(&grevlex, situation.config));
    let image = Step::Under(grevlex, run).because("only the converted basis is lifted");
    proved(lift(then(image, change).because(REASON)), situation)
}

/// A run under the ring's own order, from a basis for some of the generators if one is known.
fn without_detour(situation: &Situation) -> Plan {
    const REASON: &str = "a basis for some of the generators is at hand";
    if situation.coverage(situation.order) == Coverage::None {
        return from_generators(situation);
    }
    if situation.field.is_direct() && matches!(situation.config.engine, Engine::Auto | Engine::F4) {
        return Step::Extend.because(REASON);
    }
    Step::FromKnown(Box::new(from_generators(situation))).because(REASON)
}

fn from_generators(situation: &Situation) -> Plan {
    let config = situation.config;
    let run = match situation.field {
        FieldClass::Functions => pair_by_pair(situation, "matrices of rational functions take a gcd in every step"),
        _ if config.engine == Engine::Buchberger => pair_by_pair(situation, "it was asked for"),
        FieldClass::Rationals => over_rationals(situation),
        FieldClass::Direct => by_matrices(situation),
    };
    if config.prereduce && config.max_degree.is_none() {
        return Step::Prereduce(Box::new(run)).because("it was asked for");
    }
    run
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
        if situation.shape.is_boolean {
            return Step::Run(Algorithm::Boolean).because("each variable has its field equation over GF(2)");
        }
    }
    Step::Run(Algorithm::F4).because("matrices can be reduced in this field")
}

/// Buchberger's algorithm.
fn pair_by_pair(situation: &Situation, reason: &'static str) -> Plan {
    let plain = || Step::Run(Algorithm::Buchberger).because(reason);
    let is_tame = situation.characteristic > 0 || situation.shape.is_homogeneous;
    if is_tame || !situation.order.is_graded() || situation.config.max_degree.is_some() {
        return plain();
    }
    let homogenized = Step::Homogenize(Box::new(plain())).because("degrees then never fall, but the basis is larger");
    race(plain(), homogenized).because("a fall in degree can make the coefficients swell without bound")
}

fn over_rationals(situation: &Situation) -> Plan {
    let config = situation.config;
    if config.certify && config.max_degree.is_some() {
        return Step::Run(Algorithm::Buchberger).because("the certificate speaks of whole bases only");
    }
    let lifted = proved(lift(modular_run(situation.order, config)), situation);
    if !config.certify {
        return lifted;
    }
    let exact = Step::Run(Algorithm::Buchberger).because("it is exact, and needs no proof");
    race(lifted, exact).because("a certificate can cost far more than the basis")
}

fn proved(plan: Plan, situation: &Situation) -> Plan {
    let effort = effort(situation.config);
    let reason = match effort {
        Effort::Always => "it was asked for",
        Effort::IfQuick => "a small result costs little to prove",
    };
    Step::Prove(effort, Box::new(plan)).because(reason)
}
