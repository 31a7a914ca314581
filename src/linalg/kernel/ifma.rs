//! AVX-512 IFMA for the subtractions and the reductions of the 64-bit kernel.
//!
//! One instruction adds the low or the high digit of a product of two digits to a sum. A word has two digits, and the
//! product of the upper ones has no high digit, so a product of words takes seven instructions. Below 2^52 it takes two.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::avx64::{Avx64, DIGIT, DIGIT_MASK, Rows, Sums};
use super::{PANEL, Slab, avx512};
use crate::base::arith::{pow_mod, word_inverse};

/// Exists only on a machine with these instructions, which is what makes its methods safe.
#[derive(Clone, Copy)]
pub(super) struct Ifma {
    p: u64,
    /// -1/p modulo 2^64.
    minus_inverse: u64,
    /// Minus the place value of each digit, times the two digits that Montgomery's reduction takes away. The fourth digit
    /// is what the top one has beyond 52 bits.
    places: [u64; 4],
}

/// The digits of eight sums.
type Digits = [__m512i; 3];

/// Eight sums while rows are subtracted. Each partial product has its own register, so that none waits for another.
#[derive(Clone, Copy)]
struct Open {
    low: __m512i,
    middle: [__m512i; 3],
    top: [__m512i; 3],
}

impl Open {
    #[target_feature(enable = "avx512f")]
    #[inline]
    fn new([low, middle, top]: Digits) -> Self {
        let zero = _mm512_setzero_si512();
        Open { low, middle: [middle, zero, zero], top: [top, zero, zero] }
    }

    /// The instructions read only the low digit of each factor.
    #[target_feature(enable = "avx512f,avx512ifma")]
    #[inline]
    fn add_product<const TWO_DIGITS: bool>(&mut self, a: __m512i, b: __m512i) {
        let Open { low, middle, top } = self;
        *low = _mm512_madd52lo_epu64(*low, a, b);
        middle[0] = _mm512_madd52hi_epu64(middle[0], a, b);
        if TWO_DIGITS {
            let upper_a = _mm512_srli_epi64(a, DIGIT as u32);
            let upper_b = _mm512_srli_epi64(b, DIGIT as u32);
            middle[1] = _mm512_madd52lo_epu64(middle[1], a, upper_b);
            middle[2] = _mm512_madd52lo_epu64(middle[2], upper_a, b);
            top[0] = _mm512_madd52lo_epu64(top[0], upper_a, upper_b);
            top[1] = _mm512_madd52hi_epu64(top[1], a, upper_b);
            top[2] = _mm512_madd52hi_epu64(top[2], upper_a, b);
        }
    }

    #[target_feature(enable = "avx512f")]
    #[inline]
    fn carried(self) -> Digits {
        let total = |[a, b, c]: [__m512i; 3]| _mm512_add_epi64(_mm512_add_epi64(a, b), c);
        let mask = _mm512_set1_epi64(DIGIT_MASK as i64);
        let middle = _mm512_add_epi64(total(self.middle), _mm512_srli_epi64(self.low, DIGIT as u32));
        let top = _mm512_add_epi64(total(self.top), _mm512_srli_epi64(middle, DIGIT as u32));
        [_mm512_and_si512(self.low, mask), _mm512_and_si512(middle, mask), top]
    }
}

/// Adds a digit times a word to three adjacent digits of a sum, without carries.
#[target_feature(enable = "avx512f,avx512ifma")]
#[inline]
fn add_multiple(sum: &mut [__m512i], digit: __m512i, word: u64) {
    let lower = _mm512_set1_epi64(word as i64);
    let upper = _mm512_set1_epi64((word >> DIGIT) as i64);
    sum[0] = _mm512_madd52lo_epu64(sum[0], digit, lower);
    sum[1] = _mm512_madd52hi_epu64(sum[1], digit, lower);
    sum[1] = _mm512_madd52lo_epu64(sum[1], digit, upper);
    sum[2] = _mm512_madd52hi_epu64(sum[2], digit, upper);
}

/// Subtracts the rows in `N` slabs from the `first` on, whose sums stay in registers meanwhile. Returns `N`.
#[target_feature(enable = "avx512f,avx512ifma")]
fn block<const N: usize, const TWO_DIGITS: bool>(
    slabs: &mut [Slab<Avx64>],
    first: usize,
    columns: &[u32],
    rows: Rows,
) -> usize {
    let count = slabs.len();
    let slabs = &mut slabs[first..first + N];
    for (position, &column) in columns.iter().enumerate() {
        let place = column as usize % PANEL;
        let mut sums = [Open::new([_mm512_setzero_si512(); 3]); N];
        for n in 0..N {
            // SAFETY: here and below, both types are plain integers of one size.
            sums[n] = Open::new(unsafe { transmute::<Sums, Digits>(slabs[n][place]) });
        }
        for (row, entry) in rows.entries(position).enumerate() {
            let entry = _mm512_set1_epi64(entry as i64);
            let multipliers = &rows.multipliers[row * count + first..][..N];
            for n in 0..N {
                let multiplier = unsafe { transmute::<[u64; 8], __m512i>(multipliers[n]) };
                sums[n].add_product::<TWO_DIGITS>(entry, multiplier);
            }
        }
        for n in 0..N {
            slabs[n][place] = unsafe { transmute::<Digits, Sums>(sums[n].carried()) };
        }
    }
    N
}

