//! Row operations on a *tile*: a few vectors' worth of columns of a dense matrix, one row after the other.

use super::list::{Grid, List, Loops, TileProduct};
use crate::base::control::{Control, work_of};
use crate::base::error::Result;
use crate::linalg::kernel::ones;

/// The vectors in one row of a tile.
pub(super) const SPAN: usize = 4;
/// The columns of factors that are stored together and gathered by one thread, and the work for each of their entries.
const FACTORS_AT_ONCE: usize = 32;
const FACTOR_WORK: usize = 4;

/// A matrix that multiplies tiles from the left.
pub(super) struct Factors {
    pub rows: usize,
    pub parts: Vec<FactorPart>,
}

/// Up to [`FACTORS_AT_ONCE`] columns of [`Factors`], one after the other.
pub(super) struct FactorPart {
    pub values: List,
    first: usize,
    /// A bit for each column that is not zero.
    nonzero: u64,
}

impl FactorPart {
    /// The place of each in this part, and its number in the whole.
    #[inline]
    pub fn nonzero_columns(&self) -> impl Iterator<Item = (usize, usize)> {
        ones(self.nonzero).map(|place| (place, self.first + place))
    }
}

/// Writes the column with some number into a list, from some place on. Tells whether it is nonzero.
pub(super) type ColumnWriter<'a> = &'a (dyn Fn(usize, &mut List, usize) -> bool + Sync);

impl Factors {
    /// One column, whose entries are yet to be set.
    pub fn column(loops: &dyn Loops, rows: usize) -> Self {
        Factors { rows, parts: vec![FactorPart { values: loops.zeros(rows), first: 0, nonzero: 1 }] }
    }

    /// So many `rows` and `columns`, as `write` gives them.
    pub fn gather(
        loops: &dyn Loops,
        rows: usize,
        columns: usize,
        write: ColumnWriter,
        control: &Control,
    ) -> Result<Self> {
        let firsts = (0..if rows == 0 { 0 } else { columns }).step_by(FACTORS_AT_ONCE);
        let mut parts: Vec<_> = firsts.map(|first| FactorPart { values: List::default(), first, nonzero: 0 }).collect();
        control.share(work_of([FACTOR_WORK, columns, rows]), parts.iter_mut(), |queue| {
            while let Some(part) = queue.draw()? {
                let count = FACTORS_AT_ONCE.min(columns - part.first);
                part.values = loops.zeros(count * rows);
                for place in 0..count {
                    part.nonzero |= u64::from(write(part.first + place, &mut part.values, place * rows)) << place;
                }
                if part.nonzero == 0 {
                    part.values = List::default();
                }
            }
            Ok(())
        })?;
        Ok(Factors { rows, parts })
    }

    /// These `rows` and `columns` of the matrix that `tiles` make.
    pub fn of_tiles(
        loops: &dyn Loops,
        tiles: &[List],
        rows: &[usize],
        columns: &[usize],
        control: &Control,
    ) -> Result<Self> {
        let width = loops.tile_width();
        let write = |number: usize, to: &mut List, first: usize| {
            let from = (&tiles[columns[number] / width], Grid::by_rows(columns[number] % width, width));
            loops.copy((to, Grid::by_columns(first, rows.len())), from, rows, 1)
        };
        Factors::gather(loops, rows.len(), columns.len(), &write, control)
    }
}

/// The list `0..count`.
pub(super) fn numbers(count: usize) -> Vec<usize> {
    (0..count).collect()
}

/// One thread's means of working on tiles.
pub(super) struct TileWorker<'a> {
    loops: &'a dyn Loops,
    multiplier: Box<dyn TileProduct + 'a>,
    /// The products of a coefficient with a vector that are not yet counted as work.
    products: usize,
}

impl<'a> TileWorker<'a> {
    pub fn new(loops: &'a dyn Loops) -> Self {
        TileWorker { loops, multiplier: loops.multiplier(), products: 0 }
    }

    /// Counts the products since the last call, and `other` work with them.
    pub fn count_work(&mut self, other: usize, control: &Control) {
        control.count(other + self.loops.work(std::mem::take(&mut self.products)));
    }

    /// `target -= factors * source`.
    pub fn subtract(&mut self, target: &mut List, factors: &Factors, source: &List) {
        let used = self.multiplier.subtract(target, factors, source);
        self.products = self.products.saturating_add(work_of([used, factors.rows, SPAN]));
    }

    /// `-factors * source`.
    pub fn negated_product(&mut self, factors: &Factors, source: &List) -> List {
        let mut product = self.loops.zeros(factors.rows * self.loops.tile_width());
        self.subtract(&mut product, factors, source);
        product
    }
}
