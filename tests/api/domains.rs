//! Parameters, hybrid numbers, products of prime fields, and the strategy options.

use crate::common::{self, Random, Shape, prime};
use escalier::{
    Check, Config, Engine, ErrorKind, Field, FractionField, HybridField, Ideal, Order, PolyRing, Polynomial,
    PrimeProduct, Rationals, systems,
};

fn ideal<F: Field>(field: F, names: &str, order: &str, text: &str) -> Ideal<F> {
    let ring = PolyRing::new(field, names.split(','), order.parse().unwrap()).unwrap();
    Ideal::new(&ring, ring.parse_list(text).unwrap()).unwrap()
}

fn parametric<F: Field>(base: F, fields: &[&str], random: &mut Random) -> usize {
    let system = ideal(FractionField::new(base.clone(), ["a", "b"]).unwrap(), "x,y,z", fields[1], fields[2]);
    let expected: Vec<_> = system.ring().parse_list(fields[3]).unwrap().iter().map(Polynomial::monic).collect();
    assert_eq!(system.clone().basis().unwrap()[..], expected, "{fields:?}");
    let (assumed, plain) = (system.assumptions().unwrap(), system.ring().with_base(base.clone()));
    assert_eq!(system.basis().unwrap()[..], expected);
    assert!(expected.iter().all(|f| system.ring().parse(&f.to_string()).as_ref() == Ok(f)));
    // Small values often meet a condition that would have been forgotten.
    let points = (0..12).map(|_| [(); 2].map(|()| base.integer(&(random.below(7) as i64 - 3).into())));
    let allowed = points.filter(|point| assumed.iter().all(|f| !base.is_zero(&f.evaluate(point).unwrap())));
    let check = |point: [F::Elem; 2]| {
        let value = |c: &escalier::Fraction<F>| {
            base.mul(
                &c.numerator().evaluate(&point).unwrap(),
                &base.inv(&c.denominator().evaluate(&point).unwrap()).unwrap(),
            )
        };
        let special =
            |all: &[Polynomial<_>]| all.iter().map(|f| f.map_coefficients(&plain, value).unwrap()).collect::<Vec<_>>();
        assert_eq!(
            common::basis(&special(system.generators()), Config::new())[..],
            special(&expected),
            "{fields:?} at {point:?}"
        );
    };
    allowed.map(check).count()
}

#[test]
fn parametric_bases_match_singular_and_specialize() {
    let (mut random, mut points) = (Random(71), 0);
    for line in include_str!("../../data/parametric.txt").lines().filter(|line| !line.starts_with('#')) {
        let fields: Vec<_> = line.split('|').collect();
        points += match fields[0].parse().unwrap() {
            0 => parametric(Rationals, &fields, &mut random),
            p => parametric(prime(p), &fields, &mut random),
        };
    }
    assert!(points > 100);
}

#[test]
fn parameters_clear_to_integers_and_overflow_to_an_error() {
    let field = FractionField::new(Rationals, ["a"]).unwrap();
    let f = ideal(field.clone(), "x", "lex", "x/(2a + 2) - 1/(3a^2 - 3)").generators()[0].primitive().unwrap();
    assert_eq!(f.to_string(), "(3*a-3)*x-2");
    let huge = ideal(field, "x,y", "lex", "x - a^4000000000, y - a^4000000000*x");
    assert_eq!(huge.basis().unwrap_err().kind(), ErrorKind::Limit);
}

const TRINKS: &str = "45p + 35s - 165b - 36, 35p + 40z + 25t - 27s, 15w + 25p*s + 30z - 18t - 165b^2,
    -9w + 15p*t + 20z*s, w*p + 2z*t - 11b^3, 99w - 11s*b + 3b^2";

#[test]
fn hybrid_bases_match_the_exact_ones() {
    let katsura = systems::katsura(Rationals, 4, Order::grevlex()).unwrap();
    let katsura = katsura.generators().iter().map(ToString::to_string).collect::<Vec<_>>().join(",");
    for (names, text) in [("w,p,z,t,s,b", TRINKS), ("x0,x1,x2,x3,x4", &katsura)] {
        for (order, engine) in [("grevlex", Engine::Auto), ("grevlex", Engine::Buchberger), ("lex", Engine::Auto)] {
            let (exact, hybrid) =
                (ideal(Rationals, names, order, text), ideal(HybridField::new(1), names, order, text));
            let hybrid = common::basis(hybrid.generators(), Config::new().engine(engine));
            assert_eq!((hybrid.len(), hybrid.check()), (exact.basis().unwrap().len(), Check::Probabilistic));
            for (a, b) in
                exact.basis().unwrap().iter().flat_map(Polynomial::terms).zip(hybrid.iter().flat_map(Polynomial::terms))
            {
                let error = (b.0.to_f64() / num_traits::ToPrimitive::to_f64(a.0).unwrap() - 1.0).abs();
                assert!(a.1 == b.1 && error < 1e-10 && b.0.relative_error() < 1e-10, "{order} {engine:?}: {a:?} {b:?}");
            }
        }
    }
}

