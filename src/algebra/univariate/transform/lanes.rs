//! Vectors of doubles that hold integers: one portable lane, two with NEON, four with AVX2 and eight with AVX-512.
#![allow(unsafe_code)]

use super::butterflies::{Operation, Prime, run};

/// The operations that the transforms are written in.
pub(super) trait Lanes: Copy {
    const COUNT: usize;

    fn splat(value: f64) -> Self;
    /// The first `period` of `values`, over and over. The period is a power of two, and at most `COUNT`.
    fn repeat(values: &[f64], period: usize) -> Self;
    fn store(self, values: &mut [f64]);
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    /// `self * factor + term`, rounded once.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// `term - self * factor`, rounded once.
    fn neg_mul_add(self, factor: Self, term: Self) -> Self;
    /// The lanes of both in turn: first those of their lower halves, then those of their upper halves.
    fn zip(self, other: Self) -> (Self, Self);
    /// The inverse of [`zip`](Self::zip).
    fn unzip(self, other: Self) -> (Self, Self);

    #[inline(always)]
    fn load(values: &[f64]) -> Self {
        Self::repeat(values, Self::COUNT)
    }
}

impl Lanes for f64 {
    const COUNT: usize = 1;

    fn splat(value: f64) -> f64 {
        value
    }

    fn repeat(values: &[f64], _: usize) -> f64 {
        values[0]
    }

    fn store(self, values: &mut [f64]) {
        values[0] = self;
    }

    fn add(self, other: f64) -> f64 {
        self + other
    }

    fn sub(self, other: f64) -> f64 {
        self - other
    }

    fn mul(self, other: f64) -> f64 {
        self * other
    }

    fn mul_add(self, factor: f64, term: f64) -> f64 {
        f64::mul_add(self, factor, term)
    }

    fn neg_mul_add(self, factor: f64, term: f64) -> f64 {
        f64::mul_add(-self, factor, term)
    }

    fn zip(self, other: f64) -> (f64, f64) {
        (self, other)
    }

    fn unzip(self, other: f64) -> (f64, f64) {
        (self, other)
    }
}

/// Instructions that this machine has. Each kernel leaves the values of a transform in an order of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Kernel {
    bits: u32,
}

impl Kernel {
    /// The widest that the machine runs, with vectors of at most this many bits.
    pub fn within(_bits: u32) -> Kernel {
        #[cfg(target_arch = "x86_64")]
        {
            let allowed = |bits| bits <= _bits && crate::base::machine::allowed(bits);
            if allowed(512) && is_x86_feature_detected!("avx512f") {
                return Kernel { bits: 512 };
            }
            if allowed(256) && is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
                return Kernel { bits: 256 };
            }
        }
        #[cfg(target_arch = "aarch64")]
        if 128 <= _bits && crate::base::machine::allowed(128) {
            return Kernel { bits: 128 };
        }
        Kernel { bits: 64 }
    }

    pub fn run(self, prime: &Prime, data: &mut [f64], operation: Operation) {
        match self.bits {
            // SAFETY: `within` gives this width only where it found AVX-512.
            #[cfg(target_arch = "x86_64")]
            512 => unsafe { x86::run_avx512(prime, data, operation) },
            // SAFETY: `within` gives this width only where it found AVX2 and FMA.
            #[cfg(target_arch = "x86_64")]
            256 => unsafe { x86::run_avx2(prime, data, operation) },
            #[cfg(target_arch = "aarch64")]
            128 => run::<arm::Neon>(prime, data, operation),
            _ => run::<f64>(prime, data, operation),
        }
    }
}

/// Methods that are one instruction each.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! instructions {
    ($($method:ident($($argument:ident),*) = $instruction:ident;)*) => {$(
        #[inline(always)]
        fn $method(self, $($argument: Self),*) -> Self {
            // SAFETY: the machine has the instructions of this type.
            Self(unsafe { $instruction(self.0, $($argument.0),*) })
        }
    )*};
}

#[cfg(target_arch = "aarch64")]
mod arm {
    use std::arch::aarch64::*;

    use super::Lanes;

    #[derive(Clone, Copy)]
    pub struct Neon(float64x2_t);

    impl Lanes for Neon {
        const COUNT: usize = 2;

        instructions! {
            add(other) = vaddq_f64;
            sub(other) = vsubq_f64;
            mul(other) = vmulq_f64;
        }

        #[inline(always)]
        fn mul_add(self, factor: Self, term: Self) -> Self {
            // SAFETY: here and below, every 64-bit ARM processor has NEON.
            Self(unsafe { vfmaq_f64(term.0, self.0, factor.0) })
        }

        #[inline(always)]
        fn neg_mul_add(self, factor: Self, term: Self) -> Self {
            Self(unsafe { vfmsq_f64(term.0, self.0, factor.0) })
        }

        #[inline(always)]
        fn splat(value: f64) -> Self {
            Self(unsafe { vdupq_n_f64(value) })
        }

        #[inline(always)]
        fn repeat(values: &[f64], period: usize) -> Self {
            // SAFETY: the load reads just the slice that it is given.
            if period == 1 { Self::splat(values[0]) } else { Self(unsafe { vld1q_f64(values[..2].as_ptr()) }) }
        }

        #[inline(always)]
        fn store(self, values: &mut [f64]) {
            // SAFETY: the slice has two entries.
            unsafe { vst1q_f64(values[..2].as_mut_ptr(), self.0) }
        }

