//! A dense reduced row echelon form that grows by batches of rows, all through the product kernel.
//!
//! The matrix is cut into *tiles* of a few vectors' worth of columns. Row operations act on each tile alone, so tiles
//! go to different threads, and the parts of rows that are zero in a tile cost nothing.

use std::sync::Mutex;

use super::kernel::{Coef, Kernel, PANEL, Slabs};
use super::matrix::SparseRow;
use super::scalar::Scalar;
use crate::control::{Control, unpoisoned};
use crate::error::Result;

/// The vectors in one row of a tile.
const SPAN: usize = 4;

/// [`SPAN`] vectors for each row in turn.
type Tile<K> = Vec<<K as Kernel>::Lanes>;

/// A matrix as a list of columns, where an empty one stands for zeros.
type Factors<K> = Vec<Vec<Coef<K>>>;

static PLACES: [u32; PANEL] = {
    let (mut places, mut place) = ([0; PANEL], 0);
    while place < PANEL {
        places[place] = place as u32;
        place += 1;
    }
    places
};

/// Rows as a sweep leaves them: for each column, `count` vectors whose lanes are the rows.
pub(super) struct Batch<K: Kernel> {
    pub values: Vec<K::Lanes>,
    pub count: usize,
    /// How many of the lanes are in use.
    pub rows: usize,
}

impl<K: Kernel> Batch<K> {
    #[inline]
    pub fn column(&self, column: usize) -> impl Iterator<Item = &Coef<K>> {
        self.values[column * self.count..][..self.count].iter().flat_map(AsRef::as_ref).take(self.rows)
    }
}

/// One thread's means of working on tiles.
struct Tiler<'a, K: Kernel> {
    kernel: &'a K,
    slabs: Slabs<K>,
}

#[inline]
fn entry<K: Kernel>(tile: &[K::Lanes], row: usize, place: usize) -> &Coef<K> {
    &tile[row * SPAN + place / K::WIDTH].as_ref()[place % K::WIDTH]
}

#[inline]
fn set_entry<K: Kernel>(tile: &mut [K::Lanes], row: usize, place: usize, value: Coef<K>) {
    tile[row * SPAN + place / K::WIDTH].as_mut()[place % K::WIDTH] = value;
}

impl<'a, K: Kernel> Tiler<'a, K> {
    fn new(kernel: &'a K) -> Self {
        Tiler { kernel, slabs: kernel.slabs(SPAN) }
    }

    /// `target -= factors * source`.
    fn subtract(&mut self, target: &mut [K::Lanes], factors: &[Vec<Coef<K>>], source: &[K::Lanes]) {
        let zero = self.kernel.zero_lanes();
        let matters =
            |k: usize| !factors[k].is_empty() && source[k * SPAN..][..SPAN].iter().any(|lanes| *lanes != zero);
        let kept: Vec<usize> = (0..factors.len()).filter(|&k| matters(k)).collect();
        if kept.is_empty() {
            return;
        }
        let rows: Vec<&[Coef<K>]> = kept.iter().map(|&k| &factors[k][..]).collect();
        let mut back = target.len() / SPAN;
        // An eighth of a panel keeps the sums in the first-level cache.
        for part in target.chunks_mut(PANEL / 8 * SPAN) {
            let (places, mut done) = (&PLACES[..part.len() / SPAN], 0);
            self.kernel.load(&mut self.slabs, part);
            for run in kept.chunk_by(|a, b| a + 1 == *b) {
                let multipliers = &source[run[0] * SPAN..][..run.len() * SPAN];
                self.kernel.subtract(&mut self.slabs, places, back, &rows[done..][..run.len()], multipliers);
                done += run.len();
            }
            back -= places.len();
            self.kernel.settle(&mut self.slabs, 0, part);
        }
    }

    /// `-factors * source`, with `rows` rows.
    fn negated_product(&mut self, rows: usize, factors: &[Vec<Coef<K>>], source: &[K::Lanes]) -> Tile<K> {
        let mut product = vec![self.kernel.zero_lanes(); rows * SPAN];
        self.subtract(&mut product, factors, source);
        product
    }
}

/// Finds the row operations that echelonize a batch, looking at as few tiles as it can.
struct Pivoting<'a, K: Kernel> {
    tiler: Tiler<'a, K>,
    /// Minus the transformation so far, a square matrix.
    transform: Vec<Tile<K>>,
    /// The rows without a pivot.
    open: Vec<usize>,
    /// Each row with a pivot, and its column.
    found: Vec<(usize, usize)>,
}

