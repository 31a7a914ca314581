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

use super::batch::Batch;
use super::list::{Grid, List, Loops};
use super::pivoting::Pivoting;
use super::tile::{Factors, SPAN, TileWorker, numbers};
use crate::base::control::{Control, work_of};
use crate::base::error::Result;

pub(super) struct Echelon<'a> {
    loops: &'a dyn Loops,
    columns: usize,
    pub tiles: Vec<List>,
    /// The leading column of each row.
    pub pivots: Vec<usize>,
}

impl<'a> Echelon<'a> {
    pub fn new(loops: &'a dyn Loops, columns: usize) -> Self {
        Echelon { loops, columns, tiles: empty_tiles(columns.div_ceil(loops.tile_width())), pivots: Vec::new() }
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The rows by increasing leading column.
    pub fn order(&self) -> Vec<usize> {
        crate::base::sort::order_by(self.rank(), &|a, b| self.pivots[a].cmp(&self.pivots[b]))
    }

    /// Adds the rows of `batches`. Returns some of them, by number, that add as much to the span as all do.
    pub fn insert(&mut self, batches: &[Batch], control: &Control) -> Result<Vec<usize>> {
        let loops = self.loops;
        let rows = batches.iter().map(|batch| batch.lanes).sum();
        let reduced = self.reduce(batches, rows, control)?;
        let pivoting = Pivoting::run(loops, &reduced, rows, control)?;
        if pivoting.winners.is_empty() {
            return Ok(Vec::new());
        }
        let transform = pivoting.factors(&pivoting.winners)?;
        let factors = Factors::of_tiles(loops, &self.tiles, &numbers(self.rank()), &pivoting.pivots, control)?;
        let work = work_of([pivoting.winners.len(), self.columns, self.rank() + rows]) / self.vector_width();
        control.share(work, self.tiles.iter_mut().zip(reduced), |queue| {
            let mut worker = TileWorker::new(loops);
            while let Some((known, tile)) = queue.draw()? {
                let mut new = worker.negated_product(&transform, &tile);
                worker.subtract(known, &factors, &new);
                loops.append(known, &mut new);
                worker.count_work(0, control);
            }
            Ok(())
        })?;
        self.pivots.extend(&pivoting.pivots);
        Ok(pivoting.winners)
    }

    fn vector_width(&self) -> usize {
        self.loops.tile_width() / SPAN
    }

    /// The tiles of the `rows` of `batches`, reduced by the rows at hand.
    fn reduce(&self, batches: &[Batch], rows: usize, control: &Control) -> Result<Vec<List>> {
        let loops = self.loops;
        let width = loops.tile_width();
        let wave = Wave { loops, batches, lanes: numbers(rows) };
        let write = |number: usize, to: &mut List, first: usize| {
            wave.copy(to, Grid::by_columns(first, rows), self.pivots[number], 1)
        };
        let factors = Factors::gather(loops, rows, self.rank(), &write, control)?;
        let work = work_of([rows, self.columns, self.rank() / self.vector_width() + 1]);
        let mut reduced = empty_tiles(self.tiles.len());
        control.share(work, reduced.iter_mut().enumerate(), |queue| {
            let mut worker = TileWorker::new(loops);
            while let Some((number, tile)) = queue.draw()? {
                let columns = width.min(self.columns - number * width);
                *tile = loops.zeros(rows * width);
                wave.copy(tile, Grid::by_rows(0, width), number * width, columns);
                worker.subtract(tile, &factors, &self.tiles[number]);
                worker.count_work(work_of([rows, columns]), control);
            }
            Ok(())
        })?;
        Ok(reduced)
    }
}

fn empty_tiles(count: usize) -> Vec<List> {
    (0..count).map(|_| List::default()).collect()
}

/// The batches of a wave, as one matrix.
struct Wave<'a> {
    loops: &'a dyn Loops,
    batches: &'a [Batch<'a>],
    /// The numbers of all lanes.
    lanes: Vec<usize>,
}

impl Wave<'_> {
    /// Copies so many `columns` from the `first` on. Tells whether any entry is nonzero.
    fn copy(&self, to: &mut List, mut grid: Grid, first: usize, columns: usize) -> bool {
        let mut is_nonzero = false;
        for batch in self.batches {
            let from = (&batch.values, Grid::by_columns(first * batch.stride, batch.stride));
            is_nonzero |= self.loops.copy((to, grid), from, &self.lanes[..batch.lanes], columns);
            grid.first += batch.lanes * grid.down;
        }
        is_nonzero
    }
}
