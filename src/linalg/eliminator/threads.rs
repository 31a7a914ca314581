//! Shares a loop among threads, with little code for each caller.
//!
//! Unlike [`Control::map`], it gathers no results and counts no work, so that a job can count what it really did.

use std::sync::Mutex;

use crate::base::control::{Control, unpoisoned};
use crate::base::error::Result;

/// Runs `job` on each item, with one scratch value for each thread. The `estimate` of work only chooses the threads.
pub(super) fn share<S, T>(
    control: &Control,
    estimate: usize,
    items: impl ExactSizeIterator<Item = T> + Send,
    scratch: impl Fn() -> S + Sync,
    job: impl Fn(&mut S, T) -> Result<()> + Sync,
) -> Result<()> {
    let count = items.len();
    let queue = Mutex::new(items);
    on_threads(control, estimate, count, &|| {
        let mut scratch = scratch();
        loop {
            let Some(item) = unpoisoned(queue.lock()).next() else { return Ok(()) };
            control.check()?;
            job(&mut scratch, item)?;
        }
    })
}

/// Runs `job` once for each thread, on no more threads than there are `items`.
#[inline(never)]
pub(super) fn on_threads(
    control: &Control,
    estimate: usize,
    items: usize,
    job: &(dyn Fn() -> Result<()> + Sync),
) -> Result<()> {
    let threads = if items > 1 { control.threads(estimate).min(items) } else { 1 };
    if threads == 1 {
        return job();
    }
    control.map(usize::MAX, 0..threads, |_| job())?;
    Ok(())
}
