//! Polynomials, rings and orders follow the habits of Rust: operators, iterators, hashing and formatting.

use std::collections::HashSet;
use std::hash::Hash;

use crate::common::prime;
use escalier::{
    BigInt, BigPrimeField, BigUint, ErrorKind, FractionField, HybridField, Integers, Order, PolyRing, Polynomial,
    PrimeProduct, Rationals, Ring,
};

fn plane<R: Ring>(base: R) -> PolyRing<R> {
    PolyRing::new(base, ["x", "y"], Order::grevlex()).unwrap()
}

fn read(text: &str) -> Polynomial<Rationals> {
    plane(Rationals).parse(text).unwrap()
}

#[test]
fn operators_assign() {
    let x = read("x");
    let mut f = read("y");
    f += &x;
    f *= read("x - y");
    f -= &x;
    f *= 3;
    f += 2u8;
    f -= 1;
    assert_eq!(f, read("3x^2 - 3y^2 - 3x + 1"));
}

#[test]
fn integers_stand_on_either_side() {
    let x = read("x");
    assert_eq!((&x * 2).to_string(), "2*x");
    assert_eq!((2 * &x).to_string(), "2*x");
    assert_eq!((1 - x.clone()).degree(), Some(1));
    assert_eq!(1 - 3 * &x * &x + 4, read("5 - 3x^2"));
    assert_eq!(&x + u64::MAX - BigInt::from(5), read("x + 2^64 - 6"));
    let t = plane(prime(7)).variable("x").unwrap();
    assert!((&t * 14).is_zero());
    assert_eq!((-1 + &t).to_string(), "x+6");
}

#[test]
fn iterators_sum_and_multiply() {
    let ring = plane(Rationals);
    let x = read("x");
    let series: Polynomial<_> = (0..100).map(|k| x.pow(k)).sum();
    assert_eq!(series * (&x - 1), read("x^100 - 1"));
    assert_eq!((1..=3).map(|k| &x - k).product::<Polynomial<_>>(), read("x^3 - 6x^2 + 11x - 6"));
    let pair = [read("x + y"), read("x - y")];
    assert_eq!(pair.iter().sum::<Polynomial<_>>(), read("2x"));
    assert_eq!(pair.iter().product::<Polynomial<_>>(), read("x^2 - y^2"));
    assert_eq!(ring.sum(&pair[..0]), Ok(ring.zero()));
    assert_eq!(ring.product(&pair[..0]), Ok(ring.one()));
    let other = ring.with_order(Order::lex()).unwrap();
    assert_eq!(other.sum(&pair).unwrap_err().kind(), ErrorKind::InvalidInput);
    assert_eq!(other.product(&pair).unwrap_err().kind(), ErrorKind::InvalidInput);
}

#[test]
#[should_panic(expected = "use `PolyRing::sum`")]
fn an_empty_sum_names_the_method_that_knows_the_ring() {
    let _: Polynomial<Rationals> = std::iter::empty::<Polynomial<_>>().sum();
}

#[test]
fn powers_expand() {
    let f = read("x + 1");
    assert_eq!(f.pow(0), read("1"));
    assert_eq!(num_traits::Pow::pow(&f, 2), read("x^2 + 2x + 1"));
    assert_eq!(num_traits::Pow::pow(f, 3), read("x^3 + 3x^2 + 3x + 1"));
}

#[test]
fn substitution_is_simultaneous() {
    let (x, y) = (read("x"), read("y"));
    let f = read("x^2*y + 3y - 1");
    assert_eq!(f.substitute([("x", &y), ("y", &x)]), Ok(read("y^2*x + 3x - 1")));
    assert_eq!(f.substitute([("x", &x + 1)]), Ok(read("x^2*y + 2x*y + 4y - 1")));
    assert_eq!(f.substitute([("y", read("0"))]), Ok(read("-1")));

    let target = PolyRing::new(Rationals, ["y", "t"], Order::lex()).unwrap();
    let t = target.nth_variable(1).unwrap();
    assert_eq!(f.substitute([("x", t.pow(3))]), target.parse("t^6*y + 3y - 1"));
    for images in [vec![("z", &x)], vec![("x", &x), ("x", &y)], vec![("x", &x), ("y", &t)], vec![("y", &t)]] {
        assert_eq!(f.substitute(images).unwrap_err().kind(), ErrorKind::InvalidInput);
    }
    assert_eq!(f.substitute([("x", x.pow(u32::MAX))]).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(target.nth_variable(2).unwrap_err().kind(), ErrorKind::InvalidInput);
}

fn equal_polynomials_hash_alike<R: Ring<Elem: Eq + Hash>>(base: R) {
    let all = plane(base).parse_list("(x + y)*(x - y), x^2 - y^2, x^2 + y^2, x - x, 0").unwrap();
    assert_eq!(all.into_iter().collect::<HashSet<_>>().len(), 3);
}

#[test]
fn polynomials_over_the_built_in_rings_form_sets() {
    equal_polynomials_hash_alike(Rationals);
    equal_polynomials_hash_alike(Integers);
    equal_polynomials_hash_alike(prime(7));
    equal_polynomials_hash_alike(BigPrimeField::new(101u32.into()).unwrap());
    equal_polynomials_hash_alike(FractionField::new(Rationals, ["a"]).unwrap());
    equal_polynomials_hash_alike(HybridField::new(0));
    equal_polynomials_hash_alike(PrimeProduct::new([5, 7]).unwrap());
    equal_polynomials_hash_alike(PolyRing::new(Integers, ["a"], Order::lex()).unwrap());
}

#[test]
fn orders_are_written_as_they_are_read() {
    for name in ["grevlex", "grlex", "lex", "elim:3"] {
        assert_eq!(name.parse::<Order>().unwrap().to_string(), name);
    }
    assert_eq!(Order::block(1, Order::lex(), Order::weighted([2, 3])).to_string(), "block(1, lex, weights:2,3)");
    assert_eq!(Order::matrix([[1, 1], [0, -1]]).to_string(), "matrix([[1, 1], [0, -1]])");
}

#[test]
fn debug_shows_values() {
    for exponent in [2u32, 127, 521] {
        let p = (BigUint::from(1u32) << exponent) - 1u32;
        let field = BigPrimeField::new(p.clone()).unwrap();
        assert_eq!(format!("{:?}", [field.zero(), field.one(), field.integer(&2.into())]), "[0, 1, 2]");
        assert_eq!(format!("{:?}", field.neg(&field.one())), (&p - 1u32).to_string());
        assert_eq!(format!("{field:?}"), format!("BigPrimeField {{ p: {p} }}"));
    }
    let field = FractionField::new(Rationals, ["a"]).unwrap();
    let sum = field.add(&field.symbol("a").unwrap(), &field.one());
    assert_eq!(format!("{:?}", field.inv(&sum).unwrap()), "1/(a+1)");
    assert_eq!(
        format!("{:?}", plane(Rationals)),
        r#"PolyRing { base: Rationals, variables: ["x", "y"], order: grevlex }"#
    );
}
