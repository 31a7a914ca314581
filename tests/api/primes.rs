//! Minimal primes and radicals.

use crate::common::{self, Random, Shape, prime};
use escalier::{Check, Config, ErrorKind, Field, Ideal, Order, PolyRing, Polynomial, Rationals, Restrictions, systems};

fn ideal<F: Field>(field: F, names: &str, text: &str) -> Ideal<F> {
    let ring = PolyRing::new(field, names.split(','), Order::grevlex()).unwrap();
    Ideal::new(&ring, ring.parse_list(text).unwrap()).unwrap()
}

fn primes<F: Field>(ideal: &Ideal<F>) -> Vec<Ideal<F>> {
    ideal.minimal_primes(&Restrictions::new()).unwrap()
}

#[track_caller]
fn assert_same<F: Field>(found: &[Ideal<F>], expected: &[Ideal<F>]) {
    let is_found = |prime: &Ideal<F>| found.iter().any(|other| other.equals(prime).unwrap());
    assert!(found.len() == expected.len() && expected.iter().all(is_found), "{found:?}\n{expected:?}");
}

/// A prime in three variables: the graph of a polynomial over a hypersurface that is irreducible by Eisenstein's
/// criterion, or over a point. The powers make it inseparable in small characteristics.
fn planted<F: Field>(ring: &PolyRing<F>, random: &mut Random) -> Ideal<F> {
    let first = random.below(3) as usize;
    let [x, y, z] = [0, 1, 2].map(|shift| ring.nth_variable((first + shift) % 3).unwrap());
    let plane = PolyRing::new(ring.base().clone(), [y.to_string(), z.to_string()], Order::grevlex()).unwrap();
    let shape = Shape { generators: 1, terms: 2, degree: 2, homogeneous: false };
    let graph = x - random.system(&plane, shape)[0].to_ring(ring).unwrap();
    let shifted = z + random.below(3) as i64;
    let curve = y.pow(2 + random.below(2) as u32) - &shifted;
    let generators = match random.below(4) {
        0 => vec![graph],
        1 => vec![graph, y - 1, shifted],
        _ => vec![graph, curve],
    };
    Ideal::new(ring, generators).unwrap()
}

fn planted_primes_return<F: Field>(field: F, random: &mut Random) {
    let ring = common::ring(field, 3, Order::grevlex());
    for case in 0..8 {
        let mut all: Vec<Ideal<F>> = Vec::new();
        while all.len() < 2 + case % 2 {
            let next = planted(&ring, random);
            if all.iter().all(|other| !other.contains_ideal(&next).unwrap() && !next.contains_ideal(other).unwrap()) {
                all.push(next);
            }
        }
        let meet = all[1..].iter().fold(all[0].clone(), |meet, next| meet.intersection(next).unwrap());
        let product = all.iter().fold(all[0].clone(), |product, next| product.product(next).unwrap());
        assert_same(&primes(&meet), &all);
        assert_same(&primes(&product), &all);
        assert!(product.radical().unwrap().equals(&meet).unwrap());
        assert!(meet.is_radical().unwrap() && !product.is_radical().unwrap());
        assert!(all[0].is_prime().unwrap() && !meet.is_prime().unwrap());
    }
}

#[test]
fn planted_primes_are_recovered_from_their_intersection_and_their_product() {
    let mut random = Random(95);
    planted_primes_return(Rationals, &mut random);
    for p in [2, 3, 32003] {
        planted_primes_return(prime(p), &mut random);
    }
}

#[test]
fn inseparable_quotients_are_told_apart() {
    for p in [2, 3, 5] {
        let over = |text: &str| ideal(prime(p), "x,y,u,v", &text.replace('P', &p.to_string()));
        // A field that no single element generates.
        assert!(over("x^P - u, y^P - v").is_prime().unwrap());
        // Each variable has an irreducible minimal polynomial, and no element of the basis need be a power.
        assert_same(&primes(&over("x^P - u, y^P - u*v^P - x^P*u^P")), &[over("x^P - u, y - x*v - x*u")]);
        let shifts: Vec<_> = (0..p).map(|c| over(&format!("x^P - x - u, y - x - {c}"))).collect();
        assert_same(&primes(&over("x^P - x - u, y^P - y - u")), &shifts);
    }
}

#[test]
fn conjugates_over_a_tiny_field_are_separated() {
    // No linear form over GF(2) tells these 36 points apart. They fall into 6 orbits of 6.
    let points = ideal(prime(2), "x,y", "x^6 + x + 1, y^6 + y^5 + 1");
    assert!(primes(&points).iter().map(|prime| prime.degree().unwrap()).eq(vec![6u32.into(); 6]));
}

#[test]
fn the_primes_are_the_same_under_every_order_and_can_be_proved() {
    let system: escalier::System = include_str!("../../data/cyclohexane.ms").parse().unwrap();
    let under = |order| {
        let ring = PolyRing::new(Rationals, system.variables(), order).unwrap();
        primes(&Ideal::new(&ring, system.polynomials(&ring).unwrap()).unwrap().with_config(Config::new().certify(true)))
    };
    let expected = under(Order::grevlex());
    assert!(expected.iter().all(|prime| prime.basis().unwrap().check() == Check::Certified));
    for found in [under(Order::lex()), under(Order::grlex())] {
        assert_eq!(found.len(), expected.len());
        assert!(found.iter().zip(&expected).all(|(a, b)| a.to_ring(b.ring()).unwrap().equals(b).unwrap()));
    }
}

#[test]
fn cyclic_5_has_the_primes_that_singular_finds() {
    let found = primes(&systems::cyclic(Rationals, 5, Order::grevlex()).unwrap());
    assert_eq!(found.len(), 20);
    assert_eq!(found.iter().map(|prime| prime.degree().unwrap()).sum::<escalier::BigUint>(), 70u32.into());
}

#[test]
fn restrictions_apply_to_the_primes() {
    let roots = ideal(Rationals, "x,y", "x^2 - 2, y^2 - 2");
    let [same, opposite] = ["y^2 - 2, x - y", "y^2 - 2, x + y"].map(|text| ideal(Rationals, "x,y", text));
    assert_same(&roots.minimal_primes(&Restrictions::new().nonnegative()).unwrap(), &[same]);
    let distinct: Polynomial<_> = roots.ring().parse("x - y").unwrap();
    assert_same(&roots.minimal_primes(&Restrictions::new().nonzero([distinct])).unwrap(), &[opposite]);
}

#[test]
fn the_zero_ideal_is_prime_and_the_unit_ideal_is_only_radical() {
    let [zero, unit] = ["0", "x, x - 1"].map(|text| ideal(Rationals, "x,y", text));
    assert!(zero.is_prime().unwrap() && zero.is_radical().unwrap());
    assert!(primes(&unit).is_empty() && !unit.is_prime().unwrap() && unit.is_radical().unwrap());
    let limited = zero.with_config(Config::new().max_degree(3));
    assert_eq!(limited.radical().unwrap_err().kind(), ErrorKind::InvalidInput);
}
