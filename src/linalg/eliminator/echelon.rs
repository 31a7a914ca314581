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

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::threads::share;
use crate::base::control::{Control, unpoisoned, work_of};
use crate::base::error::Result;
use crate::linalg::kernel::{Coef, Kernel, PANEL, Slabs};
use crate::linalg::matrix::SparseRow;
use crate::linalg::scalar::Arithmetic;

/// The vectors in one row of a tile.
const SPAN: usize = 4;
/// The rows of a tile that one product takes. An eighth of a panel keeps their sums in the first-level cache.
const ROWS_AT_ONCE: usize = PANEL / 8;
/// The tiles that a thread searches for a pivot at a time. The nearest are searched before any thread is called.
const TILES_AT_ONCE: usize = 4;
/// The columns of factors that a thread gathers at a time, and the work for each of their entries.
const FACTORS_AT_ONCE: usize = 32;
const FACTOR_WORK: usize = 4;

/// [`SPAN`] vectors for each row in turn.
type Tile<K> = Vec<<K as Kernel>::Lanes>;

/// A matrix as a list of columns, where an empty one stands for zeros.
type Factors<K> = Vec<Vec<Coef<K>>>;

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
struct TileWorker<'a, K: Kernel> {
    kernel: &'a K,
    slabs: Slabs<K>,
    /// The products of a coefficient with a vector that are not yet counted as work.
    products: usize,
}

#[inline]
fn entry<K: Kernel>(tile: &[K::Lanes], row: usize, place: usize) -> &Coef<K> {
    &tile[row * SPAN + place / K::WIDTH].as_ref()[place % K::WIDTH]
}

#[inline]
fn set_entry<K: Kernel>(tile: &mut [K::Lanes], row: usize, place: usize, value: Coef<K>) {
    tile[row * SPAN + place / K::WIDTH].as_mut()[place % K::WIDTH] = value;
}

impl<'a, K: Kernel> TileWorker<'a, K> {
    fn new(kernel: &'a K) -> Self {
        TileWorker { kernel, slabs: kernel.slabs(SPAN), products: 0 }
    }

    /// Counts the products since the last call, and `other` work with them.
    fn count_work(&mut self, other: usize, control: &Control) {
        control.count(other + self.kernel.work(std::mem::take(&mut self.products)));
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
        self.products = self.products.saturating_add(kept.len() * target.len());
        for part in target.chunks_mut(ROWS_AT_ONCE * SPAN) {
            let places = &PLACES[..part.len() / SPAN];
            let mut done = 0;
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
    worker: TileWorker<'a, K>,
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
        let zero = kernel.zero_lanes();
        let minus_one = kernel.scalar().neg(&kernel.scalar().one());
        let mut transform = vec![vec![zero.clone(); rows * SPAN]; rows.div_ceil(Self::WIDTH)];
        for row in 0..rows {
            set_entry::<K>(&mut transform[row / Self::WIDTH], row, row % Self::WIDTH, minus_one.clone());
        }
        let mut this =
            Pivoting { worker: TileWorker::new(kernel), transform, open: (0..rows).collect(), found: Vec::new() };
        let all = this.open.clone();
        let mut first = 0;
        while !this.open.is_empty()
            && let Some(number) = this.next_with_pivot(tiles, first, control)?
        {
            let factors = this.factors(&all);
            let current = this.worker.negated_product(rows, &factors, &tiles[number]);
            this.eliminate(current, number * Self::WIDTH)?;
            this.worker.count_work(0, control);
            control.check()?;
            first = number + 1;
        }
        this.worker.count_work(0, control);
        Ok(this)
    }

    /// The first tile from `first` on in which the transformation leaves something of the open rows.
    fn next_with_pivot(&mut self, tiles: &[Tile<K>], first: usize, control: &Control) -> Result<Option<usize>> {
        let kernel = self.worker.kernel;
        let zero = kernel.zero_lanes();
        let open = self.open.len();
        let factors = self.factors(&self.open);
        let is_zero = |tile: &Tile<K>| tile.iter().all(|lanes| *lanes == zero);
        let search = |worker: &mut TileWorker<K>, start: usize| {
            let has_pivot = |tile| !is_zero(tile) && !is_zero(&worker.negated_product(open, &factors, tile));
            Some(start + tiles[start..].iter().take(TILES_AT_ONCE).position(has_pivot)?)
        };
        if let Some(number) = search(&mut self.worker, first) {
            return Ok(Some(number));
        }
        let starts = (first + TILES_AT_ONCE..tiles.len()).step_by(TILES_AT_ONCE);
        let work = kernel.work(work_of([starts.len(), TILES_AT_ONCE, SPAN, open, factors.len()]));
        let least = AtomicUsize::new(usize::MAX);
        share(
            control,
            work,
            starts,
            || None,
            |worker, start| {
                if start < least.load(Relaxed) {
                    let worker = worker.get_or_insert_with(|| TileWorker::new(kernel));
                    least.fetch_min(search(worker, start).unwrap_or(usize::MAX), Relaxed);
                    worker.count_work(0, control);
                }
                Ok(())
            },
        )?;
        Ok(Some(least.into_inner()).filter(|&number| number < tiles.len()))
    }

    /// These rows of the transformation.
    fn factors(&self, rows: &[usize]) -> Factors<K> {
        let column =
            |k: usize| rows.iter().map(move |&row| entry::<K>(&self.transform[k / Self::WIDTH], row, k % Self::WIDTH));
        (0..self.open.len() + self.found.len()).map(|k| factor(self.worker.kernel, rows.len(), column(k))).collect()
    }

    /// Gauss–Jordan on one tile. The earliest row wins each pivot, so the winners are independent as they were given.
    fn eliminate(&mut self, mut tile: Tile<K>, first_column: usize) -> Result<()> {
        let scalar = self.worker.kernel.scalar();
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
                self.worker.subtract(part, &factors, &source);
            }
        }
        Ok(())
    }
}

