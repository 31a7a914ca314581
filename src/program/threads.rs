//! `--threads`, and threads that the operating system will not give.

use std::panic;

use crate::program::failure::{Failure, exit_at_limit};

/// Sizes rayon's global pool. For a count of 0, the library starts the pool only when a job is large enough.
pub fn start(count: usize) -> Result<(), Failure> {
    report_failed_starts();
    if count > 1 {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build_global();
        pool.map_err(|error| Failure::limit(format!("cannot start {count} threads: {error}")))?;
    }
    Ok(())
}

/// A new thread that gets no stack for signals can only panic.
fn report_failed_starts() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let message = panic.payload().downcast_ref::<String>();
        if message.is_some_and(|message| message.contains("alternative stack")) {
            exit_at_limit(format_args!("cannot start threads; --threads 1 needs none"));
        }
        usual(panic);
    }));
}
