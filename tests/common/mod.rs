//! Seeded random systems, and a check of Gröbner bases that shares no code with the engines.

// Each test program uses its own part of this module.
#![allow(dead_code)]

use std::cmp::Ordering;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use escalier::{
    Basis, BigPrimeField, Config, Engine, Field, Ideal, MonomialOrder, Order, PolyRing, Polynomial, PrimeField,
};

pub const ENGINES: [Engine; 3] = [Engine::Buchberger, Engine::F4, Engine::Gvw];

/// The edges of every width of arithmetic; the last is the largest prime below 2^64.
pub const PRIMES: [u64; 8] = [2, 3, 101, 32003, 65521, (1 << 31) - 1, (1 << 32) - 5, u64::MAX - 58];

/// How many cases a long seeded test runs.
pub fn cases(default: usize) -> usize {
    std::env::var("ESCALIER_CASES").map_or(default, |count| count.parse().unwrap())
}

pub fn prime(p: u64) -> PrimeField {
    PrimeField::new(p).unwrap()
}

/// The order of the BN254 curve.
pub fn bn254() -> BigPrimeField {
    let p = "21888242871839275222246405745257275088548364400416034343698204186575808495617";
    BigPrimeField::new(p.parse().unwrap()).unwrap()
}

/// The ring in `x0`, `x1`, and so on.
pub fn ring<F: Field>(field: F, variables: usize, order: Order) -> PolyRing<F> {
    PolyRing::new(field, (0..variables).map(|i| format!("x{i}")), order).unwrap()
}

pub fn try_basis<F: Field>(generators: &[Polynomial<F>], config: Config) -> escalier::Result<Basis<F>> {
    Ideal::new(generators[0].ring(), generators.to_vec())?.with_config(config).basis().cloned()
}

#[track_caller]
pub fn basis<F: Field>(generators: &[Polynomial<F>], config: Config) -> Basis<F> {
    try_basis(generators, config).unwrap()
}

/// Total degree, then lexicographic with the last variable the largest.
#[derive(Debug)]
struct Mirrored;

impl MonomialOrder for Mirrored {
    fn compare(&self, a: &[u32], b: &[u32]) -> Ordering {
        degree(a).cmp(&degree(b)).then_with(|| a.iter().rev().cmp(b.iter().rev()))
    }
}

/// One order of each kind, on at least two variables.
pub fn orders(variables: usize) -> Vec<Order> {
    let weights: Vec<u32> = (0..variables as u32).map(|i| 1 + (i + 1) % 3).collect();
    let row = |i: usize| (0..variables).map(|j| if i == 0 { 1 + j as i64 % 2 } else { -i64::from(i == j) }).collect();
    vec![
        Order::lex(),
        Order::grlex(),
        Order::grevlex(),
        Order::weighted(weights),
        Order::elimination(1),
        Order::block(2, Order::grlex(), Order::lex()),
        Order::matrix((0..variables).map(row).collect::<Vec<Vec<i64>>>()),
        Order::custom(Mirrored),
    ]
}

pub fn degree(monomial: &[u32]) -> u64 {
    monomial.iter().copied().map(u64::from).sum()
}

/// A path that is not in use, and is removed with all that is there.
pub struct Scratch(PathBuf);

impl Scratch {
    pub fn new() -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("scratch-{}-{}", std::process::id(), COUNT.fetch_add(1, Relaxed));
        Scratch(std::env::temp_dir().join(name))
    }
}

impl std::ops::Deref for Scratch {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = std::fs::remove_dir_all(&self.0).or_else(|_| std::fs::remove_file(&self.0));
    }
}

/// The size of a random system.
#[derive(Clone, Copy)]
pub struct Shape {
    pub generators: usize,
    pub terms: usize,
    pub degree: u64,
    pub homogeneous: bool,
}

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (z ^ z >> 31) % bound
    }

    /// Any residue in a prime field, and a small integer over Q.
    fn coefficient<F: Field>(&mut self, field: &F) -> F::Elem {
        let p = u64::try_from(field.characteristic()).unwrap_or(u64::MAX);
        field.integer(&if p == 0 { (self.below(11) as i64 - 5).into() } else { (1 + self.below(p - 1)).into() })
    }

    pub fn system<F: Field>(&mut self, ring: &PolyRing<F>, shape: Shape) -> Vec<Polynomial<F>> {
        let variables = ring.variables().len();
        let mut term = || {
            let mut monomial = vec![0; variables];
            for _ in 0..shape.degree {
                // A factor beyond the last variable is 1.
                let factor = self.below(variables as u64 + u64::from(!shape.homogeneous)) as usize;
                monomial.get_mut(factor).into_iter().for_each(|exponent| *exponent += 1);
            }
            (self.coefficient(ring.base()), monomial)
        };
        (0..shape.generators).map(|_| ring.polynomial((0..shape.terms).map(|_| term())).unwrap()).collect()
    }
}

pub fn lead<F: Field>(polynomial: &Polynomial<F>) -> &[u32] {
    polynomial.leading_term().expect("a basis has no zero").1
}

fn s_polynomial<F: Field>(f: &Polynomial<F>, g: &Polynomial<F>) -> Polynomial<F> {
    let raised = |f: &Polynomial<F>, g: &Polynomial<F>| {
        let excess: Vec<u32> = lead(g).iter().zip(lead(f)).map(|(g, f)| g.saturating_sub(*f)).collect();
        f * &f.ring().polynomial([(f.ring().base().one(), excess)]).unwrap()
    };
    &raised(f, g) - &raised(g, f)
}

/// Asserts that `basis` is monic, sorted and reduced, that it meets Buchberger's criterion on every pair, and that its
/// ideal contains `generators`.
#[track_caller]
pub fn assert_reduced_basis<F: Field>(basis: &Basis<F>, generators: &[Polynomial<F>]) {
    let ring = basis.ring();
    let vanishes = |f: &Polynomial<F>| f.divide(basis).unwrap().1.is_zero();
    let divides = |a: &[u32], b: &[u32]| a.iter().zip(b).all(|(a, b)| a <= b);
    assert!(generators.iter().all(vanishes), "a generator has a remainder: {generators:?}");
    for (index, f) in basis.iter().enumerate() {
        assert_eq!(f.leading_term().unwrap().0, &ring.base().one(), "{f} is not monic");
        for g in &basis[..index] {
            assert!(ring.order().compare(lead(g), lead(f)).is_lt(), "{g} comes before {f}");
            assert!(!f.terms().any(|(_, monomial)| divides(lead(g), monomial)), "{g} reduces {f}");
            assert!(vanishes(&s_polynomial(f, g)), "the pair of {f} and {g} has a remainder");
        }
    }
}
