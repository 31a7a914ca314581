//! Inputs that were built against particular random choices, and answers that must not depend on any.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::common::prime;
use escalier::{
    BigInt, Check, Config, ErrorKind, Field, FractionField, HybridField, Ideal, Limit, Order, PolyRing, PrimeField,
    Rationals, Restrictions, System, systems,
};

fn crafted<F: Field>(name: &str, field: F) -> Ideal<F> {
    let path = format!("{}/data/crafted/{name}.ms", env!("CARGO_MANIFEST_DIR"));
    let system = System::from_bytes(&std::fs::read(path).unwrap()).unwrap();
    let ring = PolyRing::new(field, system.variables(), Order::grevlex()).unwrap();
    Ideal::new(&ring, system.polynomials(&ring).unwrap()).unwrap()
}

fn rational(variables: &[&str], text: &str) -> Ideal<Rationals> {
    let ring = PolyRing::new(Rationals, variables, Order::grevlex()).unwrap();
    Ideal::new(&ring, ring.parse_list(text).unwrap()).unwrap()
}

/// The system's seed, and the one that the files were built against.
fn configs() -> [Config; 2] {
    [Config::new(), Config::new().seed(0)]
}

#[test]
fn a_spare_coefficient_steers_nothing() {
    for config in configs() {
        let square_roots = crafted("two-real-solutions", Rationals).with_config(config.clone());
        assert_eq!(square_roots.real_solutions().unwrap().len(), 2);

        let ideal = crafted("dimension-28-degree-12", prime((1 << 31) - 1)).with_config(config.clone());
        assert_eq!((ideal.dimension(), ideal.degree()), (Ok(Some(28)), Ok(12u32.into())));

        // The leads are coprime, so the monic generators are the basis.
        let ideal = crafted("long-constant", Rationals).with_config(config);
        let basis = ideal.basis().unwrap();
        assert!(basis.len() == 3 && ideal.generators().iter().all(|f| basis.contains(&f.monic())));
    }
}

/// The file's one solution has a coordinate `1 / (28257^n - 1)`, where `p - 1` divides `n` for one short prime in twenty.
#[test]
fn a_tower_of_powers_is_not_taken_for_the_unit_ideal() {
    let tower = crafted("tower-with-one-solution", Rationals);
    let one = [tower.ring().one()];
    // With this bound the check takes one short prime, and under some of these seeds that prime misleads.
    let careless = Config::new().error_probability(0.9);
    for seed in 0..8 {
        assert_eq!(tower.clone().with_config(careless.clone().seed(seed)).verify(&one), Ok(false));
    }
    let brief = Config::new().seed(0).deadline(Instant::now() + Duration::from_millis(300));
    match tower.with_config(brief).dimension() {
        Ok(dimension) => assert_eq!(dimension, Some(0)),
        Err(error) => assert_eq!(error.limit_reached(), Some(Limit::Deadline)),
    }
}

#[test]
fn the_separating_form_does_not_depend_on_the_seed() {
    let grid = rational(&["x", "y", "z"], "x^2 - 1, y^2 - 1, z^3 - z");
    let form = |config| grid.clone().with_config(config).parametrization().unwrap().separating_form().clone();
    let first = form(Config::new());
    assert!(first.terms().len() > 1);
    assert!((0..10).all(|seed| form(Config::new().seed(seed)) == first));
}

#[test]
fn a_small_parametrization_is_proved_unasked() {
    for text in ["x^2 - 2, y - x", "x^2, y^2 - 1", "x - 1, x - 2"] {
        assert_eq!(rational(&["x", "y"], text).parametrization().unwrap().check(), Check::Certified, "{text}");
    }
}

#[test]
fn hybrid_numbers_cannot_be_certified() {
    let ideal = systems::cyclic(HybridField::new(1), 3, Order::grevlex()).unwrap();
    assert_eq!(ideal.basis().unwrap().check(), Check::Probabilistic);
    let ideal = ideal.with_config(Config::new().certify(true));
    let kinds = [ideal.basis().err(), ideal.dimension().err(), ideal.is_groebner_basis().err()];
    assert!(kinds.into_iter().all(|error| error.unwrap().kind() == ErrorKind::InvalidInput));
}

#[test]
fn equality_under_certify_does_not_rest_on_the_other_ideals_options() {
    // The other ideal's own options would leave out its cubic generator.
    let other = rational(&["x", "y"], "x - 1, y^3 - 2").with_config(Config::new().max_degree(2));
    let asker = rational(&["x", "y"], "x - 1, y^3 - 2x").with_config(Config::new().certify(true));
    assert_eq!(asker.equals(&other), Ok(true));

    let long = BigInt::from(10).pow(200) + 1;
    assert_eq!(asker.equals(&rational(&["x", "y"], &format!("x - {long}, y^3 - 2"))), Ok(false));
}

