//! `--memory`: the budget, and the threads that fit beside it.
//!
//! The library gets the budget, and stops cleanly when its large structures pass it. A little above the budget the
//! [allocator] ends the process, whatever the memory is for.

pub mod allocator;
mod allowance;
mod platform;

use crate::program::threads::{self, MAX_THREADS};

const MEGABYTE: usize = 1 << 20;
/// The default budget, in percent of what the system allows. The rest covers the allocator's margin.
const DEFAULT_PERCENT: usize = 85;
/// The address space of the program's code, its libraries, and the stacks of the threads outside the pool.
const IMAGE: usize = 24 * MEGABYTE;
/// The address space of one thread's stack.
const STACK: usize = 2 * MEGABYTE;
/// The pool's stacks may take one part in this many of a limited address space.
const STACK_SHARE: usize = 4;
/// In less address space than this the pool starts at once, since later there may be no room for it.
const TIGHT: usize = 1024 * MEGABYTE;
/// So many threads fit beside any budget. Each further one needs a megabyte of it.
const FREE_THREADS: usize = 64;

/// What a run may use.
pub struct Resources {
    pub budget: Option<usize>,
    /// 0 leaves the count to rayon.
    pub threads: usize,
}

/// Settles the budget and the threads from their flags, and holds the process to that budget from now on.
pub fn restrict(budget: Option<usize>, threads: Option<u16>) -> Resources {
    let address_space = platform::address_space();
    let mut threads = threads.map_or(0, usize::from);
    let mut heap_space = None;
    if let Some(space) = address_space {
        let count = fit(threads, space / STACK_SHARE / STACK);
        let stacks = STACK * count_or_default(count);
        threads = if space < TIGHT { count_or_default(count) } else { count };
        heap_space = Some(space.saturating_sub(IMAGE + stacks).max(MEGABYTE));
        platform::limit_arenas(space);
    }
    let budget = budget.or_else(|| {
        let allowed = allowance::physical().into_iter().chain(heap_space).min()?;
        Some(allowed / 100 * DEFAULT_PERCENT)
    });
    if let Some(budget) = budget {
        threads = fit(threads, FREE_THREADS + budget / MEGABYTE);
        platform::return_large_blocks(budget);
        allocator::guard(budget);
    }
    Resources { budget, threads }
}

fn count_or_default(threads: usize) -> usize {
    if threads == 0 { threads::default_count() } else { threads }
}

/// Lowers a count of threads to `most`. Finding the default count takes time, so ample room leaves it open.
fn fit(threads: usize, most: usize) -> usize {
    if most >= MAX_THREADS.into() || count_or_default(threads) <= most { threads } else { most.max(1) }
}

/// Reads a number of bytes such as `500M`, `1.5g` or `8GiB`. The units are powers of 1024.
pub fn parse_size(text: &str) -> Result<usize, &'static str> {
    const EXPECTED: &str = "expected a size above 0, such as 500M or 8G";
    let number = text.trim_end_matches(char::is_alphabetic);
    let power = match text[number.len()..].to_ascii_uppercase().as_str() {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 1,
        "M" | "MB" | "MIB" => 2,
        "G" | "GB" | "GIB" => 3,
        "T" | "TB" | "TIB" => 4,
        _ => return Err(EXPECTED),
    };
    let bytes = number.trim().parse::<f64>().map_err(|_| EXPECTED)? * 1024f64.powi(power);
    if bytes.is_finite() && bytes >= 1.0 { Ok(bytes as usize) } else { Err(EXPECTED) }
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn sizes_are_in_powers_of_1024() {
        for (text, bytes) in [("7", 7), ("2k", 2048), ("500M", 500 << 20), ("500 MB", 500 << 20), ("1.5GiB", 3 << 29)] {
            assert_eq!(parse_size(text), Ok(bytes), "{text}");
        }
        for text in ["", "M", "0", "-1G", "8X", "inf", "nan", "1e999", "5é"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }
}
