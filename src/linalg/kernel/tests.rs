//! Each vector kernel against its portable twin, mostly at the extremes of the balanced range.

use super::avx16::Avx16;
use super::avx31::Avx31;
use super::{Kernel, PANEL, Portable, Primes, has_vectors};
use crate::arith::Rng;
use crate::linalg::scalar::{Half, Scalar, Small};

fn compare<T: Half, const W: usize>(kernel: Option<impl Kernel<Scalar = Small<T>, Lanes = [T; W]>>) {
    assert_eq!(kernel.is_some(), has_vectors());
    let Some(kernel) = kernel else { return };
    let (scalar, mut rng) = (*kernel.scalar(), Rng::new(3));
    let (twin, top, bottom) = (Portable::<_, W>(scalar), T::narrow(scalar.p / 2), T::narrow(-((scalar.p - 1) / 2)));
    for case in 0..120 {
        let (count, height, skip) = (1 + case % 3, case % 20, case % 5);
        let stride = [1, 3, 50, 200][case / 4 % 4];
        let columns: Vec<u32> = (0..PANEL as u32).step_by(stride).map(|place| place + 2 * PANEL as u32).collect();
        let mut draw = || match (case % 4, rng.below(2)) {
            (0, _) | (1, 0) => top,
            (1, _) => bottom,
            _ => scalar.random(&mut rng),
        };
        let rows: Vec<Vec<T>> = (0..height).map(|k| (0..columns.len() + skip + k).map(|_| draw()).collect()).collect();
        let rows: Vec<&[T]> = rows.iter().map(Vec::as_slice).collect();
        let mut vectors = |n: usize| (0..n * count).map(|_| std::array::from_fn(|_| draw())).collect::<Vec<[T; W]>>();
        let (multipliers, start) = (vectors(height), vectors(PANEL));
        let (mut fast, mut plain) = (kernel.slabs(count), twin.slabs(count));
        kernel.load(&mut fast, &start);
        twin.load(&mut plain, &start);
        for _ in 0..5 {
            kernel.subtract(&mut fast, &columns, columns.len() + skip, &rows, &multipliers);
            twin.subtract(&mut plain, &columns, columns.len() + skip, &rows, &multipliers);
        }
        let (mut found, mut expected) = (start.clone(), start);
        assert_eq!(kernel.settle(&mut fast, 0, &mut found), twin.settle(&mut plain, 0, &mut expected));
        assert_eq!(found, expected, "p = {}, case {case}", scalar.p);
        assert!(!kernel.settle(&mut fast, 0, &mut found));
    }
}

#[test]
fn the_16_bit_kernel_equals_its_twin() {
    for p in [2, 3, 251, 32003, 32749, 32771, 65521] {
        compare(Avx16::new(Small::new(p)));
    }
}

#[test]
fn the_31_bit_kernel_equals_its_twin() {
    for p in [3, 65537, 1_073_741_827, 2_147_483_629, 2_147_483_647] {
        compare(Avx31::new(Small::new(p)));
    }
}

#[test]
fn eight_primes_at_once_equal_one_at_a_time() {
    let primes = [3, 5, 251, 65537, 1_073_741_827, 2_147_483_587, 2_147_483_629, 2_147_483_647];
    let (all, mut rng) = (Primes::new(primes), Rng::new(5));
    assert_eq!(all.is_some(), has_vectors());
    let Some(all) = all else { return };
    let each = primes.map(|p| Small::<i32>::new(p.into()));
    let (mut sum, mut sums) = (all.load(&all.one()), [1; 8]);
    for step in 0..2000 {
        let mut draw = || each.map(|one| if step % 100 < 50 { (one.p / 2) as i32 } else { one.random(&mut rng) });
        let (a, b) = (draw(), draw());
        all.sub_product(&mut sum, &a, &b);
        (0..8).for_each(|lane| each[lane].sub_product(&mut sums[lane], &a[lane], &b[lane]));
        assert_eq!(all.settle(&mut sum.clone()), std::array::from_fn(|lane| each[lane].balance(sums[lane])));
        assert_eq!(all.mul(&a, &b), std::array::from_fn(|lane| each[lane].mul(&a[lane], &b[lane])));
        assert_eq!(all.inv(&a).ok().map(|inverse| all.mul(&a, &inverse)), (!a.contains(&0)).then(|| all.one()));
    }
}
