//! AVX2 for odd primes below 2^64: eight lanes, whose sums are plain integers in three *digits* of 52 bits.
//!
//! `vpmuludq` multiplies 32 bits by 32. An entry is cut into halves and a multiplier into thirds, so that the six
//! partial products of many rows add up in registers with no carries. Only then are they shifted into the digits.
//! Where the processor multiplies 52 bits by 52, [`Ifma`] does the work instead.

use std::arch::x86_64::*;
use std::mem::transmute;

use smallvec::SmallVec;

use super::ifma::Ifma;
use super::{Kernel, PANEL, Slab};
use crate::base::arith::{mul_mod, pow_mod, word_inverse};
use crate::base::machine::{has_vectors, prefetch};
use crate::linalg::scalar::Wide;

/// The multiply-adds that this kernel does in a nanosecond, roughly. It turns them into counted work.
const RATE: usize = 3;

pub(super) const DIGIT: i32 = 52;
pub(super) const DIGIT_MASK: u64 = (1 << DIGIT) - 1;
const HALF: i32 = 32;
const THIRD: i32 = 22;

/// The rows that are subtracted together. Their partial products stay far below 2^64, and their entries in the cache.
const ROWS: usize = 16;

/// The digits of minus the value, the lowest first. The two lower ones are carried after each subtraction. The top one
/// gains at most 2^24 from a product, so it has room for more rows than a matrix can have.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Sums(pub(super) [[u64; 8]; 3]);

/// The thirds of four multipliers, or the sums of their products with one half of the entries.
type Thirds = [__m256i; 3];

/// Some rows, and for each of them one vector of multipliers for each slab.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    rows: &'a [&'a [u64]],
    back: usize,
    pub multipliers: &'a [[u64; 8]],
}

impl Rows<'_> {
    /// The entry of each row for the column at this position.
    #[inline(always)]
    pub fn entries(&self, position: usize) -> impl Iterator<Item = u64> {
        self.rows.iter().map(move |row| row[row.len() - self.back + position])
    }
}

#[target_feature(enable = "avx2")]
#[inline]
fn thirds(lanes: [u64; 4]) -> Thirds {
    // SAFETY: both types are 32 bytes of plain integers.
    let whole: __m256i = unsafe { transmute(lanes) };
    let mask = _mm256_set1_epi64x((1 << THIRD) - 1);
    let middle = _mm256_srli_epi64(whole, THIRD);
    [_mm256_and_si256(whole, mask), _mm256_and_si256(middle, mask), _mm256_srli_epi64(whole, 2 * THIRD)]
}

/// Adds `value` times 2^`shift` to two adjacent digits.
#[target_feature(enable = "avx2")]
#[inline]
fn add_shifted(digits: &mut [__m256i], value: __m256i, shift: i32) {
    let low = _mm256_sll_epi64(value, _mm_cvtsi32_si128(shift));
    let high = _mm256_srl_epi64(value, _mm_cvtsi32_si128(DIGIT - shift));
    digits[0] = _mm256_add_epi64(digits[0], _mm256_and_si256(low, _mm256_set1_epi64x(DIGIT_MASK as i64)));
    digits[1] = _mm256_add_epi64(digits[1], high);
}

/// Adds the partial products with the `lower` and the `upper` halves of the entries to the digits of four lanes.
#[target_feature(enable = "avx2")]
#[inline]
fn gather(mut digits: [__m256i; 3], lower: Thirds, upper: Thirds) -> [__m256i; 3] {
    add_shifted(&mut digits, lower[1], THIRD);
    add_shifted(&mut digits, lower[2], 2 * THIRD);
    add_shifted(&mut digits, upper[0], HALF);
    add_shifted(&mut digits[1..], upper[1], HALF + THIRD - DIGIT);
    add_shifted(&mut digits[1..], upper[2], HALF + 2 * THIRD - DIGIT);

    let mask = _mm256_set1_epi64x(DIGIT_MASK as i64);
    let low = _mm256_add_epi64(digits[0], lower[0]);
    let middle = _mm256_add_epi64(digits[1], _mm256_srli_epi64(low, DIGIT));
    let top = _mm256_add_epi64(digits[2], _mm256_srli_epi64(middle, DIGIT));
    [_mm256_and_si256(low, mask), _mm256_and_si256(middle, mask), top]
}

