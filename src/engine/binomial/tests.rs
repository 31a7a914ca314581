use num_bigint::{BigInt, BigUint};

use super::basis;
use crate::algebra::fields::{BigPrimeField, PrimeField, Rationals};
use crate::algebra::monomial::Order;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::base::arith::Rng;
use crate::base::control::Control;
use crate::base::error::Limit;
use crate::engine::buchberger;
use crate::plan::structure::{Supports, positive_grading};

const ARITY: usize = 5;
const PARAMETERS: usize = 2;

fn ring<F: Field>(field: F, order: Order) -> PolyRing<F> {
    PolyRing::new(field, ["s", "t", "x", "y", "z"], order).unwrap()
}

fn orders() -> Vec<Order> {
    let row = |i: usize| (0..ARITY).map(|j| if i == 0 { 1 + j as i64 % 2 } else { -i64::from(i == j) }).collect();
    vec![
        Order::grevlex(),
        Order::grlex(),
        Order::lex(),
        Order::weighted([2, 3, 1, 2, 1]),
        Order::elimination(PARAMETERS),
        Order::block(PARAMETERS, Order::lex(), Order::weighted([3, 1, 2])),
        Order::matrix((0..ARITY).map(row).collect::<Vec<Vec<i64>>>()),
        Order::custom(Order::grlex()),
    ]
}

#[derive(Clone, Copy)]
enum Kind {
    Any,
    Homogeneous,
    WithMonomial,
    WithUnits,
    Toric,
    Curve,
}

/// The two monomials of a generator.
fn draw_monomials(kind: Kind, index: usize, rng: &mut Rng) -> [[u32; ARITY]; 2] {
    let mut monomial = |variables: usize, degree: u64| {
        let mut exponents = [0; ARITY];
        for _ in 0..degree {
            exponents[rng.below(variables as u64) as usize] += 1;
        }
        exponents
    };
    let defined = std::array::from_fn(|variable| u32::from(variable == PARAMETERS + index));
    match kind {
        Kind::Homogeneous => [monomial(ARITY, 3), monomial(ARITY, 3)],
        Kind::WithMonomial if index == 0 => [monomial(ARITY, 4); 2],
        Kind::WithUnits if index == 0 => [monomial(ARITY, 3), [0; ARITY]],
        Kind::Toric => [defined, monomial(PARAMETERS, 4 + index as u64)],
        Kind::Curve => [defined, [0, 30 + rng.below(90) as u32, 0, 0, 0]],
        _ => [monomial(ARITY, 4), monomial(ARITY, 1 + index as u64)],
    }
}

fn agree_on_random_systems<F: Field>(field: F, seed: u64) {
    let control = Control::default();
    let mut rng = Rng::new(seed);
    let kinds = [Kind::Any, Kind::Homogeneous, Kind::WithMonomial, Kind::WithUnits, Kind::Toric, Kind::Curve];
    let mut nontrivial = 0;
    for order in orders() {
        let ring = ring(field.clone(), order.clone());
        for (kind, is_pure) in kinds.into_iter().flat_map(|kind| [(kind, true), (kind, false)]) {
            let mut generators = Vec::new();
            for index in 0..ARITY - PARAMETERS {
                let [first, second] = draw_monomials(kind, index, &mut rng);
                let coefficient = if is_pure { -1 } else { [-3, 1, 2][rng.below(3) as usize] };
                let terms = [(field.one(), first), (field.integer(&BigInt::from(coefficient)), second)];
                generators.push(ring.polynomial(terms).unwrap());
            }
            generators.retain(|generator| !generator.is_zero());
            let expected = buchberger::basis(&ring, &generators, &control).unwrap().polynomials;
            nontrivial += usize::from(expected.len() > generators.len());
            let grading = positive_grading(&Supports::of(ARITY, &generators));
            for weights in [None, grading.as_deref()] {
                let found = basis(&ring, &generators, weights, 0, &control).unwrap().polynomials;
                assert_eq!(found, expected, "{order}: {generators:?}");

                let is_free = |f: &Polynomial<F>| f.monomials().all(|m| m[..PARAMETERS] == [0; PARAMETERS]);
                let free = |basis: &[Polynomial<F>]| basis.iter().filter(|f| is_free(f)).cloned().collect::<Vec<_>>();
                let eliminant = basis(&ring, &generators, weights, PARAMETERS, &control).unwrap().polynomials;
                assert_eq!(free(&eliminant), free(&expected), "{order}: {generators:?}");
            }
        }
    }
    assert!(nontrivial >= 40, "the random systems are too easy to tell anything");
}

#[test]
fn agrees_with_the_general_engine() {
    for prime in [2, 7, 32003, u64::MAX - 58] {
        agree_on_random_systems(PrimeField::new(prime).unwrap(), prime);
    }
    agree_on_random_systems(Rationals, 1);
    let big = BigPrimeField::new((BigUint::from(1_u8) << 127) - 1_u8).unwrap();
    agree_on_random_systems(crate::engine::hidden(&big, None), 2);
}

fn basis_of(order: Order, texts: &[&str]) -> crate::Result<Vec<String>> {
    let ring = ring(Rationals, order);
    let generators: Vec<_> = texts.iter().map(|text| ring.parse(text).unwrap()).collect();
    let output = basis(&ring, &generators, None, 0, &Control::default())?;
    Ok(output.polynomials.iter().map(|polynomial| polynomial.to_string().replace(' ', "")).collect())
}

#[test]
fn the_largest_exponents_take_few_steps() {
    // 2^32 - 1 and 2^30 - 1 have the greatest common divisor 2^2 - 1.
    assert_eq!(basis_of(Order::grevlex(), &["x^4294967295-1", "x^1073741823-1"]).unwrap(), ["x^3-1"]);
    assert_eq!(basis_of(Order::lex(), &["x^4294967295-z", "x+y"]).unwrap(), ["y^4294967295+z", "x+y"]);
}

#[test]
fn an_exponent_beyond_the_limit_is_an_error() {
    let error = basis_of(Order::lex(), &["x-y^65536", "y-z^65536"]).unwrap_err();
    assert_eq!(error.limit_reached(), Some(Limit::Overflow));
}

#[test]
fn a_factor_that_may_be_zero_is_kept() {
    assert_eq!(basis_of(Order::lex(), &["x*y-x*z"]).unwrap(), ["x*y-x*z"]);
    assert_eq!(basis_of(Order::lex(), &["x*y-x*z", "x*y-2*x*z"]).unwrap(), ["x*z", "x*y"]);
}
