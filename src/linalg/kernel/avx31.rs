//! AVX2 for odd primes below 2^31: eight lanes of 64-bit sums, which fill one cache line.
//!
//! Sums stay in `-p²..=p²`. Four balanced products move one by at most p², and a step of p² brings it back.
//! Where [`Wide31`] subtracts instead, its own bounds hold.

use crate::base::control::work_of;
use std::arch::x86_64::*;
use std::mem::{MaybeUninit, transmute};

use super::avx512::Wide31;
use super::prime_lanes::Constants;
use super::{Kernel, PANEL, Slab};
use crate::base::machine::prefetch;
use crate::linalg::scalar::Small;

/// The multiply-adds that this kernel does in a nanosecond, roughly. It turns them into counted work.
const RATE: usize = 9;

/// The even lanes, then the odd ones.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Sums(__m256i, __m256i);

#[inline(always)]
pub(super) fn vector(lanes: &[i32; 8]) -> __m256i {
    // SAFETY: both types are 32 bytes of plain integers.
    unsafe { transmute(*lanes) }
}

/// The multipliers of the even lanes and of the odd ones, where `vpmuldq` reads them.
#[target_feature(enable = "avx2")]
#[inline]
fn spread(lanes: &[i32; 8]) -> Sums {
    Sums(vector(lanes), _mm256_shuffle_epi32(vector(lanes), 0xf5))
}

#[target_feature(enable = "avx2")]
#[inline]
fn product(a: Sums, b: Sums) -> Sums {
    Sums(_mm256_mul_epi32(a.0, b.0), _mm256_mul_epi32(a.1, b.1))
}

/// Adds `up` to a negative sum and `down` to any other.
#[target_feature(enable = "avx2")]
#[inline]
fn recenter(x: __m256i, up: __m256i, down: __m256i) -> __m256i {
    let step = _mm256_blendv_pd(_mm256_castsi256_pd(down), _mm256_castsi256_pd(up), _mm256_castsi256_pd(x));
    _mm256_add_epi64(x, _mm256_castpd_si256(step))
}

/// An odd prime for each lane.
#[derive(Clone, Copy)]
pub(super) struct Moduli(Constants);

