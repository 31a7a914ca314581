//! Planted complex solutions are all found, with their multiplicities and rational coordinates.

use crate::common::{Random, prime};
use escalier::{
    BigInt, BigRational, Check, ComplexSolution, Config, ErrorKind, Field, Ideal, Order, PolyRing, Rationals,
};

fn ideal<F: Field>(field: F, variables: &[&str], generators: &str) -> Ideal<F> {
    let ring = PolyRing::new(field, variables, Order::grevlex()).unwrap();
    Ideal::new(&ring, ring.parse_list(generators).unwrap()).unwrap()
}

fn ratio(top: i64, bottom: i64) -> BigRational {
    BigRational::new(top.into(), bottom.into())
}

/// Whether the box holds the point, whose coordinates are each a real and an imaginary part.
fn holds(solution: &ComplexSolution, point: &[[BigRational; 2]]) -> bool {
    let sides = solution.real_bounds().iter().zip(solution.imaginary_bounds());
    sides.zip(point).all(|((re, im), [a, b])| re.0 <= *a && *a <= re.1 && im.0 <= *b && *b <= im.1)
}

#[test]
fn planted_points_are_found_though_multiple_close_large_or_small() {
    let mut random = Random(57);
    let zero = ratio(0, 1);
    for case in 0..24 {
        // The values of `x` on or above the real axis, with their multiplicities. Then `y = x^2`.
        let mut roots = Vec::new();
        for k in 0..1 + case % 3 {
            let size = ratio(10, 1).pow([0, 0, 30, -30][random.below(4) as usize]);
            let re = ratio(3 * k - 2, 1 + 2 * k) * &size;
            let im = ratio(random.below(3) as i64, 7) * &size;
            roots.push((re, im, 1 + random.below(2) as usize));
        }
        let gap = ratio(1, 10).pow(if case % 2 == 0 { 9 } else { 70 });
        roots.push((roots[0].0.clone(), &roots[0].1 + gap, 1));
        let factor = |(re, im, times): &(BigRational, BigRational, usize)| {
            if *im == zero { format!("(x-({re}))^{times}") } else { format!("((x-({re}))^2+({im})^2)^{times}") }
        };
        let product = roots.iter().map(factor).collect::<Vec<_>>().join("*");
        let planted = ideal(Rationals, &["x", "y"], &format!("{product}, y-x^2"));
        let planted = planted.with_config(Config::new().certify(case % 4 == 0));
        let mut solutions = planted.parametrization_with_multiplicities().unwrap().complex_solutions().unwrap();
        let total: usize = solutions.iter().map(|solution| solution.multiplicity().unwrap()).sum();
        assert_eq!(planted.degree().unwrap(), total.into(), "{product}");
        for bits in [64, 600] {
            for solution in &mut solutions {
                solution.refine(bits).unwrap();
                for (low, high) in solution.real_bounds().iter().chain(solution.imaginary_bounds()) {
                    assert!((high - low) * (BigInt::from(1) << bits) <= ratio(1, 1), "{product}");
                }
            }
            for (re, upper, times) in &roots {
                for im in [upper.clone(), -upper] {
                    let point = [[re.clone(), im.clone()], [re * re - &im * &im, re * &im * ratio(2, 1)]];
                    let found: Vec<_> = solutions.iter().filter(|solution| holds(solution, &point)).collect();
                    assert_eq!(found.len(), 1, "{product}");
                    assert_eq!(found[0].multiplicity(), Some(*times), "{product}");
                    assert_eq!(found[0].as_real().is_some(), im == zero, "{product}");
                    let rationals = point.map(|[re, im]| (im == zero).then_some(re));
                    assert_eq!(found[0].rational_coordinates().unwrap(), rationals, "{product}");
                }
            }
        }
    }
}

#[test]
fn roots_of_unity_are_each_found_once() {
    let solutions = ideal(Rationals, &["x"], "x^60 - 1").complex_solutions().unwrap();
    let floats: Vec<_> = solutions.iter().map(|solution| solution.to_f64()[0]).collect();
    assert_eq!(floats.len(), 60);
    assert_eq!(floats[..2], [(-1.0, 0.0), (1.0, 0.0)]);
    for k in 0..60 {
        let (sine, cosine) = (std::f64::consts::TAU * f64::from(k) / 60.0).sin_cos();
        assert!(floats.iter().any(|(re, im)| (re - cosine).hypot(im - sine) < 1e-14), "{k}");
    }
}

#[test]
fn solutions_are_sorted_by_their_coordinates() {
    let solutions = ideal(Rationals, &["x", "y"], "x^2 + 1, y^2 - 4").complex_solutions().unwrap();
    let signs: Vec<_> = solutions.iter().map(ComplexSolution::to_f64).map(|point| (point[0].1, point[1].0)).collect();
    assert_eq!(signs, [(-1.0, -2.0), (-1.0, 2.0), (1.0, -2.0), (1.0, 2.0)]);
}

#[test]
fn a_coordinate_close_to_a_fraction_is_not_taken_for_it() {
    let close = ideal(Rationals, &["x", "y", "z"], "(3x - 1)^2 - 2e-200, 7^90*y - 5^80, z^2 - 3");
    let solutions = close.real_solutions().unwrap();
    assert_eq!(solutions.len(), 4);
    for solution in solutions {
        let y = ratio(5, 1).pow(80) / ratio(7, 1).pow(90);
        assert_eq!(solution.rational_coordinates().unwrap(), [None, Some(y), None]);
        assert_eq!(solution.multiplicity(), None);
    }
}

#[test]
fn fat_points_have_the_dimensions_of_their_local_rings() {
    let generators = "x^3*(x - 1), y^2*(y - 2)";
    let found = ideal(Rationals, &["x", "y"], generators).parametrization_with_multiplicities().unwrap();
    let multiplicities: Vec<_> = found.real_solutions().unwrap().iter().map(|s| s.multiplicity().unwrap()).collect();
    assert_eq!(multiplicities, [6, 3, 2, 1]);
    let modular = ideal(prime(3), &["x", "y"], generators);
    let points = [[0, 0], [0, 2], [1, 0], [1, 2], [2, 2]];
    assert_eq!(points.map(|point| modular.multiplicity(&point).unwrap()), [6, 3, 2, 1, 0]);
    assert_eq!(modular.multiplicity(&[0]).unwrap_err().kind(), ErrorKind::InvalidInput);
    assert_eq!(ideal(prime(3), &["x", "y"], "x").multiplicity(&[0, 0]).unwrap_err().kind(), ErrorKind::Infinite);
}

#[test]
fn high_powers_are_checked_exactly() {
    let system = ideal(Rationals, &["x", "y"], "3y^2 - 2, x*y - 1, 2^50*x^100 - 3^50, 3^60*y^120 - 2^60");
    let found = system.with_config(Config::new().certify(true)).parametrization().unwrap();
    assert_eq!(found.check(), Check::Certified);
    assert_eq!(found.minimal_polynomial().to_string(), "t^2-2/3");
}
