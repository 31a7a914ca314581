//! Primes below 2^16: sixteen lanes of 32-bit sums.
//!
//! Barrett's reduction takes two instructions, and leaves a magnitude of at most p. Such a sum has room for eight balanced
//! products if p is below 2^15, and otherwise for two.

use std::arch::aarch64::*;
use std::mem::transmute;

use super::{Column, Neon};
use crate::linalg::scalar::Small;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Sums([int32x4_t; 4]);

/// `ROOM` products may be subtracted between reductions.
pub(in crate::linalg) struct Prime16<const ROOM: usize> {
    p: i32,
    /// 2^31 / p, rounded.
    reciprocal: i32,
}

impl<const ROOM: usize> Neon<Prime16<ROOM>> {
    /// Unless the prime is too large for `ROOM`.
    pub fn new(scalar: Small<i16>) -> Option<Self> {
        let p = scalar.p;
        if p + ROOM as i64 * (p / 2).pow(2) > i32::MAX.into() {
            return None;
        }
        Neon::with(scalar, Prime16 { p: p as i32, reciprocal: (((1 << 31) + p / 2) / p) as i32 })
    }
}

#[inline(always)]
fn vectors(lanes: &[i16; 16]) -> [int16x8_t; 2] {
    // SAFETY: both types are 32 bytes of plain integers.
    unsafe { transmute(*lanes) }
}

impl<const ROOM: usize> Prime16<ROOM> {
    /// The quotient is off by at most 1/2 from the reciprocal's rounding, and by as much from its own.
    #[inline(always)]
    fn reduce(&self, x: int32x4_t) -> int32x4_t {
        // SAFETY: here and below, the machine has NEON.
        unsafe { vmlsq_n_s32(x, vqrdmulhq_n_s32(x, self.reciprocal), self.p) }
    }

    /// The balanced residues of reduced sums.
    #[inline(always)]
    fn balance(&self, x: int32x4_t) -> int16x4_t {
        unsafe {
            let p = vdupq_n_s32(self.p);
            let x = vbslq_s32(vcgtq_s32(x, vdupq_n_s32(self.p / 2)), vsubq_s32(x, p), x);
            let x = vbslq_s32(vcltq_s32(x, vdupq_n_s32(-((self.p - 1) / 2))), vaddq_s32(x, p), x);
            vmovn_s32(x)
        }
    }
}

impl<const ROOM: usize> Column for Prime16<ROOM> {
    type Coef = i16;
    type Lanes = [i16; 16];
    type Sums = Sums;
    const RATE: usize = 16;

    #[inline(always)]
    fn load(lanes: &[i16; 16]) -> Sums {
        let [low, high] = vectors(lanes);
        unsafe {
            Sums([
                vmovl_s16(vget_low_s16(low)),
                vmovl_high_s16(low),
                vmovl_s16(vget_low_s16(high)),
                vmovl_high_s16(high),
            ])
        }
    }

    #[inline(always)]
    fn settle(&self, sums: Sums) -> [i16; 16] {
        // SAFETY: both types are 32 bytes of plain integers.
        unsafe { transmute(sums.0.map(|x| self.balance(x))) }
    }

    #[inline(always)]
    fn subtract<const K: usize>(&self, sums: &mut Sums, entries: [i16; K], multipliers: &[[i16; 16]; K]) {
        let Sums([mut a, mut b, mut c, mut d]) = *sums;
        for k in 0..K {
            let [low, high] = vectors(&multipliers[k]);
            unsafe {
                let entry = vdupq_n_s16(entries[k]);
                a = vmlsl_s16(a, vget_low_s16(low), vget_low_s16(entry));
                b = vmlsl_high_s16(b, low, entry);
                c = vmlsl_s16(c, vget_low_s16(high), vget_low_s16(entry));
                d = vmlsl_high_s16(d, high, entry);
            }
            if (k + 1).is_multiple_of(ROOM) || k + 1 == K {
                [a, b, c, d] = [self.reduce(a), self.reduce(b), self.reduce(c), self.reduce(d)];
            }
        }
        *sums = Sums([a, b, c, d]);
    }
}
