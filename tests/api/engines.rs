//! The engines against each other, against Buchberger's criterion, and against bases known by other means.

use crate::common::{
    self, ENGINES, PRIMES, Random, Shape, assert_reduced_basis, basis, degree, lead, orders, prime, ring, try_basis,
};
use escalier::{Config, Engine, ErrorKind, Field, Ideal, Order, PolyRing, Polynomial, Rationals, Strategy};

const STRATEGIES: [Strategy; 4] = [Strategy::Auto, Strategy::Normal, Strategy::Sugar, Strategy::AllPairs];

fn parse<F: Field>(ring: &PolyRing<F>, texts: &[impl AsRef<str>]) -> Vec<Polynomial<F>> {
    texts.iter().map(|text| ring.parse(text.as_ref()).unwrap()).collect()
}

#[track_caller]
fn assert_basis<F: Field>(ring: &PolyRing<F>, generators: &[impl AsRef<str>], expected: &[impl AsRef<str>]) {
    for engine in ENGINES {
        let found = basis(&parse(ring, generators), Config::new().engine(engine));
        assert_eq!(found[..], parse(ring, expected), "{engine:?}");
    }
}

/// Each shape is a number of variables, generators and terms, and a degree.
fn agree_on_random_systems<F: Field>(field: F, seed: u64, shapes: &[(usize, usize, usize, u64)]) {
    let (mut random, mut nontrivial) = (Random(seed), 0);
    for &(variables, generators, terms, degree) in shapes {
        for (order, homogeneous) in orders(variables).iter().flat_map(|order| [(order, false), (order, true)]) {
            let ring = ring(field.clone(), variables, order.clone());
            let system = random.system(&ring, Shape { generators, terms, degree, homogeneous });
            let expected = basis(&system, Config::new().engine(Engine::Buchberger));
            assert_reduced_basis(&expected, &system);
            nontrivial += usize::from(expected.len() > generators);
            for (engine, strategy) in ENGINES.into_iter().flat_map(|engine| STRATEGIES.map(|each| (engine, each))) {
                let found = basis(&system, Config::new().engine(engine).strategy(strategy));
                assert_eq!(found[..], expected[..], "{engine:?}, {strategy:?}, {field:?}, {order:?}: {system:?}");
            }
        }
    }
    assert!(nontrivial >= 4 * shapes.len(), "the random systems over {field:?} are too easy to tell anything");
}

#[test]
fn engines_agree_over_prime_fields() {
    for p in PRIMES {
        agree_on_random_systems(prime(p), p, &[(2, 2, 4, 5), (3, 3, 3, 3), (3, 4, 5, 2), (4, 3, 4, 2), (9, 4, 2, 3)]);
    }
}

#[test]
fn engines_agree_over_the_rationals() {
    agree_on_random_systems(Rationals, 0, &[(2, 2, 3, 4), (3, 3, 3, 2), (4, 3, 3, 2), (5, 4, 2, 3)]);
}

#[test]
fn seed_threads_and_certification_do_not_change_the_basis() {
    for p in PRIMES {
        let shape = Shape { generators: 7, terms: 41, degree: 2, homogeneous: p < 100 };
        let system = Random(p).system(&ring(prime(p), 7, Order::grevlex()), shape);
        let expected = basis(&system, Config::new().engine(Engine::Buchberger).threads(1));
        assert!(expected.len() > 20);
        for seed in 0..6 {
            let config = Config::new().seed(seed).threads(seed as usize % 3).certify(seed >= 4);
            for engine in ENGINES {
                assert!(basis(&system, config.clone().engine(engine)) == expected, "{engine:?}, {p}, {config:?}");
            }
        }
    }
}

