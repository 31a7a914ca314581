//! One point in any dimension: against trial in small fields, and on curves without general points in large ones.

use crate::common::{self, Random, Shape, bn254, prime};
use escalier::{Config, Field, Ideal, Limit, Order, PolyRing};

/// Modulo this, -1 is no square.
const LARGE: u64 = (1 << 61) - 1;

fn ideal<F: Field>(field: F, text: &str) -> Ideal<F> {
    let ring = PolyRing::new(field, ["x", "y", "z"], Order::grevlex()).unwrap();
    Ideal::new(&ring, ring.parse_list(text).unwrap()).unwrap()
}

#[test]
fn a_point_is_found_exactly_where_trial_finds_one() {
    let mut counts = [0, 0];
    for case in 0..240 {
        let p = [2, 3, 7, 67][case % 4];
        let variables = if p > 7 { 2 } else { 3 };
        let ring = common::ring(prime(p), variables, Order::grevlex());
        let shape = Shape { generators: 1 + case / 4 % 2, terms: 3, degree: 2, homogeneous: false };
        let mut system = Random(case as u64).system(&ring, shape);
        // Where -1 is no square, this has only the common zeros of its two parts.
        if case % 3 == 0 {
            system[0] = system[0].pow(2) + (ring.nth_variable(0).unwrap().pow(2) + (case as i64 % 5)).pow(2);
        }
        let solves = |point: &[u64]| system.iter().all(|f| f.evaluate(point) == Ok(0));
        let point_at = |number: u64| (0..variables as u32).map(|place| number / p.pow(place) % p).collect::<Vec<_>>();
        let has_point = (0..p.pow(variables as u32)).any(|number| solves(&point_at(number)));
        let found = Ideal::new(&ring, system.clone()).unwrap().any_point().unwrap();
        assert_eq!(found.as_deref().map(solves), has_point.then_some(true), "{system:?} modulo {p}");
        counts[usize::from(has_point)] += 1;
    }
    assert!(counts.iter().all(|&count| count >= 20), "{counts:?}");
}

#[test]
fn points_that_general_fibres_miss_are_found() {
    let any_point = |text| ideal(prime(LARGE), text).any_point().unwrap();
    assert_eq!(any_point("(x - 1234)^2 + (y - 5678)^2, z - x - y"), Some(vec![1234, 5678, 6912]));
    // A curve without points, and one point beside it.
    let beside = "(x^2*y^2 + 1)*(x - 4321), (x^2*y^2 + 1)*(y - 8765), z - 1";
    assert_eq!(any_point(beside), Some(vec![4321, 8765, 1]));
    assert_eq!(any_point("x^2*y^2 + 1"), None);
    assert_eq!(any_point("x^2 + y^2, y*z - 1"), None);
}

#[test]
fn under_certify_there_is_no_word_that_rests_on_chance() {
    let certified = |text| ideal(prime(LARGE), text).with_config(Config::new().certify(true)).any_point();
    assert_eq!(certified("x^2 + 1, y*z - x"), Ok(None));
    assert_eq!(certified("x^2*y^2 + 1").unwrap_err().limit_reached(), Some(Limit::Size));
}

#[test]
fn the_point_of_a_curve_does_not_depend_on_the_seed() {
    let curve = ideal(bn254(), "y^2 - x^3 - 3x - 11, z*y - x - 1");
    let point = curve.any_point().unwrap().unwrap();
    assert!(curve.generators().iter().all(|f| f.ring().constant(f.evaluate(&point).unwrap()).is_zero()));
    assert!(
        (0..3).all(|seed| curve.clone().with_config(Config::new().seed(seed)).any_point() == Ok(Some(point.clone())))
    );
}

#[test]
fn many_free_bits_are_not_listed() {
    let ring = common::ring(prime(LARGE), 60, Order::grevlex());
    let bits = (0..60).map(|v| ring.nth_variable(v).unwrap()).map(|x| x.pow(2) - x);
    let ideal = Ideal::new(&ring, bits.chain([ring.parse("x0*x59 - 1").unwrap()])).unwrap();
    let point = ideal.any_point().unwrap().unwrap();
    assert!(point.iter().all(|&bit| bit <= 1) && point[0] * point[59] == 1);
}
