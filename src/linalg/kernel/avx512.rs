//! AVX-512 for the subtractions of the 16-bit and 31-bit kernels, whose vectors of sums then fill one register each.
//!
//! A sum is kept small by a *fold*: its top bits pick, from a table in a register, the nearest multiple of p to take
//! away. Valgrind cannot run these instructions, so every index here is checked.

use std::arch::x86_64::*;
use std::mem::{MaybeUninit, transmute};

use super::avx16::{self, Avx16, zip_pairs};
use super::avx31::{self, Avx31};
use super::{PANEL, Slab};
use crate::base::machine::{allowed, prefetch};

/// The first processors with AVX-512 slow their clocks for it. They lack VBMI2.
pub(super) fn available() -> bool {
    allowed(512)
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vnni")
        && is_x86_feature_detected!("avx512vbmi2")
}

/// For each value of the `log N` bits from bit `shift` up, read with a sign, the multiple of `p` nearest to the middle
/// of the sums that have it.
fn multiples<const N: usize>(p: i64, shift: u32) -> [i64; N] {
    std::array::from_fn(|index| {
        let top = if index < N / 2 { index as i64 } else { index as i64 - N as i64 };
        (((2 * top + 1) << (shift - 1)) + p / 2).div_euclid(p) * p
    })
}

/// Calls `$block::<K, N>` on each run of `N` slabs. The registers hold the multipliers of four if `K` is at most `$most`.
macro_rules! blocks {
    ($self:ident.$block:ident::<$k:ident>($slabs:ident, $most:expr, $($argument:expr),*)) => {{
        let count = $slabs.len();
        let mut first = 0;
        while first < count {
            let rest = &mut $slabs[first..];
            first += match rest.len() {
                1 => $self.$block::<$k, 1>(rest, (first, count), $($argument),*),
                3 => $self.$block::<$k, 3>(rest, (first, count), $($argument),*),
                4.. if $k <= $most => $self.$block::<$k, 4>(rest, (first, count), $($argument),*),
                _ => $self.$block::<$k, 2>(rest, (first, count), $($argument),*),
            };
        }
    }};
}

/// For odd primes below 2^31. A fold leaves at most 2^60 + p/2, and seven balanced products then stay below 2^63.
#[derive(Clone, Copy)]
pub(super) struct Wide31([i64; 8]);

impl Wide31 {
    pub fn new(p: i64) -> Option<Self> {
        available().then(|| Wide31(multiples(p, 61)))
    }

    /// `K` rows on the first `N` slabs, which are those from `first` on of `count`. Returns `N`.
    #[target_feature(enable = "avx512f")]
    #[inline]
    fn block<const K: usize, const N: usize>(
        &self,
        slabs: &mut [Slab<Avx31>],
        (first, count): (usize, usize),
        columns: &[u32],
        entries: &[&[i32]; K],
        multipliers: &[[i32; 8]],
    ) -> usize {
        // SAFETY: both types are 64 bytes of plain integers.
        let table: __m512i = unsafe { transmute(self.0) };
        let slabs = &mut slabs[..N];
        let even_then_odd = _mm512_setr_epi64(0, 0, 0, 0, 32, 32, 32, 32);
        let mut factors = [[table; N]; K];
        let mut rows = *entries;
        for k in 0..K {
            rows[k] = &rows[k][..columns.len()];
            for (factor, lanes) in factors[k].iter_mut().zip(&multipliers[k * count + first..][..N]) {
                *factor = _mm512_srlv_epi64(_mm512_broadcast_i64x4(avx31::vector(lanes)), even_then_odd);
            }
        }
        for position in 0..columns.len() {
            let place = columns[position] as usize % PANEL;
            for n in 0..N {
                // SAFETY: here and below, both types are 64 bytes of plain integers.
                let mut sums: __m512i = unsafe { transmute(slabs[n][place]) };
                // A fold before the products overlaps with them.
                sums = _mm512_sub_epi64(sums, _mm512_permutexvar_epi64(_mm512_srli_epi64(sums, 61), table));
                for k in 0..K {
                    let entry = _mm512_set1_epi32(rows[k][position]);
                    sums = _mm512_sub_epi64(sums, _mm512_mul_epi32(entry, factors[k][n]));
                }
                slabs[n][place] = unsafe { transmute::<__m512i, avx31::Sums>(sums) };
            }
        }
        N
    }

    #[target_feature(enable = "avx512f")]
    #[inline]
    fn rows<const K: usize>(
        &self,
        slabs: &mut [Slab<Avx31>],
        columns: &[u32],
        back: usize,
        rows: &[&[i32]],
        multipliers: &[[i32; 8]],
    ) {
        let mut entries: [&[i32]; K] = [&[]; K];
        for k in 0..K {
            entries[k] = &rows[k][rows[k].len() - back..];
        }
        blocks!(self.block::<K>(slabs, 5, columns, &entries, multipliers));
    }

    #[target_feature(enable = "avx512f")]
    fn subtract_all(
        &self,
        slabs: &mut [Slab<Avx31>],
        columns: &[u32],
        back: usize,
        mut rows: &[&[i32]],
        mut multipliers: &[[i32; 8]],
    ) {
        while rows.len() >= 7 {
            for row in rows[7..].iter().take(7) {
                (0..3).for_each(|line| {
                    prefetch(row, row.len() - back + (16 * line).min(columns.len().saturating_sub(1)))
                });
            }
            self.rows::<7>(slabs, columns, back, rows, multipliers);
            rows = &rows[7..];
            multipliers = &multipliers[7 * slabs.len()..];
        }
        match rows.len() {
            1 => self.rows::<1>(slabs, columns, back, rows, multipliers),
            2 => self.rows::<2>(slabs, columns, back, rows, multipliers),
            3 => self.rows::<3>(slabs, columns, back, rows, multipliers),
            4 => self.rows::<4>(slabs, columns, back, rows, multipliers),
            5 => self.rows::<5>(slabs, columns, back, rows, multipliers),
            6 => self.rows::<6>(slabs, columns, back, rows, multipliers),
            _ => {}
        }
    }