#[test]
fn a_basis_holds_no_more_than_the_ideal() {
    // Generators that vanish at a point leave a basis that does, which an engine that made up elements would not.
    for (p, order) in PRIMES.into_iter().zip(orders(4)) {
        let (ring, mut random) = (ring(prime(p), 4, order), Random(p));
        let point: Vec<u64> = (0..4).map(|_| random.below(p)).collect();
        let system = random.system(&ring, Shape { generators: 4, terms: 6, degree: 2, homogeneous: false });
        let system: Vec<_> = system.iter().map(|f| f - &ring.constant(f.evaluate(&point).unwrap())).collect();
        for engine in ENGINES {
            assert!(basis(&system, Config::new().engine(engine)).iter().all(|f| f.evaluate(&point).unwrap() == 0));
        }
    }
}

#[test]
fn truncation_keeps_the_low_part_of_a_homogeneous_basis() {
    for order in [Order::grevlex(), Order::grlex(), Order::lex(), Order::elimination(2)] {
        let shape = Shape { generators: 3, terms: 8, degree: 2, homogeneous: true };
        let system = Random(5).system(&ring(prime(32003), 5, order), shape);
        let whole = basis(&system, Config::new());
        for (engine, strategy) in ENGINES.into_iter().flat_map(|engine| STRATEGIES.map(|each| (engine, each))) {
            for most in [0, 1, 2, 3, 4, 6, 100] {
                let part = basis(&system, Config::new().engine(engine).strategy(strategy).max_degree(most));
                let expected: Vec<_> = whole.iter().filter(|f| degree(lead(f)) <= most).cloned().collect();
                assert_eq!(part[..], expected, "{engine:?}, {strategy:?}, degree {most}");
                assert!(part.is_truncated() || part.len() == whole.len());
                assert!(!part.is_truncated() || most < 100);
            }
        }
    }
}

#[test]
fn zero_and_unit_ideals() {
    let ring = ring(prime(7), 2, Order::grevlex());
    assert_basis(&ring, &["0", "x0 - x0"], &[""; 0]);
    assert_basis(&ring, &["x0^2", "3"], &["1"]);
    assert_basis(&ring, &["x0*x1 - 1", "x0^3"], &["1"]);
    assert_basis(&ring, &["0", "2*x0 + 2", "x0 + 1", "x0 + 1"], &["x0 + 1"]);
    for engine in ENGINES {
        let config = Config::new().engine(engine);
        assert!(Ideal::new(&ring, []).unwrap().with_config(config.clone()).basis().unwrap().is_empty());
        let constants = common::ring(prime(7), 0, Order::lex());
        assert_eq!(basis(&[constants.constant(3)], config)[..], [constants.one()]);
    }
}

#[test]
fn thousands_of_variables() {
    // Every hundredth variable equals the last of them, which is a square root of 2; one sum brings in all the others.
    let others: Vec<_> = (1..3000).filter(|i| i % 100 != 0).map(|i| format!("x{i}")).collect();
    let sum = others.join(" + ");
    let mut generators: Vec<_> = (0..30).map(|i| format!("x{} - x{}", 100 * i, 100 * i + 100)).collect();
    generators.extend([format!("{sum} + x0"), "x0*x1500 - 2".into()]);
    let mut expected: Vec<_> = (1..30).rev().map(|i| format!("x{} - x3000", 100 * i)).collect();
    expected.extend([format!("{sum} + x3000"), "x0 - x3000".into(), "x3000^2 - 2".into()]);
    assert_basis(&ring(prime(32003), 3001, Order::grevlex()), &generators, &expected);

    let generators = ["x0 - x4999^2", "x0*x2500 - 1"];
    assert_basis(&ring(Rationals, 5000, Order::lex()), &generators, &["x2500*x4999^2 - 1", "x0 - x4999^2"]);
}

#[test]
fn exponents_widen_up_to_the_limit() {
    let (lex, grevlex) = (ring(prime(101), 3, Order::lex()), ring(prime(101), 3, Order::grevlex()));
    for e in [63u32, 64, 127, 128, 1 << 14, 1 << 15, 1 << 30, (1 << 31) - 1] {
        let (generator, square) = (format!("x0 - x2^{e}"), format!("x1 - x2^{}", 2 * e));
        assert_basis(&lex, &[&generator, "x1 - x0^2"], &[&square, &generator]);
    }
    let generators = ["x0^2147483648*x1 - 1", "x1^2 - 1"];
    assert_basis(&grevlex, &generators, &["x1^2 - 1", "x0^2147483648 - x1"]);
    assert_basis(&lex, &["x0 - x2^2147483648", "x1 - x0*x2^2147483647"], &["x1 - x2^4294967295", "x0 - x2^2147483648"]);
}

