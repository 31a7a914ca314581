//! Planted factors are found, and hard cases match Singular.

use crate::common::{self, Random, Shape, bn254, prime};
use escalier::{Config, ErrorKind, Field, GaloisField, HybridField, Order, PolyRing, Polynomial, Rationals};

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

/// A sparse polynomial that is irreducible by Eisenstein's criterion at `x1`.
///
/// Most of its exponents are powers of p or next to one, which gives its roots' series long gaps.
fn eisenstein<F: Field>(ring: &PolyRing<F>, p: u64, random: &mut Random) -> Polynomial<F> {
    let powers: Vec<u64> = (0..4).map(|k| p.pow(k)).filter(|&power| power < 10).collect();
    let exponent = |random: &mut Random| powers[random.below(powers.len() as u64) as usize] + random.below(4) / 3;
    let degree = exponent(random);
    let mut rest = String::from("1");
    for _ in 0..random.below(3) {
        let lower = Some(exponent(random)).filter(|&lower| lower < degree).unwrap_or(0);
        let other = 1 + random.below(ring.variables().len() as u64 - 1);
        rest += &format!(" + {}*x0^{lower}*x1*x{other}^{}", 1 + random.below(p - 1), exponent(random) - 1);
    }
    let f = ring.parse(&format!("x0^{degree} + x1*({rest})")).unwrap();
    // The variables are renamed in turn, so that the main one of the factorization varies.
    let turn = random.below(ring.variables().len() as u64) as usize;
    let turned = |monomial: &[u32]| [&monomial[turn..], &monomial[..turn]].concat();
    ring.polynomial(f.terms().map(|(c, monomial)| (c.clone(), turned(monomial)))).unwrap()
}

/// `A(x0) + x1^n` for a separable additive `A`. It is irreducible by the same criterion at `x0`.
fn additive<F: Field>(ring: &PolyRing<F>, p: u64, random: &mut Random) -> Polynomial<F> {
    let power = if p == 2 { 2 << random.below(3) } else { p };
    let [top, other] = [1 + random.below(p - 1), power + random.below(3)];
    ring.parse(&format!("{top}*x0^{power} + x0 + x1^{other}")).unwrap()
}

#[test]
fn products_of_sparse_polynomials_with_pth_powers_are_factored() {
    let mut random = Random(24);
    for case in 0..common::cases(240) {
        let p = [2, 3, 5][case % 3];
        let ring = common::ring(prime(p), 2 + case / 3 % 2, Order::grevlex());
        let mut expected: Vec<(Polynomial<_>, u32)> = Vec::new();
        for _ in 0..1 + random.below(3) {
            let factor = if random.below(2) == 0 { eisenstein } else { additive }(&ring, p, &mut random).monic();
            let times = [1, 1, 2, p as u32][random.below(4) as usize];
            if expected.iter().all(|known| known.0 != factor) {
                expected.push((factor, times));
            }
        }
        let found = product(&ring, &expected).factor(&Config::new().seed(case as u64));
        let is_right = |found: &Vec<_>| found.len() == expected.len() && expected.iter().all(|f| found.contains(f));
        assert!(found.as_ref().is_ok_and(is_right), "case {case}: {expected:?} gave {found:?}");
    }
}

/// Over GF(q²), each fibre of the Hermitian curve has q points, so no subset of them can be tried in turn.
#[test]
fn hermitian_curves_are_irreducible() {
    fn check<F: Field>(field: F, q: u64) {
        let ring = PolyRing::new(field, ["x", "y"], Order::grevlex()).unwrap();
        let curve = ring.parse(&format!("y^{q} + y - x^{}", q + 1)).unwrap().monic();
        assert_eq!(curve.factor(&Config::new()), Ok(vec![(curve, 1)]));
    }
    for (p, k) in [(2, 3), (2, 5), (3, 2), (5, 1), (31, 1)] {
        check(prime(p), p.pow(k));
        check(GaloisField::new(p, 2 * k, "a").unwrap(), p.pow(k));
    }
}
