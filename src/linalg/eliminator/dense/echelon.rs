//! A dense reduced row echelon form that grows by batches of rows, all through the product kernel.
//!
//! The matrix is cut into *tiles* of a few vectors' worth of columns. Row operations act on each tile alone, so tiles
//! go to different threads, and the parts of rows that are zero in a tile cost nothing.
//!
//! ```text
//!           tile 0    tile 1
//!         +---------+---------+
//! known   | 1 0 x x | x x x x |
//!         | 0 1 x x | x x x x |
//!         +---------+---------+
//! batch   | a b x x | x x x x |
//!         +---------+---------+
//! ```
//!
//! A batch joins in three steps:
//!
//! 1. It is reduced by the known rows. The factors, a and b here, are its own entries in their pivot columns.
//! 2. Its pivots are found, and with them the square matrix that echelonizes it. Only this step is serial, but for
//!    the search for the next tile that has a pivot.
//! 3. That matrix gives the new rows in each tile, and they clear their pivot columns in the known rows.

use super::Dense;
use super::batch::{self, Batch};
use super::pivoting::{Pivoting, Pivots, numbers};
use super::tile::{Factor, Tile, TileWorker};
use crate::base::control::{Control, work_of};
use crate::base::error::Result;
use crate::linalg::matrix::{SharedHeld, SparseRow, extend_empty};
use crate::linalg::scalar::Arithmetic;

/// The columns of factors that a thread gathers at a time, and the work for each of their entries.
const FACTORS_AT_ONCE: usize = 32;
const FACTOR_WORK: usize = 4;

/// Where the factors of a product come from.
enum Origin<'a, C> {
    /// The rows of a wave.
    Batches(&'a [Batch<C>]),
    /// These rows of the echelon form.
    Known(&'a [usize]),
}

pub(super) struct Echelon<'a, S: Arithmetic> {
    dense: &'a Dense<S>,
    tiles: Vec<Tile<S>>,
    /// The leading column of each row.
    pivots: Vec<usize>,
}

