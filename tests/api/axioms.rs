//! The built-in rings are fields, and the built-in orders are monomial orders.

use std::cmp::Ordering;

use escalier::{BigInt, BigRational, ErrorKind, Field, MonomialOrder, Order, PolyRing, PrimeField, Rationals, Ring};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const PRIMES: [u64; 8] = [2, 3, 32003, (1 << 31) - 1, (1 << 32) - 5, (1 << 32) + 15, (1 << 63) + 29, u64::MAX - 58];

fn assert_field_axioms<F: Field>(field: &F, [a, b, c]: &[F::Elem; 3]) {
    assert_eq!(field.add(a, b), field.add(b, a));
    assert_eq!(field.mul(a, b), field.mul(b, a));
    assert_eq!(field.add(&field.add(a, b), c), field.add(a, &field.add(b, c)));
    assert_eq!(field.mul(&field.mul(a, b), c), field.mul(a, &field.mul(b, c)));
    assert_eq!(field.mul(a, &field.add(b, c)), field.add(&field.mul(a, b), &field.mul(a, c)));
    assert_eq!(field.add(a, &field.zero()), *a);
    assert_eq!(field.mul(a, &field.one()), *a);
    assert!(field.is_zero(&field.add(a, &field.neg(a))));
    assert_eq!(field.add(&field.sub(a, b), b), *a);
    assert_eq!(field.inv(a).map(|inverse| field.mul(a, &inverse)), (!field.is_zero(a)).then(|| field.one()));
    assert!(field.is_zero(&field.integer(&field.characteristic().into())));
}

fn orders() -> [Order; 8] {
    [
        Order::lex(),
        Order::grlex(),
        Order::grevlex(),
        Order::weighted([3, 1, u32::MAX, 2]),
        Order::elimination(2),
        Order::block(1, Order::lex(), Order::block(2, Order::weighted([2, 5]), Order::grlex())),
        Order::matrix([[1, 2, 0, 0], [0, -1, 1, 0], [0, 0, -4, i64::MAX], [0, 0, 0, -1]]),
        Order::custom(Order::grlex()),
    ]
}

/// Small values as often as arbitrary ones, so that zeros and extreme residues occur.
fn integer() -> impl Strategy<Value = BigInt> {
    prop_oneof![-2..=2i128, any::<i128>()].prop_map(BigInt::from)
}

fn monomials() -> impl Strategy<Value = [[u32; 4]; 3]> {
    prop::array::uniform3(prop::array::uniform4(prop_oneof![4 => 0..3u32, 1 => 0..1u32 << 31]))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn prime_fields_are_quotients_of_the_integers(n in prop::array::uniform3(integer())) {
        for p in PRIMES {
            let field = PrimeField::new(p).unwrap();
            let images = n.each_ref().map(|n| field.integer(n));
            assert_field_axioms(&field, &images);
            assert_eq!(BigInt::from(images[0]), (&n[0] % p + p) % p);
            assert_eq!(field.add(&images[0], &images[1]), field.integer(&(&n[0] + &n[1])));
            assert_eq!(field.mul(&images[0], &images[1]), field.integer(&(&n[0] * &n[1])));
        }
    }

    #[test]
    fn the_rationals_are_a_field(n in prop::array::uniform3((integer(), prop_oneof![1..3u64, 1..u64::MAX]))) {
        assert_field_axioms(&Rationals, &n.map(|(top, bottom)| BigRational::new(top, bottom.into())));
    }

    #[test]
    fn orders_are_total_and_multiplicative([a, b, c] in monomials()) {
        let times_c = |m: [u32; 4]| [0, 1, 2, 3].map(|i| m[i] + c[i]);
        for order in orders() {
            let sign = order.compare(&a, &b);
            assert_eq!(sign.is_eq(), a == b, "{order:?}");
            assert_eq!(order.compare(&b, &a), sign.reverse(), "{order:?}");
            assert_eq!(order.compare(&times_c(a), &times_c(b)), sign, "{order:?}");
            assert!(order.compare(&a, &[0; 4]).is_ge(), "{order:?}");
            assert!(order.compare(&b, &c) != sign || order.compare(&a, &c) == sign, "{order:?}");
        }
    }

    #[test]
    fn orders_agree_with_their_matrices([a, b, _] in monomials()) {
        for (order, rows) in [
            (Order::lex(), [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]),
            (Order::grlex(), [[1, 1, 1, 1], [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0]]),
            (Order::grevlex(), [[1, 1, 1, 1], [0, 0, 0, -1], [0, 0, -1, 0], [0, -1, 0, 0]]),
            (Order::weighted([2, 1, 3, 1]), [[2, 1, 3, 1], [0, 0, 0, -1], [0, 0, -1, 0], [0, -1, 0, 0]]),
            (Order::elimination(2), [[1, 1, 0, 0], [0, -1, 0, 0], [0, 0, 1, 1], [0, 0, 0, -1]]),
        ] {
            assert_eq!(order.compare(&a, &b), Order::matrix(rows).compare(&a, &b), "{order:?}");
        }
    }
}

#[test]
fn valid_orders_are_accepted() {
    for order in orders() {
        PolyRing::new(Rationals, ["a", "b", "c", "d"], order).unwrap();
    }
}

#[test]
fn invalid_orders_are_refused() {
    #[derive(Debug)]
    struct Local;
    impl MonomialOrder for Local {
        fn compare(&self, a: &[u32], b: &[u32]) -> Ordering {
            b.cmp(a)
        }
    }
    for order in [
        Order::weighted([1]),
        Order::weighted([1, 0]),
        Order::elimination(3),
        Order::block(1, Order::weighted([1, 1]), Order::lex()),
        Order::matrix([[1, 1]]),
        Order::matrix([[1, 2], [2, 4]]),
        Order::matrix([[1, 0], [0, -1]]),
        Order::matrix([vec![1, 0], vec![1]]),
        Order::custom(Local),
    ] {
        let error = PolyRing::new(Rationals, ["x", "y"], order.clone()).expect_err(&format!("{order:?}"));
        assert_eq!(error.kind(), ErrorKind::InvalidInput);
    }
}

#[test]
fn composite_moduli_are_refused() {
    for n in [0, 1, 4, 561, 3_215_031_751, u64::MAX] {
        assert_eq!(PrimeField::new(n).unwrap_err().kind(), ErrorKind::InvalidInput);
    }
}