#[test]
fn lost_accuracy_shows() {
    let system = ideal(HybridField::new(1), "x,y", "lex", "x + y/3 - 1, x + (1/3 + 1/10^31)*y - 2");
    assert!(system.basis().unwrap()[0].terms().any(|term| term.0.relative_error() > 1e-4));
}

#[test]
fn lucky_lanes_hold_the_bases_modulo_their_primes() {
    let (mut random, mut dropped) = (Random(72), 0);
    for case in 0..60 {
        let ring = common::ring(Rationals, 3, Order::grevlex());
        let system = random.system(&ring, Shape { generators: 3, terms: 4, degree: 2, homogeneous: false });
        let text = system.iter().map(ToString::to_string).collect::<Vec<_>>().join(",");
        let field = PrimeProduct::new([2, 3, 7, 11, 13, 101, 1_000_000_007]).unwrap();
        let all = ideal(field.clone(), "x0,x1,x2", "grevlex", &text)
            .with_config(Config::new().engine(common::ENGINES[case % 2]));
        let images: Vec<_> = all.basis().unwrap().iter().map(|f| field.images(f)).collect();
        for (lane, p) in field.lucky_primes().into_iter().enumerate() {
            assert!(
                ideal(prime(p), "x0,x1,x2", "grevlex", &text)
                    .basis()
                    .unwrap()
                    .iter()
                    .eq(images.iter().map(|f| &f[lane]))
            );
        }
        dropped += 7 - field.lucky_primes().len();
    }
    assert!((30..300).contains(&dropped));
}

fn options_change_nothing<F: Field>(field: F) {
    let mut random = Random(73);
    for case in 0..64 {
        let ring = common::ring(field.clone(), 4, common::orders(4)[case % 8].clone());
        let system = random.system(
            &ring,
            Shape { generators: 3 + case % 2, terms: 3, degree: 2 + case as u64 % 2, homogeneous: false },
        );
        let (expected, pairs) = (common::basis(&system, Config::new()), Config::new().engine(Engine::Buchberger));
        for config in [
            Config::new().prereduce(true),
            Config::new().simplify(true),
            pairs.leads_only(true).prereduce(case % 3 == 0),
        ] {
            assert_eq!(common::basis(&system, config), expected, "{system:?}");
        }
    }
    let cyclic = systems::cyclic(field, 6, Order::grevlex()).unwrap();
    assert_eq!(&common::basis(cyclic.generators(), Config::new().simplify(true)), cyclic.basis().unwrap());
}

#[test]
fn strategy_options_give_the_same_basis() {
    options_change_nothing(prime(101));
    options_change_nothing(Rationals);
}

#[test]
fn a_printed_basis_declares_its_parameters() {
    let system = ideal(FractionField::new(Rationals, ["a", "b"]).unwrap(), "x,y", "lex", "a*x - 1, y - b*x");
    let text = system.basis().unwrap().to_string();
    let file: escalier::System = text.parse().unwrap();
    assert_eq!(file.variables(), ["x", "y", "a", "b"]);
    assert_eq!(file.polynomials(system.ring()), system.ring().parse_list("y - b/a, x - 1/a"));
}

#[test]
fn large_powers_of_parameters_are_refused() {
    let ring = PolyRing::new(FractionField::new(Rationals, ["a", "b"]).unwrap(), ["x"], Order::lex()).unwrap();
    assert_eq!(ring.parse("(a + b + 1)^150").unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(ring.parse("(a + 1)^30 / (a + 1)^29"), ring.parse("a + 1"));
}

#[test]
fn a_trace_over_hybrid_numbers_claims_no_certainty() {
    let system = ideal(HybridField::new(1), "x,y", "grevlex", "x^2 - y, x*y - 2");
    let (basis, trace) = escalier::Trace::learn(&system).unwrap();
    assert_eq!([basis.check(), trace.replay(&system).unwrap().check()], [Check::Probabilistic; 2]);
}
