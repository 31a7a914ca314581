//! Primes up to 2^64. Products are added up in 192 bits and reduced once.

use super::Arithmetic;
use crate::base::arith::{Rng, inv_mod, mul_mod};
use crate::base::error::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Wide {
    p: u64,
}

impl Wide {
    pub fn new(p: u64) -> Self {
        Wide { p }
    }

    #[cfg(target_arch = "x86_64")]
    pub fn modulus(&self) -> u64 {
        self.p
    }
}

impl Arithmetic for Wide {
    type Coef = u64;
    /// The words of minus the value, the lowest first.
    type Sum = [u64; 3];

    fn zero(&self) -> u64 {
        0
    }

    fn one(&self) -> u64 {
        1
    }

    #[inline]
    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        mul_mod(*a, *b, self.p)
    }

    fn inv(&self, a: &u64) -> Result<u64> {
        inv_mod(*a, self.p).ok_or_else(|| Error::input("division by zero"))
    }

    #[inline]
    fn load(&self, a: &u64) -> [u64; 3] {
        [self.p - a, 0, 0]
    }

    #[inline]
    fn sub_product(&self, sum: &mut [u64; 3], a: &u64, b: &u64) {
        let (low, carry) =
            (u128::from(sum[1]) << 64 | u128::from(sum[0])).overflowing_add(u128::from(*a) * u128::from(*b));
        *sum = [low as u64, (low >> 64) as u64, sum[2] + u64::from(carry)];
    }

    #[inline]
    fn settle(&self, sum: &mut [u64; 3]) -> u64 {
        let step = |high: u64, low: u64| ((u128::from(high) << 64 | u128::from(low)) % u128::from(self.p)) as u64;
        let [low, middle, high] = std::mem::take(sum);
        let upper = if high == 0 && middle < self.p { middle } else { step(high, middle) };
        match step(upper, low) {
            0 => 0,
            rest => self.p - rest,
        }
    }

    #[inline]
    fn neg(&self, a: &u64) -> u64 {
        if *a == 0 { 0 } else { self.p - a }
    }

    fn entropy(&self) -> f64 {
        (self.p as f64).log2()
    }

    fn random(&self, rng: &mut Rng) -> u64 {
        rng.below(self.p)
    }
}
