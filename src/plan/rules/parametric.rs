//! The rules for rational functions and number fields, whose results are found from their values at points.

use super::basis::{exact_run, modulo_primes, race};
use crate::base::config::{Config, Engine};
use crate::plan::situation::{FieldClass, Situation};
use crate::plan::{Plan, Step};

/// Learning, interpolating and checking take about this much work at least, so an exact run may try as much first.
const LEAST_INTERPOLATION: u64 = 2_000_000;
/// Points get this many times the work of the other route, which wins only on very sparse results of high degree.
const ODDS: u64 = 16;

/// Whether the options allow an answer that rests on random points.
pub(in crate::plan) fn may_use_points(config: &Config) -> bool {
    config.engine != Engine::Buchberger && !config.certify && config.max_degree.is_none()
}

/// Whether the answer may come from points.
pub(super) fn has_points(situation: &Situation) -> bool {
    situation.suits_points && may_use_points(situation.config)
}

/// The plan for a basis, unless exact arithmetic is all there is.
pub(super) fn basis(situation: &Situation) -> Option<Plan> {
    let config = situation.config;
    let is_adjoined = situation.field == FieldClass::Algebraic && config.engine != Engine::Buchberger;
    let adjoined = || Step::Adjoin.because("over Q the basis can be lifted from any primes, and proved");
    if !has_points(situation) {
        return (is_adjoined && config.max_degree.is_none()).then(adjoined);
    }
    let rival = if is_adjoined { adjoined() } else { exact_run(situation) };
    Some(beside(exact_run(situation), rival, false, situation))
}

/// The plan for remainders, of which `exact` is the one by exact arithmetic.
pub(super) fn normal_forms(exact: Plan, situation: &Situation) -> Plan {
    if has_points(situation) { beside(exact.clone(), exact, true, situation) } else { exact }
}

/// Interpolation, after a brief try of `exact` and in a race with `rival`.
fn beside(exact: Plan, rival: Plan, reduces: bool, situation: &Situation) -> Plan {
    let at_a_point = Box::new(modulo_primes(&Situation { field: FieldClass::Direct, ..situation.clone() }));
    let interpolated = Step::Interpolate { reduces, at_a_point }.because("coefficients swell, and their values do not");
    // A tiny system would hide the paths that eager tests are after.
    if situation.config.eager {
        return interpolated;
    }
    let both = race(ODDS, interpolated, rival).because("the points that it takes are not known in advance");
    Step::Try { allowance: LEAST_INTERPOLATION, first: Box::new(exact), otherwise: Box::new(both) }
        .because("a tiny system may be done before interpolation has begun")
}
