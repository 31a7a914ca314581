//! Explanations, and that a seed fixes the route.

use std::sync::{Arc, Mutex};

use escalier::{Check, Config, Ideal, Order, Rationals, systems};

/// The explanation of a basis, and its check.
fn explained(ideal: &Ideal<Rationals>, config: Config) -> (Vec<String>, Check) {
    let lines = Arc::new(Mutex::new(Vec::new()));
    let sink = lines.clone();
    let config = config.on_explain(move |line| sink.lock().unwrap().push(line.to_owned()));
    let check = ideal.clone().with_config(config).basis().unwrap().check();
    (lines.lock().unwrap().clone(), check)
}

#[test]
fn an_explanation_tells_the_seed_the_steps_and_the_check() {
    let ideal = systems::katsura(Rationals, 4, Order::lex()).unwrap();
    let (lines, _) = explained(&ideal, Config::new().seed(77).certify(true));
    assert_eq!((&*lines[0], &*lines[lines.len() - 1]), ("seed 77", "check: certified"));
    assert!(["race", "lift", "F4", "won the race"].iter().all(|word| lines.iter().any(|line| line.contains(word))));
}

#[test]
fn the_seed_that_was_drawn_repeats_the_run_on_a_busy_machine() {
    for (n, order) in [(5, Order::lex()), (5, Order::grevlex()), (4, Order::elimination(2))] {
        let ideal = systems::katsura(Rationals, n, order).unwrap();
        let first = explained(&ideal, Config::new().threads(1));
        let seed = first.0[0].strip_prefix("seed ").unwrap().parse().unwrap();
        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| assert_eq!(explained(&ideal, Config::new().threads(1).seed(seed)), first));
            }
        });
    }
}

#[test]
fn without_a_seed_each_run_draws_its_own() {
    let ideal = systems::katsura(Rationals, 2, Order::grevlex()).unwrap();
    assert_ne!(explained(&ideal, Config::new()).0[0], explained(&ideal, Config::new()).0[0]);
}

/// An explanation has the proofs tried at once. Otherwise they wait, through blocks, substitutions and further generators.
#[test]
fn a_proof_that_has_waited_gives_the_same_check() {
    let katsura = systems::katsura(Rationals, 4, Order::grevlex()).unwrap();
    let names = katsura.ring().variables().iter().map(String::as_str).chain(["s", "t"]);
    let ring = escalier::PolyRing::new(Rationals, names, Order::grevlex()).unwrap();
    let wider = katsura.to_ring(&ring).unwrap();
    let with = |text: &str| wider.adjoin(ring.parse_list(text).unwrap()).unwrap();
    for ideal in [katsura.clone(), with("s^2 - t, s*t - 3"), with(&format!("s - 2*{}", ring.variables()[1]))] {
        assert_eq!(explained(&ideal, Config::new()).1, Check::Certified);
        let more = ideal.generators()[0].clone();
        let basis = ideal.basis().unwrap();
        assert_eq!(ideal.adjoin([more]).unwrap().basis().unwrap().check(), Check::Certified);
        assert_eq!(basis.check(), Check::Certified);
    }
}
