//! Planted solutions are all found, and no others.

use crate::common::{self, Random, Shape, bn254, prime};
use escalier::{
    BigInt, BigRational, Check, Config, ErrorKind, Field, Ideal, Order, PolyRing, Rationals, Ring, systems,
};

/// The product of the ideals of the points; one that is listed twice is a fat point.
fn planted<F: Field>(field: F, points: &[Vec<F::Elem>]) -> Ideal<F> {
    let ring = common::ring(field, points[0].len(), Order::grevlex());
    points.iter().fold(Ideal::new(&ring, [ring.one()]).unwrap(), |ideal, point| {
        let linear =
            ring.variables().iter().zip(point).map(|(x, a)| ring.variable(x).unwrap() - ring.constant(a.clone()));
        let product = ideal.product(&Ideal::new(&ring, linear).unwrap()).unwrap();
        Ideal::new(&ring, product.basis().unwrap().to_vec()).unwrap()
    })
}

#[test]
fn planted_real_points_are_found_though_multiple_or_close() {
    let mut random = Random(31);
    for case in 0..40 {
        let mut number = || BigRational::new((random.below(9) as i64 - 4).into(), (1 + random.below(3)).into());
        let mut points: Vec<Vec<_>> =
            (0..1 + case % 5).map(|_| (0..1 + case % 3).map(|_| number()).collect()).collect();
        let mut twin = points[0].clone();
        twin[0] += BigRational::new((case % 2).into(), BigInt::from(10).pow(if case % 4 == 1 { 60 } else { 9 }));
        points.push(twin);
        let ideal = planted(Rationals, &points).with_config(Config::new().certify(case % 8 < 2));
        points.sort();
        points.dedup();
        let mut solutions = ideal.real_solutions().unwrap();
        assert_eq!(solutions.len(), points.len(), "{points:?}");
        for bits in [0, 700] {
            solutions.iter_mut().for_each(|solution| solution.refine(bits).unwrap());
            for point in &points {
                let holds = |bounds: &[(BigRational, BigRational)]| {
                    bounds.iter().zip(point).all(|(b, a)| b.0 <= *a && *a <= b.1)
                };
                assert_eq!(solutions.iter().filter(|solution| holds(solution.bounds())).count(), 1, "{points:?}");
            }
            let mut sides = solutions.iter().flat_map(|solution| solution.bounds());
            assert!(sides.all(|side| (&side.1 - &side.0) * (BigInt::from(1) << bits.max(64)) <= Rationals.one()));
        }
    }
}

#[test]
fn hard_polynomials_have_their_known_real_roots() {
    let ring = PolyRing::new(Rationals, ["x"], Order::lex()).unwrap();
    let roots =
        |f| Ideal::new(&ring, [f]).unwrap().real_solutions().unwrap().iter().map(|s| s.to_f64()[0]).collect::<Vec<_>>();
    // Wilkinson's, Mignotte's, Chebyshev's, and roots of very different sizes.
    let wilkinson = (1..=40).fold(ring.one(), |f, k| f * ring.parse(&format!("x - {k}")).unwrap());
    assert_eq!(roots(wilkinson), (1..=40).map(f64::from).collect::<Vec<_>>());
    assert_eq!(roots(ring.parse("x^40 - 2(1001x - 1)^2").unwrap()).len(), 4);
    let x = ring.variable("x").unwrap();
    let chebyshev = (1..100).fold((ring.one(), x.clone()), |(a, b), _| (b.clone(), (&x + &x) * b - a)).1;
    let found = roots(chebyshev);
    assert_eq!(found.len(), 100);
    assert!((0..100).all(|k| (found[k] + (std::f64::consts::PI * (k as f64 + 0.5) / 100.0).cos()).abs() < 1e-14));
    assert_eq!(roots(ring.parse("(x^2 - 10^200)*(x^2 + 1)*x").unwrap()), [-1e100, 0.0, 1e100]);
}

