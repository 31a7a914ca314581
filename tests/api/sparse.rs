//! A ring of many variables stores only those that occur. It must agree with a ring of just these.

use std::cmp::Ordering;
use std::hash::{BuildHasher, RandomState};

use escalier::{Config, Engine, MonomialOrder, Order, PolyRing, Polynomial, PrimeField};

use crate::common::{Random, basis, prime};

type Poly = Polynomial<PrimeField>;

const MANY: usize = 130;
/// The variables of the large ring that the small one has too.
const USED: [usize; 4] = [0, 7, 64, 129];

#[derive(Debug)]
struct BackwardLex;

impl MonomialOrder for BackwardLex {
    fn compare(&self, a: &[u32], b: &[u32]) -> Ordering {
        a.iter().rev().cmp(b.iter().rev())
    }
}

/// A ring in these variables under each kind of order. Its restriction to some variables is their own order.
fn rings(variables: &[usize]) -> Vec<PolyRing<PrimeField>> {
    let weights: Vec<u32> = variables.iter().map(|&variable| 1 + variable as u32 % 5).collect();
    let front = variables.partition_point(|&variable| variable < 50);
    let first_row: Vec<i64> = weights.iter().map(|&weight| weight.into()).collect();
    let unit_rows = variables.iter().map(|row| variables.iter().map(|column| i64::from(row == column)).collect());
    let orders = [
        Order::grevlex(),
        Order::grlex(),
        Order::lex(),
        Order::weighted(weights.clone()),
        Order::elimination(front),
        Order::block(front, Order::lex(), Order::weighted(&weights[front..])),
        Order::block(front, Order::grlex(), Order::custom(BackwardLex)),
        Order::matrix(unit_rows.rev().chain([first_row])),
        Order::custom(BackwardLex),
    ];
    let names = || variables.iter().map(|variable| format!("x{variable}"));
    orders.into_iter().map(|order| PolyRing::new(prime(7), names(), order).unwrap()).collect()
}

fn ring_pairs() -> impl Iterator<Item = (PolyRing<PrimeField>, PolyRing<PrimeField>)> {
    rings(&USED).into_iter().zip(rings(&Vec::from_iter(0..MANY)))
}

fn draw(ring: &PolyRing<PrimeField>, terms: u64, random: &mut Random) -> Poly {
    let count = random.below(terms + 1);
    let term = |_| (random.below(7), USED.map(|_| random.below(4).saturating_sub(1) as u32));
    ring.polynomial((0..count).map(term)).unwrap()
}

/// What each operation prints, which shows the order of the terms too.
fn outcomes(f: &Poly, g: &Poly) -> Vec<String> {
    let ring = f.ring();
    let (quotients, remainder) = f.divide(std::slice::from_ref(g)).unwrap();
    let point: Vec<u64> = ring.variables().iter().map(|name| name[1..].parse::<u64>().unwrap() % 5 + 1).collect();
    let polynomials = [
        f + g,
        f - g,
        f * g,
        f.pow(3),
        f.scale(&3),
        f.monic(),
        f.derivative("x7").unwrap(),
        f.substitute([("x64", g)]).unwrap(),
        f.map_coefficients(ring, |c| c % 2).unwrap(),
        ring.parse(&format!("x129*x0^0*x7*x129*({f})^2 - ({g})*x64")).unwrap(),
        quotients[0].clone(),
        remainder,
    ];
    let facts = format!("{:?}", (f.degree(), f.is_constant(), f == g, f.evaluate(&point)));
    polynomials.iter().map(Poly::to_string).chain([facts]).collect()
}

#[test]
fn both_forms_agree_on_every_operation() {
    let mut random = Random(13);
    let hasher = RandomState::new();
    for (small, large) in ring_pairs() {
        for _ in 0..25 {
            let f = draw(&small, 6, &mut random);
            let g = draw(&small, 3, &mut random);
            let wide = f.to_ring(&large).unwrap();
            assert_eq!(outcomes(&wide, &g.to_ring(&large).unwrap()), outcomes(&f, &g), "{}", small.order());
            assert_eq!(wide.to_ring(&small).unwrap(), f);
            assert_eq!(wide.leading_term(), wide.terms().next());
            let from_dense = large.polynomial(wide.terms().rev().map(|(&c, monomial)| (c, monomial))).unwrap();
            let from_sparse = large.sparse_polynomial(wide.sparse_terms().map(|(&c, factors)| (c, factors))).unwrap();
            for copy in [from_dense, from_sparse] {
                assert_eq!(copy, wide);
                assert_eq!(hasher.hash_one(&copy), hasher.hash_one(&wide));
            }
        }
    }
}

#[test]
fn both_forms_give_the_same_bases() {
    for (small, large) in ring_pairs() {
        for engine in [Engine::Auto, Engine::F4, Engine::Buchberger] {
            let printed = |ring: &PolyRing<PrimeField>| -> Vec<String> {
                let generators = ring.parse_list("x0*x7 - x64 - 1, x7^2 + x129 - 2, x64*x129 - x0 + 3").unwrap();
                basis(&generators, Config::new().engine(engine)).iter().map(Poly::to_string).collect()
            };
            assert_eq!(printed(&large), printed(&small), "{}", small.order());
        }
    }
}

#[test]
fn sparse_terms_are_checked_and_combined() {
    for variables in [2, MANY] {
        let ring = PolyRing::new(prime(7), (0..variables).map(|i| format!("x{i}")), Order::lex()).unwrap();
        let f = ring.sparse_polynomial([(9, vec![(1, 1), (0, 0), (1, 2)]), (1, vec![(1, 3)])]).unwrap();
        assert_eq!(f.to_string(), "3*x1^3");
        assert!(ring.sparse_polynomial([(1, [(variables, 1)])]).is_err());
        assert!(ring.sparse_polynomial([(1, [(0, u32::MAX), (0, 1)])]).is_err());
        let top = ring.sparse_polynomial([(1, [(0, u32::MAX)])]).unwrap();
        assert!(top.checked_mul(&f).is_ok());
        assert!(top.checked_mul(&top).is_err());
    }
}
