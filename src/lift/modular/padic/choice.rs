//! Whether digits promise to be cheaper than primes.
//!
//! A prime meets each entry of a matrix once for each new row, and reduces the input. A digit meets each digit of each
//! entry once for each new row or once for each free column, whichever are fewer. So digits win if the entries are no
//! longer than the input's, and the rank is far above the number of free columns.

use crate::engine::f4::Trace;

/// Digits must promise this many times less work, since primes have vector kernels. On dense linear systems the two
/// ways break even at about half this ratio.
const LEAST_RATIO: f64 = 4.0;
/// Reducing a digit of the input modulo the primes that match a digit of the result is worth so many entries.
const INPUT_WEIGHT: f64 = 20.0;
/// Below this rank there is little elimination to spare.
const LEAST_RANK: usize = 8;
/// Arithmetic on digits is quadratic, and on longer coefficients loses to product trees.
const MOST_BITS: u64 = 1 << 14;
const BITS_IN_A_DIGIT: f64 = 56.0;

fn digits_in(bits: f64) -> f64 {
    (bits / BITS_IN_A_DIGIT).ceil()
}

/// For generators whose coefficients have at most `height` bits.
pub(super) fn digits_are_cheaper(trace: &Trace, height: u64) -> bool {
    if height > MOST_BITS || trace.matrices().all(|matrix| matrix.rank() < LEAST_RANK) {
        return false;
    }
    let mut lengths: Vec<usize> = trace.generator_lengths().collect();
    let mut heights = vec![height as f64; lengths.len()];
    // The lowest digit of a coefficient costs no more than its entry in a matrix.
    let mut by_primes = INPUT_WEIGHT * lengths.iter().sum::<usize>() as f64 * (digits_in(height as f64) - 1.0);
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
            digits += lengths[element] as f64 * digits_in(heights[element]);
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
