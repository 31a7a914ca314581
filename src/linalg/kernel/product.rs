//! Products of dense matrices modulo an odd prime below 2^31, on AVX2, AVX-512 or NEON.
//!
//! An entry is the balanced residue of 2^32 times its value (Montgomery's form), so it is below 2^30 in magnitude. A sum
//! is kept small by a *fold*, which replaces its upper half `h` by `h` times the residue of 2^32. That leaves about 2^61
//! at most, and six more products then stay below 2^63. The twin of the kernels is [`Multiplier::mul`].

use crate::base::arith::word_inverse;
use crate::base::control::{Control, work_of};
use crate::base::error::Result;
use crate::base::machine::has_vectors;
use crate::linalg::scalar::{Arithmetic, Small};

/// The entries in a cache line. Rows are whole lines.
const LINE: usize = 16;
/// The multiply-adds in a nanosecond, roughly, and how many of them the reduction of a sum is worth.
const RATE: usize = 24;
const REDUCTION: usize = 5;

/// Entries that start on a cache line, padded with zeros to whole lines.
pub(crate) struct DenseRow {
    storage: Vec<i32>,
    start: usize,
}

impl DenseRow {
    pub fn zero(length: usize) -> Self {
        let mut storage = vec![0; Self::padded(length) + LINE];
        let start = storage.as_ptr().align_offset(4 * LINE).min(LINE);
        storage.truncate(start + Self::padded(length));
        DenseRow { storage, start }
    }

    /// The length with its padding.
    pub fn padded(length: usize) -> usize {
        length.next_multiple_of(LINE)
    }

    pub fn bytes(length: usize) -> usize {
        size_of::<Self>() + 4 * (length + 2 * LINE)
    }
}

impl std::ops::Deref for DenseRow {
    type Target = [i32];

    #[inline]
    fn deref(&self) -> &[i32] {
        &self.storage[self.start..]
    }
}

impl std::ops::DerefMut for DenseRow {
    #[inline]
    fn deref_mut(&mut self) -> &mut [i32] {
        &mut self.storage[self.start..]
    }
}

/// Exists only on a machine with vectors, which is what makes its methods safe.
pub(crate) struct Multiplier {
    scalar: Small<i32>,
    /// 1/p modulo 2^32.
    inverse: i32,
    /// The residues of 2^32, which stands for 1, and of 2^64.
    pub one: i32,
    radix_squared: i32,
}

impl Multiplier {
    /// Unless the prime is 2 or too long, or the machine has no vectors.
    pub fn new(p: u64) -> Option<Self> {
        if p == 2 || p >= 1 << 31 || !has_vectors() {
            return None;
        }
        let scalar = Small::<i32>::new(p);
        let inverse = word_inverse(p) as i32;
        let one = scalar.balance(1 << 32);
        Some(Multiplier { scalar, inverse, one, radix_squared: scalar.mul(&one, &one) })
    }

    /// The balanced residue of a value of magnitude at most p.
    #[inline]
    fn balance(&self, value: i64) -> i32 {
        let p = self.scalar.p;
        let value = value - ((p / 2 - value) >> 63 & p);
        (value + ((value + p / 2) >> 63 & p)) as i32
    }

    #[inline]
    pub fn mul(&self, a: i32, b: i32) -> i32 {
        let product = i64::from(a) * i64::from(b);
        let multiple = i64::from((product as i32).wrapping_mul(self.inverse)) * self.scalar.p;
        self.balance((product - multiple) >> 32)
    }

    #[inline]
    pub fn sub(&self, a: i32, b: i32) -> i32 {
        self.balance(i64::from(a) - i64::from(b))
    }

    pub fn inv(&self, a: i32) -> Result<i32> {
        Ok(self.scalar.mul(&self.scalar.inv(&a)?, &self.radix_squared))
    }

    /// The entry for a residue in `0..p`.
    #[inline]
    pub fn encode(&self, a: u64) -> i32 {
        self.mul(a as i32, self.radix_squared)
    }

    #[inline]
    pub fn decode(&self, a: i32) -> u64 {
        self.scalar.residue(self.mul(a, 1))
    }

    /// Adds `factors` times `sources` to `targets`, all of one length in whole lines. The factors go target by target.
    pub fn add_product(
        &self,
        targets: &mut [&mut [i32]],
        factors: &[i32],
        sources: &[&[i32]],
        control: &Control,
    ) -> Result<()> {
        let Some(length) = targets.first().map(|target| target.len()) else { return Ok(()) };
        let work = work_of([targets.len(), sources.len() + REDUCTION, length]) / RATE;
        let threads = control.threads(work);
        if threads == 1 {
            self.add_columns(targets, factors, sources, 0);
            control.count(work);
            return control.check();
        }
        let share = length.div_ceil(threads).next_multiple_of(LINE);
        let mut strips: Vec<_> = (0..length).step_by(share).map(|first| (first, Vec::new())).collect();
        for target in targets {
            for ((_, strip), part) in strips.iter_mut().zip(target.chunks_mut(share)) {
                strip.push(part);
            }
        }
        control.map(work, strips, |(first, mut strip)| {
            self.add_columns(&mut strip, factors, sources, first);
            Ok(())
        })?;
        Ok(())
    }

