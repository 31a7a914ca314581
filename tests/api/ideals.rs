//! Membership, cofactors, operations and invariants.

use crate::common::{self, Random, Shape, bn254, prime};
use escalier::{
    BigPrimeField, BigUint, Check, Config, Engine, ErrorKind, Field, Ideal, Order, PolyRing, Polynomial, Rationals,
    systems,
};

fn matches_singular<F: Field>(field: F, fields: &[&str]) {
    let ring = PolyRing::new(field, ["x", "y", "z", "w"], Order::grevlex()).unwrap();
    let ideal = |index: usize| Ideal::new(&ring, ring.parse_list(fields[index]).unwrap()).unwrap();
    let (i, j) = (ideal(1), ideal(2));
    assert_eq!(i.dimension().unwrap(), fields[3].parse().ok(), "{fields:?}");
    assert_eq!(i.degree().unwrap().to_string(), fields[4], "{fields:?}");
    for (index, found) in (5..).zip([i.saturation(&j), i.quotient(&j), i.intersection(&j), i.eliminate(["x"])]) {
        assert!(found.unwrap().equals(&ideal(index)).unwrap(), "field {index} of {fields:?}");
    }
    let (meet, product) = (ideal(7), i.product(&j).unwrap());
    assert!(meet.contains_ideal(&product).unwrap() && i.sum(&j).unwrap().contains_ideal(&j).unwrap());
    assert!(product.radical_contains(&meet.generators()[0]).unwrap());
}

#[test]
fn invariants_and_operations_match_singular() {
    let cases: Vec<_> = include_str!("../../data/ideals.txt").lines().filter(|line| !line.starts_with('#')).collect();
    assert_eq!(cases.len(), 60);
    for fields in cases.iter().map(|line| line.split('|').collect::<Vec<_>>()) {
        match fields[0].parse().unwrap() {
            0 => matches_singular(Rationals, &fields),
            p => matches_singular(prime(p), &fields),
        }
    }
}

fn random_ideals<F: Field>(field: F, count: usize) -> impl Iterator<Item = (Ideal<F>, Vec<Polynomial<F>>)> {
    let mut random = Random(21);
    (0..count).map(move |case| {
        let ring = common::ring(field.clone(), 3, common::orders(3)[case % 5].clone());
        let shape = Shape { generators: 2 + case % 3, terms: 3, degree: 2 + case as u64 % 2, homogeneous: false };
        (Ideal::new(&ring, random.system(&ring, shape)).unwrap(), random.system(&ring, Shape { degree: 4, ..shape }))
    })
}

fn answers_are_consistent<F: Field>(field: F) {
    for (ideal, others) in random_ideals(field, 30) {
        let (ring, basis) = (ideal.ring(), ideal.basis().unwrap());
        let mut members = [&basis[..], &[ring.zero()]].concat();
        for (f, form) in others.iter().zip(ideal.normal_forms(&others).unwrap()) {
            assert_eq!(form, f.divide(basis).unwrap().1);
            assert_eq!(ideal.contains(f).unwrap(), form.is_zero());
            assert_eq!(ideal.cofactors(std::slice::from_ref(f)).unwrap().is_some(), form.is_zero());
            members.push(f - form);
        }
        for (member, row) in members.iter().zip(ideal.cofactors(&members).unwrap().unwrap()) {
            let products = row.iter().zip(ideal.generators()).map(|(cofactor, generator)| cofactor * generator);
            assert_eq!(&products.fold(ring.zero(), |sum, product| sum + product), member);
        }
        let fresh = |generators: Vec<Polynomial<F>>| Ideal::new(ring, generators).unwrap();
        match ideal.conflict().unwrap() {
            Some(part) => {
                assert!(fresh(part.iter().map(|&k| ideal.generators()[k].clone()).collect()).is_unit().unwrap())
            }
            None => assert!(!basis.iter().any(Polynomial::is_constant)),
        }
        let leads: Vec<_> = ideal.generators().iter().filter(|f| !f.is_zero()).map(common::lead).collect();
        let covers = |g| leads.iter().any(|lead| lead.iter().zip(common::lead(g)).all(|(a, b)| a <= b));
        assert_eq!(ideal.is_groebner_basis().unwrap(), basis.iter().all(covers));
        assert!(fresh(members).is_groebner_basis().unwrap());
        let grown = ideal.adjoin([others[0].clone()]).unwrap();
        assert_eq!(grown.basis().unwrap(), fresh(grown.generators().to_vec()).basis().unwrap());
    }
}

#[test]
fn normal_forms_and_cofactors_are_right_over_each_kind_of_field() {
    answers_are_consistent(prime(3));
    answers_are_consistent(prime((1 << 31) - 1));
    answers_are_consistent(bn254());
    answers_are_consistent(Rationals);
}

