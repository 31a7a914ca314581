//! A kernel behind a table of methods, so that its callers are not compiled again for each kernel.
//!
//! Vectors pass through the table as plain coefficients, end to end. The sums never leave the kernel.

use super::{Coef, Kernel, PANEL, STRIDE, Slab, Vector};
use crate::base::control::work_of;
use crate::linalg::scalar::Arithmetic;

/// Any kernel for coefficients of type `C`.
pub(in crate::linalg) trait Table<C>: Send + Sync {
    /// The bytes of the sums in a slab.
    fn slab_bytes(&self) -> usize;
    /// As [`Kernel::work`].
    fn work(&self, products: usize) -> usize;
    /// Whether these vectors are all zero.
    fn is_zero(&self, values: &[C]) -> bool;
    /// So many slabs of zeros.
    fn slabs(&self, count: usize) -> Box<dyn Slabs<C> + '_>;
}

/// Some slabs, with the kernel that works on them.
pub(in crate::linalg) trait Slabs<C>: Send {
    /// As [`Kernel::load`].
    fn load(&mut self, values: &[C]);
    /// As [`Kernel::settle`].
    fn settle(&mut self, first: usize, values: &mut [C]) -> bool;
    /// As [`Kernel::subtract`]. Returns the counted work.
    fn subtract(&mut self, columns: &[u32], back: usize, rows: &[&[C]], multipliers: &[C]) -> usize;
}

impl<K: Kernel<Scalar = S>, S: Arithmetic> Table<S::Coef> for K {
    fn slab_bytes(&self) -> usize {
        PANEL * size_of::<K::Sums>()
    }

    fn work(&self, products: usize) -> usize {
        Kernel::work(self, products)
    }

    fn is_zero(&self, values: &[S::Coef]) -> bool {
        // Without a branch for each lane, the test of a vector takes a few instructions.
        let is_zero = |lanes: &[S::Coef]| lanes.iter().fold(true, |all, value| all & self.scalar().is_zero(value));
        values.chunks_exact(K::WIDTH).all(is_zero)
    }

    fn slabs(&self, count: usize) -> Box<dyn Slabs<S::Coef> + '_> {
        Box::new(Sums { kernel: self, sums: vec![self.zero_sums(); count * STRIDE] })
    }
}

/// The sums of some slabs, end to end, since even one slab can be too large for the stack.
struct Sums<'a, K: Kernel> {
    kernel: &'a K,
    sums: Vec<K::Sums>,
}

impl<K: Kernel> Sums<'_, K> {
    #[inline]
    fn slabs(&mut self) -> &mut [Slab<K>] {
        self.sums.as_chunks_mut().0
    }
}

impl<K: Kernel> Slabs<Coef<K>> for Sums<'_, K> {
    fn load(&mut self, values: &[Coef<K>]) {
        self.kernel.load(self.slabs(), Vector::cut(values));
    }

    fn settle(&mut self, first: usize, values: &mut [Coef<K>]) -> bool {
        self.kernel.settle(self.slabs(), first, Vector::cut_mut(values))
    }

    fn subtract(&mut self, columns: &[u32], back: usize, rows: &[&[Coef<K>]], multipliers: &[Coef<K>]) -> usize {
        let multipliers = Vector::cut(multipliers);
        self.kernel.subtract(self.slabs(), columns, back, rows, multipliers);
        Kernel::work(self.kernel, work_of([columns.len(), multipliers.len()]))
    }
}