/// One column of [`Factors`].
fn factor<'c, K: Kernel>(kernel: &K, rows: usize, values: impl Iterator<Item = &'c Coef<K>>) -> Vec<Coef<K>> {
    let mut column = Vec::with_capacity(rows);
    // On a flattened iterator, `for_each` makes nested loops where `for` does not.
    values.for_each(|value| column.push(value.clone()));
    if column.iter().all(|value| kernel.scalar().is_zero(value)) { Vec::new() } else { column }
}

/// The columns of [`Factors`] with so many `rows`, one for each pivot.
fn gather<C: Send>(
    pivots: &[usize],
    rows: usize,
    column: &(dyn Fn(usize) -> Vec<C> + Sync),
    control: &Control,
) -> Result<Vec<Vec<C>>> {
    let mut factors: Vec<_> = pivots.iter().map(|_| Vec::new()).collect();
    let jobs = pivots.chunks(FACTORS_AT_ONCE).zip(factors.chunks_mut(FACTORS_AT_ONCE));
    share(
        control,
        work_of([FACTOR_WORK, pivots.len(), rows]),
        jobs,
        || (),
        |(), (pivots, factors)| {
            for (&pivot, factor) in pivots.iter().zip(factors) {
                *factor = column(pivot);
            }
            Ok(())
        },
    )?;
    Ok(factors)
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
        let factors = gather(&self.pivots, rows, &|pivot| factor(kernel, rows, column(pivot)), control)?;
        let work = work_of([rows, self.columns, self.rank() / K::WIDTH + 1]);
        let mut reduced = vec![Vec::new(); self.tiles.len()];
        let jobs = self.tiles.iter().zip(&mut reduced).enumerate();
        share(
            control,
            work,
            jobs,
            || TileWorker::new(kernel),
            |worker, (number, (known, tile))| {
                *tile = vec![kernel.zero_lanes(); rows * SPAN];
                let tile = &mut tile[..];
                let width = Self::WIDTH.min(self.columns - number * Self::WIDTH);
                for place in 0..width {
                    // On a flattened iterator, `for_each` makes nested loops where `for` does not.
                    let values = column(number * Self::WIDTH + place).enumerate();
                    values.for_each(|(row, value)| set_entry::<K>(tile, row, place, value.clone()));
                }
                worker.subtract(tile, &factors, known);
                worker.count_work(work_of([rows, width]), control);
                Ok(())
            },
        )?;
        Ok(reduced)
    }

    /// Adds the rows of `batches`. Returns some of them, by number, that add as much to the span as all do.
    pub fn insert(&mut self, batches: &[Batch<K>], control: &Control) -> Result<Vec<usize>> {
        let kernel = self.kernel;
        let rows = batches.iter().map(|batch| batch.rows).sum();
        let reduced = self.reduce(batches, rows, control)?;
        let pivoting = Pivoting::run(kernel, &reduced, rows, control)?;
        let (winners, pivots): (Vec<usize>, Vec<usize>) = pivoting.found.iter().copied().unzip();
        if winners.is_empty() {
            return Ok(winners);
        }
        let transform = pivoting.factors(&winners);
        let column = |pivot: usize| {
            let tile = &self.tiles[pivot / Self::WIDTH];
            factor(kernel, self.rank(), (0..self.rank()).map(move |row| entry::<K>(tile, row, pivot % Self::WIDTH)))
        };
        let factors = gather(&pivots, self.rank(), &column, control)?;
        let work = work_of([winners.len(), self.columns, self.rank() + rows]) / K::WIDTH;
        share(
            control,
            work,
            self.tiles.iter_mut().zip(reduced),
            || TileWorker::new(kernel),
            |worker, (known, tile)| {
                let new = worker.negated_product(winners.len(), &transform, &tile);
                worker.subtract(known, &factors, &new);
                known.reserve_exact(new.len());
                known.extend(new);
                worker.count_work(0, control);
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
        let scalar = self.kernel.scalar();
        let zero = self.kernel.zero_lanes();
        let order = increasing_order(&self.pivots);
        let held = Mutex::new(control.hold(0)?);
        let scratch = || (vec![0; self.columns + 1], vec![scalar.zero(); self.columns + 1]);
        let work = work_of([self.rank(), self.columns]);
        control.count(work);
        let mut rows = vec![SparseRow::with_capacity(0); self.rank()];
        share(control, work, order.iter().zip(&mut rows), scratch, |(columns, coefficients), (&row, result)| {
            let first = self.pivots[row] / Self::WIDTH;
            let mut length = 0;
            let vectors = self.tiles[first..].iter().flat_map(|tile| &tile[row * SPAN..][..SPAN]);
            for (lanes, names) in
                vectors.zip(names[first * Self::WIDTH..].chunks(K::WIDTH)).filter(|part| *part.0 != zero)
            {
                for (value, &name) in lanes.as_ref().iter().zip(names) {
                    columns[length] = name;
                    coefficients[length] = value.clone();
                    length += usize::from(!scalar.is_zero(value));
                }
            }
            *result = SparseRow { columns: columns[..length].to_vec(), coefficients: coefficients[..length].to_vec() };
            unpoisoned(held.lock()).add(result.bytes(scalar))
        })?;
        Ok(rows)
    }
}

/// The rows by increasing pivot.
fn increasing_order(pivots: &[usize]) -> Vec<usize> {
    crate::base::sort::order_by(pivots.len(), &|a, b| pivots[a].cmp(&pivots[b]))
}
