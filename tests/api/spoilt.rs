//! Coefficients that are not in canonical form are brought into it, and those without a value give errors.

use escalier::{
    BigRational, Config, ErrorKind, Field, FractionField, HybridField, Ideal, Limit, Order, PolyRing, Polynomial,
    Rationals, Result, Ring,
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
