//! Each long operation ends with its error under a deadline, a cancel or a budget, and leaves the library usable.

use std::time::{Duration, Instant};

use escalier::{CancelToken, Config, Engine, ErrorKind, Ideal, Order, Rationals, Restrictions, Result, systems};

use crate::common::{self, Random, Shape, prime};

/// `operation` would take minutes or more. No time is asserted; one that ignored its limits would hang the test.
fn is_stopped<T>(operation: impl Fn(Config) -> Result<T>) {
    let kind = |config| operation(config).err().map(|error| error.kind());
    assert_eq!(kind(Config::new().deadline(Instant::now() + Duration::from_millis(150))), Some(ErrorKind::Limit));
    assert_eq!(kind(Config::new().memory_budget(100_000)), Some(ErrorKind::Limit));
    let token = CancelToken::new();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(Duration::from_millis(150));
            token.cancel();
        });
        assert_eq!(kind(Config::new().cancel_token(token.clone())), Some(ErrorKind::Cancelled));
    });
    assert_eq!(systems::katsura(Rationals, 4, Order::lex()).unwrap().real_solutions().unwrap().len(), 12);
}

#[test]
fn lifting_and_certifying_stop() {
    let ring = common::ring(Rationals, 5, Order::grevlex());
    let system = Random(91).system(&ring, Shape { generators: 5, terms: 30, degree: 3, homogeneous: false });
    let long = ring.parse("7^9000").unwrap();
    let ideal = Ideal::new(&ring, system.iter().map(|f| f + &long)).unwrap();
    for certify in [false, true] {
        is_stopped(|config| ideal.clone().with_config(config.certify(certify)).basis().map(drop));
    }
    let katsura = systems::katsura(Rationals, 12, Order::grevlex()).unwrap();
    is_stopped(|config| katsura.clone().with_config(config.certify(true)).verify(&[katsura.ring().one()]));
    is_stopped(|config| katsura.clone().with_config(config).cofactors(&[katsura.ring().one()]));
    is_stopped(|config| katsura.clone().with_config(config).components(&Restrictions::new()));
}

#[test]
fn changes_of_order_stop() {
    let ring = common::ring(prime(32003), 3, Order::lex());
    let ideal = Ideal::new(
        &ring,
        ring.parse_list("x0^50 + x1^7*x2 + x0, x1^50 + x2^9*x0 + 1, x2^50 + x0^8*x1^5 + x1").unwrap(),
    )
    .unwrap();
    is_stopped(|config| ideal.clone().with_config(config).basis().map(drop));
}

#[test]
fn factoring_and_root_isolation_stop() {
    let ring = common::ring(Rationals, 1, Order::lex());
    let f = ring.parse("x0^9000 - 2*(1001x0 - 1)^2").unwrap();
    is_stopped(|config| f.factor(&config));
    let ideal = Ideal::new(&ring, [ring.parse("x0^600 - 2*(100001x0 - 1)^2").unwrap()]).unwrap();
    is_stopped(|config| ideal.clone().with_config(config).real_solutions());
}

#[test]
fn boolean_engines_stop() {
    let ring = common::ring(prime(2), 40, Order::grevlex());
    let quadrics = Random(92).system(&ring, Shape { generators: 40, terms: 500, degree: 2, homogeneous: false });
    let generators = [quadrics, ring.field_equations().unwrap()].concat();
    for engine in [Engine::F4, Engine::Gvw] {
        is_stopped(|config| common::try_basis(&generators, config.engine(engine)));
    }
}