    /// The same for targets that are the columns from `first` on.
    #[cfg(target_arch = "x86_64")]
    fn add_columns(&self, targets: &mut [&mut [i32]], factors: &[i32], sources: &[&[i32]], first: usize) {
        if super::avx512::available() {
            // SAFETY: the machine has AVX-512.
            unsafe { wide::add_columns(self, targets, factors, sources, first) }
        } else {
            // SAFETY: `new` found AVX2.
            unsafe { narrow::add_columns(self, targets, factors, sources, first) }
        }
    }

    #[cfg(target_arch = "aarch64")]
    fn add_columns(&self, targets: &mut [&mut [i32]], factors: &[i32], sources: &[&[i32]], first: usize) {
        // SAFETY: `new` found NEON.
        unsafe { narrow::add_columns(self, targets, factors, sources, first) }
    }

    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    fn add_columns(&self, _: &mut [&mut [i32]], _: &[i32], _: &[&[i32]], _: usize) {
        unreachable!("there is no multiplier without vectors")
    }
}

/// The kernel for the `Vector` and the instructions in scope. The registers hold the sums of `$tallest` targets.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! kernel {
    ($feature:literal, $tallest:literal) => {
        use std::mem::transmute;

        use super::Multiplier;
        use crate::base::machine::prefetch;

        const LANES: usize = size_of::<Vector>() / 4;
        const PRODUCTS_PER_FOLD: usize = 6;
        /// The sources of one pass over the targets. More would not stay in the cache.
        const SOURCES: usize = 36;
        /// How many entries ahead the sources are fetched.
        const AHEAD: usize = 48;

        #[target_feature(enable = $feature)]
        #[inline]
        fn load(row: &[i32], column: usize) -> Vector {
            // SAFETY: both types are plain integers, of one size.
            unsafe { transmute::<[i32; LANES], Vector>(row.as_chunks().0[column]) }
        }

        #[target_feature(enable = $feature)]
        #[inline]
        fn fold(multiplier: &Multiplier, sums: Vector) -> Vector {
            add(mul(shift_down::<32>(sums), splat(multiplier.one)), and(sums, shift_down::<32>(splat(-1))))
        }

        /// The entries for the folded sums of the even lanes and of the odd ones.
        #[target_feature(enable = $feature)]
        #[inline]
        fn settle(multiplier: &Multiplier, [even, odd]: [Vector; 2]) -> Vector {
            let p = splat(multiplier.scalar.p as i32);
            let half = splat(multiplier.scalar.p as i32 / 2);
            // This clears the lower halves, and leaves magnitudes of at most p in the upper ones.
            let reduce = |sums| sub(sums, mul(mul(sums, splat(multiplier.inverse)), p));
            let signed = add(shift_down::<32>(reduce(even)), reduce(odd));
            let raised = add32(add32(signed, and(sign32::<31>(signed), p)), half);
            sub32(min32(raised, sub32(raised, p)), half)
        }

        /// Serves the first `N` targets, whose factors are `stride` apart. Returns `N`.
        #[target_feature(enable = $feature)]
        fn tile<const N: usize>(
            multiplier: &Multiplier,
            targets: &mut [&mut [i32]],
            (factors, stride): (&[i32], usize),
            sources: &[&[i32]],
            first: usize,
        ) -> usize {
            let targets = &mut targets[..N];
            let mut packed = [[0; N]; SOURCES];
            for (source, packed) in packed[..sources.len()].iter_mut().enumerate() {
                for n in 0..N {
                    packed[n] = factors[n * stride + source];
                }
            }
            let one = splat(multiplier.one);
            for column in 0..targets[0].len() / LANES {
                let mut sums = [[one; 2]; N];
                for n in 0..N {
                    let old = load(targets[n], column);
                    sums[n] = [mul(old, one), mul(shift_down::<32>(old), one)];
                }
                for (sources, packed) in sources.chunks(PRODUCTS_PER_FOLD).zip(packed.chunks(PRODUCTS_PER_FOLD)) {
                    for (source, factors) in sources.iter().zip(packed) {
                        prefetch(source, first + column * LANES + AHEAD);
                        let even = load(source, first / LANES + column);
                        let odd = shift_down::<32>(even);
                        for n in 0..N {
                            let factor = splat(factors[n]);
                            sums[n] = [add(sums[n][0], mul(even, factor)), add(sums[n][1], mul(odd, factor))];
                        }
                    }
                    for sums in &mut sums {
                        *sums = [fold(multiplier, sums[0]), fold(multiplier, sums[1])];
                    }
                }
                for n in 0..N {
                    // SAFETY: both types are plain integers, of one size.
                    let entries = unsafe { transmute::<Vector, [i32; LANES]>(settle(multiplier, sums[n])) };
                    targets[n].as_chunks_mut().0[column] = entries;
                }
            }
            N
        }

        #[target_feature(enable = $feature)]
        pub fn add_columns(
            multiplier: &Multiplier,
            targets: &mut [&mut [i32]],
            factors: &[i32],
            sources: &[&[i32]],
            first: usize,
        ) {
            for (pass, some) in sources.chunks(SOURCES).enumerate() {
                let mut done = 0;
                while done < targets.len() {
                    let rest = &mut targets[done..];
                    let factors = (&factors[done * sources.len() + pass * SOURCES..], sources.len());
                    done += match rest.len() {
                        $tallest.. => tile::<$tallest>(multiplier, rest, factors, some, first),
                        count if count >= 4 => tile::<4>(multiplier, rest, factors, some, first),
                        _ => tile::<1>(multiplier, rest, factors, some, first),
                    };
                }
            }
        }
    };
}

