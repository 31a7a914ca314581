//! Times the strategy options on the systems in the files that are named, in grevlex, and prints a table in milliseconds.
//!
//! `cargo run --release --example options -- data/katsura4.ms`

use std::time::{Duration, Instant};

use escalier::{
    Config, Engine, Field, HybridField, Ideal, Order, PolyRing, PrimeField, Rationals, Restrictions, System,
};

const LIMIT: Duration = Duration::from_secs(5);

/// The best of a few runs.
fn time<F: Field>(field: F, system: &System, config: Config, splits: bool) -> escalier::Result<String> {
    let ring = PolyRing::new(field, system.variables(), Order::grevlex())?;
    let (generators, first, mut best) = (system.polynomials(&ring)?, Instant::now(), Duration::MAX);
    while first.elapsed() < Duration::from_millis(100) {
        let start = Instant::now();
        let ideal =
            Ideal::new(&ring, generators.clone())?.with_config(config.clone().threads(1).deadline(start + LIMIT));
        if if splits { ideal.components(&Restrictions::new()).is_err() } else { ideal.basis().is_err() } {
            return Ok(format!("> {}", LIMIT.as_millis()));
        }
        best = best.min(start.elapsed());
    }
    Ok(format!("{:.2}", best.as_secs_f64() * 1e3))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("| system | Z | prereduce | leads only | factoring | hybrid | lifting | F4 | prereduce | simplify |");
    println!("|---|{}", "--:|".repeat(9));
    for path in std::env::args().skip(1).map(std::path::PathBuf::from) {
        let (system, prime) = (System::from_bytes(&std::fs::read(&path)?)?, PrimeField::new(32003)?);
        let (pairs, matrices) = (|| Config::new().engine(Engine::Buchberger), || Config::new().engine(Engine::F4));
        let times = [
            time(Rationals, &system, pairs(), false)?,
            time(Rationals, &system, pairs().prereduce(true), false)?,
            time(Rationals, &system, pairs().leads_only(true), false)?,
            time(Rationals, &system, pairs(), true)?,
            time(HybridField::new(0), &system, pairs(), false)?,
            time(Rationals, &system, matrices(), false)?,
            time(prime, &system, matrices(), false)?,
            time(prime, &system, matrices().prereduce(true), false)?,
            time(prime, &system, matrices().simplify(true), false)?,
        ];
        println!("| {} | {} |", path.file_stem().unwrap_or_default().display(), times.join(" | "));
    }
    Ok(())
}