#[target_feature(enable = "avx512f,avx512ifma")]
fn subtract_all<const TWO_DIGITS: bool>(slabs: &mut [Slab<Avx64>], columns: &[u32], rows: Rows) {
    let mut first = 0;
    while first < slabs.len() {
        first += match slabs.len() - first {
            1 => block::<1, TWO_DIGITS>(slabs, first, columns, rows),
            3 => block::<3, TWO_DIGITS>(slabs, first, columns, rows),
            _ => block::<2, TWO_DIGITS>(slabs, first, columns, rows),
        };
    }
}

impl Ifma {
    /// For an odd prime.
    pub fn new(p: u64) -> Option<Self> {
        let is_available = avx512::available() && is_x86_feature_detected!("avx512ifma");
        let place = |digit: usize| p - pow_mod(2, DIGIT as u64 * (digit as u64 + 2), p);
        is_available.then(|| Ifma {
            p,
            minus_inverse: word_inverse(p).wrapping_neg(),
            places: std::array::from_fn(place),
        })
    }

    /// The residues that eight sums stand for.
    #[target_feature(enable = "avx512f,avx512ifma")]
    #[inline]
    fn values(&self, [low, middle, top]: Digits) -> __m512i {
        let zero = _mm512_setzero_si512();
        let splat = |word: u64| _mm512_set1_epi64(word as i64);
        let mut sum = [zero; 4];
        for (digit, place) in [low, middle, top, _mm512_srli_epi64(top, DIGIT as u32)].into_iter().zip(self.places) {
            add_multiple(&mut sum, digit, place);
        }
        for cleared in 0..2 {
            let quotient = _mm512_madd52lo_epu64(zero, sum[cleared], splat(self.minus_inverse));
            add_multiple(&mut sum[cleared..], quotient, self.p);
            sum[cleared + 1] = _mm512_add_epi64(sum[cleared + 1], _mm512_srli_epi64(sum[cleared], DIGIT as u32));
        }
        // What is left is below 2p, which need not fit in a word. So it is compared with p by digits.
        let lower_excess = _mm512_sub_epi64(sum[2], splat(self.p & DIGIT_MASK));
        let upper = _mm512_add_epi64(sum[3], _mm512_srai_epi64(lower_excess, DIGIT as u32));
        let reaches_p = _mm512_cmpge_epi64_mask(upper, splat(self.p >> DIGIT));
        let word = _mm512_add_epi64(sum[2], _mm512_slli_epi64(sum[3], DIGIT as u32));
        _mm512_mask_sub_epi64(word, reaches_p, word, splat(self.p))
    }

    #[target_feature(enable = "avx512f,avx512ifma")]
    fn settle_all(&self, slabs: &mut [Slab<Avx64>], first: usize, values: &mut [[u64; 8]]) -> bool {
        let zero = _mm512_setzero_si512();
        let mut any = zero;
        for (offset, values) in values.chunks_exact_mut(slabs.len()).enumerate() {
            for (slab, lanes) in slabs.iter_mut().zip(values) {
                let sums = std::mem::replace(&mut slab[first + offset], Sums([[0; 8]; 3]));
                // SAFETY: here and below, both types are plain integers of one size.
                let digits = unsafe { transmute::<Sums, Digits>(sums) };
                let all = _mm512_or_si512(digits[0], _mm512_or_si512(digits[1], digits[2]));
                let found = if _mm512_test_epi64_mask(all, all) == 0 { zero } else { self.values(digits) };
                any = _mm512_or_si512(any, found);
                *lanes = unsafe { transmute::<__m512i, [u64; 8]>(found) };
            }
        }
        _mm512_test_epi64_mask(any, any) != 0
    }

    /// As [`Kernel::settle`](super::Kernel::settle).
    #[inline]
    pub fn settle(&self, slabs: &mut [Slab<Avx64>], first: usize, values: &mut [[u64; 8]]) -> bool {
        // SAFETY: `new` found the instructions.
        unsafe { self.settle_all(slabs, first, values) }
    }

    #[inline]
    pub fn subtract(&self, slabs: &mut [Slab<Avx64>], columns: &[u32], rows: Rows) {
        // SAFETY: `new` found the instructions.
        unsafe {
            if self.p > DIGIT_MASK {
                subtract_all::<true>(slabs, columns, rows)
            } else {
                subtract_all::<false>(slabs, columns, rows)
            }
        }
    }
}
