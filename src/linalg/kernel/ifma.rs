//! AVX-512 IFMA for the subtractions of the 64-bit kernel.
//!
//! One instruction adds the low or the high digit of a product of two digits to a sum. A word has two digits, and the
//! product of the upper ones has no high digit, so a product of words takes seven instructions. Below 2^52 it takes two.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::avx64::{Avx64, DIGIT, DIGIT_MASK, Rows, Sums};
use super::{PANEL, Slab, avx512};

/// Exists only on a machine with these instructions, which is what makes its methods safe.
#[derive(Clone, Copy)]
pub(super) struct Ifma {
    has_two_digits: bool,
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
    pub fn new(p: u64) -> Option<Self> {
        let is_available = avx512::available() && is_x86_feature_detected!("avx512ifma");
        is_available.then_some(Ifma { has_two_digits: p > DIGIT_MASK })
    }

    #[inline]
    pub fn subtract(&self, slabs: &mut [Slab<Avx64>], columns: &[u32], rows: Rows) {
        // SAFETY: `new` found the instructions.
        unsafe {
            if self.has_two_digits {
                subtract_all::<true>(slabs, columns, rows)
            } else {
                subtract_all::<false>(slabs, columns, rows)
            }
        }
    }
}
