//! Ideals that live long: many queries, each under its own limits, from many threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use rayon::prelude::*;

use crate::common::prime;
use escalier::{CancelToken, Check, Config, Engine, ErrorKind, Ideal, Limit, Order, PrimeField, Progress, systems};

fn cyclic(n: usize) -> Ideal<PrimeField> {
    systems::cyclic(prime(32003), n, Order::grevlex()).unwrap()
}

/// Options that count the new elements that the engine reports.
fn counting() -> (Config, Arc<AtomicUsize>) {
    let count = Arc::new(AtomicUsize::new(0));
    let counter = count.clone();
    let note = move |progress: &Progress| {
        if let Progress::Step { rank, .. } = progress {
            counter.fetch_add(*rank, Relaxed);
        }
    };
    (Config::new().on_progress(note), count)
}

#[test]
fn limits_can_be_told_apart() {
    let limit = |config| cyclic(6).with_config(config).basis().unwrap_err().limit_reached();
    assert_eq!(limit(Config::new().deadline(Instant::now())), Some(Limit::Deadline));
    assert_eq!(limit(Config::new().memory_budget(1)), Some(Limit::Memory));
    let x = cyclic(2).ring().variable("x1").unwrap();
    let overflow = x.checked_pow(u32::MAX).unwrap().checked_mul(&x).unwrap_err();
    assert_eq!((overflow.kind(), overflow.limit_reached()), (ErrorKind::Limit, Some(Limit::Overflow)));
    assert_eq!(format!("{overflow:?}"), format!("Limit(Overflow): {overflow}"));
    assert_eq!(PrimeField::new(4).unwrap_err().limit_reached(), None);
}

#[test]
fn a_query_has_its_own_limits_and_leaves_its_basis_behind() {
    let ideal = cyclic(6).with_config(Config::new().deadline(Instant::now()));
    let member = &ideal.generators()[3];
    assert_eq!(ideal.contains(member).unwrap_err().limit_reached(), Some(Limit::Deadline));

    let (config, count) = counting();
    assert_eq!(ideal.with_limits(config.clone()).contains(member), Ok(true));
    assert!(count.swap(0, Relaxed) >= 45);
    assert_eq!(ideal.with_limits(config).normal_form(member), Ok(ideal.ring().zero()));
    assert_eq!((count.load(Relaxed), ideal.basis().unwrap().len()), (0, 45));
}

#[test]
fn new_options_keep_a_basis_that_satisfies_them() {
    let ideal = cyclic(7);
    assert_eq!(ideal.basis().unwrap().check(), Check::Probabilistic);
    let (config, count) = counting();
    let recomputes = |config: Config| {
        assert_eq!(ideal.clone().with_config(config).basis(), ideal.basis());
        count.swap(0, Relaxed) > 0
    };
    assert!(!recomputes(config.clone().threads(1).memory_budget(1 << 30)));
    assert!(recomputes(config.clone().certify(true)));
    assert!(recomputes(config.clone().engine(Engine::Gvw)));
    assert!(ideal.clone().with_config(config.max_degree(5)).basis().unwrap().is_truncated());
}

#[test]
fn threads_of_a_pool_compute_a_shared_basis_once() {
    let (config, count) = counting();
    cyclic(7).with_config(config.clone()).basis().unwrap();
    let once = count.swap(0, Relaxed);
    for threads in [1, 2, 8] {
        let ideal = cyclic(7).with_config(config.clone());
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let ask = |query: usize| ideal.contains(&ideal.generators()[query % 7]).unwrap();
        assert!(pool.install(|| (0..64).into_par_iter().all(ask)));
        assert_eq!(count.swap(0, Relaxed), once);
    }
}

#[test]
fn a_thread_outside_a_pool_full_of_waiters_still_finishes() {
    let ideal = cyclic(7);
    std::thread::scope(|scope| {
        scope.spawn(|| assert_eq!(ideal.degree(), Ok(924u32.into())));
        assert!((0..64).into_par_iter().all(|_| ideal.dimension() == Ok(Some(0))));
    });
}

#[test]
fn a_waiting_thread_keeps_its_own_deadline() {
    let (started, has_started) = std::sync::mpsc::channel();
    let token = CancelToken::new();
    let endless = Config::new().threads(1).cancel_token(token.clone()).on_progress(move |_| started.send(()).unwrap());
    let ideal = cyclic(12);
    std::thread::scope(|scope| {
        let owner = scope.spawn(|| ideal.with_limits(endless).dimension());
        has_started.recv().unwrap();
        let impatient = ideal.with_limits(Config::new().deadline(Instant::now())).dimension();
        token.cancel();
        assert_eq!(impatient.unwrap_err().limit_reached(), Some(Limit::Deadline));
        assert_eq!(owner.join().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
    });
}

#[test]
fn a_basis_can_be_taken_apart() {
    let ideal = cyclic(4);
    let owned: Vec<_> = ideal.basis().unwrap().clone().into_iter().collect();
    assert_eq!((owned.len(), &owned[..]), (7, &ideal.basis().unwrap()[..]));
}