        #[inline(always)]
        fn zip(self, other: Self) -> (Self, Self) {
            unsafe { (Self(vzip1q_f64(self.0, other.0)), Self(vzip2q_f64(self.0, other.0))) }
        }

        /// With two lanes, zipping is its own inverse.
        #[inline(always)]
        fn unzip(self, other: Self) -> (Self, Self) {
            self.zip(other)
        }
    }
}

/// The vector types are private, so their methods run only below the two functions that require their instructions.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{Lanes, Operation, Prime, run};

    #[target_feature(enable = "avx2,fma")]
    pub fn run_avx2(prime: &Prime, data: &mut [f64], operation: Operation) {
        run::<Avx2>(prime, data, operation);
    }

    #[target_feature(enable = "avx512f")]
    pub fn run_avx512(prime: &Prime, data: &mut [f64], operation: Operation) {
        run::<Avx512>(prime, data, operation);
    }

    #[derive(Clone, Copy)]
    struct Avx2(__m256d);

    impl Lanes for Avx2 {
        const COUNT: usize = 4;

        instructions! {
            add(other) = _mm256_add_pd;
            sub(other) = _mm256_sub_pd;
            mul(other) = _mm256_mul_pd;
            mul_add(factor, term) = _mm256_fmadd_pd;
            neg_mul_add(factor, term) = _mm256_fnmadd_pd;
        }

        #[inline(always)]
        fn splat(value: f64) -> Self {
            // SAFETY: the machine has AVX2.
            Self(unsafe { _mm256_set1_pd(value) })
        }

        #[inline(always)]
        fn repeat(values: &[f64], period: usize) -> Self {
            // SAFETY: the machine has AVX2, and each load reads just the slice that it is given.
            Self(unsafe {
                match period {
                    1 => _mm256_set1_pd(values[0]),
                    2 => _mm256_loadu2_m128d(values[..2].as_ptr(), values[..2].as_ptr()),
                    _ => _mm256_loadu_pd(values[..4].as_ptr()),
                }
            })
        }

        #[inline(always)]
        fn store(self, values: &mut [f64]) {
            // SAFETY: the machine has AVX2, and the slice has four entries.
            unsafe { _mm256_storeu_pd(values[..4].as_mut_ptr(), self.0) }
        }

        #[inline(always)]
        fn zip(self, other: Self) -> (Self, Self) {
            // SAFETY: the machine has AVX2.
            unsafe {
                let even = _mm256_unpacklo_pd(self.0, other.0);
                let odd = _mm256_unpackhi_pd(self.0, other.0);
                (Self(_mm256_permute2f128_pd::<0x20>(even, odd)), Self(_mm256_permute2f128_pd::<0x31>(even, odd)))
            }
        }

        #[inline(always)]
        fn unzip(self, other: Self) -> (Self, Self) {
            // SAFETY: the machine has AVX2.
            unsafe {
                let even = _mm256_permute2f128_pd::<0x20>(self.0, other.0);
                let odd = _mm256_permute2f128_pd::<0x31>(self.0, other.0);
                (Self(_mm256_unpacklo_pd(even, odd)), Self(_mm256_unpackhi_pd(even, odd)))
            }
        }
    }

    #[derive(Clone, Copy)]
    struct Avx512(__m512d);

    impl Avx512 {
        /// The lanes at `places`, where those of `other` count from 8.
        #[inline(always)]
        fn select(self, other: Self, places: [i64; 8]) -> Self {
            // SAFETY: the machine has AVX-512, and `places` fills a vector.
            Self(unsafe { _mm512_permutex2var_pd(self.0, _mm512_loadu_epi64(places.as_ptr()), other.0) })
        }
    }

    impl Lanes for Avx512 {
        const COUNT: usize = 8;

        instructions! {
            add(other) = _mm512_add_pd;
            sub(other) = _mm512_sub_pd;
            mul(other) = _mm512_mul_pd;
            mul_add(factor, term) = _mm512_fmadd_pd;
            neg_mul_add(factor, term) = _mm512_fnmadd_pd;
        }

        #[inline(always)]
        fn splat(value: f64) -> Self {
            // SAFETY: the machine has AVX-512.
            Self(unsafe { _mm512_set1_pd(value) })
        }

        #[inline(always)]
        fn repeat(values: &[f64], period: usize) -> Self {
            // SAFETY: the machine has AVX-512, and each load reads just the slice that it is given.
            Self(unsafe {
                match period {
                    1 => _mm512_set1_pd(values[0]),
                    2 => _mm512_castps_pd(_mm512_broadcast_f32x4(_mm_castpd_ps(_mm_loadu_pd(values[..2].as_ptr())))),
                    4 => _mm512_broadcast_f64x4(_mm256_loadu_pd(values[..4].as_ptr())),
                    _ => _mm512_loadu_pd(values[..8].as_ptr()),
                }
            })
        }

        #[inline(always)]
        fn store(self, values: &mut [f64]) {
            // SAFETY: the machine has AVX-512, and the slice has eight entries.
            unsafe { _mm512_storeu_pd(values[..8].as_mut_ptr(), self.0) }
        }

        #[inline(always)]
        fn zip(self, other: Self) -> (Self, Self) {
            (self.select(other, [0, 8, 1, 9, 2, 10, 3, 11]), self.select(other, [4, 12, 5, 13, 6, 14, 7, 15]))
        }

        #[inline(always)]
        fn unzip(self, other: Self) -> (Self, Self) {
            (self.select(other, [0, 2, 4, 6, 8, 10, 12, 14]), self.select(other, [1, 3, 5, 7, 9, 11, 13, 15]))
        }
    }
}
