//! Finds the row operations that echelonize some rows, looking at as few of their tiles as it can.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Dense;
use super::tile::{Factor, SPAN, Tile, TileWorker};
use crate::base::control::{Control, work_of};
use crate::base::error::Result;
use crate::linalg::matrix::extend_empty;
use crate::linalg::scalar::Arithmetic;

/// The tiles that a thread searches for a pivot at a time. The nearest are searched before any thread is called.
const TILES_AT_ONCE: usize = 4;

/// Which rows have a pivot so far.
pub(super) struct Pivots {
    /// All rows, and those without a pivot.
    all: Vec<usize>,
    open: Vec<usize>,
    /// The rows with a pivot, and their columns.
    pub winners: Vec<usize>,
    pub columns: Vec<usize>,
}

impl Pivots {
    #[inline(never)]
    pub fn new(rows: usize) -> Self {
        Pivots { all: numbers(rows), open: numbers(rows), winners: Vec::new(), columns: Vec::new() }
    }

    /// Gives `column` to the open row at `index`, and returns that row.
    #[inline(never)]
    fn award(&mut self, index: usize, column: usize) -> usize {
        let row = self.open.remove(index);
        self.winners.push(row);
        self.columns.push(column);
        row
    }
}

/// The list `0..count`.
#[inline(never)]
pub(super) fn numbers(count: usize) -> Vec<usize> {
    (0..count).collect()
}

pub(super) struct Pivoting<'a, S: Arithmetic> {
    dense: &'a Dense<S>,
    worker: TileWorker<'a, S>,
    /// Minus the transformation so far, a square matrix. One more tile follows, which is being eliminated.
    transform: Vec<Tile<S>>,
    pivots: &'a mut Pivots,
}

impl<'a, S: Arithmetic> Pivoting<'a, S> {
    /// Finds the `pivots` of `tiles`. Returns minus the matrix whose product with them is their echelon form.
    #[inline(never)]
    pub fn run(
        dense: &'a Dense<S>,
        tiles: &[Tile<S>],
        pivots: &'a mut Pivots,
        control: &Control,
    ) -> Result<Vec<Factor<S>>> {
        let rows = pivots.all.len();
        let width = dense.tile_width();
        let minus_one = dense.scalar.neg(&dense.scalar.one());
        let mut this = Pivoting { dense, worker: TileWorker::new(dense), transform: Vec::new(), pivots };
        let current = rows.div_ceil(width);
        extend_empty(&mut this.transform, current + 1);
        for row in 0..rows {
            let tile = &mut this.transform[row / width];
            if tile.is_empty() {
                *tile = dense.zeros(rows * width);
            }
            tile[row * width + row % width] = minus_one.clone();
        }
        let mut first = 0;
        while !this.pivots.open.is_empty()
            && let Some(number) = this.next_with_pivot(tiles, first, control)?
        {
            let factors = this.factors(&this.pivots.all);
            this.transform[current] = this.worker.negated_product(rows, &factors, &tiles[number]);
            this.eliminate(current, number * width)?;
            this.worker.count_work(0, control);
            control.check()?;
            first = number + 1;
        }
        this.worker.count_work(0, control);
        Ok(this.factors(&this.pivots.winners))
    }

    /// The first tile from `first` on in which the transformation leaves something of the open rows.
    fn next_with_pivot(&mut self, tiles: &[Tile<S>], first: usize, control: &Control) -> Result<Option<usize>> {
        let dense = self.dense;
        let factors = self.factors(&self.pivots.open);
        let search = Search { dense, tiles, factors: &factors, rows: self.pivots.open.len() };
        if let Some(number) = search.from(first, &mut self.worker) {
            return Ok(Some(number));
        }
        let parts = tiles.len().saturating_sub(first + TILES_AT_ONCE).div_ceil(TILES_AT_ONCE);
        let work = dense.kernel.work(work_of([parts, TILES_AT_ONCE, SPAN, search.rows, factors.len()]));
        let least = AtomicUsize::new(usize::MAX);
        control.share(work, 1..parts + 1, |queue| {
            let mut worker = None;
            while let Some(part) = queue.draw()? {
                let start = first + part * TILES_AT_ONCE;
                if start < least.load(Relaxed) {
                    let worker = worker.get_or_insert_with(|| TileWorker::new(dense));
                    least.fetch_min(search.from(start, worker).unwrap_or(usize::MAX), Relaxed);
                    worker.count_work(0, control);
                }
            }
            Ok(())
        })?;
        Ok(Some(least.into_inner()).filter(|&number| number < tiles.len()))
    }

    /// These rows of the transformation.
    #[inline(never)]
    fn factors(&self, rows: &[usize]) -> Vec<Factor<S>> {
        let mut factors = Vec::new();
        extend_empty(&mut factors, self.pivots.all.len());
        for (column, factor) in factors.iter_mut().enumerate() {
            *factor = self.dense.column(&self.transform, column, rows);
        }
        factors
    }

    /// Gauss–Jordan on one tile. The earliest row wins each pivot, so the winners are independent as they were given.
    fn eliminate(&mut self, current: usize, first_column: usize) -> Result<()> {
        let scalar = &self.dense.scalar;
        let width = self.dense.tile_width();
        let mut factors = [self.dense.zeros(self.pivots.all.len())];
        let mut source = self.dense.zeros(width);
        for place in 0..width {
            let column = &self.transform[current][place..];
            let Some(index) = self.pivots.open.iter().position(|&row| !scalar.is_zero(&column[row * width])) else {
                continue;
            };
            let pivot = self.pivots.award(index, first_column + place);
            let inverse = scalar.inv(&column[pivot * width])?;
            for (row, factor) in factors[0].iter_mut().enumerate() {
                *factor = scalar.mul(&column[row * width], &inverse);
            }
            factors[0][pivot] = scalar.sub(&scalar.one(), &inverse);
            for tile in &mut self.transform {
                source.clone_from_slice(&tile[pivot * width..][..width]);
                self.worker.subtract(tile, &factors, &source);
            }
        }
        Ok(())
    }
}

/// A search for a tile whose product with `factors`, which has so many `rows`, is not zero.
struct Search<'a, S: Arithmetic> {
    dense: &'a Dense<S>,
    tiles: &'a [Tile<S>],
    factors: &'a [Factor<S>],
    rows: usize,
}

impl<S: Arithmetic> Search<'_, S> {
    /// Looks at [`TILES_AT_ONCE`] tiles.
    #[inline(never)]
    fn from(&self, start: usize, worker: &mut TileWorker<S>) -> Option<usize> {
        (start..self.tiles.len().min(start + TILES_AT_ONCE)).find(|&number| {
            let tile = &self.tiles[number];
            !self.dense.vanishes(tile) && !self.dense.vanishes(&worker.negated_product(self.rows, self.factors, tile))
        })
    }
}
