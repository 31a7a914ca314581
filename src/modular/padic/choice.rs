//! Whether digits promise to be cheaper than primes.
//!
//! A prime meets each entry of a matrix once for each new row. A digit meets each digit of each entry once for each new
//! row or once for each free column, whichever are fewer. So digits win if the entries are short and the rank is far
//! above the number of free columns.

use crate::engine::f4::Trace;

/// Digits must promise to meet this many times fewer entries, since primes have vector kernels and need no more than
/// half the precision. On dense linear systems the two ways break even near this ratio.
const LEAST_RATIO: f64 = 40.0;
const BITS_IN_A_DIGIT: f64 = 56.0;

/// For generators whose coefficients have at most `height` bits.
pub(super) fn digits_are_cheaper(trace: &Trace, height: u64) -> bool {
    let mut lengths: Vec<usize> = trace.generator_lengths().collect();
    let mut heights = vec![height as f64; lengths.len()];
    let mut by_primes = 0.0;
    let mut by_digits = 0.0;
    for matrix in trace.matrices() {
        let layout = matrix.layout;
        let mut entries = 0.0;
        let mut digits = 0.0;
        // The new entries are minors, and are taken to be as long as all the rows' entries together.
        let mut new_height = 0.0;
        for row in layout.reducers.iter().chain(&layout.targets) {
            let element = row.tail as usize;
            entries += lengths[element] as f64;
            digits += lengths[element] as f64 * (heights[element] / BITS_IN_A_DIGIT).ceil();
            new_height += heights[element];
        }
        let rank = matrix.rank();
        let free = layout.columns().saturating_sub(layout.reducers.len() + rank).max(1);
        by_primes += rank as f64 * entries;
        by_digits += rank.min(free) as f64 * digits;
        lengths.extend((0..rank).map(|row| 1 + matrix.support(row).len()));
        heights.resize(lengths.len(), new_height);
    }
    LEAST_RATIO * by_digits < by_primes
}
