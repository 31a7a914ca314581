//! Bases over Q, and their checks, through the public API.

use crate::common;
use std::sync::{Arc, Mutex};

use escalier::{Check, Config, Engine, ErrorKind, Ideal, Order, PolyRing, Progress, Rationals, systems};

#[test]
fn lifted_bases_equal_those_over_the_integers() {
    let order = Order::grevlex;
    for ideal in [
        systems::katsura(Rationals, 6, order()),
        systems::cyclic(Rationals, 6, order()),
        systems::noon(Rationals, 4, order()),
    ] {
        let ideal = ideal.unwrap();
        let expected = common::basis(ideal.generators(), Config::new().engine(Engine::Buchberger));
        assert_eq!(expected.check(), Check::Certified);
        for config in [Config::new(), Config::new().threads(1).seed(5).error_probability(1e-60)] {
            assert_eq!(common::basis(ideal.generators(), config), expected);
        }
        let certified = common::basis(ideal.generators(), Config::new().certify(true));
        assert_eq!((certified.check(), certified), (Check::Certified, expected));
    }
}

#[test]
fn a_large_lift_reports_its_progress_and_its_check() {
    let reports = Arc::new(Mutex::new(Vec::new()));
    let log = reports.clone();
    let config = Config::new().on_progress(move |progress| {
        if let Progress::Lift { primes, lifted, coefficients, .. } = *progress {
            log.lock().unwrap().push((primes, lifted, coefficients));
        }
    });
    let basis = common::basis(systems::katsura(Rationals, 7, Order::grevlex()).unwrap().generators(), config);
    assert_eq!((basis.len(), basis.check()), (74, Check::Probabilistic));
    let (reports, total) = (reports.lock().unwrap(), basis.iter().map(|f| f.terms().len() - 1).sum());
    assert!(reports.len() > 2 && reports.is_sorted_by_key(|report| report.0));
    assert_eq!(reports.last().map(|report| (report.1, report.2)), Some((total, total)));
}

#[test]
fn both_checks_judge_a_foreign_basis() {
    let ring = PolyRing::new(Rationals, ["s", "t"], Order::grevlex()).unwrap();
    for config in [Config::new(), Config::new().certify(true)] {
        let ideal = Ideal::new(&ring, ring.parse_list("s + t, s*t + 6t^2 - t").unwrap()).unwrap().with_config(config);
        let verify = |text| ideal.verify(&ring.parse_list(text).unwrap()).unwrap();
        assert!(verify("s + t, t^2 - t/5") && verify("t - 5t^2, 0, 3s + 3t"));
        for wrong in ["s, t", "1", "0", "s + t", "s + t, t^2 - t/6", "s + t, t^2 + s/5", "s + t, s + t, t^2 - t/5"] {
            assert!(!verify(wrong), "{wrong}");
        }
    }
}

#[test]
fn an_impossible_error_probability_is_refused() {
    let ideal =
        systems::cyclic(Rationals, 3, Order::grevlex()).unwrap().with_config(Config::new().error_probability(0.0));
    assert_eq!(ideal.basis().unwrap_err().kind(), ErrorKind::InvalidInput);
}
