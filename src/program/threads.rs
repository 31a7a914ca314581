//! `--threads`, and threads that the operating system will not give.

use std::panic;

use crate::program::failure::{Failure, exit_at_limit};

/// The most that `--threads` takes.
pub const MAX_THREADS: u16 = 1024;

/// How many threads rayon starts if it is not told.
pub fn default_count() -> usize {
    let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    asked.filter(|&count| count > 0).unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
}

/// Sizes rayon's global pool. For a count of 0, the library starts the pool only when a job is large enough.
pub fn start(count: usize) -> Result<(), Failure> {
    report_failed_starts();
    if count > 1 {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build_global();
        pool.map_err(|error| Failure::limit(format!("cannot start {count} threads: {error}")))?;
    }
    Ok(())
}

/// Rayon can only panic if its pool fails to start on first use, and so can a new thread that gets no stack for signals.
fn report_failed_starts() {
    const SIGNS: [&str; 2] = ["ThreadPoolBuildError", "alternative stack"];
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let message = panic.payload().downcast_ref::<String>();
        if message.is_some_and(|message| SIGNS.iter().any(|sign| message.contains(sign))) {
            exit_at_limit(format_args!("cannot start threads; --threads 1 needs none"));
        }
        usual(panic);
    }));
}
