//! Coefficients that are not in canonical form are brought into it, and those without a value give errors.

use crate::common::prime;
use escalier::{
    BigPrimeField, BigRational, BigUint, Config, Engine, ErrorKind, Field, FractionField, HybridField, Ideal, Limit,
    Order, PolyRing, Polynomial, Rationals, Result, Ring, Trace,
};

fn plane<R: Ring>(base: R) -> PolyRing<R> {
    PolyRing::new(base, ["x", "y"], Order::lex()).unwrap()
}

fn raw(top: i32, bottom: i32) -> BigRational {
    BigRational::new_raw(top.into(), bottom.into())
}

fn kind<T>(outcome: Result<T>) -> Option<ErrorKind> {
    outcome.err().map(|error| error.kind())
}

#[test]
fn fractions_come_out_in_lowest_terms() {
    let ring = plane(Rationals);
    let x = ring.variable("x").unwrap();
    let (zero, one) = (Rationals.zero(), Rationals.one());
    for (given, value) in [(raw(2, 4), "1/2"), (raw(1, -2), "-1/2"), (raw(-6, -3), "2"), (raw(0, -5), "0")] {
        let mut written = String::new();
        Rationals.write(&given, &mut written).unwrap();
        assert_eq!(written, value);
        let numbers = [
            Rationals.add(&given, &zero),
            Rationals.sub(&given, &zero),
            Rationals.mul(&one, &given),
            -Rationals.neg(&given),
            Rationals.inv(&given).map_or(zero.clone(), |inverse| inverse.recip()),
            x.evaluate(&[given.clone(), one.clone()]).unwrap(),
        ];
        assert_eq!(numbers.map(|number| number.to_string()), [value; 6]);
        let constants = [
            ring.constant(given.clone()),
            ring.polynomial([(given.clone(), [0, 0])]).unwrap(),
            ring.one().scale(&given),
            ring.one().map_coefficients(&ring, |_| given.clone()).unwrap(),
        ];
        assert_eq!(constants.map(|constant| constant.to_string()), [value; 4]);
    }
}

/// Infallible operations keep `bad` spoilt, and fallible ones give an error of the kind `expected`.
fn assert_refused<F: Field>(field: F, bad: F::Elem, expected: ErrorKind) {
    let ring = plane(field.clone());
    let x = ring.variable("x").unwrap();
    let f = &x + ring.constant(bad.clone());
    assert_ne!(f, f.clone());
    let ideal = Ideal::new(&ring, [x.clone()]).unwrap();
    let config = Config::new();
    let kinds = [
        kind(ring.polynomial([(bad.clone(), [0, 0])])),
        kind(x.evaluate(&[field.one(), bad.clone()])),
        kind(x.map_coefficients(&ring, |_| bad.clone())),
        kind(f.map_coefficients(&ring, |_| field.one())),
        kind(f.evaluate(&[field.one(), field.one()])),
        kind(f.checked_add(&x)),
        kind(f.checked_sub(&f)),
        kind(f.checked_mul(&ring.zero())),
        kind(f.checked_pow(0)),
        kind(f.derivative("x")),
        kind(f.to_ring(&ring)),
        kind(f.substitute([("x", &x)])),
        kind(x.substitute([("y", &f)])),
        kind(f.divide(&[ring.one()])),
        kind(x.divide(std::slice::from_ref(&f))),
        kind(f.gcd(&x, &config)),
        kind(x.gcd(&f, &config)),
        kind(f.factor(&config)),
        kind(f.squarefree_factors(&config)),
        kind(ring.sum([&f])),
        kind(Ideal::new(&ring, [f.clone()])),
        kind(ideal.contains(&f)),
        kind(ideal.radical_contains(&f)),
        kind(ideal.adjoin([f.clone()])),
        kind(ideal.verify(std::slice::from_ref(&f))),
        kind(ideal.cofactors(std::slice::from_ref(&f))),
    ];
    assert_eq!(kinds, kinds.map(|_| Some(expected)));
    assert_eq!(ideal.contains(&x), Ok(true));
}

fn assert_never_vanishes<F: Field>(field: F, bad: F::Elem) {
    let ring = plane(field.clone());
    let f = ring.constant(bad.clone());
    let zero = ring.zero();
    assert!(field.inv(&bad).is_none());
    for result in
        [&f - f.clone(), &f * &zero, &zero * &f, f.scale(&field.zero()), zero.scale(&bad), f.pow(0), f.monic()]
    {
        assert!(!result.is_zero() && result != f && result.checked_add(&zero).is_err());
    }
}

#[test]
fn a_zero_denominator_is_invalid_input() {
    for bad in [raw(1, 0), raw(0, 0), raw(-3, 0)] {
        assert_refused(Rationals, bad.clone(), ErrorKind::InvalidInput);
        assert_never_vanishes(Rationals, bad);
    }
}

#[test]
fn an_overflow_in_a_parameter_is_a_limit() {
    let field = FractionField::new(Rationals, ["a"]).unwrap();
    let ring = plane(field.clone());
    let large = ring.parse("a^3000000000").unwrap().leading_term().unwrap().0.clone();
    let bad = field.mul(&large, &large);
    assert_ne!(bad, bad.clone());
    assert_refused(field.clone(), bad.clone(), ErrorKind::Limit);
    assert_never_vanishes(field, bad);
    for text in [
        "a^3000000000*a^3000000000",
        "(a^3000000000)^2 - (a^3000000000)^2",
        "(a^3000000000*x + 1)^2",
        "x/(a^3000000000)^2",
    ] {
        assert_eq!(ring.parse(text).unwrap_err().limit_reached(), Some(Limit::Overflow), "{text}");
    }
}

