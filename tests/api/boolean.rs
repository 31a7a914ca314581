//! Boolean systems, and what signatures promise.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::common::{self, Random, Shape, prime};
use escalier::{Config, Engine, Ideal, Order, Polynomial, PrimeField, Progress};

fn boolean_system(random: &mut Random, variables: usize, order: Order, shape: Shape) -> Vec<Polynomial<PrimeField>> {
    let ring = common::ring(prime(2), variables, order);
    [random.system(&ring, shape), ring.field_equations().unwrap()].concat()
}

#[test]
fn solutions_equal_exhaustive_search() {
    let (mut random, mut total) = (Random(41), 0);
    for case in 0..90 {
        let n = 3 + case % 9;
        let shape =
            Shape { generators: n - case % 3, terms: 3 + case % 40, degree: 2 + case as u64 % 2, homogeneous: false };
        let generators = boolean_system(&mut random, n, Order::grevlex(), shape);
        let all = (0..1u64 << n).map(|bits| (0..n).rev().map(|bit| bits >> bit & 1).collect::<Vec<_>>());
        let expected: Vec<_> = all.filter(|point| generators.iter().all(|f| f.evaluate(point) == Ok(0))).collect();
        for engine in [Engine::F4, Engine::Gvw] {
            let ideal =
                Ideal::new(generators[0].ring(), generators.clone()).unwrap().with_config(Config::new().engine(engine));
            assert_eq!(ideal.points().unwrap(), expected, "{engine:?} on {generators:?}");
            assert_eq!(ideal.degree().unwrap(), expected.len().into());
        }
        total += expected.len();
    }
    assert!(total > 100);
}

#[test]
fn boolean_bases_equal_buchbergers_in_every_order() {
    let mut random = Random(42);
    for case in 0..160 {
        let shape = Shape { generators: 2 + case % 5, terms: 2 + case % 7, degree: 3, homogeneous: false };
        let generators = boolean_system(&mut random, 7, common::orders(7)[case % 8].clone(), shape);
        let expected = common::basis(&generators, Config::new().engine(Engine::Buchberger));
        for config in [Config::new(), Config::new().certify(true), Config::new().engine(Engine::Gvw)] {
            assert_eq!(common::basis(&generators, config), expected, "{generators:?}");
        }
    }
}

/// Each variable is the product of the two before it, plus 1.
#[test]
fn hundreds_of_variables_span_several_words() {
    let ring = common::ring(prime(2), 300, Order::grevlex());
    let chain: String = (2..300).map(|i| format!("x{i} + x{}*x{} + 1, ", i - 1, i - 2)).collect();
    let generators = [ring.parse_list(&(chain + "x0 + 1, x1")).unwrap(), ring.field_equations().unwrap()].concat();
    for engine in [Engine::F4, Engine::Gvw] {
        let ideal = Ideal::new(&ring, generators.clone()).unwrap().with_config(Config::new().engine(engine));
        assert_eq!(ideal.points().unwrap(), [[1, 0, 1].repeat(100)]);
    }
}

#[test]
fn a_regular_sequence_gives_no_reduction_to_zero() {
    let zeros = |generators: &[Polynomial<PrimeField>], engine| {
        let (count, config) = (Arc::new(AtomicUsize::new(0)), Config::new().engine(engine));
        let shared = count.clone();
        let report = move |progress: &Progress| {
            if let Progress::Step { zeros, .. } = progress {
                shared.fetch_add(*zeros, Relaxed);
            }
        };
        common::basis(generators, config.on_progress(report));
        count.load(Relaxed)
    };
    for (p, degree) in [(2, 2), (101, 3), (32003, 2)] {
        let ring = common::ring(prime(p), 6, Order::grevlex());
        let mut random = Random(43);
        let shape = Shape { generators: 5, terms: 40, degree, homogeneous: true };
        let is_regular = |system: &Vec<_>| Ideal::new(&ring, system.clone()).unwrap().dimension() == Ok(Some(1));
        let generators = (0..20).map(|_| random.system(&ring, shape)).find(is_regular).unwrap();
        assert_eq!(zeros(&generators, Engine::Gvw), 0);
        assert!(zeros(&generators, Engine::F4) > 0);
    }
}
