//! Both engines on Cyclic and Katsura, in grevlex and on one thread. A whole run takes about a minute.

mod common;

use criterion::{BenchmarkId, Criterion};
use escalier::{Config, Engine, Field, Ideal, Order, PrimeField, Rationals, systems};

fn over<F: Field>(criterion: &mut Criterion, field: F, cyclic: &[usize], katsura: &[usize]) {
    let mut group = common::group(criterion, format!("characteristic {}", field.characteristic()));
    let cyclic = cyclic.iter().map(|&n| (format!("cyclic{n}"), systems::cyclic(field.clone(), n, Order::grevlex())));
    let katsura =
        katsura.iter().map(|&n| (format!("katsura{n}"), systems::katsura(field.clone(), n, Order::grevlex())));
    for (name, ideal) in cyclic.chain(katsura) {
        let ideal: Ideal<F> = ideal.expect("the sizes are valid");
        for (label, engine) in [("f4", Engine::F4), ("buchberger", Engine::Buchberger)] {
            let config = Config::new().engine(engine).threads(1);
            group.bench_function(BenchmarkId::new(&name, label), |bencher| {
                bencher.iter(|| ideal.clone().with_config(config.clone()).basis().expect("no limit is set").len());
            });
        }
    }
    group.finish();
}

fn main() {
    let criterion = &mut Criterion::default().configure_from_args();
    for p in [32003, (1 << 31) - 1] {
        over(criterion, PrimeField::new(p).expect("p is prime"), &[4, 6, 7], &[7, 8]);
    }
    over(criterion, Rationals, &[6], &[6]);
    criterion.final_summary();
}
