//! Each vector kernel against its portable twin, mostly at the extremes of the balanced range.

use super::{Kernel, Nibbles, PANEL, Portable, Primes, Table};
use crate::base::arith::Rng;
use crate::base::machine::has_vectors;
use crate::linalg::scalar::{Arithmetic, Bytes, Half, Small};

const PRIMES_16: [u64; 11] = [2, 3, 5, 7, 251, 257, 16411, 32003, 32749, 32771, 65521];
const PRIMES_31: [u64; 5] = [3, 65537, 1_073_741_827, 2_147_483_629, 2_147_483_647];

/// `top` and `bottom` are the extreme coefficients.
fn compare<S: Arithmetic<Coef: Copy>, const W: usize>(
    kernel: Option<impl Kernel<Scalar = S, Lanes = [S::Coef; W]>>,
    [top, bottom]: [S::Coef; 2],
    cases: usize,
) {
    assert_eq!(kernel.is_some(), has_vectors());
    let Some(kernel) = kernel else { return };
    let scalar = kernel.scalar().clone();
    let mut rng = Rng::new(3);
    let twin = Portable::<_, W>(scalar.clone());
    for case in 0..cases {
        let count = 1 + case % 7 % 5;
        let height = case % 20;
        let skip = case % 5;
        let stride = [1, 3, 50, 200][case / 4 % 4];
        let columns: Vec<u32> = (0..PANEL as u32).step_by(stride).map(|place| place + 2 * PANEL as u32).collect();
        let mut draw = || match (case % 4, rng.below(2)) {
            (0, _) | (1, 0) => top,
            (1, _) => bottom,
            _ => scalar.mul(&scalar.random(&mut rng), &top),
        };
        let rows: Vec<Vec<_>> = (0..height).map(|k| (0..columns.len() + skip + k).map(|_| draw()).collect()).collect();
        let rows: Vec<&[_]> = rows.iter().map(Vec::as_slice).collect();
        let mut vectors = |n: usize| (0..n * count * W).map(|_| draw()).collect::<Vec<_>>();
        let multipliers = vectors(height);
        let start = vectors(PANEL);
        let mut fast = kernel.slabs(count);
        let mut plain = twin.slabs(count);
        fast.load(&start);
        plain.load(&start);
        for _ in 0..5 {
            fast.subtract(&columns, columns.len() + skip, &rows, &multipliers);
            plain.subtract(&columns, columns.len() + skip, &rows, &multipliers);
        }
        let mut found = start.clone();
        let mut expected = start;
        assert_eq!(fast.settle(0, &mut found), plain.settle(0, &mut expected));
        assert_eq!(found, expected, "{top:?}, case {case}");
        assert!(!fast.settle(0, &mut found));
    }
}

fn extremes<T: Half>(p: u64) -> [T; 2] {
    [T::narrow(p as i64 / 2), T::narrow(-((p as i64 - 1) / 2))]
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::*;
    use crate::base::arith::Montgomery;
    use crate::linalg::kernel::{Avx16, Avx31, Avx64, Limbs};
    use crate::linalg::scalar::Wide;

    #[test]
    fn the_limb_kernel_equals_its_twin() {
        fn at<const N: usize, const L: usize>(bits: u32, gap: u32) {
            let ring = Montgomery::<N>::new(&((crate::BigUint::from(1u32) << bits) - gap)).unwrap();
            let one = std::array::from_fn(|word| u64::from(word == 0));
            compare(Limbs::<N, L>::new(&ring), [ring.neg(&one), [0; N]], 24);
        }
        at::<2, 5>(128, 159);
        at::<4, 9>(256, 189);
        at::<4, 9>(130, 5);
        at::<6, 14>(384, 317);
    }

    #[test]
    fn the_16_bit_kernel_equals_its_twin() {
        for p in PRIMES_16 {
            compare(Avx16::new(Small::new(p)), extremes(p), 140);
            let mut narrow = Avx16::new(Small::new(p));
            if let Some(kernel) = &mut narrow {
                kernel.wide = None;
            }
            compare(narrow, extremes(p), 140);
        }
    }

    #[test]
    fn the_31_bit_kernel_equals_its_twin() {
        for p in PRIMES_31 {
            compare(Avx31::new(Small::new(p)), extremes(p), 140);
            let mut narrow = Avx31::new(Small::new(p));
            if let Some(kernel) = &mut narrow {
                kernel.wide = None;
            }
            compare(narrow, extremes(p), 140);
        }
    }

    #[test]
    fn the_64_bit_kernel_equals_its_twin() {
        let goldilocks = u64::MAX - (1 << 32) + 2;
        for p in [(1 << 32) - 5, (1 << 52) - 47, (1 << 52) + 21, (1 << 61) - 1, goldilocks, u64::MAX - 58] {
            compare(Avx64::new(Wide::new(p)), [p - 1, 0], 60);
            let mut narrow = Avx64::new(Wide::new(p));
            if let Some(kernel) = &mut narrow {
                kernel.wide = None;
            }
            compare(narrow, [p - 1, 0], 60);
        }
    }
}

#[cfg(target_arch = "aarch64")]
mod arm {
    use super::*;
    use crate::linalg::kernel::{Neon, Prime16, Prime31};

    #[test]
    fn the_16_bit_kernel_equals_its_twin() {
        for p in PRIMES_16 {
            compare(Neon::<Prime16<2>>::new(Small::new(p)), extremes(p), 140);
            match Neon::<Prime16<8>>::new(Small::new(p)) {
                None => assert!(p > 1 << 15),
                kernel => compare(kernel, extremes(p), 140),
            }
        }
    }

    #[test]
    fn the_31_bit_kernel_equals_its_twin() {
        for p in PRIMES_31 {
            compare(Neon::<Prime31>::new(Small::new(p)), extremes(p), 140);
        }
    }
}

#[test]
fn the_byte_kernel_equals_its_twin() {
    for degree in [1, 4, 5, 8] {
        let field = crate::GaloisField::new(2, degree, "a").unwrap();
        let kernel = Nibbles::new(Bytes(field.byte_tables().unwrap().clone()));
        compare(has_vectors().then_some(kernel), [u8::MAX >> (8 - degree), 0], 40);
    }
}

#[test]
fn eight_primes_at_once_equal_one_at_a_time() {
    let primes = [3, 5, 251, 65537, 1_073_741_827, 2_147_483_587, 2_147_483_629, 2_147_483_647];
    let all = Primes::new(primes);
    let mut rng = Rng::new(5);
    assert_eq!(all.is_some(), has_vectors());
    let Some(all) = all else { return };
    let each = primes.map(|p| Small::<i32>::new(p.into()));
    let mut sum = all.load(&all.one());
    let mut sums = [1; 8];
    for step in 0..2000 {
        let mut draw = || each.map(|one| if step % 100 < 50 { (one.p / 2) as i32 } else { one.random(&mut rng) });
        let a = draw();
        let b = draw();
        all.sub_product(&mut sum, &a, &b);
        for lane in 0..8 {
            each[lane].sub_product(&mut sums[lane], &a[lane], &b[lane]);
        }
        assert_eq!(all.settle(&mut sum.clone()), std::array::from_fn(|lane| each[lane].balance(sums[lane])));
        assert_eq!(all.mul(&a, &b), std::array::from_fn(|lane| each[lane].mul(&a[lane], &b[lane])));
        assert_eq!(all.inv(&a).ok().map(|inverse| all.mul(&a, &inverse)), (!a.contains(&0)).then(|| all.one()));
    }
}