/// The ideal of `x1 = a^p, x2 = x1^p, ...`, with one last equation `xk = a` for each of `degrees`, all multiplied.
///
/// It holds the product of the `a^q - a` for `q = p^k`, which is a unit, but vanishes on each of those fields.
fn tower(p: u64, degrees: &[usize]) -> Ideal<FractionField<PrimeField>> {
    let height = degrees[degrees.len() - 1];
    let field = FractionField::new(prime(p), ["a"]).unwrap();
    let ring = PolyRing::new(field, (1..=height).map(|k| format!("x{k}")), Order::grevlex()).unwrap();
    let steps: String = (1..height).map(|k| format!("x{} - x{k}^{p}, ", k + 1)).collect();
    let last: String = degrees.iter().map(|k| format!("(x{k} - a)")).collect();
    Ideal::new(&ring, ring.parse_list(&format!("x1 - a^{p}, {steps}{last}")).unwrap()).unwrap()
}

#[test]
fn a_tower_in_a_parameter_knows_no_field_of_a_check() {
    let file = crafted("tower-in-a-parameter", prime(2));
    let names = &file.ring().variables()[..7];
    let ring = PolyRing::new(FractionField::new(prime(2), ["a"]).unwrap(), names, Order::grevlex()).unwrap();
    let generators = file.generators().iter().map(|f| ring.parse(&f.to_string()).unwrap());
    let file = Ideal::new(&ring, generators).unwrap();
    // Modulo 2^61 - 1, the same tower gives `a^(p + 1) - a^2`.
    let ring = ring.with_base(FractionField::new(prime((1 << 61) - 1), ["a"]).unwrap());
    let steps: String = (1..7).map(|k| format!("x{} - x{k}^512, ", k + 1)).collect();
    let long = Ideal::new(&ring, ring.parse_list(&format!("x1 - a^128, {steps}x7 - a^2")).unwrap()).unwrap();
    for ideal in [file, long, tower(2, &[61, 62, 63, 64]), tower(3, &[39, 40]), tower(101, &[10, 11, 12, 13])] {
        for config in configs() {
            assert_eq!(ideal.clone().with_config(config).dimension(), Ok(None));
        }
    }
}

/// The last line of the explanation of `question`.
fn last_words(ideal: &Ideal<Rationals>, question: impl Fn(Ideal<Rationals>)) -> String {
    let last = Arc::new(Mutex::new(String::new()));
    let sink = last.clone();
    question(ideal.clone().with_config(Config::new().on_explain(move |line| *sink.lock().unwrap() = line.to_owned())));
    last.lock().unwrap().clone()
}

/// The file has ten dense quadrics in nine variables. Primes show at once that they have no solution, and no proof is quick.
#[test]
fn a_branch_that_is_ruled_out_without_a_proof_leaves_the_rest_unproved() {
    let none = crafted("unproved-dead-branch", Rationals);
    assert_eq!(none.clone().basis().unwrap().check(), Check::Probabilistic);
    let all = Restrictions::new();
    assert_eq!(last_words(&none, |ideal| assert!(ideal.components(&all).unwrap().is_empty())), "check: probabilistic");
    assert_eq!(
        last_words(&none, |ideal| assert!(ideal.minimal_primes(&all).unwrap().is_empty())),
        "check: probabilistic"
    );
    let in_lex = |ideal: Ideal<Rationals>| {
        let lex = ideal.ring().with_order(Order::lex()).unwrap();
        assert_eq!(ideal.eliminate(["x0"]).unwrap().to_ring(&lex).unwrap().basis().unwrap().len(), 1);
    };
    assert_eq!(last_words(&none, in_lex), "check: probabilistic");

    // Beside the branch without solutions there is the hyperplane t = 0, whose own basis needs no proof.
    let names = none.ring().variables().iter().map(String::as_str).chain(["t"]);
    let ring = PolyRing::new(Rationals, names, Order::grevlex()).unwrap();
    let t = ring.variable("t").unwrap();
    let plane = Ideal::new(&ring, none.generators().iter().map(|f| f.to_ring(&ring).unwrap() * &t)).unwrap();
    for parts in [plane.components(&all).unwrap(), plane.minimal_primes(&all).unwrap()] {
        let [only] = &parts[..] else { panic!("{parts:?}") };
        assert_eq!((only.generators(), only.basis().unwrap().check()), (&[t.clone()][..], Check::Probabilistic));
    }
}