#[target_feature(enable = "avx2")]
fn subtract_rows(slabs: &mut [Slab<Avx64>], columns: &[u32], rows: Rows) {
    let count = slabs.len();
    let mut factors = SmallVec::<[[Thirds; 2]; ROWS]>::new();
    for (index, slab) in slabs.iter_mut().enumerate() {
        factors.clear();
        for lanes in rows.multipliers[index..].iter().step_by(count) {
            let quartets = lanes.as_chunks().0;
            factors.push([thirds(quartets[0]), thirds(quartets[1])]);
        }
        let factors = factors.as_slice();
        for (position, &column) in columns.iter().enumerate() {
            let mut lower = [[_mm256_setzero_si256(); 3]; 2];
            let mut upper = lower;
            for (entry, factor) in rows.entries(position).zip(factors) {
                let low = _mm256_set1_epi64x(entry as i64);
                let high = _mm256_srli_epi64(low, HALF);
                for quartet in 0..2 {
                    for third in 0..3 {
                        let part = factor[quartet][third];
                        lower[quartet][third] = _mm256_add_epi64(lower[quartet][third], _mm256_mul_epu32(low, part));
                        upper[quartet][third] = _mm256_add_epi64(upper[quartet][third], _mm256_mul_epu32(high, part));
                    }
                }
            }
            let sums = &mut slab[column as usize % PANEL];
            // SAFETY: here and below, both types are 192 bytes of plain integers.
            let [low, middle, top]: [[__m256i; 2]; 3] = unsafe { transmute(*sums) };
            let left = gather([low[0], middle[0], top[0]], lower[0], upper[0]);
            let right = gather([low[1], middle[1], top[1]], lower[1], upper[1]);
            let digits = [[left[0], right[0]], [left[1], right[1]], [left[2], right[2]]];
            *sums = unsafe { transmute::<[[__m256i; 2]; 3], Sums>(digits) };
        }
    }
}

/// Exists only on a machine with AVX2, which is what makes its methods safe.
pub(in crate::linalg) struct Avx64 {
    scalar: Wide,
    /// 1/p modulo 2^64.
    inverse: u64,
    /// Minus the place value of each digit, times the 2^64 that Montgomery's reduction takes away.
    places: [u64; 3],
    /// Does the subtractions and reductions instead, on a machine that can.
    pub(super) wide: Option<Ifma>,
}

impl Avx64 {
    pub fn new(scalar: Wide) -> Option<Self> {
        let p = scalar.modulus();
        if !has_vectors() || p.is_multiple_of(2) {
            return None;
        }
        let inverse = word_inverse(p);
        let base = (1 << DIGIT) % p;
        let mut places = [p - pow_mod(2, u64::BITS.into(), p); 3];
        places[1] = mul_mod(places[0], base, p);
        places[2] = mul_mod(places[1], base, p);
        Some(Avx64 { scalar, inverse, places, wide: Ifma::new(p) })
    }

    #[inline]
    fn value(&self, sums: &Sums, lane: usize) -> u64 {
        let p = self.scalar.modulus();
        // The digits add up to less than 2^64, so this is less than 2^64·p.
        let total: u128 = (0..3).map(|digit| u128::from(sums.0[digit][lane]) * u128::from(self.places[digit])).sum();
        let multiple = u128::from((total as u64).wrapping_mul(self.inverse)) * u128::from(p);
        let (difference, is_negative) = ((total >> 64) as u64).overflowing_sub((multiple >> 64) as u64);
        difference.wrapping_add(std::hint::select_unpredictable(is_negative, p, 0))
    }
}