impl<'a, K: Kernel> Pivoting<'a, K> {
    const WIDTH: usize = SPAN * K::WIDTH;

    fn run(kernel: &'a K, tiles: &[Tile<K>], rows: usize, control: &Control) -> Result<Self> {
        let (zero, minus_one) = (kernel.zero_lanes(), kernel.scalar().neg(&kernel.scalar().one()));
        let mut transform = vec![vec![zero.clone(); rows * SPAN]; rows.div_ceil(Self::WIDTH)];
        (0..rows).for_each(|row| {
            set_entry::<K>(&mut transform[row / Self::WIDTH], row, row % Self::WIDTH, minus_one.clone())
        });
        let mut this = Pivoting { tiler: Tiler::new(kernel), transform, open: (0..rows).collect(), found: Vec::new() };
        let (all, mut for_open) = (this.open.clone(), this.factors(&this.open));
        let is_zero = |tile: &Tile<K>| tile.iter().all(|lanes| *lanes == zero);
        for (number, tile) in tiles.iter().enumerate() {
            if this.open.is_empty() {
                break;
            }
            if is_zero(tile) || is_zero(&this.tiler.negated_product(this.open.len(), &for_open, tile)) {
                continue;
            }
            control.check()?;
            let factors = this.factors(&all);
            let current = this.tiler.negated_product(rows, &factors, tile);
            this.eliminate(current, number * Self::WIDTH)?;
            for_open = this.factors(&this.open);
        }
        Ok(this)
    }

    /// These rows of the transformation.
    fn factors(&self, rows: &[usize]) -> Factors<K> {
        let column =
            |k: usize| rows.iter().map(move |&row| entry::<K>(&self.transform[k / Self::WIDTH], row, k % Self::WIDTH));
        (0..self.open.len() + self.found.len()).map(|k| factor(self.tiler.kernel, column(k))).collect()
    }

    /// Gauss–Jordan on one tile. The earliest row wins each pivot, so the winners are independent as they were given.
    fn eliminate(&mut self, mut tile: Tile<K>, first_column: usize) -> Result<()> {
        let scalar = self.tiler.kernel.scalar();
        for place in 0..Self::WIDTH {
            let Some(index) = self.open.iter().position(|&row| !scalar.is_zero(entry::<K>(&tile, row, place))) else {
                continue;
            };
            let pivot = self.open.remove(index);
            self.found.push((pivot, first_column + place));
            let inverse = scalar.inv(entry::<K>(&tile, pivot, place))?;
            let mut factors = [(0..tile.len() / SPAN)
                .map(|row| scalar.mul(entry::<K>(&tile, row, place), &inverse))
                .collect::<Vec<_>>()];
            factors[0][pivot] = scalar.sub(&scalar.one(), &inverse);
            for part in self.transform.iter_mut().chain([&mut tile]) {
                let source = part[pivot * SPAN..][..SPAN].to_vec();
                self.tiler.subtract(part, &factors, &source);
            }
        }
        Ok(())
    }
}

fn factor<'c, K: Kernel>(kernel: &K, column: impl Iterator<Item = &'c Coef<K>>) -> Vec<Coef<K>> {
    let column: Vec<_> = column.cloned().collect();
    if column.iter().all(|value| kernel.scalar().is_zero(value)) { Vec::new() } else { column }
}

pub(super) struct Echelon<'a, K: Kernel> {
    kernel: &'a K,
    columns: usize,
    tiles: Vec<Tile<K>>,
    /// The leading column of each row.
    pivots: Vec<usize>,
}

impl<'a, K: Kernel> Echelon<'a, K> {
    const WIDTH: usize = SPAN * K::WIDTH;

