//! AVX2 for primes of several words: four lanes, with numbers cut into `L` limbs of 29 bits.
//!
//! A sum is a plain integer in `2 L` limbs, each in 64 bits. Its carries move up after a few rows, and Montgomery's
//! reduction comes only at the end. The twin is the portable kernel on [`Montgomery`].

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Kernel, PANEL, Slab};
use crate::base::arith::{Columns, Montgomery};
use crate::base::machine::has_vectors;
use crate::linalg::scalar::Arithmetic;

const BITS: usize = 29;
/// A limb of a sum takes this many products of limbs before it could overflow.
const ROOM: usize = 62;

/// Minus the value, as in [`Columns`].
type Sums<const L: usize> = [[__m256i; L]; 2];

/// Exists only on a machine with AVX2, which is what makes its methods safe.
pub(in crate::linalg) struct Limbs<const N: usize, const L: usize>(Montgomery<N>);

#[inline(always)]
fn cut<const N: usize, const L: usize>(words: &[u64; N]) -> [u32; L] {
    std::array::from_fn(|limb| {
        let word = |index: usize| u128::from(words.get(limb * BITS / 64 + index).copied().unwrap_or(0));
        ((word(1) << 64 | word(0)) >> (limb * BITS % 64)) as u32 & ((1 << BITS) - 1)
    })
}

#[inline(always)]
fn spread<const N: usize, const L: usize>(lanes: &[[u64; N]; 4]) -> [__m256i; L] {
    let limbs: [[u32; L]; 4] = [cut(&lanes[0]), cut(&lanes[1]), cut(&lanes[2]), cut(&lanes[3])];
    // SAFETY: both types are 32 bytes of plain integers.
    std::array::from_fn(|limb| unsafe { transmute::<[u64; 4], __m256i>(limbs.map(|lane| lane[limb].into())) })
}

#[target_feature(enable = "avx2")]
#[inline]
fn add_product<const L: usize>(sums: &mut Sums<L>, entry: &[u32; L], multipliers: &[__m256i; L]) {
    let mut wide = [_mm256_setzero_si256(); L];
    for limb in 0..L {
        wide[limb] = _mm256_set1_epi32(entry[limb] as i32);
    }
    macro_rules! places {
        ($($place:literal)*) => {$(
            if let Some(slot) = sums.as_flattened_mut()[..2 * L - 1].get_mut($place) {
                let mut sum = *slot;
                for i in usize::saturating_sub($place, L - 1)..L.min($place + 1) {
                    sum = _mm256_add_epi64(sum, _mm256_mul_epu32(wide[i], multipliers[$place - i]));
                }
                *slot = sum;
            }
        )*};
    }
    places!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26);
}

#[target_feature(enable = "avx2")]
#[inline]
fn carry<const L: usize>(sums: &mut Sums<L>) {
    let mask = _mm256_set1_epi64x((1 << BITS) - 1);
    let mut up = _mm256_setzero_si256();
    for sum in &mut sums.as_flattened_mut()[..2 * L - 1] {
        let old = *sum;
        *sum = _mm256_add_epi64(_mm256_and_si256(old, mask), up);
        up = _mm256_srli_epi64(old, BITS as i32);
    }
    sums[1][L - 1] = _mm256_add_epi64(sums[1][L - 1], up);
}

impl<const N: usize, const L: usize> Limbs<N, L> {
    pub fn new(ring: &Montgomery<N>) -> Option<Self> {
        (has_vectors() && L == (64 * N).div_ceil(BITS)).then(|| Limbs(ring.clone()))
    }

    #[target_feature(enable = "avx2")]
    fn load_all(&self, slabs: &mut [Slab<Self>], values: &[[[u64; N]; 4]]) {
        let minus_one = cut(&self.0.neg(&self.0.one));
        for (place, values) in values.chunks_exact(slabs.len()).enumerate() {
            for (slab, lanes) in slabs.iter_mut().zip(values) {
                slab[place] = self.zero_sums();
                add_product(&mut slab[place], &minus_one, &spread(lanes));
                carry(&mut slab[place]);
            }
        }
    }

    #[target_feature(enable = "avx2")]
    fn subtract_all(
        &self,
        slabs: &mut [Slab<Self>],
        columns: &[u32],
        back: usize,
        rows: &[&[[u64; N]]],
        multipliers: &[[[u64; N]; 4]],
    ) {
        let count = slabs.len();
        let mut spreads = smallvec::SmallVec::<[[__m256i; L]; 24]>::new();
        let mut entries = [(0, [0; L]); ROOM / 5];
        for (rows, multipliers) in rows.chunks(ROOM / L).zip(multipliers.chunks(ROOM / L * count)) {
            spreads.clear();
            // An iterator's `map` could be compiled apart from this function, and so without its vectors.
            for lanes in multipliers {
                spreads.push(spread(lanes));
            }
            for (position, &column) in columns.iter().enumerate() {
                let mut found = 0;
                for (k, row) in rows.iter().enumerate() {
                    let entry = &row[row.len() - back + position];
                    entries[found] = (k * count, cut(entry));
                    found += usize::from(!self.0.is_zero(entry));
                }
                for (index, slab) in slabs.iter_mut().enumerate().filter(|_| found > 0) {
                    let sums = &mut slab[column as usize % PANEL];
                    for (first, entry) in &entries[..found] {
                        add_product(sums, entry, &spreads[first + index]);
                    }
                    carry(sums);
                }
            }
        }
    }
}

impl<const N: usize, const L: usize> Kernel for Limbs<N, L> {
    type Scalar = Montgomery<N>;
    type Lanes = [[u64; N]; 4];
    type Sums = Sums<L>;
    const WIDTH: usize = 4;

    fn scalar(&self) -> &Montgomery<N> {
        &self.0
    }

    fn zero_sums(&self) -> Sums<L> {
        // SAFETY: both types are 32 bytes of plain integers.
        [[unsafe { transmute::<[u64; 4], __m256i>([0; 4]) }; L]; 2]
    }

    fn load(&self, slabs: &mut [Slab<Self>], values: &[Self::Lanes]) {
        // SAFETY: `new` found AVX2.
        unsafe { self.load_all(slabs, values) }
    }

    fn settle(&self, slabs: &mut [Slab<Self>], first: usize, values: &mut [Self::Lanes]) -> bool {
        for (offset, values) in values.chunks_exact_mut(slabs.len()).enumerate() {
            for (slab, lanes) in slabs.iter_mut().zip(values) {
                let sums = std::mem::replace(&mut slab[first + offset], self.zero_sums());
                // SAFETY: both types are 32 bytes of plain integers.
                let limb = |limb: usize| unsafe { transmute::<__m256i, [u64; 4]>(sums[limb / L][limb % L]) };
                *lanes = std::array::from_fn(|lane| {
                    let mut columns = Columns::ZERO;
                    (0..2 * L).for_each(|place| columns.add_shifted(limb(place)[lane], place * BITS));
                    self.0.settle(&mut columns)
                });
            }
        }
        !values.as_flattened().iter().all(|value| self.0.is_zero(value))
    }

    fn subtract(
        &self,
        slabs: &mut [Slab<Self>],
        columns: &[u32],
        back: usize,
        rows: &[&[[u64; N]]],
        multipliers: &[Self::Lanes],
    ) {
        // SAFETY: `new` found AVX2.
        unsafe { self.subtract_all(slabs, columns, back, rows, multipliers) }
    }
}