impl Kernel for Avx64 {
    type Scalar = Wide;
    type Lanes = [u64; 8];
    type Sums = Sums;
    const WIDTH: usize = 8;

    fn scalar(&self) -> &Wide {
        &self.scalar
    }

    #[inline]
    fn work(&self, products: usize) -> usize {
        products * Self::WIDTH / RATE
    }

    fn zero_sums(&self) -> Sums {
        Sums([[0; 8]; 3])
    }

    fn load(&self, slabs: &mut [Slab<Self>], values: &[[u64; 8]]) {
        for (place, values) in values.chunks_exact(slabs.len()).enumerate() {
            for (slab, lanes) in slabs.iter_mut().zip(values) {
                let negated = lanes.map(|value| self.scalar.modulus() - value);
                slab[place] = Sums([negated.map(|x| x & DIGIT_MASK), negated.map(|x| x >> DIGIT), [0; 8]]);
            }
        }
    }

    fn settle(&self, slabs: &mut [Slab<Self>], first: usize, values: &mut [[u64; 8]]) -> bool {
        if let Some(wide) = &self.wide {
            return wide.settle(slabs, first, values);
        }
        let mut any = 0;
        for (offset, values) in values.chunks_exact_mut(slabs.len()).enumerate() {
            for (slab, lanes) in slabs.iter_mut().zip(values) {
                let sums = &mut slab[first + offset];
                if sums.0.as_flattened().iter().fold(0, |all, digit| all | digit) == 0 {
                    *lanes = [0; 8];
                    continue;
                }
                for (lane, value) in lanes.iter_mut().enumerate() {
                    *value = self.value(sums, lane);
                    any |= *value;
                }
                *sums = self.zero_sums();
            }
        }
        any != 0
    }

    fn subtract(
        &self,
        slabs: &mut [Slab<Self>],
        columns: &[u32],
        back: usize,
        mut rows: &[&[u64]],
        mut multipliers: &[[u64; 8]],
    ) {
        while !rows.is_empty() {
            let (now, later) = rows.split_at(rows.len().min(ROWS));
            let (factors, later_factors) = multipliers.split_at(now.len() * slabs.len());
            for row in later.iter().take(ROWS) {
                prefetch(row, row.len() - back);
                prefetch(row, row.len() - back + columns.len().min(8));
            }
            let now = Rows { rows: now, back, multipliers: factors };
            match &self.wide {
                Some(wide) => wide.subtract(slabs, columns, now),
                // SAFETY: `new` found AVX2.
                None => unsafe { subtract_rows(slabs, columns, now) },
            }
            rows = later;
            multipliers = later_factors;
        }
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;
    use crate::base::arith::Rng;
    use crate::linalg::kernel::STRIDE;

    #[test]
    fn settles_the_largest_digits_as_long_division_does() {
        let mut rng = Rng::new(1);
        for p in [3, (1 << 32) - 5, (1 << 52) - 47, (1 << 52) + 21, u64::MAX - 58] {
            // Without vectors there is no such kernel.
            let Some(mut kernel) = Avx64::new(Wide::new(p)) else { return };
            for wide in [kernel.wide, None] {
                kernel.wide = wide;
                for _ in 0..200 {
                    let mut digit = |most: u64| [0, 1, most, p & most, rng.next() & most][rng.below(5) as usize];
                    let sums = Sums([DIGIT_MASK, DIGIT_MASK, u64::MAX >> 1].map(|most| [(); 8].map(|()| digit(most))));
                    let mut slabs = [[sums; STRIDE]];
                    let mut values = [[0; 8]];
                    kernel.settle(&mut slabs, 0, &mut values);
                    for (lane, value) in values[0].into_iter().enumerate() {
                        let negated =
                            sums.0.iter().rev().fold(BigUint::ZERO, |sum, digits| (sum << DIGIT) + digits[lane]);
                        assert!(value < p && (negated + value) % p == BigUint::ZERO);
                    }
                }
            }
        }
    }
}
