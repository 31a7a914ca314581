//! The parts of a basis over Q, on Cyclic and Katsura and one thread: learning, replay, the whole lift, and each check.

mod common;

use criterion::Criterion;
use escalier::{Config, Field, Ideal, Order, PrimeField, Rationals, Result, Trace, systems};

fn system<F: Field>(name: &str, field: F, config: Config) -> Result<Ideal<F>> {
    let ideal = match name {
        "cyclic6" => systems::cyclic(field, 6, Order::grevlex()),
        _ => systems::katsura(field, 7, Order::grevlex()),
    };
    Ok(ideal?.with_config(config.threads(1)))
}

fn main() -> Result<()> {
    let criterion = &mut Criterion::default().configure_from_args();
    for name in ["cyclic6", "katsura7"] {
        let mut group = common::group(criterion, format!("{name} over Q"));
        let first = system(name, PrimeField::new(2_147_483_647)?, Config::new())?;
        let later = system(name, PrimeField::new(2_147_483_629)?, Config::new())?;
        let trace = Trace::learn(&first)?.1;
        group.bench_function("learn", |bencher| bencher.iter(|| Trace::learn(&first).expect("no limit is set")));
        group.bench_function("replay", |bencher| bencher.iter(|| trace.replay(&later).expect("the prime is lucky")));
        let rational = system(name, Rationals, Config::new())?;
        group.bench_function("lift", |bencher| {
            bencher.iter(|| rational.clone().basis().expect("no limit is set").len())
        });
        for (label, certify) in [("probabilistic check", false), ("certificate", true)] {
            let (ideal, basis) = (system(name, Rationals, Config::new().certify(certify))?, rational.basis()?);
            group.bench_function(label, |bencher| bencher.iter(|| assert_eq!(ideal.verify(basis), Ok(true))));
        }
    }
    criterion.final_summary();
    Ok(())
}
