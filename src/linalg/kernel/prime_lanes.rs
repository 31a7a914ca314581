//! Eight primes in the lanes of one vector: the parallel method of Melenk, Möller and Neun (1988, 2.6.3).
//!
//! It serves the sparse regime, where the lanes cannot be rows. Its twin is [`Small`], one lane at a time.

#[cfg(target_arch = "x86_64")]
use super::avx31::{Moduli, Sums};
#[cfg(target_arch = "aarch64")]
use super::neon::{Moduli, Sums};
use crate::base::error::Result;
use crate::linalg::scalar::{Arithmetic, Small};
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
use absent::{Moduli, Sums};

/// An entry of a sparse row takes about 4 ns for all eight primes, where it takes about 1 ns for one.
const ENTRY_WORK: usize = 4;

/// An odd prime for each lane, with what Montgomery's reduction needs.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[derive(Clone, Copy)]
pub(super) struct Constants {
    pub p: [i32; 8],
    /// 1/p modulo 2^32.
    pub inverse: [i32; 8],
    /// 2^64 modulo p, which undoes two reductions.
    pub restore: [i32; 8],
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
impl Constants {
    /// Unless a prime is 2, or the machine has no vectors.
    pub fn new(scalars: &[Small<i32>; 8]) -> Option<Self> {
        let p = scalars.map(|scalar| scalar.p as i32);
        let inverse = p.map(|p| crate::base::arith::word_inverse(p as u64) as i32);
        let restore = scalars.map(|scalar| scalar.balance(((1u128 << 64) % scalar.p as u128) as i64));
        (crate::base::machine::has_vectors() && !p.contains(&2)).then_some(Constants { p, inverse, restore })
    }
}

/// The product of eight prime fields. An element that is zero in some lanes only has no inverse.
///
/// Exists only on a machine with vectors, which is what makes its methods safe.
#[derive(Clone)]
pub(crate) struct Primes {
    pub lanes: [Small<i32>; 8],
    moduli: Moduli,
}

impl Primes {
    pub fn new(primes: [u32; 8]) -> Option<Self> {
        let lanes = primes.map(|p| Small::new(p.into()));
        Some(Primes { lanes, moduli: Moduli::new(&lanes)? })
    }
}

impl Arithmetic for Primes {
    type Coef = [i32; 8];
    type Sum = Sums;

    fn zero(&self) -> [i32; 8] {
        [0; 8]
    }

    fn one(&self) -> [i32; 8] {
        [1; 8]
    }

    #[inline]
    fn is_zero(&self, a: &[i32; 8]) -> bool {
        a.iter().fold(0, |any, lane| any | lane) == 0
    }

    #[inline]
    fn mul(&self, a: &[i32; 8], b: &[i32; 8]) -> [i32; 8] {
        let mut sum = self.load(&[0; 8]);
        self.sub_product(&mut sum, &a.map(|lane| -lane), b);
        self.settle(&mut sum)
    }

    fn inv(&self, a: &[i32; 8]) -> Result<[i32; 8]> {
        let mut inverse = *a;
        for (lane, scalar) in inverse.iter_mut().zip(&self.lanes) {
            *lane = scalar.inv(lane)?;
        }
        Ok(inverse)
    }

    #[inline]
    fn load(&self, a: &[i32; 8]) -> Sums {
        // SAFETY: `new` found vectors.
        unsafe { Moduli::load(a) }
    }

    #[inline]
    fn sub_product(&self, sum: &mut Sums, a: &[i32; 8], b: &[i32; 8]) {
        self.sub_row(std::slice::from_mut(sum), a, &[0], std::slice::from_ref(b));
    }

    #[inline]
    fn sub_row(&self, sums: &mut [Sums], multiplier: &[i32; 8], columns: &[u32], coefficients: &[[i32; 8]]) {
        // SAFETY: `new` found vectors.
        unsafe { self.moduli.sub_row(sums, multiplier, columns, coefficients) }
    }

    #[inline]
    fn settle(&self, sum: &mut Sums) -> [i32; 8] {
        // SAFETY: `new` found vectors.
        unsafe { self.moduli.settle(sum) }
    }

    #[inline]
    fn cost(&self, _: &[i32; 8]) -> usize {
        ENTRY_WORK
    }
}

/// On other machines no `Moduli` can exist, and replays take one prime at a time.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod absent {
    pub(super) type Sums = ();

    #[derive(Clone)]
    pub(super) enum Moduli {}

    impl Moduli {
        pub fn new(_: &[super::Small<i32>; 8]) -> Option<Self> {
            None
        }

        pub unsafe fn load(_: &[i32; 8]) {}

        pub unsafe fn settle(&self, _: &mut Sums) -> [i32; 8] {
            match *self {}
        }

        pub unsafe fn sub_row(&self, _: &mut [Sums], _: &[i32; 8], _: &[u32], _: &[[i32; 8]]) {
            match *self {}
        }
    }
}
