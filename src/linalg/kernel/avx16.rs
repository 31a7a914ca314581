//! AVX2 for primes below 2^16: sixteen lanes of 32-bit sums, with two rows to each multiplication (`vpmaddwd`).
//!
//! Sums stay within a multiple of p that is below 2^30, by a step of that size. Below 2^15 the step is p² and is due
//! after four rows. Above, the step is about p²/4, and the products of each two rows need one of their own as well.
//! Where [`Wide16`] subtracts instead, its own bounds hold.

use crate::base::control::work_of;
use std::arch::x86_64::*;
use std::mem::{MaybeUninit, transmute};

use super::avx512::Wide16;
use super::{Kernel, PANEL, Slab};
use crate::base::machine::{has_vectors, prefetch};
use crate::linalg::scalar::Small;

/// The multiply-adds that this kernel does in a nanosecond, roughly. It turns them into counted work.
const RATE: usize = 20;

/// The lanes as `vpunpcklwd` and `vpunpckhwd` deal them out.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Sums(__m256i, __m256i);

/// Exists only on a machine with AVX2, which is what makes its methods safe.
pub(in crate::linalg) struct Avx16 {
    scalar: Small<i16>,
    step: i32,
    /// Does the subtractions instead, on a machine that can.
    pub(super) wide: Option<Wide16>,
}

/// The entries of two rows, side by side for each column.
type Zipped = [MaybeUninit<i32>; PANEL];

#[inline(always)]
pub(super) fn vector(lanes: &[i16; 16]) -> __m256i {
    // SAFETY: both types are 32 bytes of plain integers.
    unsafe { transmute(*lanes) }
}

/// Fills as many places of `out` as `a` has, and returns them.
#[target_feature(enable = "avx2")]
#[inline]
fn zip<'a>(a: &[i16], b: &[i16], out: &'a mut Zipped) -> &'a [i32] {
    let length = a.len();
    let b = &b[..a.len()];
    let out = &mut out[..a.len()];
    if length < 8 {
        for position in 0..length {
            out[position].write(i32::from(a[position] as u16) | i32::from(b[position]) << 16);
        }
    } else {
        let mut start = 0;
        while start < length {
            let at = start.min(length - 8);
            // SAFETY: all three slices have `length` items, and `at + 8 <= length`.
            unsafe {
                let a = _mm_loadu_si128(a.as_ptr().add(at).cast());
                let b = _mm_loadu_si128(b.as_ptr().add(at).cast());
                _mm_storeu_si128(out.as_mut_ptr().add(at).cast(), _mm_unpacklo_epi16(a, b));
                _mm_storeu_si128(out.as_mut_ptr().add(at + 4).cast(), _mm_unpackhi_epi16(a, b));
            }
            start += 8;
        }
    }
    // SAFETY: all of this part was just written.
    unsafe { std::slice::from_raw_parts(out.as_ptr().cast(), length) }
}

/// The first `K` pairs of rows, each for `length` places from `back` before its end. A last single row pairs with itself.
#[target_feature(enable = "avx2")]
#[inline]
pub(super) fn zip_pairs<'a, const K: usize>(
    rows: &[&[i16]],
    back: usize,
    length: usize,
    room: &'a mut [Zipped; K],
) -> [&'a [i32]; K] {
    let entries = |k: usize| &rows[k][rows[k].len() - back..][..length];
    let mut zipped: [&[i32]; K] = [&[]; K];
    for (k, room) in room.iter_mut().enumerate() {
        zipped[k] = zip(entries(2 * k), entries((2 * k + 1).min(rows.len() - 1)), room);
    }
    zipped
}

impl Avx16 {
    pub fn new(scalar: Small<i16>) -> Option<Self> {
        let p = scalar.p as i32;
        let step = if p < 1 << 15 { p * p } else { p * (p / 4 + 1) };
        has_vectors().then(|| Avx16 { scalar, step, wide: Wide16::new(scalar.p) })
    }

    #[target_feature(enable = "avx2")]
    fn load_all(slabs: &mut [Slab<Self>], values: &[[i16; 16]]) {
        for (place, values) in values.chunks_exact(slabs.len()).enumerate() {
            for (slab, lanes) in slabs.iter_mut().zip(values) {
                let signs = _mm256_srai_epi16(vector(lanes), 15);
                let lanes = vector(lanes);
                slab[place] = Sums(_mm256_unpacklo_epi16(lanes, signs), _mm256_unpackhi_epi16(lanes, signs));
            }
        }
    }

    #[target_feature(enable = "avx2")]
    fn settle_all(&self, slabs: &mut [Slab<Self>], first: usize, values: &mut [[i16; 16]]) -> bool {
        let modulus = self.scalar.p as i32;
        let [zero, p, top, bottom] = [0, modulus, modulus / 2, -((modulus - 1) / 2)].map(|x| _mm256_set1_epi32(x));
        let reciprocal = _mm256_set1_ps(1.0 / modulus as f32);
        // The quotient is at most 2^15, so single precision finds it to within 1.
        let residue = |x| {
            let quotient = _mm256_cvtps_epi32(_mm256_mul_ps(_mm256_cvtepi32_ps(x), reciprocal));
            let x = _mm256_sub_epi32(x, _mm256_mullo_epi32(quotient, p));
            let x = _mm256_sub_epi32(x, _mm256_and_si256(_mm256_cmpgt_epi32(x, top), p));
            _mm256_add_epi32(x, _mm256_and_si256(_mm256_cmpgt_epi32(bottom, x), p))
        };
        let mut any = zero;
        let mut values = values.iter_mut();
        let mut place = first;
        while values.len() > 0 {
            for (slab, lanes) in slabs.iter_mut().zip(&mut values) {
                let Sums(low, high) = std::mem::replace(&mut slab[place], Sums(zero, zero));
                let x = _mm256_packs_epi32(residue(low), residue(high));
                any = _mm256_or_si256(any, x);
                // SAFETY: both types are 32 bytes of plain integers.
                *lanes = unsafe { transmute::<__m256i, [i16; 16]>(x) };
            }
            place += 1;
        }
        _mm256_testz_si256(any, any) == 0
    }

