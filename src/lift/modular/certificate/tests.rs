//! The certificate rejects what is wrong, and its two ways of reducing agree.

use super::*;
use crate::algebra::monomial::Order;
use crate::engine::buchberger;
use crate::lift::modular::reduction::{integers, quotients};
use crate::{Config, Ideal, systems};

fn cases() -> Vec<(Vec<Poly>, Vec<Poly>)> {
    let orders = [Order::grevlex(), Order::elimination(1), Order::weighted([1, 2, 1, 3])];
    let ideals = orders.into_iter().flat_map(|order| {
        [(systems::katsura as fn(_, _, _) -> _, 3), (systems::cyclic, 4), (systems::eco, 4), (systems::noon, 4)]
            .map(|(family, n)| family(Rationals, n, order.clone()).unwrap())
    });
    let solve = |ideal: crate::Ideal<Rationals>| {
        let basis = buchberger::basis(ideal.ring(), ideal.generators(), &Control::default()).unwrap();
        (ideal.generators().to_vec(), basis.polynomials)
    };
    ideals.map(solve).collect()
}

fn prove(ring: &PolyRing<Rationals>, generators: &[Poly], candidate: &[Poly]) -> Result<bool> {
    Ideal::new(ring, generators.to_vec())?.with_config(Config::new().certify(true)).verify(candidate)
}

/// `f` with its last coefficient changed by a multiple of many primes.
fn changed(f: &Poly) -> Poly {
    let mut coefficients = f.coefficients().to_vec();
    coefficients[f.len() - 1] += crate::BigInt::from(2_147_483_647u64 * 32003 * 30030);
    f.with_coefficients(f.ring(), coefficients).monic()
}

fn by_descent(claim: &Claim, control: &Control) -> bool {
    claim.by_descent(control).unwrap() == Some(true)
}

fn by_witness(claim: &Claim, control: &Control) -> bool {
    if !claim.ring.order().is_graded() {
        let graded = claim.ring.with_order(Order::grevlex()).unwrap();
        let basis = buchberger::basis(&graded, &graded.import(claim.generators, control).unwrap(), control).unwrap();
        return claim.by_graded_basis(&graded, &basis.polynomials, control).unwrap();
    }
    let homogenized = Homogenized::of(claim.ring, claim.generators, control).unwrap();
    let basis = buchberger::basis(&homogenized.ring, &homogenized.generators, control).unwrap();
    let witness = homogenized.witness(basis.polynomials, control).unwrap().unwrap();
    claim.by_witness(&homogenized, &witness, control).unwrap()
}

/// The verdict, on which each way of proof and their race must agree.
fn prove_each_way(ring: &PolyRing<Rationals>, generators: &[Poly], candidate: &[Poly]) -> bool {
    let control = Control::default();
    let claim = Claim { ring, generators, candidate };
    let verdict = prove(ring, generators, candidate).unwrap();
    if claim.at_a_glance(&control).unwrap().is_none() {
        assert_eq!(by_descent(&claim, &control), verdict, "by descent: {candidate:?}");
        assert_eq!(by_witness(&claim, &control), verdict, "by a witness: {candidate:?}");
    }
    verdict
}

#[test]
fn a_lost_solution_is_never_proved() {
    let ring = PolyRing::new(Rationals, ["s", "t"], Order::grevlex()).unwrap();
    let generators = ring.parse_list("s + t, s*t + 6t^2 - t").unwrap();
    for (candidate, expected) in [("t, s", false), ("t - 1/5, s + 1/5", false), ("s + t, t^2 - t/5", true)] {
        assert_eq!(prove_each_way(&ring, &generators, &ring.parse_list(candidate).unwrap()), expected, "{candidate}");
    }
}

#[test]
fn only_the_true_basis_is_proved() {
    for (generators, basis) in cases() {
        let ring = generators[0].ring();
        let proves = |candidate: &[Poly]| prove_each_way(ring, &generators, candidate);
        assert!(proves(&basis), "{generators:?}");
        assert!(!proves(&[ring.one()]));
        for index in [0, basis.len() / 2, basis.len() - 1] {
            let mut wrong = basis.clone();
            wrong[index] = changed(&basis[index]);
            assert!(!proves(&wrong), "a changed coefficient in {generators:?}");
            wrong.remove(index);
            assert!(!proves(&wrong), "a missing element in {generators:?}");
        }
    }
}

#[test]
fn both_ways_decide_alike() {
    for (generators, mut basis) in cases() {
        for expected in [true, false] {
            let control = Control::default();
            let matrix = IntegerMatrix::new(generators[0].ring(), &basis, &generators, true, &control).unwrap();
            assert_eq!(integers::vanish(&matrix, &control), Ok(expected));
            assert_eq!(quotients::vanish(&matrix, &control), Ok(expected));
            basis[0] = changed(&basis[0]);
        }
    }
}

#[test]
fn the_unit_ideal_is_proved_only_where_it_is_the_answer() {
    let ring = PolyRing::new(Rationals, ["s", "t"], Order::grevlex()).unwrap();
    for (system, expected) in [("s*t - 1, s^2*t + 3t, t^2 - 5", true), ("s + t, s + 36t - 1", false), ("7", true)] {
        let generators = ring.parse_list(system).unwrap();
        assert_eq!(prove_each_way(&ring, &generators, &[ring.one()]), expected, "{system}");
    }
}
