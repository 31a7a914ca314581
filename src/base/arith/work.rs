//! What arithmetic on long integers costs, in units of about a nanosecond. Lengths are in bits.

use crate::base::control::work_of;

/// Up to this many words, num-bigint multiplies by the schoolbook method.
const SCHOOLBOOK_WORDS: usize = 32;
/// The work of finding the quotients that remove one word.
const QUOTIENTS_WORK: usize = 300;
/// A half-gcd takes as long as this many products of its operands.
const PRODUCTS_IN_A_GCD: usize = 12;

fn words(bits: u64) -> usize {
    (bits / 64) as usize + 1
}

/// The work of a product. Karatsuba's and Toom's methods take about `n^1.5` for two factors of `n` words.
pub(crate) fn product_work(a: u64, b: u64) -> usize {
    let short = words(a.min(b));
    let per_word = if short <= SCHOOLBOOK_WORDS { short } else { short.min(2 * (SCHOOLBOOK_WORDS * short).isqrt()) };
    work_of([words(a.max(b)), per_word])
}

/// The work of a division with remainder.
pub(crate) fn division_work(dividend: u64, divisor: u64) -> usize {
    2 * product_work(dividend.saturating_sub(divisor), divisor)
}

/// The work of a gcd.
pub(crate) fn gcd_work(a: u64, b: u64) -> usize {
    let short = a.min(b);
    let lehmer = words(short).saturating_mul(QUOTIENTS_WORK + 3 * words(short) / 2);
    let halving = product_work(short, short).saturating_mul(PRODUCTS_IN_A_GCD).max(QUOTIENTS_WORK * words(short));
    lehmer.min(halving).saturating_add(division_work(a.max(b), short))
}
