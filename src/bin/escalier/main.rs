//! The `escalier` program: parses flags, calls the library's public API, prints.

mod arguments;
mod domains;
mod extension;
mod failure;
mod input;
mod job;
mod json;
mod memory;
mod point;
mod problem;
mod progress;
mod solutions;
mod terminal;
mod threads;
mod timeout;
mod verbs;

use std::process::ExitCode;

use arguments::{Options, Verb};
use failure::Failure;
use job::Job;
use progress::Meter;
use timeout::Watchdog;
use verbs::Run;

fn main() -> ExitCode {
    let (verb, options) = arguments::parse();
    match run(&verb, &options) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report().into(),
    }
}

fn run(verb: &Verb, options: &Options) -> Result<(), Failure> {
    let resources = memory::restrict(options.memory, options.threads);
    threads::start(resources.threads)?;
    let watchdog = Watchdog::start(options.timeout)?;

    let job = Job::new(verb, options, input::read(options)?)?;
    let names = job.printed_names();
    let ideal = job.into_ideal()?;

    let mut config = watchdog.hand_over(options.config().threads(resources.threads));
    if let Some(budget) = resources.budget {
        config = config.memory_budget(budget);
    }
    let meter = Meter::default();
    if options.explain {
        let meter = meter.clone();
        config = config.on_explain(move |line| meter.say(line));
    }
    // The end of the process frees a large basis faster than dropping it does.
    let problem = Box::leak(ideal(meter.attach(config)));
    let outcome = Run { problem, names, options, meter: &meter }.answer(verb);
    meter.finish();
    outcome
}
