//! The inner loops of the dense regime, which work on several rows at once, one in each *lane*.
//!
//! The sums of one vector of lanes over [`PANEL`] consecutive columns make a *slab*. A caller may work on several
//! slabs together; its lists of vectors then hold one for each slab, for each column or row in turn.
//!
//! A kernel implements [`Kernel`], and is called through its [`Table`].

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx16;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx31;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx512;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx64;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod ifma;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod limbs;
#[cfg(target_arch = "aarch64")]
#[allow(unsafe_code)]
mod neon;
#[allow(unsafe_code)]
mod nibbles;
mod portable;
#[allow(unsafe_code)]
mod prime_lanes;
#[allow(unsafe_code)]
mod product;
mod table;
#[cfg(all(test, any(target_arch = "x86_64", target_arch = "aarch64")))]
mod tests;
#[allow(unsafe_code)]
mod xor;

#[cfg(target_arch = "x86_64")]
pub(super) use avx16::Avx16;
#[cfg(target_arch = "x86_64")]
pub(super) use avx31::Avx31;
#[cfg(target_arch = "x86_64")]
pub(super) use avx64::Avx64;
#[cfg(target_arch = "x86_64")]
pub(super) use limbs::Limbs;
#[cfg(target_arch = "aarch64")]
pub(super) use neon::{Neon, Prime16, Prime31};
pub(super) use nibbles::Nibbles;
pub(super) use portable::Portable;
pub(crate) use prime_lanes::Primes;
pub(crate) use product::{DenseRow, Multiplier};
pub(super) use table::{Slabs, Table};
pub(crate) use xor::ones;
pub(super) use xor::{Line, combine, scatter};

use super::scalar::Arithmetic;
use crate::base::control::work_of;

/// The columns whose sums are held at one time. A power of two; column `c` has the place `c % PANEL`.
pub(super) const PANEL: usize = 512;

/// The places of a slab. The spare ones keep a column's sums in different slabs from sharing their low address bits,
/// which would make each load wait for the store before it.
const STRIDE: usize = PANEL + 17;

pub(crate) type Coef<K> = <<K as Kernel>::Scalar as Arithmetic>::Coef;
pub(super) type Slab<K> = [<K as Kernel>::Sums; STRIDE];

/// One coefficient for each lane.
pub(crate) trait Vector<C>: Sized {
    /// The whole vectors that `coefficients` make.
    fn cut(coefficients: &[C]) -> &[Self];
    fn cut_mut(coefficients: &mut [C]) -> &mut [Self];
}

impl<C, const W: usize> Vector<C> for [C; W] {
    #[inline]
    fn cut(coefficients: &[C]) -> &[Self] {
        coefficients.as_chunks().0
    }

    #[inline]
    fn cut_mut(coefficients: &mut [C]) -> &mut [Self] {
        coefficients.as_chunks_mut().0
    }
}

pub(crate) trait Kernel: Send + Sync + 'static {
    type Scalar: Arithmetic;
    type Lanes: Vector<Coef<Self>>;
    /// One sum for each lane.
    type Sums: Clone + Send;
    /// The number of lanes.
    const WIDTH: usize;

    fn scalar(&self) -> &Self::Scalar;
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

    /// The counted work of so many products of a coefficient with a vector of lanes.
    ///
    /// Unless a kernel knows better, each lane costs what a scalar does: one nanosecond for primes of 64 bits.
    #[inline]
    fn work(&self, products: usize) -> usize {
        work_of([products, Self::WIDTH, self.scalar().cost(&self.scalar().one())])
    }
}