    /// As [`Kernel::subtract`](super::Kernel::subtract).
    pub fn subtract(&self, slabs: &mut [Slab<Avx31>], columns: &[u32], back: usize, rows: &[&[i32]], by: &[[i32; 8]]) {
        // SAFETY: `new` found AVX-512.
        unsafe { self.subtract_all(slabs, columns, back, rows, by) }
    }
}

/// For primes below 2^b, where b is at most 15. A fold leaves at most 2^(2b−3) + p/2, and six balanced products then
/// stay below 2^(2b+1), which the table covers.
#[derive(Clone, Copy)]
pub(super) struct Wide16 {
    table: [i32; 16],
    shift: u32,
}

impl Wide16 {
    pub fn new(p: i64) -> Option<Self> {
        let shift = 2 * p.ilog2();
        (available() && p < 1 << 15).then(|| Wide16 { table: multiples(p, shift).map(|x| x as i32), shift })
    }

    /// As [`Wide31::block`], for `K` pairs of rows. The last pair may be a single row.
    #[target_feature(enable = "avx512bw,avx512vnni")]
    #[inline]
    fn block<const K: usize, const N: usize>(
        &self,
        slabs: &mut [Slab<Avx16>],
        (first, count): (usize, usize),
        columns: &[u32],
        entries: &[&[i32]; K],
        multipliers: &[[i16; 16]],
    ) -> usize {
        // SAFETY: both types are 64 bytes of plain integers.
        let table: __m512i = unsafe { transmute(self.table) };
        let slabs = &mut slabs[..N];
        let shift = _mm512_set1_epi32(self.shift as i32);
        let zero = _mm256_setzero_si256();
        let mut factors = [[table; N]; K];
        let mut pairs = *entries;
        for k in 0..K {
            pairs[k] = &pairs[k][..columns.len()];
            for (n, factor) in factors[k].iter_mut().enumerate() {
                let at = 2 * k * count + first + n;
                let a = avx16::vector(&multipliers[at]);
                let b = multipliers.get(at + count).map_or(zero, avx16::vector);
                let low = _mm512_castsi256_si512(_mm256_unpacklo_epi16(a, b));
                *factor =
                    _mm512_sub_epi16(_mm512_setzero_si512(), _mm512_inserti64x4(low, _mm256_unpackhi_epi16(a, b), 1));
            }
        }
        for position in 0..columns.len() {
            let place = columns[position] as usize % PANEL;
            for n in 0..N {
                // SAFETY: here and below, both types are 64 bytes of plain integers.
                let mut sums: __m512i = unsafe { transmute(slabs[n][place]) };
                for k in 0..K {
                    sums = _mm512_dpwssd_epi32(sums, _mm512_set1_epi32(pairs[k][position]), factors[k][n]);
                    if k % 3 == 2 || k + 1 == K {
                        sums = _mm512_sub_epi32(sums, _mm512_permutexvar_epi32(_mm512_srav_epi32(sums, shift), table));
                    }
                }
                slabs[n][place] = unsafe { transmute::<__m512i, avx16::Sums>(sums) };
            }
        }
        N
    }

    #[target_feature(enable = "avx512bw,avx512vnni")]
    #[inline]
    fn pairs<const K: usize>(
        &self,
        slabs: &mut [Slab<Avx16>],
        columns: &[u32],
        back: usize,
        rows: &[&[i16]],
        multipliers: &[[i16; 16]],
    ) {
        let mut room = [const { [MaybeUninit::uninit(); PANEL] }; K];
        let zipped = zip_pairs(rows, back, columns.len(), &mut room);
        blocks!(self.block::<K>(slabs, 6, columns, &zipped, multipliers));
    }

    #[target_feature(enable = "avx512bw,avx512vnni")]
    fn subtract_all(
        &self,
        slabs: &mut [Slab<Avx16>],
        columns: &[u32],
        back: usize,
        mut rows: &[&[i16]],
        multipliers: &[[i16; 16]],
    ) {
        let mut multipliers = &multipliers[..rows.len() * slabs.len()];
        while rows.len() > 12 {
            for row in rows[12..].iter().take(12) {
                (0..2).for_each(|line| prefetch(row, row.len() - back + 32 * line));
            }
            self.pairs::<6>(slabs, columns, back, rows, multipliers);
            rows = &rows[12..];
            multipliers = &multipliers[12 * slabs.len()..];
        }
        match rows.len().div_ceil(2) {
            1 => self.pairs::<1>(slabs, columns, back, rows, multipliers),
            2 => self.pairs::<2>(slabs, columns, back, rows, multipliers),
            3 => self.pairs::<3>(slabs, columns, back, rows, multipliers),
            4 => self.pairs::<4>(slabs, columns, back, rows, multipliers),
            5 => self.pairs::<5>(slabs, columns, back, rows, multipliers),
            6 => self.pairs::<6>(slabs, columns, back, rows, multipliers),
            _ => {}
        }
    }

    /// As [`Kernel::subtract`](super::Kernel::subtract).
    pub fn subtract(&self, slabs: &mut [Slab<Avx16>], columns: &[u32], back: usize, rows: &[&[i16]], by: &[[i16; 16]]) {
        // SAFETY: `new` found AVX-512.
        unsafe { self.subtract_all(slabs, columns, back, rows, by) }
    }
}
