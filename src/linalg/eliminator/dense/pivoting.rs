//! Finds the row operations that echelonize some rows, looking at as few of their tiles as it can.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::list::{Grid, List, Loops};
use super::tile::{Factors, SPAN, TileWorker, numbers};
use crate::base::control::{Control, work_of};
use crate::base::error::Result;

/// The tiles that a thread searches for a pivot at a time. The nearest are searched before any thread is called.
const TILES_AT_ONCE: usize = 4;

pub(super) struct Pivoting<'a> {
    loops: &'a dyn Loops,
    control: &'a Control,
    worker: TileWorker<'a>,
    /// The tiles of minus the transformation so far, a square matrix.
    transform: Vec<List>,
    /// All rows, and those without a pivot.
    all: Vec<usize>,
    open: Vec<usize>,
    /// The rows with a pivot, and their columns.
    pub winners: Vec<usize>,
    pub pivots: Vec<usize>,
}

impl<'a> Pivoting<'a> {
    /// Finds the pivots of `tiles`, which have so many `rows`.
    pub fn run(loops: &'a dyn Loops, tiles: &[List], rows: usize, control: &'a Control) -> Result<Self> {
        let mut this = Pivoting {
            loops,
            control,
            worker: TileWorker::new(loops),
            transform: minus_identity(loops, rows),
            all: numbers(rows),
            open: numbers(rows),
            winners: Vec::new(),
            pivots: Vec::new(),
        };
        let mut first = 0;
        while !this.open.is_empty()
            && let Some(number) = this.next_with_pivot(tiles, first)?
        {
            let factors = this.factors(&this.all)?;
            let current = this.worker.negated_product(&factors, &tiles[number]);
            this.eliminate(current, number * loops.tile_width())?;
            this.worker.count_work(0, control);
            control.check()?;
            first = number + 1;
        }
        this.worker.count_work(0, control);
        Ok(this)
    }

    /// These rows of minus the transformation.
    pub fn factors(&self, rows: &[usize]) -> Result<Factors> {
        Factors::of_tiles(self.loops, &self.transform, rows, &self.all, self.control)
    }

    /// The first tile from `first` on in which the transformation leaves something of the open rows.
    fn next_with_pivot(&mut self, tiles: &[List], first: usize) -> Result<Option<usize>> {
        let Pivoting { loops, control, .. } = *self;
        let factors = self.factors(&self.open)?;
        let search = |worker: &mut TileWorker, start: usize| {
            let has_pivot = |tile| !loops.is_zero(tile) && !loops.is_zero(&worker.negated_product(&factors, tile));
            Some(start + tiles[start..].iter().take(TILES_AT_ONCE).position(has_pivot)?)
        };
        if let Some(number) = search(&mut self.worker, first) {
            return Ok(Some(number));
        }
        let starts = (first + TILES_AT_ONCE..tiles.len()).step_by(TILES_AT_ONCE);
        let work = loops.work(work_of([starts.len(), TILES_AT_ONCE, SPAN, self.open.len(), self.all.len()]));
        let least = AtomicUsize::new(usize::MAX);
        control.share(work, starts, |queue| {
            let mut worker = None;
            while let Some(start) = queue.draw()? {
                if start < least.load(Relaxed) {
                    let worker = worker.get_or_insert_with(|| TileWorker::new(loops));
                    least.fetch_min(search(worker, start).unwrap_or(usize::MAX), Relaxed);
                    worker.count_work(0, control);
                }
            }
            Ok(())
        })?;
        Ok(Some(least.into_inner()).filter(|&number| number < tiles.len()))
    }

    /// Gauss–Jordan on one tile. The earliest row wins each pivot, so the winners are independent as they were given.
    fn eliminate(&mut self, mut tile: List, first_column: usize) -> Result<()> {
        let loops = self.loops;
        let width = loops.tile_width();
        let mut factors = Factors::column(loops, self.all.len());
        let mut source = loops.zeros(width);
        let places = numbers(width);
        for place in 0..width {
            let Some(index) = loops.find_pivot(&tile, place, &self.open, &mut factors.parts[0].values)? else {
                continue;
            };
            let winner = self.open.remove(index);
            self.winners.push(winner);
            self.pivots.push(first_column + place);
            for part in self.transform.iter_mut().chain([&mut tile]) {
                // The row is copied as if it were a column, which makes one loop.
                let row = (&*part, Grid::by_columns(winner * width, width));
                loops.copy((&mut source, Grid::by_columns(0, width)), row, &places, 1);
                self.worker.subtract(part, &factors, &source);
            }
        }
        Ok(())
    }
}

/// Its tiles, for so many `rows`.
fn minus_identity(loops: &dyn Loops, rows: usize) -> Vec<List> {
    let width = loops.tile_width();
    let minus_one = loops.minus_one();
    let tile = |first: usize| {
        let mut tile = loops.zeros(rows * width);
        let diagonal = Grid { first: first * width, down: 0, right: width + 1 };
        let constant = Grid { first: 0, down: 0, right: 0 };
        loops.copy((&mut tile, diagonal), (&minus_one, constant), &[0], width.min(rows - first));
        tile
    };
    (0..rows).step_by(width).map(tile).collect()
}