#[cfg(target_arch = "x86_64")]
mod wide {
    use std::arch::x86_64::{
        __m512i as Vector, _mm512_add_epi32 as add32, _mm512_add_epi64 as add, _mm512_and_si512 as and,
        _mm512_min_epu32 as min32, _mm512_mul_epi32 as mul, _mm512_set1_epi32 as splat, _mm512_srai_epi32 as sign32,
        _mm512_srli_epi64 as shift_down, _mm512_sub_epi32 as sub32, _mm512_sub_epi64 as sub,
    };

    kernel!("avx512f", 8);
}

#[cfg(target_arch = "x86_64")]
mod narrow {
    use std::arch::x86_64::{
        __m256i as Vector, _mm256_add_epi32 as add32, _mm256_add_epi64 as add, _mm256_and_si256 as and,
        _mm256_min_epu32 as min32, _mm256_mul_epi32 as mul, _mm256_set1_epi32 as splat, _mm256_srai_epi32 as sign32,
        _mm256_srli_epi64 as shift_down, _mm256_sub_epi32 as sub32, _mm256_sub_epi64 as sub,
    };

    kernel!("avx2", 4);
}

#[cfg(target_arch = "aarch64")]
mod narrow {
    use std::arch::aarch64::{
        int32x4_t as Vector, vaddq_s32 as add32, vandq_s32 as and, vdupq_n_s32 as splat, vshrq_n_s32 as sign32,
        vsubq_s32 as sub32, *,
    };

    /// NEON has a type for each width of lanes. These take 32-bit lanes for the type that is named.
    macro_rules! recast {
        ($($name:ident$(<$constant:ident>)?($($argument:ident),*): $lanes:ty => $body:expr;)*) => {$(
            #[target_feature(enable = "neon")]
            #[inline]
            fn $name$(<const $constant: i32>)?($($argument: Vector),*) -> Vector {
                // SAFETY: both types are 16 bytes of plain integers.
                $(let $argument = unsafe { transmute::<Vector, $lanes>($argument) };)*
                let result = $body;
                unsafe { transmute::<$lanes, Vector>(result) }
            }
        )*};
    }

    recast! {
        add(a, b): int64x2_t => vaddq_s64(a, b);
        sub(a, b): int64x2_t => vsubq_s64(a, b);
        mul(a, b): int64x2_t => vmull_s32(vmovn_s64(a), vmovn_s64(b));
        min32(a, b): uint32x4_t => vminq_u32(a, b);
        shift_down<BITS>(a): uint64x2_t => vshrq_n_u64::<BITS>(a);
    }

    kernel!("neon", 8);
}

#[cfg(all(test, any(target_arch = "x86_64", target_arch = "aarch64")))]
mod tests {
    use super::*;
    use crate::base::arith::Rng;

    #[test]
    fn vectors_equal_their_twin_at_extreme_values() {
        let mut rng = Rng::new(5);
        for case in 0..400 {
            let p = [3, 5, 65521, 1_431_655_777, (1 << 31) - 1][case % 5];
            let Some(multiplier) = Multiplier::new(p) else { return assert!(!has_vectors()) };
            let top = p as i32 / 2;
            let mut draw = |count: usize, side: i32| -> Vec<i32> {
                (0..count).map(|_| [top, side * top, rng.below(p) as i32 - top][case % 3]).collect()
            };
            let sources: Vec<_> = (0..case % 79).map(|_| draw(2 * LINE, 1)).collect();
            let sources: Vec<&[i32]> = sources.iter().map(Vec::as_slice).collect();
            let mut found: Vec<_> = (0..1 + case % 14).map(|_| draw(2 * LINE, -1)).collect();
            let factors = draw(found.len() * sources.len(), -1);
            let mut expected = found.clone();
            for (index, &factor) in factors.iter().enumerate() {
                for (sum, &entry) in expected[index / sources.len()].iter_mut().zip(sources[index % sources.len()]) {
                    *sum = multiplier.sub(*sum, multiplier.mul(-factor, entry));
                }
            }
            let mut targets: Vec<&mut [i32]> = found.iter_mut().map(Vec::as_mut_slice).collect();
            if case % 2 == 0 {
                multiplier.add_product(&mut targets, &factors, &sources, &Control::default()).unwrap();
            } else {
                // SAFETY: `new` found vectors.
                unsafe { narrow::add_columns(&multiplier, &mut targets, &factors, &sources, 0) };
            }
            assert_eq!(found, expected);
        }
    }
}
