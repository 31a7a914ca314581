//! The memory that a question can have. Without a budget, running out of it would end the interpreter.

use std::cell::Cell;
use std::time::{Duration, Instant};

use escalier::host::{self, Room, platform};

use crate::failure::{Failure, Outcome};
use crate::runner::STACK;

/// Reading the machine's free memory takes longer than a small question, so a reading serves for this long.
const FRESH: Duration = Duration::from_secs(1);
/// The program's allocator stops it close to the budget. Here none does, so one part in this many of the free address
/// space is left for what the budget does not count.
const RESERVE_SHARE: usize = 2;

pub fn room() -> Room {
    let address_space = platform::address_space();
    let taken = address_space.map_or(0, |limit| {
        let mapped = platform::mapped().unwrap_or(0) + STACK;
        mapped + limit.saturating_sub(mapped) / RESERVE_SHARE
    });
    Room { physical: physical(), address_space, taken }
}

/// Fails if a `ulimit` leaves no room for an answer of so many `bytes`, which are counted only if there is one.
pub fn require_address_space(bytes: impl FnOnce() -> usize) -> Outcome<()> {
    let free = platform::address_space().and_then(|limit| Some(limit.saturating_sub(platform::mapped()?)));
    if free.is_some_and(|free| bytes() > free) { Err(Failure::NoRoomForAnswer) } else { Ok(()) }
}

fn physical() -> Option<usize> {
    thread_local! {
        static READING: Cell<Option<(Instant, Option<usize>)>> = const { Cell::new(None) };
    }
    let fresh = READING.get().filter(|(time, _)| time.elapsed() < FRESH);
    let reading = fresh.unwrap_or_else(|| (Instant::now(), host::physical()));
    READING.set(Some(reading));
    reading.1
}