    pub fn new(kernel: &'a K, columns: usize) -> Self {
        Echelon { kernel, columns, tiles: vec![Vec::new(); columns.div_ceil(Self::WIDTH)], pivots: Vec::new() }
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The rows of `batches`, reduced by the rows at hand.
    fn reduce(&self, batches: &[Batch<K>], rows: usize, control: &Control) -> Result<Vec<Tile<K>>> {
        let kernel = self.kernel;
        let column = |column: usize| batches.iter().flat_map(move |batch| batch.column(column));
        let factors: Factors<K> = self.pivots.iter().map(|&pivot| factor(kernel, column(pivot))).collect();
        let work = rows * self.columns * (self.rank() / K::WIDTH + 1);
        control.map_with(
            work,
            self.tiles.iter().enumerate(),
            || Tiler::new(kernel),
            |tiler, (number, known)| {
                let mut tile = vec![kernel.zero_lanes(); rows * SPAN];
                for place in 0..Self::WIDTH.min(self.columns - number * Self::WIDTH) {
                    let values = column(number * Self::WIDTH + place).enumerate();
                    values.for_each(|(row, value)| set_entry::<K>(&mut tile, row, place, value.clone()));
                }
                tiler.subtract(&mut tile, &factors, known);
                Ok(tile)
            },
        )
    }

    /// Adds the rows of `batches`. Returns some of them, by number, that add as much to the span as all do.
    pub fn insert(&mut self, batches: &[Batch<K>], control: &Control) -> Result<Vec<usize>> {
        let (kernel, rows) = (self.kernel, batches.iter().map(|batch| batch.rows).sum());
        let reduced = self.reduce(batches, rows, control)?;
        let pivoting = Pivoting::run(kernel, &reduced, rows, control)?;
        let (winners, pivots): (Vec<usize>, Vec<usize>) = pivoting.found.iter().copied().unzip();
        if winners.is_empty() {
            return Ok(winners);
        }
        let transform = pivoting.factors(&winners);
        let column = |pivot: usize| {
            let tile = &self.tiles[pivot / Self::WIDTH];
            factor(kernel, (0..self.rank()).map(move |row| entry::<K>(tile, row, pivot % Self::WIDTH)))
        };
        let factors: Factors<K> = pivots.iter().map(|&pivot| column(pivot)).collect();
        let work = winners.len() * self.columns * (self.rank() + rows) / K::WIDTH;
        control.map_with(
            work,
            self.tiles.iter_mut().zip(reduced),
            || Tiler::new(kernel),
            |tiler, (known, tile)| {
                let new = tiler.negated_product(winners.len(), &transform, &tile);
                tiler.subtract(known, &factors, &new);
                known.reserve_exact(new.len());
                known.extend(new);
                Ok(())
            },
        )?;
        self.pivots.extend(pivots);
        Ok(winners)
    }

    /// The bytes of the sums that each thread works in.
    pub fn bytes_per_thread() -> usize {
        SPAN * PANEL * size_of::<K::Sums>()
    }

    /// The bytes that it takes once it has up to `more` further rows.
    pub fn bytes(&self, more: usize) -> usize {
        let needed = (self.rank() + more) * SPAN;
        let entry = self.kernel.scalar().bytes(&[self.kernel.scalar().one()]);
        self.tiles.iter().map(|tile| tile.capacity().max(needed) * K::WIDTH * entry).sum()
    }

    /// The rows by increasing leading column, with the columns renamed by `names`.
    pub fn into_rows(self, names: &[u32], control: &Control) -> Result<Vec<SparseRow<Coef<K>>>> {
        let (scalar, zero) = (self.kernel.scalar(), self.kernel.zero_lanes());
        let mut order: Vec<usize> = (0..self.rank()).collect();
        order.sort_unstable_by_key(|&row| self.pivots[row]);
        let held = Mutex::new(control.hold(0)?);
        let scratch = || (vec![0; self.columns + 1], vec![scalar.zero(); self.columns + 1]);
        control.map_with(self.rank() * self.columns, order, scratch, |(columns, coefficients), row| {
            let (first, mut length) = (self.pivots[row] / Self::WIDTH, 0);
            let vectors = self.tiles[first..].iter().flat_map(|tile| &tile[row * SPAN..][..SPAN]);
            for (lanes, names) in
                vectors.zip(names[first * Self::WIDTH..].chunks(K::WIDTH)).filter(|part| *part.0 != zero)
            {
                for (value, &name) in lanes.as_ref().iter().zip(names) {
                    (columns[length], coefficients[length]) = (name, value.clone());
                    length += usize::from(!scalar.is_zero(value));
                }
            }
            let row = SparseRow { columns: columns[..length].to_vec(), coefficients: coefficients[..length].to_vec() };
            unpoisoned(held.lock()).add(row.bytes(scalar))?;
            Ok(row)
        })
    }
}
