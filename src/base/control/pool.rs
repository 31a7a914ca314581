//! Whether the caller's rayon pool has threads to offer.

use std::error::Error;
use std::panic::catch_unwind;
use std::sync::OnceLock;

/// How many threads there are to share work with, the caller's included. Asking starts the global pool.
///
/// That is 1 if the pool cannot start, and in a forked child, which has none of its parent's threads.
pub(super) fn size() -> usize {
    /// The process in which the global pool runs, if it does.
    static HOME: OnceLock<Option<u32>> = OnceLock::new();
    let is_in_a_pool = rayon::current_thread_index().is_some();
    if is_in_a_pool || (cfg!(not(target_family = "wasm")) && *HOME.get_or_init(start) == Some(process())) {
        rayon::current_num_threads()
    } else {
        1
    }
}

/// Tells a forked child from its parent. Some systems that cannot fork cannot name a process either.
pub(super) fn process() -> u32 {
    if cfg!(unix) { std::process::id() } else { 0 }
}

/// Left to itself, rayon would panic if the system refuses its threads.
fn start() -> Option<u32> {
    let is_running = match rayon::ThreadPoolBuilder::new().build_global() {
        Ok(()) => true,
        // Only the system's refusal has a source. Otherwise someone came first, who may have failed too.
        Err(error) => error.source().is_none() && catch_unwind(rayon::current_num_threads).is_ok(),
    };
    is_running.then(process)
}
