//! Which kernel serves which arithmetic in the dense regime.

use super::bits::Packer;
use super::dense::Dense;
use super::interface::Eliminator;
use crate::algebra::ring::Field;
use crate::algebra::tuned::on_demand;
use crate::base::arith::Montgomery;
#[cfg(target_arch = "x86_64")]
use crate::linalg::kernel::{Avx16, Avx31, Avx64, Limbs};
#[cfg(target_arch = "aarch64")]
use crate::linalg::kernel::{Neon, Prime16, Prime31};
use crate::linalg::kernel::{Nibbles, Portable, Primes};
use crate::linalg::scalar::{Arithmetic, Bytes, Finite, Generic, Small, Wide};

/// The lanes of the portable kernel. More of them share the cost of walking the matrix, but larger sums fill the cache.
const SMALL_LANES: usize = 8;
const WIDE_LANES: usize = 2;
const BIG_LANES: usize = 1;

/// An arithmetic in which matrices can be eliminated.
pub(crate) trait Scalar: Arithmetic {
    /// The dense regime for this arithmetic, if it can pay.
    fn eliminator(&self) -> Option<Box<dyn Eliminator<Self::Coef>>> {
        None
    }
}

/// With neither lanes nor random elements, the dense regime has nothing to offer.
impl<F: Field> Scalar for Generic<F> {}

/// The lanes are taken by the primes.
impl Scalar for Primes {}

impl Scalar for Small<i16> {
    #[inline(never)]
    fn eliminator(&self) -> Option<Box<dyn Eliminator<i16>>> {
        if self.p == 2 {
            return Some(Box::new(Packer));
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(kernel) = Avx16::new(*self) {
            return Some(Dense::boxed(kernel));
        }
        #[cfg(target_arch = "aarch64")]
        if let Some(kernel) = Neon::<Prime16<8>>::new(*self) {
            return Some(Dense::boxed(kernel));
        } else if let Some(kernel) = Neon::<Prime16<2>>::new(*self) {
            return Some(Dense::boxed(kernel));
        }
        // Without vectors, `dispatch` takes 32 bits for these primes too.
        None
    }
}

impl Scalar for Small<i32> {
    #[inline(never)]
    fn eliminator(&self) -> Option<Box<dyn Eliminator<i32>>> {
        if self.p == 2 {
            return Some(Box::new(Packer));
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(kernel) = Avx31::new(*self) {
            return Some(Dense::boxed(kernel));
        }
        #[cfg(target_arch = "aarch64")]
        if let Some(kernel) = Neon::<Prime31>::new(*self) {
            return Some(Dense::boxed(kernel));
        }
        Some(Dense::boxed(Portable::<Self, SMALL_LANES>(*self)))
    }
}

impl Scalar for Bytes {
    on_demand! {
        fn eliminator(&self) -> Option<Box<dyn Eliminator<u8>>> {
            Some(Dense::boxed(Nibbles::new(self.clone())))
        }
    }
}

impl Scalar for Finite {
    on_demand! {
        fn eliminator(&self) -> Option<Box<dyn Eliminator<Self::Coef>>> {
            Some(Dense::boxed(Portable::<Self, BIG_LANES>(self.clone())))
        }
    }
}

impl Scalar for Wide {
    #[inline(never)]
    fn eliminator(&self) -> Option<Box<dyn Eliminator<u64>>> {
        #[cfg(target_arch = "x86_64")]
        if let Some(kernel) = Avx64::new(*self) {
            return Some(Dense::boxed(kernel));
        }
        Some(Dense::boxed(Portable::<Self, WIDE_LANES>(*self)))
    }
}

impl<const N: usize> Scalar for Montgomery<N> {
    #[inline(never)]
    fn eliminator(&self) -> Option<Box<dyn Eliminator<[u64; N]>>> {
        #[cfg(target_arch = "x86_64")]
        if let Some(eliminator) = in_limbs(self) {
            return Some(eliminator);
        }
        Some(Dense::boxed(Portable::<Self, BIG_LANES>(self.clone())))
    }
}

/// The vector kernel with as many limbs as `N` words need.
#[cfg(target_arch = "x86_64")]
fn in_limbs<const N: usize>(ring: &Montgomery<N>) -> Option<Box<dyn Eliminator<[u64; N]>>> {
    Some(if const { N == 2 } {
        Dense::boxed(Limbs::<N, 5>::new(ring)?)
    } else if const { N == 4 } {
        Dense::boxed(Limbs::<N, 9>::new(ring)?)
    } else {
        Dense::boxed(Limbs::<N, 14>::new(ring)?)
    })
}
