//! Elimination over GF(2), and both engines on random Boolean quadrics.

mod common;

use criterion::{BatchSize, Criterion};
use escalier::internals::{BitMatrix, Form, echelonize};
use escalier::{Config, Engine, Ideal, Order, PolyRing, PrimeField, Result};

/// Marsaglia's xorshift, with a product that hides its linearity over GF(2).
fn next(state: &mut u64) -> u64 {
    *state ^= *state >> 12;
    *state ^= *state << 25;
    *state ^= *state >> 27;
    state.wrapping_mul(0x2545_f491_4f6c_dd1d).rotate_left(32).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// As many dense quadrics as variables, and the field equations.
fn quadrics(n: usize, state: &mut u64) -> Result<Ideal<PrimeField>> {
    let ring = PolyRing::new(PrimeField::new(2)?, (0..n).map(|i| format!("x{i}")), Order::grevlex())?;
    let monomials =
        (0..=n).flat_map(|i| (i..=n).map(move |j| (0..n).map(|k| u32::from(k == i || k == j)).collect::<Vec<_>>()));
    let quadrics = (0..n).map(|_| ring.polynomial(monomials.clone().map(|monomial| (next(state) >> 63, monomial))));
    Ideal::new(&ring, quadrics.collect::<Result<Vec<_>>>()?)?.adjoin(ring.field_equations()?)
}

fn main() -> Result<()> {
    let (criterion, mut state, config) = (&mut Criterion::default().configure_from_args(), 1, Config::new().threads(1));
    for (density, thinnings) in [("50%", 0), ("3%", 4)] {
        let (mut group, mut matrix) =
            (common::group(criterion, format!("10000 x 10000 at {density}")), BitMatrix::new(10_000));
        let mut word = |place| {
            (0..=thinnings).fold(if place < 156 { u64::MAX } else { 0xffff }, |word, _| word & next(&mut state))
        };
        (0..10_000).for_each(|_| matrix.push((0..157).map(&mut word)));
        for form in [Form::Plain, Form::OneSided, Form::Reduced] {
            let run = |mut matrix| assert!(echelonize(&mut matrix, form, &config).is_ok_and(|rank| rank > 9_990));
            group.bench_function(format!("{form:?}"), |bencher| {
                bencher.iter_batched(|| matrix.clone(), run, BatchSize::LargeInput)
            });
        }
    }
    for n in [14, 16, 18] {
        let (mut group, ideal) = (common::group(criterion, format!("mq{n}")), quadrics(n, &mut state)?);
        for engine in [Engine::F4, Engine::Gvw] {
            let run = || ideal.clone().with_config(config.clone().engine(engine)).is_unit().expect("no limit is set");
            group.bench_function(format!("{engine:?}"), |bencher| bencher.iter(run));
        }
    }
    criterion.final_summary();
    Ok(())
}
