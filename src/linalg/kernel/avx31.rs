//! AVX2 for odd primes below 2^31: eight lanes of 64-bit sums, which fill one cache line.
//!
//! Sums stay in `-p²..=p²`. Four balanced products move one by at most p², and a step of p² brings it back.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Kernel, PANEL, Slab, has_vectors, prefetch};
use crate::linalg::scalar::Small;

/// The even lanes, then the odd ones.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Sums(__m256i, __m256i);

/// Exists only on a machine with AVX2, which is what makes its methods safe.
pub(super) struct Avx31 {
    scalar: Small<i32>,
    /// 1/p modulo 2^32.
    inverse: i32,
    /// 2^64 modulo p, which undoes two Montgomery reductions.
    restore: i32,
}

#[inline(always)]
fn vector(lanes: &[i32; 8]) -> __m256i {
    // SAFETY: both types are 32 bytes of plain integers.
    unsafe { transmute(*lanes) }
}

impl Avx31 {
    pub fn new(scalar: Small<i32>) -> Option<Self> {
        let p = scalar.p as i32;
        let inverse = (0..4).fold(p, |x, _| x.wrapping_mul(2i32.wrapping_sub(p.wrapping_mul(x))));
        let restore = scalar.balance(((1u128 << 64) % p as u128) as i64);
        (has_vectors() && p > 2).then_some(Avx31 { scalar, inverse, restore })
    }

    #[target_feature(enable = "avx2")]
    fn load_all(slabs: &mut [Slab<Self>], values: &[[i32; 8]]) {
        let one = _mm256_set1_epi32(1);
        for (place, values) in values.chunks_exact(slabs.len()).enumerate() {
            for (slab, lanes) in slabs.iter_mut().zip(values) {
                let lanes = vector(lanes);
                slab[place] = Sums(_mm256_mul_epi32(lanes, one), _mm256_mul_epi32(_mm256_srli_epi64(lanes, 32), one));
            }
        }
    }

    #[target_feature(enable = "avx2")]
    fn settle_all(&self, slabs: &mut [Slab<Self>], first: usize, values: &mut [[i32; 8]]) -> bool {
        let [p, inverse, restore] = [self.scalar.p as i32, self.inverse, self.restore].map(|x| _mm256_set1_epi32(x));
        let (zero, top) = (_mm256_setzero_si256(), _mm256_srli_epi32(p, 1));
        let bottom = _mm256_sub_epi32(zero, top);
        // Each leaves its result, of magnitude below p, in the upper half of a 64-bit lane.
        let reduce = |x| _mm256_sub_epi64(x, _mm256_mul_epi32(_mm256_mul_epi32(x, inverse), p));
        let residue = |x| reduce(_mm256_mul_epi32(_mm256_srli_epi64(reduce(x), 32), restore));
        let (mut any, mut values, mut place) = (zero, values.iter_mut(), first);
        while values.len() > 0 {
            for (slab, lanes) in slabs.iter_mut().zip(&mut values) {
                let Sums(even, odd) = std::mem::replace(&mut slab[place], Sums(zero, zero));
                let x = _mm256_blend_epi32(_mm256_srli_epi64(residue(even), 32), residue(odd), 0xaa);
                let x = _mm256_sub_epi32(x, _mm256_and_si256(_mm256_cmpgt_epi32(x, top), p));
                let x = _mm256_add_epi32(x, _mm256_and_si256(_mm256_cmpgt_epi32(bottom, x), p));
                any = _mm256_or_si256(any, x);
                // SAFETY: both types are 32 bytes of plain integers.
                *lanes = unsafe { transmute::<__m256i, [i32; 8]>(x) };
            }
            place += 1;
        }
        _mm256_testz_si256(any, any) == 0
    }

