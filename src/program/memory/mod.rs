//! `--memory`: the budget, and the threads that fit beside it.
//!
//! The library gets the budget, and stops cleanly when its large structures pass it. A little above the budget the
//! [allocator] ends the process, whatever the memory is for.

pub mod allocator;

use crate::host::{self, MEGABYTE, Resources, Room, platform};
use crate::program::Neighbours;

/// The address space of the program's code, its libraries, and the stacks of the threads outside the pool.
const IMAGE: usize = 24 * MEGABYTE;

/// Settles the budget and the threads from their flags, and holds the process to that budget from now on.
pub fn restrict(budget: Option<usize>, threads: Option<u16>, neighbours: Neighbours) -> Resources {
    let threads = match (threads, neighbours.on_cores) {
        (Some(count), _) => count.into(),
        (None, 0) => 0,
        (None, others) => (host::default_threads() / (1 + others)).max(1),
    };
    let physical = if budget.is_none() { host::physical() } else { None };
    let physical = physical.map(|bytes| bytes / (1 + neighbours.on_node));
    let resources =
        Room { physical, address_space: platform::address_space(), taken: IMAGE }.grant(Resources { budget, threads });
    if let Some(budget) = resources.budget {
        platform::return_large_blocks(budget);
        allocator::guard(budget);
    }
    resources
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