#[test]
fn an_exponent_past_the_limit_is_an_error() {
    let system = parse(&ring(prime(101), 3, Order::lex()), &["x0 - x2^2147483648", "x1 - x0^2"]);
    for engine in ENGINES {
        let error = try_basis(&system, Config::new().engine(engine)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().contains("exponent"), "{error}");
    }
}

/// Section 2.6 of Faugère (1999). The paper stops after its f7, f13 and f17, which are the second to fourth elements;
/// the last three are Singular's.
#[test]
fn cyclic_4_as_in_the_f4_paper() {
    let generators = ["a*b*c*d - 1", "a*b*c + a*b*d + a*c*d + b*c*d", "a*b + b*c + a*d + c*d", "a + b + c + d"];
    let expected = [
        "a + b + c + d",
        "b^2 + 2*b*d + d^2",
        "b*c^2 + c^2*d - b*d^2 - d^3",
        "b*c*d^2 + c^2*d^2 - b*d^3 + c*d^3 - d^4 - 1",
        "b*d^4 + d^5 - b - d",
        "c^3*d^2 + c^2*d^3 - c - d",
        "c^2*d^4 + b*c - b*d + c*d - 2*d^2",
    ];
    let ring = PolyRing::new(Rationals, ["a", "b", "c", "d"], Order::grevlex()).unwrap();
    assert_basis(&ring, &generators, &expected);
    PRIMES.into_iter().for_each(|p| assert_basis(&ring.with_base(prime(p)), &generators, &expected));
}

/// These are large enough for F4 to scout in the top degree, with and without success, and to build on earlier matrices.
#[test]
fn sparse_systems_without_a_grading_agree() {
    use escalier::systems::{eco, noon, reimer};
    for p in [8209, (1 << 31) - 1] {
        let order = Order::grevlex;
        for ideal in [noon(prime(p), 7, order()), eco(prime(p), 9, order()), reimer(prime(p), 6, order())] {
            let ideal = ideal.unwrap();
            let expected = basis(ideal.generators(), Config::new().engine(Engine::Buchberger));
            assert_eq!(ideal.basis().unwrap(), &expected);
            assert_eq!(escalier::Trace::learn(&ideal).unwrap().1.replay(&ideal).unwrap(), expected);
        }
    }
}

/// The 2 x 2 minors of a generic matrix are a reduced basis under grevlex (Sturmfels 1990), and have many gradings.
#[test]
fn graded_steps_are_split_and_lose_nothing() {
    use std::sync::{Arc, Mutex};
    let ring = ring(prime(32003), 49, Order::grevlex());
    let pairs = || (0..7).flat_map(|i| (0..i).map(move |j| (j, i)));
    let minor = |((a, b), (c, d)): ((usize, usize), (usize, usize))| {
        format!("x{}*x{} - x{}*x{}", 7 * a + d, 7 * b + c, 7 * a + c, 7 * b + d)
    };
    let mut texts: Vec<String> = pairs().flat_map(|rows| pairs().map(move |columns| minor((rows, columns)))).collect();
    assert_eq!(basis(&parse(&ring, &texts), Config::new()).len(), 21 * 21);
    texts.extend((0..7).map(|i| format!("x{}^2", 8 * i)));
    let (system, degrees) = (parse(&ring, &texts), Arc::new(Mutex::new(Vec::new())));
    let log = degrees.clone();
    let config = Config::new().engine(Engine::F4).threads(1).on_progress(move |progress| {
        if let escalier::Progress::Step { degree, .. } = *progress {
            log.lock().unwrap().push(degree);
        }
    });
    assert_eq!(basis(&system, config), basis(&system, Config::new().engine(Engine::Buchberger)));
    assert!(degrees.lock().unwrap().windows(2).any(|pair| pair[0] == pair[1]));
}