#[test]
fn a_hybrid_number_beyond_floats_is_a_limit() {
    let field = HybridField::new(0);
    let ring = plane(field);
    for text in ["x - 1e400", "x - 1e-400", "(x + 1e200)^2", "x - 1e-200*1e-200"] {
        assert_eq!(ring.parse(text).unwrap_err().limit_reached(), Some(Limit::Overflow), "{text}");
    }
    let large = field.integer(&escalier::BigInt::from(10).pow(400));
    assert_refused(field, large, ErrorKind::Limit);
}

fn last_float(f: &Polynomial<HybridField>) -> f64 {
    let coefficient = f.terms().next_back().unwrap().0;
    assert!(coefficient.relative_error() < 1e-20);
    coefficient.to_f64()
}

#[test]
fn hybrid_numbers_may_leave_the_range_of_floats_on_the_way() {
    let ring = plane(HybridField::new(0));
    let long_third = format!("0.{}", "3".repeat(500));
    let cases = [
        ("3e400/1e399", 30.0),
        ("1e-200*1e-200*1e300 + 1e-100", 2e-100),
        ("2 + 1e-400", 2.0),
        ("-1e308", -1e308),
        ("3e-308", 3e-308),
        (&long_third, 1.0 / 3.0),
    ];
    for (text, value) in cases {
        assert_eq!(last_float(&ring.parse(text).unwrap()), value, "{text}");
    }
}

fn ideal<F: Field>(ring: &PolyRing<F>, text: &str) -> Ideal<F> {
    Ideal::new(ring, ring.parse_list(text).unwrap()).unwrap()
}

fn limit<T>(outcome: Result<T>) -> Option<Limit> {
    outcome.err()?.limit_reached()
}

#[test]
fn a_gcd_beyond_its_limit_denies_no_membership() {
    let ring = plane(FractionField::new(Rationals, ["a"]).unwrap());
    let line = ideal(&ring, "x - a^16777216 - 2").with_config(Config::new().certify(true));
    let member = ring.parse("a + 1").unwrap() * &line.generators()[0];
    let answers = [
        line.contains(&member),
        line.normal_form(&member).map(|form| form.is_zero()),
        line.cofactors(std::slice::from_ref(&member)).map(|found| found.is_some()),
        line.adjoin([member.clone()]).unwrap().is_groebner_basis(),
        line.verify(std::slice::from_ref(&member)),
        member.divide(line.generators()).map(|(_, remainder)| remainder.is_zero()),
    ];
    for answer in answers {
        assert!(answer.clone().unwrap_or_else(|error| error.kind() == ErrorKind::Limit), "{answer:?}");
    }
    assert_eq!(line.contains(&ring.parse("y").unwrap()), Ok(false));
}

/// The square of `large` is beyond the limits of `field`, and the basis of `x - large, y - x^2` holds it.
fn assert_square_overflows<F: Field>(field: F, large: &str) {
    let ring = plane(field);
    let parabola = ideal(&ring, &format!("x - {large}, y - x^2"));
    for engine in [Engine::Auto, Engine::Buchberger, Engine::Gvw] {
        assert_eq!(limit(parabola.clone().with_config(Config::new().engine(engine)).basis()), Some(Limit::Overflow));
    }
    assert_eq!(limit(Trace::learn(&parabola)), Some(Limit::Overflow));
    let (_, trace) = Trace::learn(&ideal(&ring, "x - 3, y - x^2")).unwrap();
    assert!(trace.replay(&parabola).is_err());

    let line = ideal(&ring, &format!("x - {large}"));
    assert_eq!(limit(line.normal_form(&ring.parse("x^2").unwrap())), Some(Limit::Overflow));
    assert_eq!(limit(line.product(&line)), Some(Limit::Overflow));
    assert_eq!(limit(ring.parse("x^2").unwrap().divide(line.generators())), Some(Limit::Overflow));
    assert_eq!(ideal(&ring, "x - 3, y - x^2").basis().unwrap()[..], ring.parse_list("y - 9, x - 3").unwrap());
}

#[test]
fn an_overflow_in_a_computation_ends_that_one_alone() {
    let big = BigPrimeField::new((BigUint::from(1u32) << 127u32) - 1u32).unwrap();
    assert_square_overflows(FractionField::new(big, ["a"]).unwrap(), "a^3000000000");
    assert_square_overflows(FractionField::new(prime(101), ["a"]).unwrap(), "a^3000000000");
    assert_square_overflows(HybridField::new(0), "1e200");
    assert_square_overflows(HybridField::new(0), "1e-200");
}

#[test]
fn a_hybrid_basis_in_range_survives_steps_beyond_it() {
    let ring = PolyRing::new(HybridField::new(0), ["x", "y"], Order::grevlex()).unwrap();
    for engine in [Engine::Auto, Engine::Buchberger] {
        // The second generator reduces to 1e400*y - 2e300.
        let system = ideal(&ring, "x - 1e200, x^2*y - 2e300").with_config(Config::new().engine(engine));
        assert_eq!(last_float(&system.basis().unwrap()[0]), -2e-100);
        assert_eq!(system.contains(&ring.parse("x^5").unwrap()), Ok(false));
    }
}
