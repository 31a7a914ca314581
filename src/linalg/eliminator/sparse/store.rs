//! The rows of a sparse elimination, and the arithmetic on them.

use std::any::Any;
use std::mem::take;
use std::sync::{Mutex, OnceLock};

use super::course::{Change, Rows, Task};
use super::directory::Directory;
use super::pending::BLOCK;
use super::walk::{ROW_COST, Walk};
use crate::base::control::{Control, Ticker, unpoisoned, work_of};
use crate::base::error::Result;
use crate::linalg::kernel::ones;
use crate::linalg::matrix::{Matrix, NONE, Row, SparseRow};
use crate::linalg::scalar::Arithmetic;

/// The place of one row.
struct Place<C> {
    /// The row while one thread at a time reduces it.
    open: Mutex<SparseRow<C>>,
    /// The row while it is a pivot, which all threads read.
    pivot: OnceLock<SparseRow<C>>,
}

/// One row, spread out over all columns.
pub(super) struct Spread<S: Arithmetic> {
    sums: Vec<S::Sum>,
    /// What is left of the row so far.
    rest: SparseRow<S::Coef>,
    /// The number and multiplier of each reducer taken, if that is wanted.
    quotients: Option<SparseRow<S::Coef>>,
}

pub(super) struct Store<'a, S: Arithmetic> {
    scalar: &'a S,
    matrix: Matrix<'a, S::Coef>,
    places: Vec<Place<S::Coef>>,
    /// The rows before they have places, and after.
    pub result: Vec<SparseRow<S::Coef>>,
}

impl<'a, S: Arithmetic> Store<'a, S> {
    /// The rows will start as they are `given`, or else empty.
    pub fn new(scalar: &'a S, matrix: Matrix<'a, S::Coef>, given: Vec<SparseRow<S::Coef>>) -> Self {
        Store { scalar, matrix, places: Vec::new(), result: given }
    }

    pub fn spread(&self) -> Spread<S> {
        let sums = vec![self.scalar.load(&self.scalar.zero()); self.matrix.layout.columns()];
        Spread { sums, rest: SparseRow::default(), quotients: None }
    }

    /// The number and multiplier of each reducer that `target` takes, unless it leaves a remainder.
    pub fn quotients(
        &self,
        target: Row,
        spread: &mut Spread<S>,
        walk: &mut Walk,
    ) -> Result<Option<SparseRow<S::Coef>>> {
        spread.quotients = Some(SparseRow::default());
        self.load_target(target, spread, walk);
        self.reduce(spread, walk)?;
        Ok(spread.quotients.take().filter(|_| take(&mut spread.rest).len() == 0))
    }

    #[inline(never)]
    fn load(&self, columns: &[u32], coefficients: &[S::Coef], spread: &mut Spread<S>, walk: &mut Walk) {
        for (&column, coefficient) in columns.iter().zip(coefficients) {
            spread.sums[column as usize] = self.scalar.load(coefficient);
        }
        walk.load(columns);
    }

    fn load_target(&self, target: Row, spread: &mut Spread<S>, walk: &mut Walk) {
        if target.lead != NONE {
            self.load(&[target.lead], &[self.scalar.one()], spread, walk);
        }
        let (columns, coefficients) = self.matrix.tail(target);
        self.load(columns, coefficients, spread, walk);
    }

    /// Reduces the loaded row by the reducers and the pivots. What is left goes to its `rest`.
    #[inline(never)]
    fn reduce(&self, spread: &mut Spread<S>, walk: &mut Walk) -> Result<()> {
        let mut ticker = walk.control.ticker();
        while let Some((block, leads)) = walk.next_block() {
            let first = BLOCK * block;
            let mut columns = walk.pending.take(block);
            while columns & leads != 0 {
                let place = (columns & leads).trailing_zeros() as usize;
                columns ^= 1 << place;
                if let Some(next) = ones(columns & leads).next() {
                    walk.directory.prefetch(self.matrix, first + next);
                }
                self.clear(first + place, spread, walk, &mut ticker)?;
                columns |= walk.pending.take(block);
            }
            // No row leads in the others, so they could wait until the block was done.
            for place in ones(columns) {
                let value = self.scalar.settle(&mut spread.sums[first + place]);
                if !self.scalar.is_zero(&value) {
                    spread.rest.push((first + place) as u32, value);
                }
            }
            walk.pending.leave(block);
        }
        Ok(())
    }

