//! Random systems through every engine, with various orders, fields, thread counts and kernels.
//!
//! `ESCALIER_CASES` sets how many. With `ESCALIER_SAMPLE` naming a folder, every 49th system and its basis are written
//! there, for another program to judge. This is a program of its own, since it switches the kernels for the process.

#[path = "../common/mod.rs"]
mod common;
mod parameters;
mod resuming;
mod shapes;

use std::sync::RwLock;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use common::{PRIMES, Random, Shape};
use escalier::internals::{WIDEST, eager};
use escalier::{Config, Engine, ErrorKind, Field, Ideal, Lifting, Order, Polynomial, Rationals, Strategy};

/// Whoever switches the kernels holds this for writing.
static KERNELS: RwLock<()> = RwLock::new(());

const NAMES: [&str; 4] = ["grevlex", "grlex", "lex", "elim:1"];

fn system<F: Field>(field: F, order: Order, variables: usize, random: &mut Random) -> Vec<Polynomial<F>> {
    let ring = common::ring(field, variables, order);
    let shape = Shape { generators: variables, terms: 3, degree: 2, homogeneous: false };
    let (kind, extra) = (random.below(6), random.below(2));
    let shape = match kind {
        0 => Shape { generators: 1 + random.below(variables as u64) as usize, degree: 2 + extra, ..shape },
        1 => Shape { homogeneous: true, terms: 4, degree: 2 + extra, ..shape },
        2 => Shape { generators: variables + 2, terms: 5, homogeneous: extra == 0, ..shape },
        3 => Shape { terms: 2, degree: 5, ..shape },
        4 => Shape { terms: 12, ..shape },
        _ => shape,
    };
    // High exponents come from putting a power for each variable.
    let power = if kind == 5 { [43, 20_000][extra as usize] } else { 1 };
    let raise = |f: Polynomial<F>| {
        ring.polynomial(f.terms().map(|(c, m)| (c.clone(), m.iter().map(|e| e * power).collect::<Vec<_>>())))
    };
    random.system(&ring, shape).into_iter().map(|f| raise(f).unwrap()).collect()
}

/// Tells whether every run ended in time.
fn agree<F: Field>(field: F, case: usize, random: &mut Random) -> bool {
    let (variables, choice) = (2 + random.below(3 + case as u64 % 2) as usize, random.below(12) as usize);
    let variables = if choice < 2 { variables + 1 } else { variables.min(3) };
    let order =
        NAMES.get(choice).map_or_else(|| common::orders(variables)[choice - 4].clone(), |name| name.parse().unwrap());
    let generators = system(field, order, variables, random);
    let strategy = [Strategy::Auto, Strategy::Normal, Strategy::Sugar][case % 3];
    let configs = [
        Config::new().threads(1),
        Config::new().engine(Engine::Buchberger).strategy(strategy),
        Config::new().engine(Engine::Gvw).threads(2),
        Config::new()
            .engine(Engine::F4)
            .strategy(strategy)
            .certify(case.is_multiple_of(4))
            .seed(case as u64)
            .threads(3),
        eager(Config::new().threads(1 + case % 2).seed(case as u64)),
        Config::new().engine(Engine::F4).lifting(Lifting::PAdic).strategy(strategy).seed(case as u64),
    ];
    let mut bases = Vec::new();
    for (index, config) in configs.into_iter().enumerate() {
        WIDEST.store([512, 512, 256, 0, [256, 512][case / 2 % 2], 512][index], Relaxed);
        match common::try_basis(&generators, config.deadline(Instant::now() + Duration::from_millis(500))) {
            Ok(basis) => bases.push(basis),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Limit, "case {case}: {generators:?}"),
        }
    }
    assert!(bases.iter().all(|basis| *basis == bases[0]), "case {case}: {generators:?}");
    if let (Ok(folder), Some(name), Some(basis), 0) =
        (std::env::var("ESCALIER_SAMPLE"), NAMES.get(choice), bases.first(), case % 49)
    {
        let ideal = Ideal::new(basis.ring(), generators).unwrap();
        std::fs::write(format!("{folder}/{case}.txt"), format!("{name}\n\n{ideal}\n\n{basis}\n")).unwrap();
    }
    bases.len() == 6
}

fn first_case() -> usize {
    std::env::var("ESCALIER_FIRST").map_or(0, |first| first.parse().unwrap())
}

#[test]
fn every_way_gives_the_same_basis() {
    let _kernels = KERNELS.write();
    let count = common::cases(1500);
    let first = first_case();
    let is_complete = |&case: &usize| {
        let random = &mut Random(case as u64 * 0x1_0000_0001);
        match PRIMES.get(random.below(9) as usize) {
            Some(&p) => agree(common::prime(p), case, random),
            None => agree(Rationals, case, random),
        }
    };
    let complete = (first..first + count).filter(is_complete).count();
    println!("{complete} of {count} systems ended in time in every way");
    // The limit only keeps rare hard systems short; a slow machine skips a few more.
    assert!(complete >= count / 2);
}
