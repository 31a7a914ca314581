//! Planted factors are found, and hard cases match Singular.

use crate::common::{self, Random, Shape, bn254, prime};
use escalier::{Config, ErrorKind, Field, HybridField, Order, PolyRing, Polynomial, Rationals};

fn product<F: Field>(ring: &PolyRing<F>, factors: &[(Polynomial<F>, u32)]) -> Polynomial<F> {
    factors.iter().fold(ring.one(), |product, (factor, times)| product * factor.checked_pow(*times).unwrap())
}

fn planted_factors_are_found<F: Field>(field: F, cases: usize) {
    let mut random = Random(51);
    for case in 0..cases {
        let (variables, config) = (1 + case % 5, Config::new().seed(case as u64));
        let ring = common::ring(field.clone(), variables, [Order::grevlex(), Order::lex()][case % 2].clone());
        let shape =
            Shape { generators: 3, terms: 2 + case % 4, degree: 2 + case as u64 % 3, homogeneous: case % 11 == 0 };
        let [a, b, c]: [_; 3] = random.system(&ring, shape).try_into().unwrap();
        let f = &a * &b * c.checked_pow(1 + case as u32 % 3).unwrap();
        if f.is_zero() {
            continue;
        }
        let factors = f.factor(&config).unwrap();
        assert_eq!(product(&ring, &factors), f.monic());
        for (factor, _) in [&a, &b, &c].into_iter().flat_map(|part| part.factor(&Config::new()).unwrap()) {
            assert!(factors.iter().any(|found| found.0 == factor), "{factor} in {f}");
        }
        let parts = f.squarefree_factors(&config).unwrap();
        assert_eq!(product(&ring, &parts), f.monic());
        for (part, times) in parts {
            let simple: Vec<_> =
                factors.iter().filter(|found| found.1 == times).map(|found| (found.0.clone(), 1)).collect();
            assert_eq!(part, product(&ring, &simple));
        }
        // Nothing but a constant divides both `a` and `a b + 1`.
        assert_eq!((&a * &c).gcd(&((&a * &b + ring.one()) * &c), &config).unwrap(), c.monic());
    }
}

#[test]
fn planted_factors_are_found_over_the_rationals() {
    planted_factors_are_found(Rationals, 120);
}

#[test]
fn planted_factors_are_found_modulo_primes() {
    for p in [2, 3, 7, 32003, u64::MAX - 58] {
        planted_factors_are_found(prime(p), 60);
    }
    planted_factors_are_found(bn254(), 20);
}

fn matches_singular<F: Field>(field: F, fields: &[&str]) {
    let ring = PolyRing::new(field, ["x", "y", "z", "w"], Order::grevlex()).unwrap();
    let (f, times) = (ring.parse(fields[1]).unwrap(), fields[3].split(',').map(|times| times.parse().unwrap()));
    let expected: Vec<(_, u32)> =
        ring.parse_list(fields[2]).unwrap().iter().map(Polynomial::monic).zip(times).collect();
    let found = f.factor(&Config::new()).unwrap();
    assert!(found.len() == expected.len() && expected.iter().all(|factor| found.contains(factor)), "{f}: {found:?}");
}

#[test]
fn hard_cases_match_singular() {
    let cases: Vec<_> = include_str!("../../data/factors.txt").lines().filter(|line| !line.starts_with('#')).collect();
    assert!(cases.len() >= 20);
    for fields in cases.iter().map(|line| line.split('|').collect::<Vec<_>>()) {
        match fields[0].parse().unwrap() {
            0 => matches_singular(Rationals, &fields),
            p => matches_singular(prime(p), &fields),
        }
    }
}

#[test]
fn sparse_factors_in_many_variables_are_found() {
    let ring = common::ring(Rationals, 30, Order::grevlex());
    let factors = Random(52).system(&ring, Shape { generators: 2, terms: 14, degree: 3, homogeneous: false });
    let found = (&factors[0] * &factors[1]).factor(&Config::new()).unwrap();
    assert!(factors.iter().all(|factor| found.contains(&(factor.monic(), 1))));
}

#[test]
fn what_cannot_be_factored_is_refused() {
    let ring = common::ring(Rationals, 2, Order::lex());
    assert_eq!(ring.zero().factor(&Config::new()).unwrap_err().kind(), ErrorKind::InvalidInput);
    assert_eq!(
        ring.parse("x0^4000000000 + x0 + 1").unwrap().factor(&Config::new()).unwrap_err().kind(),
        ErrorKind::Limit
    );
    let f = ring.with_base(HybridField::new(0)).parse("x0^2 - 1").unwrap();
    assert_eq!(f.factor(&Config::new()).unwrap_err().kind(), ErrorKind::InvalidInput);
}
