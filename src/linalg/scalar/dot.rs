//! The inner product of two vectors of balanced residues, for Krylov sequences. Its twin is [`plain`].

/// Exact, for any length.
pub(super) fn plain<T: Copy + Into<i64>>(a: &[T], b: &[T]) -> i128 {
    // Four products fit in a word.
    let part = |(a, b): (&[T], &[T])| a.iter().zip(b).map(|(&a, &b)| a.into() * b.into()).sum::<i64>();
    a.chunks(4).zip(b.chunks(4)).map(|pair| i128::from(part(pair))).sum()
}

pub(super) fn dot31(a: &[i32], b: &[i32]) -> i128 {
    #[cfg(target_arch = "x86_64")]
    if crate::base::machine::has_vectors() {
        // SAFETY: the machine has AVX2.
        return unsafe { avx::dot31(a, b) };
    }
    plain(a, b)
}

pub(super) fn dot16(a: &[i16], b: &[i16]) -> i128 {
    #[cfg(target_arch = "x86_64")]
    if crate::base::machine::has_vectors() {
        // SAFETY: the machine has AVX2.
        return unsafe { avx::dot16(a, b) };
    }
    plain(a, b)
}

#[cfg(target_arch = "x86_64")]
mod avx {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    /// Each lane keeps its sum modulo 2^64, and the sum of the upper halves, which together give the exact sum.
    #[target_feature(enable = "avx2")]
    pub fn dot31(a: &[i32], b: &[i32]) -> i128 {
        let (blocks_a, rest_a) = a.as_chunks::<16>();
        let (blocks_b, rest_b) = b[..a.len()].as_chunks::<16>();
        let mut low = _mm256_setzero_si256();
        let mut high = _mm256_setzero_si256();
        let bias = _mm256_set1_epi64x(1 << 62);
        for (a, b) in blocks_a.iter().zip(blocks_b) {
            // SAFETY: both types are 64 bytes of plain integers.
            let [a, b] = [a, b].map(|block| unsafe { transmute::<[i32; 16], [__m256i; 2]>(*block) });
            let odd = |x| _mm256_castps_si256(_mm256_movehdup_ps(_mm256_castsi256_ps(x)));
            let both = |a, b| _mm256_add_epi64(_mm256_mul_epi32(a, b), _mm256_mul_epi32(odd(a), odd(b)));
            let sum = _mm256_add_epi64(_mm256_add_epi64(both(a[0], b[0]), both(a[1], b[1])), bias);
            low = _mm256_add_epi64(low, sum);
            high = _mm256_add_epi64(high, _mm256_srli_epi64(sum, 32));
        }
        // SAFETY: both types are 64 bytes of plain integers.
        let [low, high] = unsafe { transmute::<[__m256i; 2], [[u64; 4]; 2]>([low, high]) };
        let lane = |i: usize| (i128::from(high[i]) << 32) + i128::from(low[i].wrapping_sub(high[i] << 32));
        (0..4).map(lane).sum::<i128>() - ((blocks_a.len() as i128) << 64) + super::plain(rest_a, rest_b)
    }

    /// Balanced residues stay above -2^15, so a pair of products fits in 32 bits.
    #[target_feature(enable = "avx2")]
    pub fn dot16(a: &[i16], b: &[i16]) -> i128 {
        let (blocks_a, rest_a) = a.as_chunks::<16>();
        let (blocks_b, rest_b) = b[..a.len()].as_chunks::<16>();
        let mut total = 0;
        for (run_a, run_b) in blocks_a.chunks(1 << 15).zip(blocks_b.chunks(1 << 15)) {
            let mut low = _mm256_setzero_si256();
            let mut high = _mm256_setzero_si256();
            for (a, b) in run_a.iter().zip(run_b) {
                // SAFETY: both types are 32 bytes of plain integers.
                let [a, b] = [a, b].map(|block| unsafe { transmute::<[i16; 16], __m256i>(*block) });
                let sum = _mm256_madd_epi16(a, b);
                low = _mm256_add_epi32(low, sum);
                high = _mm256_add_epi32(high, _mm256_srai_epi32(sum, 16));
            }
            // SAFETY: both types are 64 bytes of plain integers.
            let [low, high] = unsafe { transmute::<[__m256i; 2], [[i32; 8]; 2]>([low, high]) };
            let lane = |i: usize| (i64::from(high[i]) << 16) + i64::from(low[i].wrapping_sub(high[i] << 16) as u32);
            total += i128::from((0..8).map(lane).sum::<i64>());
        }
        total + super::plain(rest_a, rest_b)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::arith::Rng;

    #[test]
    fn vectors_equal_their_twin_at_extreme_values() {
        let mut rng = Rng::new(11);
        for length in (0..70).chain([1000, 600_000]) {
            for mode in 0..3 {
                let mut draw = |top: i64, side: i64| -> Vec<i64> {
                    let value = |_| [top, top * side, rng.below(2 * top as u64 + 1) as i64 - top][mode];
                    (0..length).map(value).collect()
                };
                let [a, b] = [1, -1].map(|side| Vec::from_iter(draw((1 << 30) - 1, side).iter().map(|&x| x as i32)));
                assert_eq!(dot31(&a, &b), plain(&a, &b));
                let [a, b] = [1, -1].map(|side| Vec::from_iter(draw(32760, side).iter().map(|&x| x as i16)));
                assert_eq!(dot16(&a, &b), plain(&a, &b));
            }
        }
    }
}
