//! What circuit verifiers do: many small calls, modulo the BN254 prime, in a ring of 600 variables.

mod common;

use criterion::Criterion;
use escalier::{BigPrimeField, Config, Field, Ideal, Order, PolyRing, PrimeField, Result, systems};

const BN254: &str = "21888242871839275222246405745257275088548364400416034343698204186575808495617";

/// Two copies of a chain of gates on one input, and the claim that their outputs differ.
fn chain<F: Field>(ring: &PolyRing<F>, gates: usize) -> Result<Ideal<F>> {
    let gate = |i: usize, copy: usize| match i % 3 {
        0 => format!("s{} - s{}^2", 2 * i + 2 + copy, 2 * i + copy),
        _ => format!("s{} - {}*s{} - 7", 2 * i + 2 + copy, 1_000_003 * i, 2 * i + copy),
    };
    let text: String = (0..gates).map(|i| format!("{}, {}, ", gate(i, 0), gate(i, 1))).collect();
    let claim = format!("s0 - s1, s599*(s{} - s{}) - 1", 2 * gates, 2 * gates + 1);
    Ideal::new(ring, ring.parse_list(&(text + &claim))?)
}

fn main() -> Result<()> {
    let criterion = &mut Criterion::default().configure_from_args();
    let (field, mut group) = (BigPrimeField::new(BN254.parse().expect("a number"))?, common::group(criterion, "BN254"));
    let ring = PolyRing::new(field.clone(), (0..600).map(|i| format!("s{i}")), Order::grevlex())?;
    for gates in [4, 30, 280] {
        let ideal = chain(&ring, gates)?.with_config(Config::new().threads(1));
        group.bench_function(format!("{gates} gates"), |bencher| {
            bencher.iter(|| assert_eq!(ideal.clone().is_unit(), Ok(true)))
        });
    }
    let big = systems::katsura(field, 9, Order::grevlex())?.with_config(Config::new().threads(1));
    group.bench_function("katsura9", |bencher| bencher.iter(|| big.clone().is_unit()));
    let small =
        systems::katsura(PrimeField::new((1 << 31) - 1)?, 9, Order::grevlex())?.with_config(Config::new().threads(1));
    group.bench_function("katsura9 modulo 2^31 - 1", |bencher| bencher.iter(|| small.clone().is_unit()));
    group.finish();
    criterion.final_summary();
    Ok(())
}
