//! Row operations on a *tile*: a few vectors' worth of columns of a dense matrix, one row after the other.

use super::Dense;
use crate::base::control::Control;
use crate::linalg::kernel::{PANEL, Slabs};
use crate::linalg::scalar::Arithmetic;

/// The vectors in one row of a tile.
pub(super) const SPAN: usize = 4;
/// The rows of a tile that one product takes. An eighth of a panel keeps their sums in the first-level cache.
const ROWS_AT_ONCE: usize = PANEL / 8;

pub(super) type Tile<S> = Vec<<S as Arithmetic>::Coef>;

/// A column of a matrix that multiplies tiles from the left. An empty one stands for zeros.
pub(super) type Factor<S> = Vec<<S as Arithmetic>::Coef>;

/// The columns `0..PANEL`, for a kernel to take a dense row as a sparse one.
static PLACES: [u32; PANEL] = {
    let mut places = [0; PANEL];
    let mut place = 0;
    while place < PANEL {
        places[place] = place as u32;
        place += 1;
    }
    places
};

impl<S: Arithmetic> Dense<S> {
    /// The columns in a tile.
    #[inline]
    pub(super) fn tile_width(&self) -> usize {
        SPAN * self.width
    }

    /// Whether all `values` are zero.
    #[inline]
    pub(super) fn vanishes(&self, values: &[S::Coef]) -> bool {
        self.kernel.is_zero(values)
    }

    /// `column`, or nothing if it is zero.
    #[inline(never)]
    pub(super) fn factor(&self, column: Vec<S::Coef>) -> Factor<S> {
        if column.iter().all(|value| self.scalar.is_zero(value)) { Vec::new() } else { column }
    }

    /// These `rows` of a column of the matrix that `tiles` make.
    #[inline(never)]
    pub(super) fn column(&self, tiles: &[Tile<S>], column: usize, rows: &[usize]) -> Factor<S> {
        let width = self.tile_width();
        let entries = &tiles[column / width][column % width..];
        self.factor(rows.iter().map(|&row| entries[row * width].clone()).collect())
    }
}

/// One thread's means of working on tiles.
pub(super) struct TileWorker<'a, S: Arithmetic> {
    dense: &'a Dense<S>,
    slabs: Box<dyn Slabs<S::Coef> + 'a>,
    /// The products of a coefficient with a vector that are not yet counted as work.
    products: usize,
}

impl<'a, S: Arithmetic> TileWorker<'a, S> {
    pub fn new(dense: &'a Dense<S>) -> Self {
        TileWorker { dense, slabs: dense.kernel.slabs(SPAN), products: 0 }
    }

    /// Counts the products since the last call, and `other` work with them.
    pub fn count_work(&mut self, other: usize, control: &Control) {
        control.count(other + self.dense.kernel.work(std::mem::take(&mut self.products)));
    }

    /// `target -= factors * source`.
    #[inline(never)]
    pub fn subtract(&mut self, target: &mut [S::Coef], factors: &[Factor<S>], source: &[S::Coef]) {
        let width = self.dense.tile_width();
        let mut kept = Vec::new();
        let mut rows = Vec::new();
        for (k, factor) in factors.iter().enumerate() {
            if !factor.is_empty() && !self.dense.vanishes(&source[k * width..][..width]) {
                kept.push(k);
                rows.push(&factor[..]);
            }
        }
        let Some(mut back) = rows.first().map(|row| row.len()) else { return };
        self.products = self.products.saturating_add(kept.len() * back * SPAN);
        for part in target.chunks_mut(ROWS_AT_ONCE * width) {
            let places = &PLACES[..back.min(ROWS_AT_ONCE)];
            let mut done = 0;
            self.slabs.load(part);
            for run in kept.chunk_by(|a, b| a + 1 == *b) {
                let multipliers = &source[run[0] * width..][..run.len() * width];
                self.slabs.subtract(places, back, &rows[done..][..run.len()], multipliers);
                done += run.len();
            }
            back -= places.len();
            self.slabs.settle(0, part);
        }
    }

    /// `-factors * source`, with `rows` rows.
    #[inline(never)]
    pub fn negated_product(&mut self, rows: usize, factors: &[Factor<S>], source: &[S::Coef]) -> Tile<S> {
        let mut product = self.dense.zeros(rows * self.dense.tile_width());
        self.subtract(&mut product, factors, source);
        product
    }
}
