//! Cancellation, deadlines, memory budgets, progress reports and thread pools, with both engines.
//!
//! No test measures time. Where a limit must interrupt a run, the input is one that would otherwise take hours.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::common::{self, ENGINES, prime, ring, try_basis};
use escalier::{CancelToken, Config, Engine, ErrorKind, Field, Ideal, Order, PrimeField, Progress, Rationals, systems};

fn cyclic(n: usize) -> Ideal<PrimeField> {
    systems::cyclic(prime(32003), n, Order::grevlex()).unwrap()
}

fn failure<F: Field>(ideal: &Ideal<F>, config: Config) -> escalier::Error {
    try_basis(ideal.generators(), config).map(|basis| basis.len()).unwrap_err()
}

fn each_engine() -> impl Iterator<Item = Config> {
    ENGINES.into_iter().map(|engine| Config::new().engine(engine))
}

/// `config`, with a list that gathers what `note` makes of each report.
fn recording<T: Send + 'static>(config: Config, note: fn(&Progress) -> T) -> (Config, Arc<Mutex<Vec<T>>>) {
    let notes = Arc::new(Mutex::new(Vec::new()));
    let sink = notes.clone();
    (config.on_progress(move |progress| sink.lock().unwrap().push(note(progress))), notes)
}

/// The remainder of x0^4000000000 takes billions of steps, all in one reduction or one matrix.
fn one_long_reduction() -> Ideal<PrimeField> {
    let ring = ring(prime(32003), 3, Order::grevlex());
    Ideal::new(&ring, ring.parse_list("x0^2 - x0*x1 - x2^2, x0^4000000000 - x1").unwrap()).unwrap()
}

#[test]
fn a_cancelled_token_stops_even_a_small_run() {
    let token = CancelToken::new();
    token.cancel();
    for config in each_engine() {
        assert_eq!(failure(&cyclic(2), config.cancel_token(token.clone())).kind(), ErrorKind::Cancelled);
    }
}

#[test]
fn cancelling_from_the_callback_allows_no_further_step() {
    for config in each_engine() {
        let (token, steps) = (CancelToken::new(), Arc::new(Mutex::new(0)));
        let counter = steps.clone();
        let config = config.cancel_token(token.clone()).on_progress(move |_| {
            let mut steps = counter.lock().unwrap();
            *steps += 1;
            if *steps == 3 {
                token.cancel();
            }
        });
        assert_eq!(failure(&cyclic(7), config).kind(), ErrorKind::Cancelled);
        assert_eq!(*steps.lock().unwrap(), 3);
    }
}

#[test]
fn another_thread_can_cancel() {
    for ideal in [cyclic(12), one_long_reduction()] {
        for config in each_engine() {
            let token = CancelToken::new();
            std::thread::scope(|scope| {
                let run = scope.spawn(|| failure(&ideal, config.cancel_token(token.clone())));
                std::thread::sleep(Duration::from_millis(50));
                token.cancel();
                assert_eq!(run.join().unwrap().kind(), ErrorKind::Cancelled);
            });
        }
    }
}

#[test]
fn a_deadline_is_a_limit() {
    let rational = systems::cyclic(Rationals, 12, Order::grevlex()).unwrap();
    for config in each_engine() {
        let within = |milliseconds| config.clone().deadline(Instant::now() + Duration::from_millis(milliseconds));
        let errors = [
            failure(&cyclic(2), within(0)),
            failure(&cyclic(12), within(50)),
            failure(&one_long_reduction(), within(50)),
            failure(&rational, within(50)),
        ];
        for error in errors {
            assert_eq!(error.kind(), ErrorKind::Limit);
            assert!(error.to_string().contains("time"), "{error}");
        }
    }
}

#[test]
fn a_memory_budget_is_a_limit() {
    for config in each_engine() {
        for (ideal, bytes) in [(cyclic(4), 0), (cyclic(12), 1 << 20), (one_long_reduction(), 1 << 16)] {
            let error = failure(&ideal, config.clone().memory_budget(bytes));
            assert_eq!(error.kind(), ErrorKind::Limit);
            assert!(error.to_string().contains("memory"), "{error}");
        }
    }
}

#[test]
fn a_budget_gives_the_right_basis_or_none() {
    let ideal = cyclic(6);
    for config in each_engine() {
        for bytes in (12..=26).map(|bits| 1 << bits) {
            match try_basis(ideal.generators(), config.clone().memory_budget(bytes)) {
                Ok(basis) => assert!(&basis == ideal.basis().unwrap()),
                Err(error) => assert!(error.kind() == ErrorKind::Limit && bytes < 1 << 26, "{bytes}: {error}"),
            }
        }
    }
}

#[test]
fn progress_accounts_for_every_element() {
    // Homogeneous input is finished degree by degree, so each new element stays in the basis.
    let ring = ring(prime(32003), 5, Order::grevlex());
    let shape = crate::common::Shape { generators: 4, terms: 20, degree: 2, homogeneous: true };
    let system = crate::common::Random(1).system(&ring, shape);
    // GVW also counts the elements that only its signed basis needs.
    for engine in [Engine::Buchberger, Engine::F4] {
        let (config, reports) = recording(Config::new().engine(engine), Progress::clone);
        let basis = common::basis(&system, config);
        let mut degrees = Vec::new();
        for report in reports.lock().unwrap().iter() {
            let &Progress::Step { degree, pairs, rows, columns, rank, .. } = report else { continue };
            assert!(pairs > 0, "{report:?}");
            let fits = if engine != Engine::Buchberger { rank <= rows.min(columns) } else { rows + columns == 0 };
            assert!(fits, "{report:?}");
            degrees.extend(std::iter::repeat_n(degree, rank));
        }
        assert_eq!(degrees, basis.iter().map(|f| f.degree().unwrap()).collect::<Vec<_>>(), "{engine:?}");
    }
}

#[test]
fn work_stays_on_the_callers_pool() {
    let ideal = cyclic(7);
    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).thread_name(|_| "ours".into()).build().unwrap();
        for config in each_engine() {
            let (config, on_pool) = recording(config, |_| std::thread::current().name() == Some("ours"));
            assert!(&pool.install(|| common::basis(ideal.generators(), config)) == ideal.basis().unwrap());
            let on_pool = on_pool.lock().unwrap();
            assert!(!on_pool.is_empty() && !on_pool.contains(&false));
        }
    }
}

#[test]
fn cancelling_one_run_leaves_another_alone() {
    for config in each_engine() {
        let token = CancelToken::new();
        std::thread::scope(|scope| {
            let doomed = scope.spawn(|| failure(&cyclic(12), config.clone().threads(1).cancel_token(token.clone())));
            let trigger = token.clone();
            let outcome = try_basis(cyclic(6).generators(), config.clone().on_progress(move |_| trigger.cancel()));
            token.cancel();
            assert_eq!(outcome.unwrap().len(), 45);
            assert_eq!(doomed.join().unwrap().kind(), ErrorKind::Cancelled);
        });
    }
}
