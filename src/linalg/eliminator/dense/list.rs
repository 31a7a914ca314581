//! Lists of coefficients whose type is hidden, and the few loops over them that an echelon form is made of.

use std::any::Any;

use super::Dense;
use super::tile::{Factors, SPAN};
use crate::base::error::Result;
use crate::linalg::kernel::{PANEL, Slabs};
use crate::linalg::scalar::Arithmetic;

/// The rows of a tile that one product takes. An eighth of a panel keeps their sums in the first-level cache.
const ROWS_AT_ONCE: usize = PANEL / 8;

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

/// A `Vec` of the coefficients of one elimination. It starts empty.
#[derive(Default)]
pub(super) struct List(Option<Box<dyn Any + Send + Sync>>);

const ONE_TYPE: &str = "the lists of an elimination have one type of coefficient";

impl List {
    #[inline(never)]
    pub fn new<C: Send + Sync + 'static>(values: Vec<C>) -> Self {
        List(Some(Box::new(values)))
    }

    #[inline(never)]
    pub fn values<C: 'static>(&self) -> &[C] {
        self.0.as_ref().map_or(&[], |values| values.downcast_ref::<Vec<C>>().expect(ONE_TYPE))
    }

    #[inline(never)]
    fn values_mut<C: Send + Sync + 'static>(&mut self) -> &mut Vec<C> {
        self.0.get_or_insert_with(|| Box::new(Vec::<C>::new())).downcast_mut().expect(ONE_TYPE)
    }
}

/// Where a matrix lies in a list.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub first: usize,
    /// The distances from an entry to the one below it, and to the one on its right.
    pub down: usize,
    pub right: usize,
}

impl Grid {
    /// One row after the other, each of this `width`.
    pub fn by_rows(first: usize, width: usize) -> Self {
        Grid { first, down: width, right: 1 }
    }

    /// One column after the other, each of this `height`.
    pub fn by_columns(first: usize, height: usize) -> Self {
        Grid { first, down: 1, right: height }
    }
}

/// The loops over [`List`]s, for one scalar and its kernel.
pub(super) trait Loops: Sync {
    /// The columns in a tile.
    fn tile_width(&self) -> usize;
    /// The counted work of so many products of a coefficient with a vector.
    fn work(&self, products: usize) -> usize;
    fn zeros(&self, length: usize) -> List;
    /// A list of one entry.
    fn minus_one(&self) -> List;
    fn is_zero(&self, tile: &List) -> bool;
    /// Moves the entries of `more` to the end of `list`, and takes no more room than they need.
    fn append(&self, list: &mut List, more: &mut List);
    /// Copies these `rows` of the first `columns` of one matrix to the first rows of another. Tells if any entry is nonzero.
    fn copy(&self, to: (&mut List, Grid), from: (&List, Grid), rows: &[usize], columns: usize) -> bool;
    /// Looks for a pivot in the column of a tile at `place`, in the first of the `open` rows that is not zero there.
    ///
    /// Returns the row's index in `open`. `factor` becomes the multiple of the row to subtract from each row, itself
    /// included, to leave a 1 and zeros.
    fn find_pivot(&self, tile: &List, place: usize, open: &[usize], factor: &mut List) -> Result<Option<usize>>;
    /// One thread's means of multiplying.
    fn multiplier(&self) -> Box<dyn TileProduct + '_>;
}

pub(super) trait TileProduct {
    /// `target -= factors * source`, for two tiles. Returns how many rows of `source` took part.
    fn subtract(&mut self, target: &mut List, factors: &Factors, source: &List) -> usize;
}

impl<S: Arithmetic> Loops for Dense<S> {
    fn tile_width(&self) -> usize {
        SPAN * self.width
    }

    fn work(&self, products: usize) -> usize {
        self.kernel.work(products)
    }

    fn zeros(&self, length: usize) -> List {
        List::new(self.zero_values(length))
    }

    fn minus_one(&self) -> List {
        List::new(vec![self.scalar.neg(&self.scalar.one())])
    }

    fn is_zero(&self, tile: &List) -> bool {
        self.kernel.is_zero(tile.values())
    }

    fn append(&self, list: &mut List, more: &mut List) {
        let [list, more] = [list.values_mut::<S::Coef>(), more.values_mut()];
        list.reserve_exact(more.len());
        list.append(more);
    }

    fn copy(&self, (to, at): (&mut List, Grid), (from, grid): (&List, Grid), rows: &[usize], columns: usize) -> bool {
        let to = &mut to.values_mut::<S::Coef>()[..];
        let from = from.values::<S::Coef>();
        let mut is_nonzero = false;
        for column in 0..columns {
            let from = &from[grid.first + column * grid.right..];
            let mut place = at.first + column * at.right;
            for &row in rows {
                let value = &from[row * grid.down];
                is_nonzero |= !self.scalar.is_zero(value);
                to[place] = value.clone();
                place += at.down;
            }
        }
        is_nonzero
    }

    fn find_pivot(&self, tile: &List, place: usize, open: &[usize], factor: &mut List) -> Result<Option<usize>> {
        let scalar = &self.scalar;
        let width = self.tile_width();
        let column = &tile.values::<S::Coef>()[place..];
        let Some(index) = open.iter().position(|&row| !scalar.is_zero(&column[row * width])) else { return Ok(None) };
        let inverse = scalar.inv(&column[open[index] * width])?;
        let factor = factor.values_mut();
        for (row, multiple) in factor.iter_mut().enumerate() {
            *multiple = scalar.mul(&column[row * width], &inverse);
        }
        factor[open[index]] = scalar.sub(&scalar.one(), &inverse);
        Ok(Some(index))
    }

    fn multiplier(&self) -> Box<dyn TileProduct + '_> {
        Box::new(Multiplier { dense: self, slabs: self.kernel.slabs(SPAN) })
    }
}

struct Multiplier<'a, S: Arithmetic> {
    dense: &'a Dense<S>,
    slabs: Box<dyn Slabs<S::Coef> + 'a>,
}

impl<S: Arithmetic> TileProduct for Multiplier<'_, S> {
    fn subtract(&mut self, target: &mut List, factors: &Factors, source: &List) -> usize {
        let width = self.dense.tile_width();
        let source = source.values();
        let mut kept = Vec::new();
        let mut rows = Vec::new();
        for part in &factors.parts {
            let values = part.values.values();
            for (place, k) in part.nonzero_columns() {
                if !self.dense.kernel.is_zero(&source[k * width..][..width]) {
                    kept.push(k);
                    rows.push(&values[place * factors.rows..][..factors.rows]);
                }
            }
        }
        if kept.is_empty() {
            return 0;
        }
        let mut back = factors.rows;
        for part in target.values_mut().chunks_mut(ROWS_AT_ONCE * width) {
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
        kept.len()
    }
}