    /// Subtracts a multiple of the reducer or pivot that leads in `column`.
    #[inline]
    fn clear(&self, column: usize, spread: &mut Spread<S>, walk: &mut Walk, ticker: &mut Ticker) -> Result<()> {
        let value = self.scalar.settle(&mut spread.sums[column]);
        if self.scalar.is_zero(&value) {
            return Ok(());
        }
        let (columns, coefficients) = if let Some(tail) = walk.directory.tail(self.matrix, column) {
            if let Some(quotients) = &mut spread.quotients {
                quotients.push(self.matrix.layout.reducer_at[column], value.clone());
            }
            tail
        } else {
            let pivot = self.places[walk.leads.pivot(column)].pivot.get().expect("a pivot is there before its bit");
            (&pivot.columns[1..], &pivot.coefficients[1..])
        };
        ticker.tick(columns.len().saturating_mul(self.scalar.cost(&value)).saturating_add(ROW_COST))?;
        self.scalar.sub_row(&mut spread.sums, &value, columns, coefficients);
        walk.meet(column, columns);
        Ok(())
    }

    /// Reduces the loaded row, and puts what is left of it after the first `kept` entries of `row`.
    #[inline(never)]
    fn finish(&self, row: &mut SparseRow<S::Coef>, kept: usize, spread: &mut Spread<S>, walk: &mut Walk) -> Result<()> {
        row.columns.truncate(kept);
        row.coefficients.truncate(kept);
        self.reduce(spread, walk)?;
        row.append(&mut spread.rest);
        Ok(())
    }

    /// Divides a nonzero row by its first coefficient.
    fn make_monic(&self, row: &mut SparseRow<S::Coef>, control: &Control) -> Result<()> {
        let scalar = self.scalar;
        if row.coefficients[0] == scalar.one() {
            return Ok(());
        }
        let inverse = scalar.inv(&row.coefficients[0])?;
        let mut ticker = control.ticker();
        for coefficient in &mut row.coefficients {
            *coefficient = scalar.mul(coefficient, &inverse);
            ticker.tick(scalar.cost(coefficient))?;
        }
        Ok(())
    }
}

impl<S: Arithmetic> Rows for Store<'_, S> {
    fn reading_work(&self) -> usize {
        work_of([self.matrix.entries(), self.scalar.cost(&self.scalar.one())])
    }

    fn sum_bytes(&self) -> usize {
        size_of::<S::Sum>()
    }

    fn place_bytes(&self) -> usize {
        size_of::<Place<S::Coef>>()
    }

    fn directory(&self, control: &Control) -> Result<Directory> {
        Directory::new(self.matrix.layout, &self.matrix.lengths(), control)
    }

    fn make_places(&mut self, count: usize) {
        self.places.reserve_exact(count);
        for number in 0..count {
            let row = self.result.get_mut(number).map(take).unwrap_or_default();
            self.places.push(Place { open: Mutex::new(row), pivot: OnceLock::new() });
        }
    }

    fn scratch(&self) -> Box<dyn Any + Send> {
        Box::new(self.spread())
    }

    fn advance(&self, task: Task, scratch: &mut dyn Any, walk: &mut Walk) -> Result<Change> {
        let spread = scratch.downcast_mut().expect("the scratch comes from this store");
        let place = &self.places[task.number];
        let row = &mut *unpoisoned(place.open.lock());
        let mut old_bytes = 0;
        if let Some(target) = task.target {
            self.load_target(target, spread, walk);
            self.finish(row, 0, spread, walk)?;
        } else {
            old_bytes = row.bytes(self.scalar);
        }
        if let Some(kept) = walk.leads.first_among(&row.columns) {
            self.load(&row.columns[kept..], &row.coefficients[kept..], spread, walk);
            self.finish(row, kept, spread, walk)?;
        }
        let length = row.len();
        let becomes_pivot = task.is_last && length > 0;
        if becomes_pivot {
            self.make_monic(row, walk.control)?;
        }
        let new_bytes = row.bytes(self.scalar);
        if becomes_pivot {
            let lead = place.pivot.get_or_init(|| take(row)).columns[0];
            walk.leads.add(task.number, lead as usize);
        }
        Ok(Change { old_bytes, new_bytes, length })
    }

    fn reopen(&mut self, numbers: &[usize]) {
        for &number in numbers {
            let place = &mut self.places[number];
            place.open = Mutex::new(place.pivot.take().unwrap_or_default());
        }
    }

    fn keep(&mut self, numbers: &[usize]) {
        self.result.clear();
        let rows = SparseRow::extend_empty(&mut self.result, numbers.len());
        for (row, &number) in rows.iter_mut().zip(numbers) {
            std::mem::swap(row, unpoisoned(self.places[number].open.get_mut()));
        }
    }
}
