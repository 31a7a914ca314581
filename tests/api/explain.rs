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
