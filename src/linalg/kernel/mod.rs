//! The inner loops of the dense regime, which work on several rows at once, one in each *lane*.
//!
//! The sums of one vector of lanes over [`PANEL`] consecutive columns make a *slab*. A caller may work on several
//! slabs together; its lists of vectors then hold one for each slab, for each column or row in turn.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx16;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx31;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx512;
#[allow(unsafe_code)]
mod dot;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod limbs;
mod portable;
#[allow(unsafe_code)]
mod primes;
#[cfg(all(test, target_arch = "x86_64"))]
mod tests;
#[allow(unsafe_code)]
mod xor;

pub(super) use dot::{dot16, dot31};
pub(super) use portable::Portable;
pub(crate) use primes::Primes;
pub(crate) use xor::ones;
pub(super) use xor::{Line, combine, scatter};

use super::dense::Eliminator;
use super::scalar::{Scalar, Small};
use crate::arith::Montgomery;

/// The columns whose sums are held at one time. A power of two; column `c` has the place `c % PANEL`.
pub(super) const PANEL: usize = 512;

/// The places of a slab. The spare ones keep a column's sums in different slabs from sharing their low address bits,
/// which would make each load wait for the store before it.
const STRIDE: usize = PANEL + 17;

pub(crate) type Coef<K> = <<K as Kernel>::Scalar as Scalar>::Coef;
pub(super) type Slab<K> = [<K as Kernel>::Sums; STRIDE];

/// Some slabs, end to end.
pub(crate) struct Slabs<K: Kernel + ?Sized>(Vec<K::Sums>);

impl<K: Kernel> std::ops::Deref for Slabs<K> {
    type Target = [Slab<K>];

    #[inline]
    fn deref(&self) -> &[Slab<K>] {
        self.0.as_chunks().0
    }
}

impl<K: Kernel> std::ops::DerefMut for Slabs<K> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Slab<K>] {
        self.0.as_chunks_mut().0
    }
}

pub(crate) trait Kernel: Send + Sync + 'static {
    type Scalar: Scalar;
    /// One coefficient for each lane.
    type Lanes: Clone + PartialEq + Send + Sync + AsRef<[Coef<Self>]> + AsMut<[Coef<Self>]>;
    /// One sum for each lane.
    type Sums: Clone + Send;
    /// The number of lanes.
    const WIDTH: usize;

    fn scalar(&self) -> &Self::Scalar;
    fn zero_lanes(&self) -> Self::Lanes;
    fn zero_sums(&self) -> Self::Sums;

    /// Sets the first places of the slabs to `values`.
    fn load(&self, slabs: &mut [Slab<Self>], values: &[Self::Lanes]);

    /// Moves the sums from place `first` on into `values`, leaving zeros. Tells whether any value is nonzero.
    fn settle(&self, slabs: &mut [Slab<Self>], first: usize, values: &mut [Self::Lanes]) -> bool;

    /// Subtracts each row times its multipliers. A row's entry for `columns[0]` stands `back` places from its end.
    fn subtract(
        &self,
        slabs: &mut [Slab<Self>],
        columns: &[u32],
        back: usize,
        rows: &[&[Coef<Self>]],
        multipliers: &[Self::Lanes],
    );

    /// The sums of `count` slabs, which can be too large for the stack.
    fn slabs(&self, count: usize) -> Slabs<Self> {
        Slabs(vec![self.zero_sums(); count * STRIDE])
    }
}

/// The bits of the widest vectors that the kernels may take. The differential test lowers it between its runs.
#[cfg(feature = "internals")]
pub static WIDEST: std::sync::atomic::AtomicU32 = std::sync::atomic::AtomicU32::new(u32::MAX);

fn allowed(_bits: u32) -> bool {
    #[cfg(feature = "internals")]
    return _bits <= WIDEST.load(std::sync::atomic::Ordering::Relaxed);
    #[cfg(not(feature = "internals"))]
    true
}

/// Whether this machine runs the vector kernels.
pub(super) fn has_vectors() -> bool {
    if !allowed(256) {
        return false;
    }
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

pub(super) fn vectors16(_scalar: &Small<i16>) -> Option<Box<dyn Eliminator<i16>>> {
    #[cfg(target_arch = "x86_64")]
    return Some(Box::new(avx16::Avx16::new(*_scalar)?));
    #[cfg(not(target_arch = "x86_64"))]
    None
}

pub(super) fn vectors31(_scalar: &Small<i32>) -> Option<Box<dyn Eliminator<i32>>> {
    #[cfg(target_arch = "x86_64")]
    return Some(Box::new(avx31::Avx31::new(*_scalar)?));
    #[cfg(not(target_arch = "x86_64"))]
    None
}

pub(super) fn vectors_of_limbs<const N: usize>(_ring: &Montgomery<N>) -> Option<Box<dyn Eliminator<[u64; N]>>> {
    #[cfg(target_arch = "x86_64")]
    return Some(if const { N == 2 } {
        Box::new(limbs::Limbs::<N, 5>::new(_ring)?)
    } else if const { N == 4 } {
        Box::new(limbs::Limbs::<N, 9>::new(_ring)?)
    } else {
        Box::new(limbs::Limbs::<N, 14>::new(_ring)?)
    });
    #[cfg(not(target_arch = "x86_64"))]
    None
}

/// Starts to fetch `items[index]` into the cache, if the machine can. The index may be out of range.
#[inline(always)]
#[allow(unsafe_code)]
pub(super) fn prefetch<T>(items: &[T], index: usize) {
    let _address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, and every x86-64 processor has the instruction.
    unsafe {
        std::arch::x86_64::_mm_prefetch(_address.cast(), std::arch::x86_64::_MM_HINT_T0)
    }
}