impl Moduli {
    pub fn new(scalars: &[Small<i32>; 8]) -> Option<Self> {
        Constants::new(scalars).map(Moduli)
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    pub fn load(lanes: &[i32; 8]) -> Sums {
        product(spread(lanes), spread(&[1; 8]))
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    pub fn settle(&self, sums: &mut Sums) -> [i32; 8] {
        let zero = _mm256_setzero_si256();
        let p = vector(&self.0.p);
        // Leaves results of magnitude below p in the upper halves of the 64-bit lanes.
        let reduce = |x: Sums| {
            let multiple = product(product(x, spread(&self.0.inverse)), spread(&self.0.p));
            Sums(_mm256_sub_epi64(x.0, multiple.0), _mm256_sub_epi64(x.1, multiple.1))
        };
        let once = reduce(std::mem::replace(sums, Sums(zero, zero)));
        let twice = reduce(product(
            Sums(_mm256_srli_epi64(once.0, 32), _mm256_srli_epi64(once.1, 32)),
            spread(&self.0.restore),
        ));
        let x = _mm256_blend_epi32(_mm256_srli_epi64(twice.0, 32), twice.1, 0xaa);
        let top = _mm256_srli_epi32(p, 1);
        let x = _mm256_sub_epi32(x, _mm256_and_si256(_mm256_cmpgt_epi32(x, top), p));
        let x = _mm256_add_epi32(x, _mm256_and_si256(_mm256_cmpgt_epi32(_mm256_sub_epi32(zero, top), x), p));
        // SAFETY: both types are 32 bytes of plain integers.
        unsafe { transmute(x) }
    }

    /// Subtracts a multiple of a row whose entries differ from lane to lane.
    #[target_feature(enable = "avx2")]
    pub fn sub_row(&self, sums: &mut [Sums], multiplier: &[i32; 8], columns: &[u32], entries: &[[i32; 8]]) {
        let multiplier = spread(multiplier);
        let up = product(spread(&self.0.p), spread(&self.0.p));
        let down = product(spread(&self.0.p), spread(&self.0.p.map(|p| -p)));
        for (&column, entry) in columns.iter().zip(entries) {
            let sums = &mut sums[column as usize];
            let part = product(spread(entry), multiplier);
            let even = _mm256_sub_epi64(sums.0, part.0);
            let odd = _mm256_sub_epi64(sums.1, part.1);
            *sums = Sums(recenter(even, up.0, down.0), recenter(odd, up.1, down.1));
        }
    }
}

/// Exists only on a machine with AVX2, which is what makes its methods safe.
pub(in crate::linalg) struct Avx31 {
    scalar: Small<i32>,
    moduli: Moduli,
    /// Does the subtractions instead, on a machine that can.
    pub(super) wide: Option<Wide31>,
    /// The greatest multiple of p below 2^62, which brings the sums that `wide` leaves back below 2^62.
    step: i64,
}

impl Avx31 {
    pub fn new(scalar: Small<i32>) -> Option<Self> {
        Some(Avx31 {
            scalar,
            moduli: Moduli::new(&[scalar; 8])?,
            wide: Wide31::new(scalar.p),
            step: (1 << 62) / scalar.p * scalar.p,
        })
    }

    #[target_feature(enable = "avx2")]
    fn load_all(slabs: &mut [Slab<Self>], values: &[[i32; 8]]) {
        for (place, values) in values.chunks_exact(slabs.len()).enumerate() {
            for (slab, lanes) in slabs.iter_mut().zip(values) {
                slab[place] = Moduli::load(lanes);
            }
        }
    }

    #[target_feature(enable = "avx2")]
    fn settle_all(&self, slabs: &mut [Slab<Self>], first: usize, values: &mut [[i32; 8]]) -> bool {
        let moduli = self.moduli;
        let mut any = _mm256_setzero_si256();
        let mut values = values.iter_mut();
        let mut place = first;
        let [up, down] = [self.step, -self.step].map(|step| _mm256_set1_epi64x(step));
        while values.len() > 0 {
            for (slab, lanes) in slabs.iter_mut().zip(&mut values) {
                if self.wide.is_some() {
                    slab[place] = Sums(recenter(slab[place].0, up, down), recenter(slab[place].1, up, down));
                }
                *lanes = moduli.settle(&mut slab[place]);
                any = _mm256_or_si256(any, vector(lanes));
            }
            place += 1;
        }
        _mm256_testz_si256(any, any) == 0
    }

    /// The first `K` rows on `N` slabs from the `first` on, with at most four vectors of multipliers, in registers.
    #[target_feature(enable = "avx2")]
    #[inline]
    fn subtract_block<const K: usize, const N: usize>(
        &self,
        (slabs, first): (&mut [Slab<Self>], usize),
        offsets: &Offsets,
        entries: &[&[i32]; K],
        multipliers: &[[i32; 8]],
    ) {
        let square = self.scalar.p * self.scalar.p;
        let count = slabs.len();
        let zero = _mm256_setzero_si256();
        let up = _mm256_set1_epi64x(square);
        let down = _mm256_set1_epi64x(-square);
        // With the multipliers negated, the sums come into their additions straight from memory.
        let slabs = slabs[first..first + N].as_mut_ptr();
        let mut factors = [[Sums(zero, zero); K]; N];
        for (index, factors) in factors.iter_mut().enumerate() {
            for (k, factor) in factors.iter_mut().enumerate() {
                let negated = _mm256_sub_epi32(zero, vector(&multipliers[k * count + first + index]));
                *factor = Sums(negated, _mm256_shuffle_epi32(negated, 0xf5));
            }
        }
        assert!(entries.iter().all(|entries| entries.len() == offsets.0.len()));
        let step = |position: usize| {
            // SAFETY: `position` is below the common length of `offsets` and `entries`.
            let (offset, entries) = unsafe {
                (*offsets.0.get_unchecked(position), entries.map(|row| _mm256_set1_epi32(*row.get_unchecked(position))))
            };
            for (index, factors) in factors.iter().enumerate() {
                // SAFETY: there are `N` slabs, and an offset is that of a place within one.
                let sums = unsafe { &mut *slabs.add(index).cast::<Sums>().byte_add(offset as usize) };
                let Sums(mut even, mut odd) = *sums;
                for (&entry, factor) in entries.iter().zip(factors) {
                    even = _mm256_add_epi64(even, _mm256_mul_epi32(entry, factor.0));
                    odd = _mm256_add_epi64(odd, _mm256_mul_epi32(entry, factor.1));
                }
                *sums = Sums(recenter(even, up, down), recenter(odd, up, down));
            }
        };
        for pair in 0..offsets.0.len() / 2 {
            step(2 * pair);
            step(2 * pair + 1);
        }
        if offsets.0.len() % 2 == 1 {
            step(offsets.0.len() - 1);
        }
    }

    /// The first `K` rows, on `N` slabs at a time.
    #[target_feature(enable = "avx2")]
    #[inline]
    fn subtract_rows<const K: usize, const N: usize>(
        &self,
        slabs: &mut [Slab<Self>],
        offsets: &Offsets,
        back: usize,
        rows: &[&[i32]],
        multipliers: &[[i32; 8]],
    ) {
        let mut entries: [&[i32]; K] = [&[]; K];
        for k in 0..K {
            entries[k] = &rows[k][rows[k].len() - back..][..offsets.0.len()];
        }
        for block in 0..slabs.len() / N {
            self.subtract_block::<K, N>((slabs, block * N), offsets, &entries, multipliers);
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
        let mut room = [MaybeUninit::uninit(); PANEL];
        let offsets = &Offsets::new(columns, &mut room);
        while rows.len() >= 4 {
            for row in rows[4..].iter().take(4) {
                (0..3).for_each(|line| prefetch(row, row.len() - back + 16 * line));
            }
            self.subtract_rows::<4, 1>(slabs, offsets, back, rows, multipliers);
            rows = &rows[4..];
            multipliers = &multipliers[4 * slabs.len()..];
        }
        match (rows.len(), slabs.len()) {
            (1, 4) => self.subtract_rows::<1, 4>(slabs, offsets, back, rows, multipliers),
            (1, 3) => self.subtract_rows::<1, 3>(slabs, offsets, back, rows, multipliers),
            (1, 2) => self.subtract_rows::<1, 2>(slabs, offsets, back, rows, multipliers),
            (1, _) => self.subtract_rows::<1, 1>(slabs, offsets, back, rows, multipliers),
            (2, 2 | 4) => self.subtract_rows::<2, 2>(slabs, offsets, back, rows, multipliers),
            (2, _) => self.subtract_rows::<2, 1>(slabs, offsets, back, rows, multipliers),
            (3, _) => self.subtract_rows::<3, 1>(slabs, offsets, back, rows, multipliers),
            _ => {}
        }
    }
}

/// Where some columns are in a slab, in bytes.
struct Offsets<'a>(&'a [u32]);

impl<'a> Offsets<'a> {
    #[inline(always)]
    fn new(columns: &[u32], room: &'a mut [MaybeUninit<u32>; PANEL]) -> Self {
        let room = &mut room[..columns.len()];
        for (offset, column) in room.iter_mut().zip(columns) {
            offset.write(column % PANEL as u32 * size_of::<Sums>() as u32);
        }
        // SAFETY: all of this part was just written.
        Offsets(unsafe { std::slice::from_raw_parts(room.as_ptr().cast(), room.len()) })
    }
}

impl Kernel for Avx31 {
    type Scalar = Small<i32>;
    type Lanes = [i32; 8];
    type Sums = Sums;
    const WIDTH: usize = 8;

    fn scalar(&self) -> &Small<i32> {
        &self.scalar
    }

    #[inline]
    fn work(&self, products: usize) -> usize {
        work_of([products, Self::WIDTH]) / RATE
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
        match &self.wide {
            Some(wide) => wide.subtract(slabs, columns, back, rows, multipliers),
            // SAFETY: `new` found AVX2.
            None => unsafe { self.subtract_all(slabs, columns, back, rows, multipliers) },
        }
    }
}
