//! GF(2^k) up to k = 8: thirty-two lanes of bytes.
//!
//! A product is linear in each factor's bits. So a coefficient times a byte is the sum of two entries from tables of 16,
//! one for each nibble, and a shuffle looks up a whole vector of those at once.

use super::{Kernel, PANEL, Slab};
use crate::base::control::work_of;
use crate::base::machine::has_vectors;
use crate::linalg::scalar::{Arithmetic, Bytes};

/// The products that this kernel does in a nanosecond, roughly. It turns them into counted work.
const RATE: usize = 40;
/// The rows that share a pass over the sums. Their multipliers fill half of the registers.
const ROWS_AT_ONCE: usize = 4;

type Lanes = [u8; 32];
/// A row's entries, and its multipliers.
type Weighted<'a> = (&'a [u8], &'a Lanes);

pub(in crate::linalg) struct Nibbles {
    scalar: Bytes,
    has_vectors: bool,
}

impl Nibbles {
    pub fn new(scalar: Bytes) -> Self {
        Nibbles { scalar, has_vectors: has_vectors() }
    }

    #[inline]
    fn subtract_rows<const K: usize>(&self, slab: &mut Slab<Self>, columns: &[u32], rows: [Weighted; K]) {
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        if self.has_vectors {
            // SAFETY: `new` found vectors.
            return unsafe { self.shuffle_rows(slab, columns, rows) };
        }
        for (row, multipliers) in rows {
            for (&column, coefficient) in columns.iter().zip(row) {
                for (sum, multiplier) in slab[column as usize % PANEL].iter_mut().zip(multipliers) {
                    self.scalar.sub_product(sum, coefficient, multiplier);
                }
            }
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn shuffle_rows<const K: usize>(&self, slab: &mut Slab<Self>, columns: &[u32], rows: [Weighted; K]) {
        use std::arch::x86_64::*;
        use std::mem::transmute;

        let tables = &self.scalar.0.nibbles;
        let mask = _mm256_set1_epi8(15);
        let mut halves = [[mask; 2]; K];
        let mut entries: [&[u8]; K] = [&[]; K];
        for k in 0..K {
            // SAFETY: here and below, both types are plain bytes of one size.
            let multipliers = unsafe { transmute::<Lanes, __m256i>(*rows[k].1) };
            halves[k] =
                [_mm256_and_si256(multipliers, mask), _mm256_and_si256(_mm256_srli_epi16(multipliers, 4), mask)];
            entries[k] = &rows[k].0[..columns.len()];
        }
        for (position, &column) in columns.iter().enumerate() {
            let place = &mut slab[column as usize % PANEL];
            let mut sum = unsafe { transmute::<Lanes, __m256i>(*place) };
            for k in 0..K {
                for (table, nibbles) in tables[usize::from(entries[k][position])].iter().zip(halves[k]) {
                    let table = _mm256_broadcastsi128_si256(unsafe { transmute::<[u8; 16], __m128i>(*table) });
                    sum = _mm256_xor_si256(sum, _mm256_shuffle_epi8(table, nibbles));
                }
            }
            *place = unsafe { transmute::<__m256i, Lanes>(sum) };
        }
    }

    #[cfg(target_arch = "aarch64")]
    #[target_feature(enable = "neon")]
    fn shuffle_rows<const K: usize>(&self, slab: &mut Slab<Self>, columns: &[u32], rows: [Weighted; K]) {
        use std::arch::aarch64::*;
        use std::mem::transmute;

        // SAFETY: here and below, both types are plain bytes of one size.
        let vectors = |lanes: &Lanes| unsafe { transmute::<Lanes, [uint8x16_t; 2]>(*lanes) };
        let nibbles = rows.map(|row| vectors(row.1).map(|x| [vandq_u8(x, vdupq_n_u8(15)), vshrq_n_u8::<4>(x)]));
        let entries = rows.map(|row| &row.0[..columns.len()]);
        for (position, &column) in columns.iter().enumerate() {
            let place = &mut slab[column as usize % PANEL];
            let mut sums = vectors(place);
            for k in 0..K {
                let tables = self.scalar.0.nibbles[usize::from(entries[k][position])];
                let tables = unsafe { transmute::<[[u8; 16]; 2], [uint8x16_t; 2]>(tables) };
                for (sum, [low, high]) in sums.iter_mut().zip(nibbles[k]) {
                    *sum = veorq_u8(*sum, veorq_u8(vqtbl1q_u8(tables[0], low), vqtbl1q_u8(tables[1], high)));
                }
            }
            *place = unsafe { transmute::<[uint8x16_t; 2], Lanes>(sums) };
        }
    }
}

impl Kernel for Nibbles {
    type Scalar = Bytes;
    type Lanes = Lanes;
    type Sums = Lanes;
    const WIDTH: usize = size_of::<Lanes>();

    fn scalar(&self) -> &Bytes {
        &self.scalar
    }

    fn zero_sums(&self) -> Lanes {
        [0; _]
    }

    fn load(&self, slabs: &mut [Slab<Self>], values: &[Lanes]) {
        for (place, values) in values.chunks_exact(slabs.len()).enumerate() {
            for (slab, lanes) in slabs.iter_mut().zip(values) {
                slab[place] = *lanes;
            }
        }
    }

    fn settle(&self, slabs: &mut [Slab<Self>], first: usize, values: &mut [Lanes]) -> bool {
        for (offset, values) in values.chunks_exact_mut(slabs.len()).enumerate() {
            for (slab, lanes) in slabs.iter_mut().zip(values) {
                *lanes = std::mem::take(&mut slab[first + offset]);
            }
        }
        values.iter().any(|lanes| *lanes != self.zero_sums())
    }

    fn subtract(&self, slabs: &mut [Slab<Self>], columns: &[u32], back: usize, rows: &[&[u8]], multipliers: &[Lanes]) {
        let count = slabs.len();
        let grouped = rows.len() / ROWS_AT_ONCE * ROWS_AT_ONCE;
        for (index, slab) in slabs.iter_mut().enumerate() {
            let row = |k: usize| (&rows[k][rows[k].len() - back..], &multipliers[k * count + index]);
            for first in (0..grouped).step_by(ROWS_AT_ONCE) {
                self.subtract_rows::<ROWS_AT_ONCE>(slab, columns, std::array::from_fn(|k| row(first + k)));
            }
            for k in grouped..rows.len() {
                self.subtract_rows(slab, columns, [row(k)]);
            }
        }
    }

    #[inline]
    fn work(&self, products: usize) -> usize {
        work_of([products, Self::WIDTH]) / if self.has_vectors { RATE } else { 1 }
    }
}
