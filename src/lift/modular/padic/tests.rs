//! p-adic lifting against primes, and against Buchberger's algorithm over the integers.

use std::sync::{Arc, Mutex};

use num_bigint::BigInt;

use super::base::Base;
use crate::base::arith::Rng;
use crate::base::control::Control;
use crate::{
    BigRational, CancelToken, Check, Config, Engine, ErrorKind, Ideal, Lifting, Order, PolyRing, Progress, Rationals,
    systems,
};

const BY_DIGITS: &str = "lifted p-adically";

fn lifting(lifting: Lifting) -> Config {
    Config::new().engine(Engine::F4).lifting(lifting)
}

fn configured(ideal: &Ideal<Rationals>, config: Config) -> Ideal<Rationals> {
    Ideal::new(ideal.ring(), ideal.generators().to_vec()).unwrap().with_config(config)
}

/// Compares the bases under two configurations, and returns the explanation of the first.
fn explanation(ideal: &Ideal<Rationals>, config: Config, reference: Config) -> String {
    let lines = Arc::new(Mutex::new(String::new()));
    let log = lines.clone();
    let explained = configured(ideal, config.on_explain(move |line| log.lock().unwrap().push_str(line)));
    assert_eq!(explained.basis().unwrap(), configured(ideal, reference).basis().unwrap(), "{ideal}");
    lines.lock().unwrap().clone()
}

fn exact() -> Config {
    Config::new().engine(Engine::Buchberger)
}

fn linear_system(equations: usize, variables: usize) -> Ideal<Rationals> {
    let ring = PolyRing::new(Rationals, (0..variables).map(|i| format!("x{i}")), Order::grevlex()).unwrap();
    let mut rng = Rng::new(2);
    let mut term = |variable: usize| {
        let exponents: Vec<u32> = (0..variables).map(|other| u32::from(other == variable)).collect();
        (BigRational::from_integer((rng.next() as i32).into()), exponents)
    };
    let generators: Vec<_> = (0..equations).map(|_| ring.polynomial((0..=variables).map(&mut term)).unwrap()).collect();
    Ideal::new(&ring, generators).unwrap()
}

#[test]
fn digits_are_balanced_and_give_the_integer_back() {
    let control = Control::default();
    let mut ticker = control.ticker();
    for products in [1, 1000, 1 << 30] {
        let base = Base::random(products, &mut Rng::new(1));
        let prime = BigInt::from(base.prime);
        assert!(i128::from(base.prime / 2).pow(2).checked_mul(2 * products as i128).is_some());
        for power in (0..5).map(|exponent| prime.pow(exponent)) {
            for n in [&power - 1, -&power, &power / 2, &power / -2 - 1, &power << 64] {
                let digits = base.expand(&n, &mut ticker).unwrap();
                assert!(digits.iter().all(|digit| digit.abs() <= base.prime / 2));
                assert_eq!(base.evaluate(&digits, &mut ticker).unwrap(), n);
            }
        }
    }
}

#[test]
fn random_systems_have_the_same_basis_in_every_way() {
    let mut rng = Rng::new(15);
    for case in 0..120 {
        let order = [Order::grevlex(), Order::grlex(), Order::weighted(vec![1, 2, 1])][case % 3].clone();
        let ring = PolyRing::new(Rationals, ["x", "y", "z"], order).unwrap();
        let mut term = || {
            let mut exponents = [0; 3];
            for _ in 0..rng.below(3 + case as u64 % 2) {
                exponents[rng.below(3) as usize] += 1;
            }
            let numerator = BigInt::from(rng.below(61) as i64 - 30).pow(if case % 5 == 0 { 21 } else { 1 });
            (BigRational::new(numerator, (1 + rng.below(6)).into()), exponents)
        };
        let count = 2 + case / 3 % 3;
        let generators: Vec<_> = (0..count).map(|_| ring.polynomial((0..4).map(|_| term())).unwrap()).collect();
        let ideal = Ideal::new(&ring, generators).unwrap();
        let config = Config { eager: case % 2 == 0, ..lifting(Lifting::PAdic).seed(case as u64) };
        for reference in [exact(), lifting(Lifting::Primes)] {
            let lines = explanation(&ideal, config.clone(), reference);
            assert!(lines.contains(BY_DIGITS) && !lines.contains("unlucky"), "{ideal}\n{lines}");
        }
    }
}

#[test]
fn an_unlucky_first_prime_leads_to_another() {
    let ring = PolyRing::new(Rationals, ["s", "t"], Order::grevlex()).unwrap();
    let systems = [
        "s + t, s*t + 6t^2 - t",   // modulo 5 a solution is lost
        "s + t, s + 36t - 1",      // there is none
        "s + t, 31s + t",          // a row reduces to zero
        "s^2 + 35t + 1, t^2 + 3s", // a term of the input vanishes
        "s + t + 1, s + 2t + 6",   // a term of the basis vanishes
    ];
    for system in systems {
        let ideal = Ideal::new(&ring, ring.parse_list(system).unwrap()).unwrap();
        let lines = explanation(&ideal, Config { primes: vec![5], ..lifting(Lifting::PAdic) }, exact());
        assert!(lines.contains("unlucky") && lines.contains(BY_DIGITS), "{system}: {lines}");
    }
}

#[test]
fn primes_take_over_after_many_unlucky_traces() {
    let ring = PolyRing::new(Rationals, ["s", "t"], Order::grevlex()).unwrap();
    let ideal = Ideal::new(&ring, ring.parse_list("s + t, 30031s + t").unwrap()).unwrap();
    let config = Config { primes: vec![2, 3, 5, 7, 11, 13], ..lifting(Lifting::PAdic) };
    assert!(!explanation(&ideal, config, exact()).contains(BY_DIGITS));
}

#[test]
fn a_change_of_order_is_left_to_the_primes() {
    let ideal = systems::katsura(Rationals, 5, Order::lex()).unwrap();
    let lines = explanation(&ideal, Config::new().lifting(Lifting::PAdic), Config::new());
    assert!(lines.contains("primes lift this"), "{lines}");
}

#[test]
fn auto_takes_digits_only_for_a_high_rank_with_few_free_columns() {
    let takes_digits =
        |ideal| explanation(&ideal, lifting(Lifting::Auto), lifting(Lifting::Primes)).contains(BY_DIGITS);
    assert!(takes_digits(linear_system(30, 30)));
    assert!(takes_digits(linear_system(30, 32)));
    assert!(!takes_digits(linear_system(15, 40)));
    assert!(!takes_digits(systems::katsura(Rationals, 7, Order::grevlex()).unwrap()));
}

#[test]
fn a_p_adic_lift_can_be_certified_and_cancelled() {
    let ideal = systems::katsura(Rationals, 6, Order::grevlex()).unwrap();
    assert_eq!(configured(&ideal, lifting(Lifting::PAdic).certify(true)).basis().unwrap().check(), Check::Certified);

    let token = CancelToken::new();
    let config = lifting(Lifting::PAdic).cancel_token(token.clone()).on_progress(move |progress| {
        if matches!(progress, Progress::Lift { .. }) {
            token.cancel();
        }
    });
    assert_eq!(configured(&ideal, config).basis().unwrap_err().kind(), ErrorKind::Cancelled);
}
