//! The `escalier` program: parses flags, calls the library's public API, prints.

mod arguments;
mod failure;
mod input;
mod limits;
mod progress;
mod solutions;
mod verbs;

use std::process::ExitCode;

use clap::Parser;
use escalier::{BigPrimeField, Ideal, PolyRing, PrimeField, Rationals, System};

use arguments::Arguments;
use failure::Failure;
use limits::Watchdog;
use progress::Meter;
use solutions::Solve;

fn main() -> ExitCode {
    match run(&Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report().into(),
    }
}

/// The one place where the field is chosen. All that follows is generic.
fn run(arguments: &Arguments) -> Result<(), Failure> {
    let options = arguments.verb.options();
    let watchdog = Watchdog::start(options.timeout)?;
    let system = input::read(&options.file)?;
    let characteristic = options.characteristic.as_ref().unwrap_or(system.characteristic());
    if options.boolean && *characteristic != 2u32.into() {
        return Err(Failure::input("--boolean needs the characteristic 2, from the file or from --characteristic"));
    }
    match u64::try_from(characteristic) {
        Ok(0) => run_over(Rationals, system, watchdog, arguments),
        Ok(p) => run_over(PrimeField::new(p)?, system, watchdog, arguments),
        Err(_) => run_over(BigPrimeField::new(characteristic.clone())?, system, watchdog, arguments),
    }
}

fn run_over<F: Solve>(field: F, system: System, watchdog: Watchdog, arguments: &Arguments) -> Result<(), Failure> {
    let options = arguments.verb.options();
    let ring = PolyRing::new(field, system.variables(), options.order.clone())?;
    let mut generators = system.polynomials(&ring).map_err(|error| Failure::from(error).in_file(&options.file))?;
    for name in system.variables().iter().filter(|_| options.boolean) {
        let x = ring.variable(name)?;
        generators.push(x.checked_pow(2)? - x);
    }
    drop(system);
    let meter = Meter::new();
    let config = meter.attach(watchdog.hand_over(limits::with_threads(options.config(), options.threads)?));
    let ideal = Ideal::new(&ring, generators)?.with_config(config);
    let outcome = verbs::run(&arguments.verb, &ideal, &meter);
    meter.clear();
    // The process is about to end, which frees a large basis faster than dropping it does.
    std::mem::forget(ideal);
    outcome
}