impl<'a, S: Arithmetic> Echelon<'a, S> {
    pub fn new(dense: &'a Dense<S>) -> Self {
        Echelon { dense, tiles: Vec::new(), pivots: Vec::new() }
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// Adds the rows of `batches`, which have so many `columns`. Returns some of them, by number, that add as much to the
    /// span as all do.
    pub fn insert(&mut self, batches: &[Batch<S::Coef>], columns: usize, control: &Control) -> Result<Vec<usize>> {
        let dense = self.dense;
        if self.tiles.is_empty() {
            extend_empty(&mut self.tiles, columns.div_ceil(dense.tile_width()));
        }
        let rows = batch::lanes(batches);
        let mut reduced = self.reduce(batches, columns, control)?;
        let mut pivots = Pivots::new(rows);
        let transform = Pivoting::run(dense, &reduced, &mut pivots, control)?;
        let new_rows = pivots.winners.len();
        if new_rows == 0 {
            return Ok(Vec::new());
        }
        let factors = self.gather(&pivots.columns, Origin::Known(&numbers(self.rank())), self.rank(), control)?;
        let work = work_of([new_rows, columns, self.rank() + rows]) / dense.width;
        control.share(work, self.tiles.iter_mut().zip(&mut reduced), |queue| {
            let mut worker = TileWorker::new(dense);
            while let Some((known, tile)) = queue.draw()? {
                let mut new = worker.negated_product(new_rows, &transform, &std::mem::take(tile));
                worker.subtract(known, &factors, &new);
                known.reserve_exact(new.len());
                known.append(&mut new);
                worker.count_work(0, control);
            }
            Ok(())
        })?;
        self.pivots.extend_from_slice(&pivots.columns);
        Ok(pivots.winners)
    }

    /// The rows of `batches`, reduced by the rows at hand.
    fn reduce(&self, batches: &[Batch<S::Coef>], columns: usize, control: &Control) -> Result<Vec<Tile<S>>> {
        let dense = self.dense;
        let rows = batch::lanes(batches);
        let factors = self.gather(&self.pivots, Origin::Batches(batches), rows, control)?;
        let work = work_of([rows, columns, self.rank() / dense.width + 1]);
        let mut reduced = Vec::new();
        extend_empty(&mut reduced, self.tiles.len());
        control.share(work, reduced.iter_mut().enumerate(), |queue| {
            let mut worker = TileWorker::new(dense);
            while let Some((number, tile)) = queue.draw()? {
                let first = number * dense.tile_width();
                let width = dense.tile_width().min(columns - first);
                *tile = self.transpose(batches, first, width);
                worker.subtract(tile, &factors, &self.tiles[number]);
                worker.count_work(work_of([rows, width]), control);
            }
            Ok(())
        })?;
        Ok(reduced)
    }

    /// The tile of the rows of `batches` in `count` columns from the `first` on.
    fn transpose(&self, batches: &[Batch<S::Coef>], first: usize, count: usize) -> Tile<S> {
        let width = self.dense.tile_width();
        let mut tile = self.dense.zeros(batch::lanes(batches) * width);
        for place in 0..count {
            let mut entry = place;
            for batch in batches {
                for value in batch.column(first + place) {
                    tile[entry] = value.clone();
                    entry += width;
                }
            }
        }
        tile
    }

    /// These `columns` of `origin`, which has so many `rows`.
    #[inline(never)]
    fn gather(
        &self,
        columns: &[usize],
        origin: Origin<S::Coef>,
        rows: usize,
        control: &Control,
    ) -> Result<Vec<Factor<S>>> {
        let mut factors = Vec::new();
        extend_empty(&mut factors, if rows == 0 { 0 } else { columns.len() });
        let work = work_of([FACTOR_WORK, columns.len(), rows]);
        control.share(work, factors.chunks_mut(FACTORS_AT_ONCE).enumerate(), |queue| {
            while let Some((part, factors)) = queue.draw()? {
                for (factor, &column) in factors.iter_mut().zip(&columns[part * FACTORS_AT_ONCE..]) {
                    *factor = match origin {
                        Origin::Known(rows) => self.dense.column(&self.tiles, column, rows),
                        Origin::Batches(batches) => {
                            let mut values = Vec::with_capacity(rows);
                            for batch in batches {
                                values.extend_from_slice(batch.column(column));
                            }
                            self.dense.factor(values)
                        }
                    };
                }
            }
            Ok(())
        })?;
        Ok(factors)
    }

    /// Writes it into empty `rows`, by increasing leading column and with columns called `names`.
    pub fn write_rows(&self, names: &[u32], rows: &mut [SparseRow<S::Coef>], control: &Control) -> Result<()> {
        let order = increasing_order(&self.pivots);
        let held = SharedHeld::new(control.hold(0)?);
        let work = work_of([self.rank(), names.len()]);
        control.count(work);
        control.share(work, rows.iter_mut().enumerate(), |queue| {
            let mut columns = vec![0; names.len() + 1];
            let mut coefficients = self.dense.zeros(names.len() + 1);
            while let Some((place, row)) = queue.draw()? {
                let length = self.compress(order[place], names, &mut columns, &mut coefficients);
                row.reserve_exact(length);
                row.columns.extend_from_slice(&columns[..length]);
                row.coefficients.extend_from_slice(&coefficients[..length]);
                held.add(row.bytes(&self.dense.scalar))?;
            }
            Ok(())
        })
    }

    /// Writes the nonzero entries of a row to the start of `columns` and `coefficients`. Returns their number.
    fn compress(&self, row: usize, names: &[u32], columns: &mut [u32], coefficients: &mut [S::Coef]) -> usize {
        let width = self.dense.tile_width();
        let mut length = 0;
        for number in self.pivots[row] / width..self.tiles.len() {
            let values = &self.tiles[number][row * width..][..width];
            if self.dense.vanishes(values) {
                continue;
            }
            for (value, &name) in values.iter().zip(&names[number * width..]) {
                columns[length] = name;
                coefficients[length] = value.clone();
                length += usize::from(!self.dense.scalar.is_zero(value));
            }
        }
        length
    }
}

/// The rows by increasing pivot.
#[inline(never)]
fn increasing_order(pivots: &[usize]) -> Vec<usize> {
    crate::base::sort::order_by(pivots.len(), &|a, b| pivots[a].cmp(&pivots[b]))
}