#[test]
fn dense_cofactors_multiply_out() {
    let ideal = systems::katsura(prime(32003), 6, Order::grevlex()).unwrap();
    let last = ideal.basis().unwrap().last().unwrap();
    let row = &ideal.cofactors(std::slice::from_ref(last)).unwrap().unwrap()[0];
    assert_eq!(&row.iter().zip(ideal.generators()).fold(ideal.ring().zero(), |sum, (c, g)| sum + c * g), last);
}

#[test]
fn large_primes_give_the_image_of_the_rational_basis() {
    let rational = systems::katsura(Rationals, 5, Order::grevlex()).unwrap();
    for (bits, gap) in [(61, 1u32), (127, 1), (255, 19), (384, 317), (521, 1)] {
        let field = BigPrimeField::new((BigUint::from(1u32) << bits) - gap).unwrap();
        for engine in [Engine::F4, Engine::Buchberger] {
            let ideal =
                systems::katsura(field.clone(), 5, Order::grevlex()).unwrap().with_config(Config::new().engine(engine));
            let image = |f: &Polynomial<Rationals>| ideal.ring().parse(&f.to_string()).unwrap();
            assert_eq!(ideal.basis().unwrap()[..], rational.basis().unwrap().iter().map(image).collect::<Vec<_>>());
        }
    }
}

#[test]
fn katsura_has_the_series_of_a_complete_intersection() {
    let ideal = systems::katsura(prime(32003), 6, Order::lex()).unwrap();
    let series = ideal.hilbert_series().unwrap();
    assert_eq!(
        (0..8).map(|d| series.coefficient(d)).collect::<Vec<_>>(),
        [1u32, 6, 15, 20, 15, 6, 1, 0].map(BigUint::from)
    );
    assert_eq!((ideal.staircase().unwrap().len(), ideal.leading_ideal().unwrap().generators().len()), (64, 7));
}

#[test]
fn huge_exponents_cost_nothing() {
    let ring = PolyRing::new(prime(101), ["x", "y", "z"], Order::grevlex()).unwrap();
    let ideal = Ideal::new(&ring, ring.parse_list("x^2000000000, y^1000000000*x, y^2000000000").unwrap()).unwrap();
    assert_eq!((ideal.dimension().unwrap(), ideal.degree().unwrap()), (Some(1), 2_000_000_001_000_000_000u64.into()));
    assert_eq!(ideal.staircase().unwrap_err().kind(), ErrorKind::Infinite);
}

#[test]
fn a_multiplication_matrix_has_the_values_as_eigenvalues() {
    let ring = PolyRing::new(Rationals, ["x", "y"], Order::grevlex()).unwrap();
    let ideal = Ideal::new(&ring, ring.parse_list("(x - 1)*(x - 2), (y - x)*(y - 5)").unwrap()).unwrap();
    let matrix = ideal.multiplication_matrix(&ring.parse("x*y/2").unwrap()).unwrap();
    let trace: escalier::BigRational = (0..4).map(|k| &matrix[k][k]).sum();
    assert_eq!(trace.to_string(), "10");
}

#[test]
fn doubt_and_truncation_carry_over() {
    let ideal = systems::katsura(Rationals, 7, Order::grevlex()).unwrap();
    assert_eq!(ideal.leading_ideal().unwrap().basis().unwrap().check(), Check::Probabilistic);
    let cut = ideal.with_config(Config::new().max_degree(2));
    assert_eq!(cut.dimension().unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(cut.contains(&cut.ring().one()).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn implicitization_ends_early_only_for_a_hypersurface() {
    fn agree<F: Field>(field: F, map: &str, equations: usize) {
        let ring = PolyRing::new(field, ["s", "t", "x", "y", "z"], Order::grevlex()).unwrap();
        let image = |config| {
            let graph = Ideal::new(&ring, ring.parse_list(map).unwrap()).unwrap().with_config(config);
            graph.eliminate(["s", "t"]).unwrap().generators().to_vec()
        };
        let found = image(Config::new());
        assert_eq!(found.len(), equations, "{map}");
        assert_eq!(found, image(Config::new().engine(Engine::F4)), "{map}");
    }
    let surface = "x - s^2 - t^2 - s, y - s^2*t + t, z - s^3 + 2*s*t^2 + t";
    // The same surface, covered four times.
    let cover = surface.replace('s', "(s^2)").replace('t', "(t^2)");
    // This map factors through one parameter, and its image is a twisted cubic.
    let curve = "x - u, y - u^2 - u, z - u^3 - 1".replace('u', "(s^2 + s*t + t^2 + s)");
    for (map, equations) in [(surface, 1), (&cover, 1), (&curve, 3)] {
        agree(prime(32003), map, equations);
        agree(Rationals, map, equations);
    }
}