    /// `K` pairs of rows, at most four, with their multipliers in registers. The last pair may be a single row.
    #[target_feature(enable = "avx2")]
    #[inline]
    fn subtract_pairs<const K: usize, const LARGE: bool>(
        &self,
        slabs: &mut [Slab<Self>],
        columns: &[u32],
        back: usize,
        rows: &[&[i16]],
        multipliers: &[[i16; 16]],
    ) {
        let step = _mm256_set1_epi32(self.step);
        let zero = _mm256_setzero_si256();
        let count = slabs.len();
        let recenter = |x| _mm256_sub_epi32(x, _mm256_sign_epi32(step, x));
        let mut room = [const { [MaybeUninit::uninit(); PANEL] }; K];
        let zipped = zip_pairs(rows, back, columns.len(), &mut room);
        for (index, slab) in slabs.iter_mut().enumerate() {
            let mut lows = [zero; K];
            let mut highs = [zero; K];
            for k in 0..K {
                let first = vector(&multipliers[2 * k * count + index]);
                let second =
                    if 2 * k + 1 < rows.len() { vector(&multipliers[(2 * k + 1) * count + index]) } else { zero };
                lows[k] = _mm256_unpacklo_epi16(first, second);
                highs[k] = _mm256_unpackhi_epi16(first, second);
            }
            for (position, &column) in columns.iter().enumerate() {
                let sums = &mut slab[column as usize % PANEL];
                let Sums(mut low, mut high) = *sums;
                for k in 0..K {
                    // SAFETY: `zip_pairs` gave one place for each column.
                    let pair = _mm256_set1_epi32(unsafe { *zipped[k].get_unchecked(position) });
                    let a = _mm256_madd_epi16(pair, lows[k]);
                    let b = _mm256_madd_epi16(pair, highs[k]);
                    let (a, b) = if LARGE { (recenter(a), recenter(b)) } else { (a, b) };
                    low = _mm256_sub_epi32(low, a);
                    high = _mm256_sub_epi32(high, b);
                    if LARGE || k % 2 == 1 || k + 1 == K {
                        low = recenter(low);
                        high = recenter(high);
                    }
                }
                *sums = Sums(low, high);
            }
        }
    }

    #[target_feature(enable = "avx2")]
    fn subtract_all<const LARGE: bool>(
        &self,
        slabs: &mut [Slab<Self>],
        columns: &[u32],
        back: usize,
        mut rows: &[&[i16]],
        mut multipliers: &[[i16; 16]],
    ) {
        while rows.len() >= 8 {
            for row in rows[8..].iter().take(8) {
                prefetch(row, row.len() - back);
            }
            self.subtract_pairs::<4, LARGE>(slabs, columns, back, &rows[..8], multipliers);
            rows = &rows[8..];
            multipliers = &multipliers[8 * slabs.len()..];
        }
        match rows.len().div_ceil(2) {
            1 => self.subtract_pairs::<1, LARGE>(slabs, columns, back, rows, multipliers),
            2 => self.subtract_pairs::<2, LARGE>(slabs, columns, back, rows, multipliers),
            3 => self.subtract_pairs::<3, LARGE>(slabs, columns, back, rows, multipliers),
            4 => self.subtract_pairs::<4, LARGE>(slabs, columns, back, rows, multipliers),
            _ => {}
        }
    }
}

impl Kernel for Avx16 {
    type Scalar = Small<i16>;
    type Lanes = [i16; 16];
    type Sums = Sums;
    const WIDTH: usize = 16;

    fn scalar(&self) -> &Small<i16> {
        &self.scalar
    }

    #[inline]
    fn work(&self, products: usize) -> usize {
        work_of([products, Self::WIDTH]) / RATE
    }

    fn zero_sums(&self) -> Sums {
        Sums(vector(&[0; 16]), vector(&[0; 16]))
    }

    fn load(&self, slabs: &mut [Slab<Self>], values: &[[i16; 16]]) {
        // SAFETY: `new` found AVX2.
        unsafe { Self::load_all(slabs, values) }
    }

    fn settle(&self, slabs: &mut [Slab<Self>], first: usize, values: &mut [[i16; 16]]) -> bool {
        // SAFETY: `new` found AVX2.
        unsafe { self.settle_all(slabs, first, values) }
    }

    fn subtract(
        &self,
        slabs: &mut [Slab<Self>],
        columns: &[u32],
        back: usize,
        rows: &[&[i16]],
        multipliers: &[[i16; 16]],
    ) {
        if let Some(wide) = &self.wide {
            return wide.subtract(slabs, columns, back, rows, multipliers);
        }
        // SAFETY: `new` found AVX2.
        unsafe {
            if self.scalar.p < 1 << 15 {
                self.subtract_all::<false>(slabs, columns, back, rows, multipliers)
            } else {
                self.subtract_all::<true>(slabs, columns, back, rows, multipliers)
            }
        }
    }
}
