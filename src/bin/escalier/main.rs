//! The `escalier` program: parses flags, calls the library's public API, prints.

mod arguments;
mod domains;
mod failure;
mod input;
mod limits;
mod progress;
mod solutions;
mod verbs;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::process::ExitCode;

use clap::Parser;
use escalier::{BigPrimeField, FractionField, HybridField, Ideal, Order, PolyRing, PrimeField, Rationals, System};

use arguments::Arguments;
use domains::Domain;
use failure::Failure;
use limits::Watchdog;
use progress::Meter;

fn main() -> ExitCode {
    match run(&Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report().into(),
    }
}

/// A system that is read, and waits for its field.
struct Job<'a> {
    arguments: &'a Arguments,
    system: System,
    watchdog: Watchdog,
}

/// The one place where the field is chosen: the simplest that the input allows. All that follows is generic.
fn run(arguments: &Arguments) -> Result<(), Failure> {
    let options = arguments.verb.options();
    let (watchdog, system) = (Watchdog::start(options.timeout)?, input::read(&options.file)?);
    let characteristic = options.characteristic.as_ref().unwrap_or(system.characteristic()).clone();
    if options.boolean && characteristic != 2u32.into() {
        return Err(Failure::input("--boolean needs the characteristic 2, from the file or from --characteristic"));
    }
    if options.hybrid && characteristic.bits() > 0 {
        return Err(Failure::input("--hybrid needs the characteristic 0"));
    }
    if let Some(name) = options.parameters.iter().find(|name| !system.variables().contains(name)) {
        return Err(Failure::input(format!("the parameter `{name}` is not a declared variable")));
    }
    let job = Job { arguments, system, watchdog };
    match (u64::try_from(&characteristic), job.has_parameters()?) {
        (Ok(0), _) if options.hybrid => {
            // The prime depends on the input, so that no input can be built to meet it.
            let mut hasher = DefaultHasher::new();
            (options.seed, format!("{:?}", job.system)).hash(&mut hasher);
            job.run(HybridField::new(hasher.finish()))
        }
        (Ok(0), false) => job.run(Rationals),
        (Ok(0), true) => job.run(FractionField::new(Rationals, &options.parameters)?),
        (Ok(p), false) => job.run(PrimeField::new(p)?),
        (Ok(p), true) => job.run(FractionField::new(PrimeField::new(p)?, &options.parameters)?),
        (Err(_), false) => job.run(BigPrimeField::new(characteristic)?),
        (Err(_), true) => Err(Failure::input("--parameters needs a characteristic below 2^64")),
    }
}

impl Job<'_> {
    fn variables(&self) -> impl Iterator<Item = &String> {
        self.system.variables().iter().filter(|name| !self.arguments.verb.options().parameters.contains(name))
    }

    /// Whether the polynomials cannot be read without the parameters.
    fn has_parameters(&self) -> Result<bool, Failure> {
        let plain = || PolyRing::new(Rationals, self.variables(), Order::grevlex());
        Ok(!self.arguments.verb.options().parameters.is_empty() && self.system.polynomials(&plain()?).is_err())
    }

    fn run<F: Domain>(self, field: F) -> Result<(), Failure> {
        let (verb, options) = (&self.arguments.verb, self.arguments.verb.options());
        let ring = PolyRing::new(field, self.variables(), options.order.clone())?;
        let mut generators =
            self.system.polynomials(&ring).map_err(|error| Failure::from(error).in_file(&options.file))?;
        for name in ring.variables().iter().filter(|_| options.boolean) {
            let x = ring.variable(name)?;
            generators.push(x.checked_pow(2)? - x);
        }
        let header = format!("{}\n{}\n", self.system.variables().join(","), ring.base().characteristic());
        drop(self.system);
        let meter = Meter::new();
        let config = meter.attach(self.watchdog.hand_over(limits::with_threads(options.config(), options.threads)?));
        let ideal = Ideal::new(&ring, generators)?.with_config(config);
        let outcome = verbs::run(verb, &ideal, &header, &meter);
        meter.clear();
        // The process is about to end, which frees a large basis faster than dropping it does.
        std::mem::forget(ideal);
        outcome
    }
}
