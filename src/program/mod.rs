//! The program: parses flags, calls the library's public API, prints.
//!
//! It is public only so that `escalier` and `escalier-mpi` can both call it, and is no part of the stable interface.

mod arguments;
mod destination;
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

use std::sync::Arc;

use crate::{CancelToken, Config, Scheduler};
use arguments::{Options, Verb};
use destination::Destinations;
use failure::Failure;
use job::Job;
pub use memory::allocator::Guarded;
use progress::Meter;
use timeout::Watchdog;
use verbs::Run;

/// How many other processes of the same job share the machine. The default limits leave them their shares.
#[derive(Clone, Copy, Default)]
pub struct Neighbours {
    /// Those that share its memory.
    pub on_node: usize,
    /// Those that also share its cores.
    pub on_cores: usize,
}

/// Runs the program under this name, and returns its exit code.
pub fn main(name: &'static str, scheduler: Option<Arc<dyn Scheduler>>, neighbours: Neighbours) -> u8 {
    let (verb, options) = match arguments::parse(name) {
        Ok(arguments) => arguments,
        Err(help_or_fault) => {
            // If the output is closed, the code is all that is left to tell.
            let _ = help_or_fault.print();
            return help_or_fault.exit_code() as u8;
        }
    };
    let Err(failure) = run(&verb, &options, scheduler, neighbours) else { return 0 };
    let code = failure.report();
    terminal::die_if_signalled();
    code
}

/// The threads and the memory budget that the flags give, for a process that only helps another.
///
/// If that one saves when it is told to stop, this one waits for it. A launcher ends all processes once any has ended.
pub fn prepare_to_help(name: &'static str, neighbours: Neighbours) -> Option<Config> {
    let options = arguments::parse(name).ok()?.1;
    if options.checkpoint.is_some() {
        terminal::ignore_stop_signals();
    }
    restricted(&options, neighbours).ok()
}

/// Holds the process to its threads and its budget, and returns the options with those.
fn restricted(options: &Options, neighbours: Neighbours) -> Result<Config, Failure> {
    let resources = memory::restrict(options.memory, options.threads, neighbours);
    threads::start(resources.threads)?;
    let config = options.config().threads(resources.threads);
    Ok(match resources.budget {
        Some(budget) => config.memory_budget(budget),
        None => config,
    })
}

fn run(
    verb: &Verb,
    options: &Options,
    scheduler: Option<Arc<dyn Scheduler>>,
    neighbours: Neighbours,
) -> Result<(), Failure> {
    let config = restricted(options, neighbours)?;
    let destinations = &Destinations::check(verb, options)?;
    let watchdog = Watchdog::start(options.timeout)?;

    let job = Job::new(verb, options, input::read(options)?)?;
    let names = job.printed_names();
    let ideal = job.into_ideal()?;

    let mut config = watchdog.hand_over(config);
    if let Some(scheduler) = scheduler {
        config = config.scheduler(scheduler);
    }
    if let Some(folder) = &options.checkpoint {
        let token = CancelToken::new();
        terminal::cancel_on_signal(token.clone());
        config = config.checkpoint(folder, &verb.question(&options.order)).cancel_token(token);
    }
    let meter = Meter::default();
    if options.explain {
        let meter = meter.clone();
        config = config.on_explain(move |line| meter.say(line));
    }
    let outcome = ideal(meter.attach(config, options.checkpoint.is_some()))
        .and_then(|problem| Run { problem: &*problem, names, options, destinations, meter: &meter }.answer(verb));
    meter.finish();
    outcome
}
