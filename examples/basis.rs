//! Computes the grevlex basis of a standard benchmark, over Q or modulo a prime below 2^64.
//!
//! ```sh
//! cargo run --release --example basis cyclic 8 32003
//! cargo run --release --example basis katsura 3 Q
//! ```

use std::error::Error;
use std::process::ExitCode;
use std::time::Instant;

use escalier::{Field, Order, PrimeField, Rationals, systems};

const USAGE: &str = "usage: basis [cyclic|katsura|eco|noon|reimer] [SIZE] [PRIME|Q]";
/// A longer basis is only counted.
const MOST_PRINTED_TERMS: usize = 100;

fn run<F: Field>(name: &str, size: usize, field: F, over: &str) -> Result<(), Box<dyn Error>> {
    let family = match name {
        "cyclic" => systems::cyclic,
        "katsura" => systems::katsura,
        "eco" => systems::eco,
        "noon" => systems::noon,
        "reimer" => systems::reimer,
        _ => return Err(USAGE.into()),
    };
    let ideal = family(field, size, Order::grevlex())?;

    let start = Instant::now();
    let basis = ideal.basis()?;
    let time = start.elapsed();

    let terms: usize = basis.iter().map(|f| f.terms().len()).sum();
    if terms <= MOST_PRINTED_TERMS {
        println!("{basis}");
    }
    println!("{name} {size} {over}: {} polynomials with {terms} terms, in {time:.2?}", basis.len());
    match ideal.dimension()? {
        None => println!("no solutions"),
        Some(0) => println!("{} solutions, with multiplicities", ideal.degree()?),
        Some(dimension) => println!("infinitely many solutions, of dimension {dimension}"),
    }
    Ok(())
}

fn run_as_asked() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let name = arguments.next().unwrap_or_else(|| "cyclic".into()).to_lowercase();
    let size = arguments.next().map_or(Ok(7), |size| size.parse()).map_err(|_| USAGE)?;
    match arguments.next().as_deref().unwrap_or("32003") {
        "Q" | "q" | "0" => run(&name, size, Rationals, "over Q"),
        prime => run(&name, size, PrimeField::new(prime.parse().map_err(|_| USAGE)?)?, &format!("modulo {prime}")),
    }
}

fn main() -> ExitCode {
    let Err(error) = run_as_asked() else { return ExitCode::SUCCESS };
    eprintln!("{error}");
    ExitCode::FAILURE
}
