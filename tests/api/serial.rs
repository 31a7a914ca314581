//! The feature `serde`.

use std::fmt::Debug;

use escalier::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, from_str, from_value, json, to_value};

use crate::common::{self, prime};

fn copy<T: Serialize + DeserializeOwned>(value: &T) -> T {
    from_value(to_value(value).unwrap()).unwrap()
}

fn ideal<F: Field>(field: F, text: &str) -> Ideal<F> {
    let ring = PolyRing::new(field, ["x", "y"], Order::lex()).unwrap();
    Ideal::new(&ring, ring.parse_list(text).unwrap()).unwrap()
}

/// The message for `saved` with the member at `path` replaced.
fn refusal<T: DeserializeOwned + Debug>(saved: &Value, path: &str, new: Value) -> String {
    let mut saved = saved.clone();
    *saved.pointer_mut(path).unwrap() = new;
    from_value::<T>(saved).unwrap_err().to_string()
}

#[test]
fn orders_read_back() {
    let nested = Order::block(2, Order::block(1, Order::lex(), Order::weighted([3])), Order::matrix([[1, 1], [0, -1]]));
    for order in common::orders(4).into_iter().chain([nested, "blocks:1,2".parse().unwrap()]) {
        match to_value(&order) {
            Ok(_) => assert_eq!(copy(&order), order),
            Err(_) => assert!(order.to_string().contains("custom")),
        }
    }
    for text in ["", "block(1, lex)", "matrix([[1, x]])", "lex)", &"block(1, ".repeat(100_000)] {
        assert!(from_value::<Order>(json!(text)).is_err());
    }
}

#[test]
fn bases_read_back_over_every_exact_field() {
    fn over<F: Field + Serialize + DeserializeOwned>(field: F, text: &str) {
        let ideal = ideal(field, text);
        let basis = ideal.basis().unwrap();
        assert!(copy(basis) == *basis && copy(basis).check() == basis.check());
        assert!(copy(&basis[0]) == basis[0] && copy(ideal.ring()) == *ideal.ring());
    }
    let line = PolyRing::new(Rationals, ["a"], Order::lex()).unwrap();
    over(Rationals, "3*x^2 - y, 7*x*y - 1");
    over(prime(32003), "3*x^2 - y, 7*x*y - 1");
    over(BigPrimeField::new((BigUint::from(1u32) << 127) - 1u32).unwrap(), "3*x^2 - y, 7*x*y - 1");
    over(GaloisField::new(2, 8, "a").unwrap(), "a*x^2 - y, (a + 1)*x*y - 1");
    over(NumberField::new(&line.parse("a^2 - 2").unwrap()).unwrap(), "a*x^2 - y, (a + 1)*x*y - 1");
    over(FractionField::new(Rationals, ["a"]).unwrap(), "a*x^2 - y, (a + 1)*x*y - 1");
}

/// What users have stored in these forms must read for good.
#[test]
fn the_first_forms_are_read() {
    let ring = r#"{"field": "0", "variables": ["x", "y"], "order": "lex"}"#;
    let text = format!(r#"{{"ring": {ring}, "polynomials": ["y^2-2", "x-y"], "certified": true, "truncated": false}}"#);
    assert!(from_str::<Basis<Rationals>>(&text).unwrap() == *ideal(Rationals, "x^2 - 2, x - y").basis().unwrap());

    // At t = ±√2, both 4 / 2t are t.
    let found = format!(
        r#"{{"form": {{"ring": {ring}, "text": "y"}}, "minimal_polynomial": "t^2-2", "numerators": ["4", "4"],
            "multiplicities": [["t^2-2", 3]], "certified": false}}"#
    );
    let sides = r#"[["7/5", "3/2"], ["7/5", "3/2"]]"#;
    let real: RealSolution = from_str(&format!(r#"{{"bounds": {sides}, "parametrization": {found}}}"#)).unwrap();
    assert_eq!((real.to_f64(), real.multiplicity()), (vec![2f64.sqrt(); 2], Some(3)));
    let zeros = r#"[["0", "0"], ["0", "0"]]"#;
    let text = format!(r#"{{"real_bounds": {sides}, "imaginary_bounds": {zeros}, "parametrization": {found}}}"#);
    assert_eq!(from_str::<ComplexSolution>(&text).unwrap().to_f64(), [(2f64.sqrt(), 0.0); 2]);
}

#[test]
fn solutions_read_back() {
    for text in ["(x^3 - 2)*(x - 1)^2, y^2 - 3", "(x - 1)*(10^40*x - 10^40 - 1), y", "x, x - 1"] {
        let found = ideal(Rationals, text).parametrization_with_multiplicities().unwrap();
        assert_eq!(copy(&found).numerators(), found.numerators());
        for solution in found.real_solutions().unwrap() {
            assert_eq!(copy(&solution).rational_coordinates(), solution.rational_coordinates());
            assert_eq!(copy(&solution).multiplicity(), solution.multiplicity());
        }
        for solution in found.complex_solutions().unwrap() {
            assert_eq!(copy(&solution).to_f64(), solution.to_f64());
        }
    }
}

#[test]
fn what_is_read_is_checked() {
    let basis = to_value(ideal(prime(7), "x^2 - 2, x - y").basis().unwrap()).unwrap();
    for (path, new, cause) in [
        ("/ring/field", json!("91"), "prime"),
        ("/ring/variables/1", json!("x"), "twice"),
        ("/ring/order", json!("weights:1"), "weight"),
        ("/polynomials/0", json!("z"), "not a declared variable"),
        ("/polynomials/0", json!("2*y^2"), "monic"),
        ("/polynomials/1", json!("x+y^2"), "reduced"),
    ] {
        let message = refusal::<Basis<PrimeField>>(&basis, path, new);
        assert!(message.contains(cause), "{message}");
    }
    assert!(from_value::<Basis<Rationals>>(basis).is_err());

    let solution = to_value(&ideal(Rationals, "x^2 - 2, x - y").real_solutions().unwrap()[0]).unwrap();
    for (path, new, cause) in [
        ("/bounds/0", json!(["0", "1"]), "exactly one"),
        ("/bounds", json!([["-2", "2"], ["-2", "2"]]), "exactly one"),
        ("/bounds/0/0", json!("1/0"), "no fraction"),
        ("/parametrization/minimal_polynomial", json!("t^2"), "multiple root"),
        ("/parametrization/minimal_polynomial", json!("t^4000000000-1"), "too many"),
        ("/parametrization/numerators/1", json!("5"), "value t"),
        ("/parametrization/form/text", json!("y^2"), "linear"),
        ("/parametrization/multiplicities", json!([["t^2", 1]]), "factors"),
    ] {
        let message = refusal::<RealSolution>(&solution, path, new);
        assert!(message.contains(cause), "{message}");
    }
}
