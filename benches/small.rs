//! The typical call: a small system on one thread, from text to text, and the questions that follow one.

mod common;

use criterion::Criterion;
use escalier::{Config, Field, Ideal, Order, PolyRing, PrimeField, Rationals, Result, System, Trace, systems};

const PRIME: u64 = 2_147_483_647;

fn read<F: Field>(field: F, text: &str) -> Result<Ideal<F>> {
    let system: System = text.parse()?;
    let ring = PolyRing::new(field, system.variables(), Order::grevlex())?;
    Ok(Ideal::new(&ring, system.polynomials(&ring)?)?.with_config(Config::new().threads(1)))
}

fn printed_basis<F: Field>(field: F, text: &str) -> String {
    read(field, text).and_then(|ideal| Ok(ideal.basis()?.to_string())).expect("no limit is set")
}

fn main() -> Result<()> {
    let criterion = &mut Criterion::default().configure_from_args();
    let mut group = common::group(criterion, "small calls");
    let field = PrimeField::new(PRIME)?;
    for (name, ideal) in [
        ("cyclic4", systems::cyclic(Rationals, 4, Order::grevlex())?),
        ("katsura4", systems::katsura(Rationals, 4, Order::grevlex())?),
        ("noon4", systems::noon(Rationals, 4, Order::grevlex())?),
        ("eco6", systems::eco(Rationals, 6, Order::grevlex())?),
    ] {
        let text = &ideal.to_string();
        group.bench_function(format!("{name} over Q"), |bencher| bencher.iter(|| printed_basis(Rationals, text)));
        group.bench_function(format!("{name} modulo a prime"), |bencher| bencher.iter(|| printed_basis(field, text)));

        let image = read(field, text)?;
        let trace = Trace::learn(&image)?.1;
        group.bench_function(format!("{name} replay"), |bencher| {
            bencher.iter(|| trace.replay(&image).expect("the trace is its own"))
        });
        if ideal.dimension()? == Some(0) {
            let solve = || read(Rationals, text)?.real_solutions();
            group.bench_function(format!("{name} real solutions"), |bencher| {
                bencher.iter(|| solve().expect("no limit is set"))
            });
        }
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