#[test]
fn floats_have_a_small_relative_error_and_zero_is_exact() {
    let ring = PolyRing::new(Rationals, ["x", "y", "z"], Order::grevlex()).unwrap();
    for exponent in [0, 5, 19, 20, 40, 150, 300] {
        // Only one of the two values of y is zero, so no numerator vanishes.
        let system = format!("10^{}*x^2 - 2, y*(y - 1), z - 3*y - x", 2 * exponent);
        let solutions = Ideal::new(&ring, ring.parse_list(&system).unwrap()).unwrap().real_solutions().unwrap();
        let size = 2f64.sqrt() * format!("1e-{exponent}").parse::<f64>().unwrap();
        assert_eq!(solutions.len(), 4);
        for (x, y) in [(-size, 0.0), (-size, 1.0), (size, 0.0), (size, 1.0)] {
            let is_close = |(found, true_value): (f64, f64)| (found - true_value).abs() <= 1e-15 * true_value.abs();
            let matches = |point: Vec<f64>| point.into_iter().zip([x, y, x + 3.0 * y]).all(is_close);
            assert!(solutions.iter().any(|solution| matches(solution.to_f64())), "{system}: {x}, {y}");
        }
    }
}

/// The counts are msolve's.
#[test]
fn benchmark_systems_have_their_real_solutions() {
    let katsura = systems::katsura(Rationals, 5, Order::grevlex()).unwrap().with_config(Config::new().certify(true));
    let found = katsura.parametrization().unwrap();
    assert_eq!((found.minimal_polynomial().degree(), found.check()), (Some(32), Check::Certified));
    assert_eq!(found.real_solutions().unwrap().len(), 16);
    assert_eq!(systems::cyclic(Rationals, 5, Order::lex()).unwrap().real_solutions().unwrap().len(), 10);
    let curve = systems::cyclic(Rationals, 4, Order::grevlex()).unwrap();
    assert_eq!(curve.real_solutions().unwrap_err().kind(), ErrorKind::Infinite);
    assert!(Ideal::new(curve.ring(), [curve.ring().one()]).unwrap().real_solutions().unwrap().is_empty());
}

#[test]
fn points_equal_exhaustive_search() {
    let (mut random, mut total) = (Random(32), 0);
    for case in 0..200 {
        let p = [2, 3, 5, 13][case % 4];
        let ring = common::ring(prime(p), 3, Order::grevlex());
        let generators = random.system(&ring, Shape { generators: 3, terms: 5, degree: 3, homogeneous: false });
        let all = (0..p * p * p).map(|k| vec![k / p / p, k / p % p, k % p]);
        let expected: Vec<_> = all.filter(|point| generators.iter().all(|f| f.evaluate(point) == Ok(0))).collect();
        match Ideal::new(&ring, generators).unwrap().points() {
            Ok(points) => {
                assert_eq!(points, expected);
                total += points.len();
            }
            Err(error) => assert_eq!(error.kind(), ErrorKind::Infinite),
        }
    }
    assert!(total > 100);
}

#[test]
fn planted_points_are_found_modulo_a_large_prime() {
    let field = bn254();
    let point = |values: [i32; 2]| values.map(|value| field.integer(&value.into())).to_vec();
    let points = [[0, 7], [3, 7], [3, -1], [-5, 2], [3, 7]].map(point);
    assert_eq!(planted(field.clone(), &points).points().unwrap(), points[..4]);
}

/// In each system `y` has the same value at solutions of different multiplicities, or a local ring needs two generators.
#[test]
fn no_solution_hides_behind_a_multiple_one() {
    let ring = PolyRing::new(Rationals, ["x", "y"], Order::grevlex()).unwrap();
    for (system, count) in [
        ("x^2 - x, x*y, y^3", 2),
        ("x^2, y^2", 1),
        ("x^3*(x - 1), y^2*(y^2 - 2)", 6),
        ("(x^2 - 2)^2, (y - x)^3", 2),
        ("(x - y)^2, (x - y)*(y^2 - 3), (y^2 - 3)^2", 2),
    ] {
        let ideal = Ideal::new(&ring, ring.parse_list(system).unwrap()).unwrap();
        let under = |config| ideal.clone().with_config(config).parametrization().unwrap();
        let proved = under(Config::new().certify(true));
        assert_eq!(proved.check(), Check::Certified);
        assert_eq!(proved.minimal_polynomial().degree(), Some(count), "{system}");
        for seed in 0..3 {
            let found = under(Config::new().seed(seed));
            assert_eq!(found.separating_form(), proved.separating_form());
            assert_eq!(found.numerators(), proved.numerators());
        }
    }
}
