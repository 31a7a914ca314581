//! Writes integers in decimal, with no memory from the heap and one division for 18 digits.
//!
//! A table has the powers of 2^64 in base 10^18. Each digit of a number in that base is then an inner product of its
//! words with a column of the table, and a carry.

use std::fmt;
use std::sync::OnceLock;

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::One;

/// The table is quadratic in size. Longer numbers are left to num-bigint, which halves them.
const MOST_WORDS: usize = 256;
/// Up to this length a smaller table serves, which takes no time to make.
const FEW_WORDS: usize = 32;
/// The decimal digits of a *chunk*, which is a digit in base 10^18.
const CHUNK_DIGITS: usize = 18;
const BASE: u64 = 10u64.pow(CHUNK_DIGITS as u32);

/// The chunks that a number of so many words may have: 64 / log2(10^18) is below 1 + 1/14.
const fn chunks(words: usize) -> usize {
    words + words / 14 + 1
}

/// The chunks in one place, of the powers of 2^64 from the `first` on. Lower powers have none there.
struct Column {
    first: usize,
    chunks: Vec<u64>,
}

/// The quotient and remainder by [`BASE`] of two words, of which `high` is below it (Möller and Granlund 2011).
#[inline]
fn divide(high: u64, low: u64) -> (u64, u64) {
    const SHIFT: u32 = BASE.leading_zeros();
    const DIVISOR: u64 = BASE << SHIFT;
    const RECIPROCAL: u64 = (u128::MAX / DIVISOR as u128) as u64;
    let shifted = (u128::from(high) << 64 | u128::from(low)) << SHIFT;
    let estimate = (u128::from(RECIPROCAL) * (shifted >> 64)).wrapping_add(shifted);
    let mut quotient = ((estimate >> 64) as u64).wrapping_add(1);
    let mut rest = (shifted as u64).wrapping_sub(quotient.wrapping_mul(DIVISOR));
    if rest > estimate as u64 {
        quotient = quotient.wrapping_sub(1);
        rest = rest.wrapping_add(DIVISOR);
    }
    if rest >= DIVISOR {
        quotient += 1;
        rest -= DIVISOR;
    }
    (quotient, rest >> SHIFT)
}

fn table(words: usize) -> Vec<Column> {
    let mut columns: Vec<Column> = Vec::new();
    let mut power = vec![1];
    for exponent in 0..words {
        columns.resize_with(power.len(), || Column { first: exponent, chunks: Vec::with_capacity(words - exponent) });
        let mut carry = 0;
        for (column, chunk) in columns.iter_mut().zip(&mut power) {
            column.chunks.push(*chunk);
            (carry, *chunk) = divide(*chunk, carry);
        }
        while carry > 0 {
            power.push(carry % BASE);
            carry /= BASE;
        }
    }
    columns
}

/// The eight digits of a number below 10^8. It is halved three times, with all parts side by side in one word.
#[inline]
fn eight_digits(number: u64) -> [u8; 8] {
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    let ones = tens | ((twos - 10 * tens) << 8);
    (ones | u64::from_le_bytes([b'0'; 8])).to_le_bytes()
}

#[inline]
fn write_chunk(chunk: u64, digits: &mut [u8]) {
    const EIGHT_DIGITS: u64 = 100_000_000;
    let upper = chunk / EIGHT_DIGITS;
    let top = (upper / EIGHT_DIGITS) as u8;
    digits[..2].copy_from_slice(&[b'0' + top / 10, b'0' + top % 10]);
    digits[2..10].copy_from_slice(&eight_digits(upper % EIGHT_DIGITS));
    digits[10..].copy_from_slice(&eight_digits(chunk % EIGHT_DIGITS));
}

/// Writes the magnitude of a nonzero number, with buffers that have room for its words and its chunks.
fn write_by_table(
    number: &BigInt,
    table: &[Column],
    words: &mut [u64],
    digits: &mut [u8],
    out: &mut dyn fmt::Write,
) -> fmt::Result {
    let length = number.iter_u64_digits().len();
    for (word, digit) in words.iter_mut().zip(number.iter_u64_digits()) {
        *word = digit;
    }
    let digits = &mut digits[..CHUNK_DIGITS * chunks(length)];
    let mut carry = 0u128;
    for (place, digits) in digits.rchunks_exact_mut(CHUNK_DIGITS).enumerate() {
        let mut sum = carry;
        let mut overflows = 0;
        if let Some(column) = table.get(place).filter(|column| column.first < length) {
            for (&word, &chunk) in words[column.first..length].iter().zip(&column.chunks) {
                let overflow;
                (sum, overflow) = sum.overflowing_add(u128::from(word) * u128::from(chunk));
                overflows += u64::from(overflow);
            }
        }
        let (high, rest) = divide(overflows, (sum >> 64) as u64);
        let (low, chunk) = divide(rest, sum as u64);
        carry = u128::from(high) << 64 | u128::from(low);
        write_chunk(chunk, digits);
    }
    let zeros = digits.iter().take_while(|&&digit| digit == b'0').count();
    out.write_str(str::from_utf8(&digits[zeros..]).map_err(|_| fmt::Error)?)
}

fn write_integer(number: &BigInt, out: &mut dyn fmt::Write) -> fmt::Result {
    static SMALL_TABLE: OnceLock<Vec<Column>> = OnceLock::new();
    static LARGE_TABLE: OnceLock<Vec<Column>> = OnceLock::new();
    let length = number.iter_u64_digits().len();
    if length > MOST_WORDS {
        return write!(out, "{number}");
    }
    if number.sign() == Sign::Minus {
        out.write_str("-")?;
    }
    if length <= 1 {
        write!(out, "{}", number.iter_u64_digits().next().unwrap_or(0))
    } else if length <= FEW_WORDS {
        let table = SMALL_TABLE.get_or_init(|| table(FEW_WORDS));
        write_by_table(number, table, &mut [0; FEW_WORDS], &mut [0; CHUNK_DIGITS * chunks(FEW_WORDS)], out)
    } else {
        let table = LARGE_TABLE.get_or_init(|| table(MOST_WORDS));
        write_by_table(number, table, &mut [0; MOST_WORDS], &mut [0; CHUNK_DIGITS * chunks(MOST_WORDS)], out)
    }
}

/// Writes what the fraction's own `Display` does.
pub(crate) fn write_fraction(fraction: &BigRational, out: &mut dyn fmt::Write) -> fmt::Result {
    write_integer(fraction.numer(), out)?;
    if fraction.denom().is_one() {
        return Ok(());
    }
    out.write_str("/")?;
    write_integer(fraction.denom(), out)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::arith::{Rng, from_words};

    #[test]
    fn writes_what_num_bigint_does() {
        let mut rng = Rng::new(3);
        for length in (0..=FEW_WORDS + 1).chain([100, MOST_WORDS, MOST_WORDS + 1]) {
            let random: Vec<u64> = (0..length).map(|_| rng.next()).collect();
            let power_of_two = BigInt::one() << (64 * length);
            let power_of_ten = BigInt::from(BASE).pow(length as u32);
            for number in [from_words(&random).into(), &power_of_two - 1, power_of_two, &power_of_ten - 1, power_of_ten]
            {
                for fraction in [BigRational::from(number.clone()), BigRational::new_raw(-&number, number + 2)] {
                    let mut text = String::new();
                    write_fraction(&fraction, &mut text).unwrap();
                    assert_eq!(text, fraction.to_string());
                }
            }
        }
    }
}
