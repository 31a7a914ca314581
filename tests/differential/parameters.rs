//! Results that are interpolated in parameters, or lifted over number fields, against exact arithmetic.

use std::time::{Duration, Instant};

use crate::common::{self, Random, Shape, prime};
use escalier::internals::eager;
use escalier::{
    Config, Engine, ErrorKind, Field, Fraction, FractionField, Ideal, NumberField, Order, PolyRing, Polynomial,
    Rationals, Result, Ring,
};

const COEFFICIENTS: [&str; 8] = ["1", "-3", "a", "b", "a - b", "a*b + 1", "1/(a + b)", "b^3"];
/// With only these, the results are homogeneous.
const HOMOGENEOUS: [&str; 3] = ["a", "b", "a - b"];
const NUMBERS: [&str; 4] = ["1", "a", "a^2 - 3", "1/(a + 5)"];

fn system<F: Field>(ring: &PolyRing<F>, coefficients: &[&str], random: &mut Random) -> Vec<Polynomial<F>> {
    let arity = ring.variables().len();
    let shape = Shape { generators: arity + 1 - random.below(2) as usize, terms: 3, degree: 2, homogeneous: false };
    let supports = random.system(&ring.with_base(prime(101)), shape);
    let mut term = |monomial: &[u32]| {
        let coefficient = ring.parse(coefficients[random.below(coefficients.len() as u64) as usize]).unwrap();
        coefficient * ring.polynomial([(ring.base().one(), monomial)]).unwrap()
    };
    supports.iter().map(|f| ring.sum(f.terms().map(|(_, monomial)| term(monomial))).unwrap()).collect()
}

/// The first polynomial is a target, and the others generate.
fn answers<F: Field>(system: &[Polynomial<F>], config: Config) -> Result<Vec<String>> {
    let config = config.deadline(Instant::now() + Duration::from_secs(2));
    let ideal =
        || Ok::<_, escalier::Error>(Ideal::new(system[0].ring(), system[1..].to_vec())?.with_config(config.clone()));
    Ok(vec![
        ideal()?.basis()?.to_string(),
        ideal()?.eliminate(["x0"])?.to_string(),
        ideal()?.normal_form(&system[0])?.to_string(),
        format!("{:?}", (ideal()?.dimension()?, ideal()?.contains(&system[0])?, ideal()?.contains(&system[1])?)),
    ])
}

/// Tells whether the exact run ended in time.
fn agree<F: Field>(field: F, coefficients: &[&str], case: usize, random: &mut Random) -> bool {
    let arity = 2 + usize::from(case.is_multiple_of(5));
    let ring = common::ring(field, arity, common::orders(arity)[random.below(8) as usize].clone());
    let system = system(&ring, coefficients, random);
    let expected = match answers(&system, Config::new().engine(Engine::Buchberger)) {
        Ok(expected) => expected,
        Err(error) if error.kind() == ErrorKind::Limit => return false,
        Err(error) => panic!("case {case}: {error}"),
    };
    for config in [eager(Config::new()), Config::new(), Config::new().certify(true)] {
        match answers(&system, config.seed(case as u64)) {
            Ok(found) => assert_eq!(found, expected, "case {case}: {system:?}"),
            Err(error) => assert_eq!(
                error.limit_reached(),
                Some(escalier::Limit::Deadline),
                "case {case}: {error}: {ring:?}, {system:?}"
            ),
        }
    }
    true
}

/// The eliminant is homogeneous in the parameters, and the way to it divides by `b - 1`.
#[test]
fn no_parameter_is_held_at_a_special_value() {
    let _kernels = crate::KERNELS.read();
    let ring = common::ring(FractionField::new(prime(32003), ["a", "b"]).unwrap(), 2, Order::lex());
    let generators = ring.parse_list("b*x0*x1 + x0/(a + b) + a*x1^2, x0*x1 + x0/(a + b)").unwrap();
    let ideal = Ideal::new(&ring, generators).unwrap().with_config(eager(Config::new().seed(1)));
    assert_eq!(ideal.eliminate(["x0"]).unwrap().generators(), ring.parse_list("x1^3 + x1^2/(a + b)").unwrap());
}

#[test]
fn interpolated_results_are_the_exact_ones() {
    let _kernels = crate::KERNELS.read();
    let count = common::cases(1500) / 15;
    let first = crate::first_case();
    let is_complete = |&case: &usize| {
        let random = &mut Random(case as u64 * 0x3_0000_0001);
        let coefficients: &[&str] = if case % 4 == 0 { &HOMOGENEOUS } else { &COEFFICIENTS };
        match [2, 101, 32003, (1 << 31) - 1, u64::MAX - 58].get(random.below(10) as usize) {
            Some(&p) => agree(FractionField::new(prime(p), ["a", "b"]).unwrap(), coefficients, case, random),
            None if case % 3 > 0 => {
                agree(FractionField::new(Rationals, ["a", "b"]).unwrap(), coefficients, case, random)
            }
            None => {
                let line = PolyRing::new(Rationals, ["a"], Order::lex()).unwrap();
                let modulus = ["a^2 + 1", "3a^3 - 2", "a^4 - a - 1"][random.below(3) as usize];
                agree(NumberField::new(&line.parse(modulus).unwrap()).unwrap(), &NUMBERS, case, random)
            }
        }
    };
    assert!((first..first + count).filter(is_complete).count() >= count / 2);
}

/// Modulo a small prime, every point can be tried.
#[test]
fn the_basis_specializes_wherever_the_interpolated_pivots_allow() {
    let _kernels = crate::KERNELS.read();
    let base = prime(7);
    let random = &mut Random(97);
    let mut allowed = 0;
    for case in 0..10 {
        let ring = common::ring(FractionField::new(base, ["a", "b"]).unwrap(), 2, common::orders(2)[case % 3].clone());
        let generators = system(&ring, &COEFFICIENTS, random).split_off(1);
        let ideal = Ideal::new(&ring, generators).unwrap().with_config(eager(Config::new().seed(1)));
        let assumed = ideal.assumptions().unwrap();
        for point in (0..49).map(|n| [n % 7, n / 7]).filter(|point| assumed.iter().all(|f| f.evaluate(point) != Ok(0)))
        {
            let value = |c: &Fraction<_>| {
                let [top, bottom] = [c.numerator(), c.denominator()].map(|f| f.evaluate(&point).unwrap());
                base.mul(&top, &base.inv(&bottom).unwrap())
            };
            let special = |all: &[Polynomial<_>]| -> Vec<_> {
                all.iter().map(|f| f.map_coefficients(&ring.with_base(base), value).unwrap()).collect()
            };
            assert_eq!(common::basis(&special(ideal.generators()), Config::new())[..], special(ideal.basis().unwrap()));
            allowed += 1;
        }
    }
    assert!(allowed > 100);
}
