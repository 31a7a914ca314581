//! Pseudo-reduction over the integers, one target to a thread (Parisse 2013, section 4).
//!
//! To reduce `3x + 1` by `2x + 5` without fractions, the row is doubled and three times the reducer is taken off. That
//! leaves `-13`, over a denominator that has collected the factor 2.

use std::collections::BTreeSet;
use std::sync::Mutex;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::matrix::IntegerMatrix;
use crate::algebra::fields::Rationals;
use crate::base::arith::{ProductSum, cofactors, fraction};
use crate::base::control::{Control, Ticker, allocated, block, unpoisoned, work_of};
use crate::base::error::Result;
use crate::engine::footprint;
use crate::linalg::{Matrix, Row, SparseRow};

/// A sum rounds both factors up to words, and keeps a word for carries.
const SPARE_BYTES: usize = 24;

/// One row, spread out over all columns.
struct Accumulator<'a> {
    matrix: &'a IntegerMatrix,
    sums: Vec<ProductSum>,
    pending: BTreeSet<u32>,
    /// The bytes of the longest product that each sum has taken, and the memory of all. A sum keeps its memory.
    longest: Vec<usize>,
    bytes: usize,
    ticker: Ticker<'a>,
}

/// By how many bytes a sum grows when it takes `a * b`. It has a part for each sign.
fn growth(longest: &mut usize, a: &BigInt, b: &BigInt) -> usize {
    let bytes = block((a.bits() + b.bits()) as usize / 8 + SPARE_BYTES).max(*longest);
    2 * (bytes - std::mem::replace(longest, bytes))
}

impl<'a> Accumulator<'a> {
    fn new(matrix: &'a IntegerMatrix, control: &'a Control) -> Self {
        let sums = vec![ProductSum::default(); matrix.pattern.layout.columns()];
        let longest = vec![0; sums.len()];
        Accumulator { matrix, sums, pending: BTreeSet::new(), longest, bytes: 0, ticker: control.ticker() }
    }

    fn add(&mut self, column: u32, a: &BigInt, b: &BigInt) -> Result<()> {
        if self.sums[column as usize].is_empty() {
            self.pending.insert(column);
        }
        self.sums[column as usize].add(a, b);
        self.bytes += growth(&mut self.longest[column as usize], a, b);
        self.ticker.tick(20 + work_of([a, b].map(|n| n.bits() as usize / 64 + 1)))
    }

    fn add_tail(&mut self, row: Row, factor: &BigInt) -> Result<()> {
        let pattern = &self.matrix.pattern;
        let integers = &self.matrix.integers[self.matrix.source(row)];
        let (columns, terms) = Matrix { layout: &pattern.layout, tails: &pattern.terms }.tail(row);
        for (&column, &term) in columns.iter().zip(terms) {
            if term != 0 {
                self.add(column, factor, &integers[term as usize])?;
            }
        }
        Ok(())
    }

    /// Gives `keep` each entry of the monic target's remainder, as a column, a numerator and a denominator. Gives up,
    /// and is of no further use, if that returns false.
    fn reduce(
        &mut self,
        target: Row,
        mut keep: impl FnMut(u32, &BigInt, &BigInt) -> bool,
        control: &Control,
    ) -> Result<bool> {
        let matrix = self.matrix;
        let mut held = control.hold(0)?;
        let mut denominator = matrix.integers[matrix.source(target)][0].clone();
        let layout = &matrix.pattern.layout;
        let lead = |row| &matrix.integers[matrix.source(row)][0];
        self.add(target.lead, lead(target), &BigInt::one())?;
        self.add_tail(target, &BigInt::one())?;
        while let Some(column) = self.pending.pop_first() {
            let value = self.sums[column as usize].take();
            if value.is_zero() {
                continue;
            }
            let Some(&reducer) = layout.reducers.get(layout.reducer_at[column as usize] as usize) else {
                self.ticker.tick((value.bits() as usize / 16).saturating_pow(2))?;
                if keep(column, &value, &denominator) {
                    continue;
                }
                return Ok(false);
            };
            held.set(allocated(&self.longest) + self.bytes)?;
            let (factor, scale) = cofactors(&value, lead(reducer));
            if !scale.is_one() {
                denominator *= &scale;
                for &column in &self.pending {
                    let sum = &mut self.sums[column as usize];
                    let value = sum.take();
                    sum.add(&value, &scale);
                    self.bytes += growth(&mut self.longest[column as usize], &value, &scale);
                    self.ticker.tick(50 + work_of([value.bits() as usize, scale.bits() as usize / 64 + 1]) / 64)?;
                }
            }
            self.add_tail(reducer, &-factor)?;
        }
        Ok(true)
    }
}

pub(in crate::lift::modular) fn vanish(matrix: &IntegerMatrix, control: &Control) -> Result<bool> {
    let layout = &matrix.pattern.layout;
    let work = work_of([super::ENTRY_WORK, layout.targets.len(), layout.indices.len()]);
    let _held = control.hold(control.threads(work) * layout.columns() * size_of::<ProductSum>())?;
    let scratch = || Some(Accumulator::new(matrix, control));
    // A thread that has found a remainder has no more to do.
    let verdicts = control.map_with(work, &layout.targets, scratch, |accumulator, &target| {
        if let Some(active) = accumulator
            && !active.reduce(target, |_, _, _| false, control)?
        {
            *accumulator = None;
        }
        Ok(accumulator.is_some())
    })?;
    Ok(!verdicts.contains(&false))
}

/// The remainder of each target, where `lead` gives the leading coefficient of each target's polynomial.
pub(super) fn remainders<'c>(
    matrix: &IntegerMatrix,
    lead: &(dyn Fn(usize) -> &'c BigRational + Sync),
    control: &Control,
) -> Result<Vec<SparseRow<BigRational>>> {
    let layout = &matrix.pattern.layout;
    let work = work_of([super::ENTRY_WORK, layout.targets.len(), layout.indices.len()]);
    let held = Mutex::new(control.hold(control.threads(work) * layout.columns() * size_of::<ProductSum>())?);
    control.map_with(
        work,
        &layout.targets,
        || Accumulator::new(matrix, control),
        |accumulator, &target| {
            let lead = lead(matrix.source(target));
            let mut row = SparseRow::with_capacity(0);
            let keep = |column, top: &BigInt, bottom: &BigInt| {
                row.push(column, fraction(&(top * lead.numer()), &(bottom * lead.denom())));
                true
            };
            accumulator.reduce(target, keep, control)?;
            row.coefficients.shrink_to_fit();
            let bytes = allocated(&row.columns) + footprint::of_coefficients(&Rationals, &row.coefficients);
            unpoisoned(held.lock()).add(bytes)?;
            Ok(row)
        },
    )
}
