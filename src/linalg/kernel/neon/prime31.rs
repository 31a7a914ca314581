//! Odd primes below 2^31: eight lanes of 64-bit sums, which fill one cache line.
//!
//! Sums stay in `-p²..=p²`. Four balanced products move one by at most p², and a step of p² brings it back.

use std::arch::aarch64::*;
use std::mem::transmute;

use super::{Column, Neon};
use crate::linalg::kernel::prime_lanes::Constants;
use crate::linalg::scalar::Small;

const PRODUCTS_PER_STEP: usize = 4;

/// The sums of four lanes.
type Quad = [int64x2_t; 2];

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Sums([Quad; 2]);

#[inline(always)]
fn vectors(lanes: &[i32; 8]) -> [int32x4_t; 2] {
    // SAFETY: both types are 32 bytes of plain integers.
    unsafe { transmute(*lanes) }
}

#[inline(always)]
fn product(a: int32x4_t, b: int32x4_t) -> Quad {
    // SAFETY: here and below, the machine has NEON.
    unsafe { [vmull_s32(vget_low_s32(a), vget_low_s32(b)), vmull_high_s32(a, b)] }
}

#[inline(always)]
fn less_product([low, high]: Quad, a: int32x4_t, b: int32x4_t) -> Quad {
    unsafe { [vmlsl_s32(low, vget_low_s32(a), vget_low_s32(b)), vmlsl_high_s32(high, a, b)] }
}

/// Adds its square to a negative sum, and subtracts it from any other.
#[inline(always)]
fn recenter(sums: Quad, squares: Quad) -> Quad {
    let step = |x, square| unsafe { vaddq_s64(x, vbslq_s64(vcltzq_s64(x), square, vnegq_s64(square))) };
    [step(sums[0], squares[0]), step(sums[1], squares[1])]
}

/// Montgomery's reduction: the sums over 2^32 modulo p, with magnitudes below p.
#[inline(always)]
fn reduce(sums: Quad, p: int32x4_t, inverse: int32x4_t) -> int32x4_t {
    unsafe {
        let lower_halves = vuzp1q_s32(vreinterpretq_s32_s64(sums[0]), vreinterpretq_s32_s64(sums[1]));
        let [low, high] = less_product(sums, vmulq_s32(lower_halves, inverse), p);
        vuzp2q_s32(vreinterpretq_s32_s64(low), vreinterpretq_s32_s64(high))
    }
}

/// An odd prime for each lane. Its methods are `unsafe` only as their twins for AVX2 are.
#[derive(Clone, Copy)]
pub(in crate::linalg::kernel) struct Moduli(Constants);

impl Moduli {
    pub fn new(scalars: &[Small<i32>; 8]) -> Option<Self> {
        Constants::new(scalars).map(Moduli)
    }

    #[inline(always)]
    pub unsafe fn load(lanes: &[i32; 8]) -> Sums {
        Prime31::load(lanes)
    }

    #[inline(always)]
    pub unsafe fn settle(&self, sums: &mut Sums) -> [i32; 8] {
        let Sums(quads) = std::mem::replace(sums, Prime31::load(&[0; 8]));
        let residues = |half: usize| unsafe {
            let [p, inverse, restore] = [&self.0.p, &self.0.inverse, &self.0.restore].map(|lanes| vectors(lanes)[half]);
            let x = reduce(product(reduce(quads[half], p, inverse), restore), p, inverse);
            let top = vshrq_n_s32::<1>(p);
            let x = vbslq_s32(vcgtq_s32(x, top), vsubq_s32(x, p), x);
            vbslq_s32(vcltq_s32(x, vnegq_s32(top)), vaddq_s32(x, p), x)
        };
        // SAFETY: both types are 32 bytes of plain integers.
        unsafe { transmute([residues(0), residues(1)]) }
    }

    /// Subtracts a multiple of a row whose entries differ from lane to lane.
    pub unsafe fn sub_row(&self, sums: &mut [Sums], multiplier: &[i32; 8], columns: &[u32], entries: &[[i32; 8]]) {
        let multiplier = vectors(multiplier);
        let squares = vectors(&self.0.p).map(|p| product(p, p));
        for (&column, entry) in columns.iter().zip(entries) {
            for (half, quad) in sums[column as usize].0.iter_mut().enumerate() {
                *quad = recenter(less_product(*quad, vectors(entry)[half], multiplier[half]), squares[half]);
            }
        }
    }
}

/// The same prime in each lane.
pub(in crate::linalg) struct Prime31 {
    moduli: Moduli,
    square: i64,
}

impl Neon<Prime31> {
    pub fn new(scalar: Small<i32>) -> Option<Self> {
        Neon::with(scalar, Prime31 { moduli: Moduli::new(&[scalar; 8])?, square: scalar.p * scalar.p })
    }
}

impl Column for Prime31 {
    type Coef = i32;
    type Lanes = [i32; 8];
    type Sums = Sums;
    const RATE: usize = 7;

    #[inline(always)]
    fn load(lanes: &[i32; 8]) -> Sums {
        Sums(vectors(lanes).map(|x| unsafe { [vmovl_s32(vget_low_s32(x)), vmovl_high_s32(x)] }))
    }

    #[inline(always)]
    fn settle(&self, mut sums: Sums) -> [i32; 8] {
        unsafe { self.moduli.settle(&mut sums) }
    }

    #[inline(always)]
    fn subtract<const K: usize>(&self, sums: &mut Sums, entries: [i32; K], multipliers: &[[i32; 8]; K]) {
        let squares = [unsafe { vdupq_n_s64(self.square) }; 2];
        let Sums([mut first, mut second]) = *sums;
        for k in 0..K {
            let entry = unsafe { vdupq_n_s32(entries[k]) };
            let [low, high] = vectors(&multipliers[k]);
            first = less_product(first, low, entry);
            second = less_product(second, high, entry);
            if (k + 1).is_multiple_of(PRODUCTS_PER_STEP) || k + 1 == K {
                first = recenter(first, squares);
                second = recenter(second, squares);
            }
        }
        *sums = Sums([first, second]);
    }
}
