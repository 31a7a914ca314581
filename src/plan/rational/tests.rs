//! Lifting with tiny primes, where unlucky ones are common, against Buchberger's algorithm over the integers.

use super::*;
use crate::algebra::monomial::Order;
use crate::base::arith::{Rng, is_prime};
use crate::base::config::Config;
use crate::engine::buchberger;
use crate::plan::execute;

fn assert_lifts(ring: &PolyRing<Rationals>, generators: &[Polynomial<Rationals>], primes: Vec<u32>) {
    let expected = buchberger::basis(ring, generators, &Control::default()).unwrap().polynomials;
    // Under `certify` no long primes are taken, so audits alone must find a wrong trace. The plan proves nothing.
    for (eager, certify) in [(false, false), (true, false), (false, true)] {
        let control = Control::new(&Config { primes: primes.clone(), eager, certify, ..Config::new() });
        let plan = rules::lifted_basis(ring.order(), &control.config);
        let found = execute::run(&plan, &Problem::new(ring, generators), &control).unwrap().to_vec();
        assert_eq!(found, expected, "{generators:?} from the prime {}", primes[0]);
    }
}

fn primes_from(first: u32) -> Vec<u32> {
    (first..3000).chain(2..first).filter(|&n| is_prime(n.into())).collect()
}

#[test]
fn each_kind_of_unlucky_prime_is_survived_early_and_late() {
    let ring = PolyRing::new(Rationals, ["s", "t"], Order::grevlex()).unwrap();
    let systems = [
        "s + t, s*t + 6t^2 - t",                     // modulo 5 a solution is lost
        "s + t, s + 36t - 1",                        // modulo 5 and 7 there is none
        "s + t, 31s + t",                            // modulo 2, 3 and 5 a row reduces to zero
        "s^2 + 35t + 1, t^2 + 30030s",               // tail terms vanish
        "s/35 + t/6 - 1, t^2 - 1/77",                // denominators vanish
        "35s*t - 1, 6s^2 + t",                       // leading coefficients vanish
        "(5t - 1)*(t - 2) + s, (5t - 1)*(t - 7), s", // modulo 5 the leads are right and the rest is not
        "s - 614889782588491411, t - 1",             // the lift is stable at 1 for fifteen primes
    ];
    for system in systems {
        for first in [2, 3, 5, 7, 11] {
            assert_lifts(&ring, &ring.parse_list(system).unwrap(), primes_from(first));
        }
    }
}

#[test]
fn random_systems_lift_from_tiny_primes() {
    let mut rng = Rng::new(9);
    for case in 0..150 {
        let order = [Order::grevlex(), Order::grlex(), Order::elimination(1)][case % 3].clone();
        let ring = PolyRing::new(Rationals, ["x", "y", "z"], order).unwrap();
        let mut term = || {
            let mut exponents = [0; 3];
            (0..rng.below(3 + case as u64 % 2)).for_each(|_| exponents[rng.below(3) as usize] += 1);
            (crate::BigRational::new((rng.below(61) as i64 - 30).into(), (1 + rng.below(6)).into()), exponents)
        };
        let generators: Vec<_> = (0..2 + case % 3).map(|_| ring.polynomial((0..4).map(|_| term())).unwrap()).collect();
        assert_lifts(&ring, &generators, primes_from(2 + case as u32 % 7));
    }
}

/// Katsura's elements grow with their degree, so each is a new occasion for a shorter trace.
#[test]
fn shorter_traces_and_lattices_give_the_same_basis() {
    let order = Order::grevlex;
    for ideal in [crate::systems::katsura(Rationals, 6, order()), crate::systems::cyclic(Rationals, 6, order())] {
        let ideal = ideal.unwrap();
        assert_lifts(ideal.ring(), ideal.generators(), primes_from(2000));
    }
}