    /// The first `K` rows, at most four, with their multipliers in registers.
    #[target_feature(enable = "avx2")]
    #[inline]
    fn subtract_rows<const K: usize>(
        &self,
        slabs: &mut [Slab<Self>],
        columns: &[u32],
        back: usize,
        rows: &[&[i32]],
        multipliers: &[[i32; 8]],
    ) {
        let square = self.scalar.p * self.scalar.p;
        let (up, down) =
            (_mm256_castsi256_pd(_mm256_set1_epi64x(square)), _mm256_castsi256_pd(_mm256_set1_epi64x(-square)));
        let recenter = |x| _mm256_add_epi64(x, _mm256_castpd_si256(_mm256_blendv_pd(down, up, _mm256_castsi256_pd(x))));
        let count = slabs.len();
        let mut entries: [&[i32]; K] = [&[]; K];
        for k in 0..K {
            entries[k] = &rows[k][rows[k].len() - back..][..columns.len()];
        }
        for (index, slab) in slabs.iter_mut().enumerate() {
            let (mut evens, mut odds) = ([_mm256_setzero_si256(); K], [_mm256_setzero_si256(); K]);
            for k in 0..K {
                evens[k] = vector(&multipliers[k * count + index]);
                odds[k] = _mm256_shuffle_epi32(evens[k], 0xf5);
            }
            for (position, &column) in columns.iter().enumerate() {
                let sums = &mut slab[column as usize % PANEL];
                let Sums(mut even, mut odd) = *sums;
                for k in 0..K {
                    // SAFETY: each of `entries` was cut to the length of `columns`.
                    let entry = broadcast(unsafe { entries[k].get_unchecked(position) });
                    even = _mm256_sub_epi64(even, _mm256_mul_epi32(entry, evens[k]));
                    odd = _mm256_sub_epi64(odd, _mm256_mul_epi32(entry, odds[k]));
                }
                *sums = Sums(recenter(even), recenter(odd));
            }
        }
    }

    #[target_feature(enable = "avx2")]
    fn subtract_all(
        &self,
        slabs: &mut [Slab<Self>],
        columns: &[u32],
        back: usize,
        mut rows: &[&[i32]],
        mut multipliers: &[[i32; 8]],
    ) {
        while rows.len() >= 4 {
            for row in rows[4..].iter().take(4) {
                prefetch(row, row.len() - back);
            }
            self.subtract_rows::<4>(slabs, columns, back, rows, multipliers);
            (rows, multipliers) = (&rows[4..], &multipliers[4 * slabs.len()..]);
        }
        match rows.len() {
            1 => self.subtract_rows::<1>(slabs, columns, back, rows, multipliers),
            2 => self.subtract_rows::<2>(slabs, columns, back, rows, multipliers),
            3 => self.subtract_rows::<3>(slabs, columns, back, rows, multipliers),
            _ => {}
        }
    }
}

#[target_feature(enable = "avx2")]
#[inline]
fn broadcast(entry: &i32) -> __m256i {
    _mm256_set1_epi32(*entry)
}

impl Kernel for Avx31 {
    type Scalar = Small<i32>;
    type Lanes = [i32; 8];
    type Sums = Sums;
    const WIDTH: usize = 8;

    fn scalar(&self) -> &Small<i32> {
        &self.scalar
    }

    fn zero_lanes(&self) -> [i32; 8] {
        [0; 8]
    }

    fn zero_sums(&self) -> Sums {
        Sums(vector(&[0; 8]), vector(&[0; 8]))
    }

    fn load(&self, slabs: &mut [Slab<Self>], values: &[[i32; 8]]) {
        // SAFETY: `new` found AVX2.
        unsafe { Self::load_all(slabs, values) }
    }

    fn settle(&self, slabs: &mut [Slab<Self>], first: usize, values: &mut [[i32; 8]]) -> bool {
        // SAFETY: `new` found AVX2.
        unsafe { self.settle_all(slabs, first, values) }
    }

    fn subtract(
        &self,
        slabs: &mut [Slab<Self>],
        columns: &[u32],
        back: usize,
        rows: &[&[i32]],
        multipliers: &[[i32; 8]],
    ) {
        // SAFETY: `new` found AVX2.
        unsafe { self.subtract_all(slabs, columns, back, rows, multipliers) }
    }
}
