//! Elimination over GF(2). The reducers stay sparse: 512 targets, or combinations of them, are swept through them in
//! the bits of a line. Only what remains becomes a [`BitMatrix`].
//!
//! Here a tail is a set of bits, of which the lowest stands for the last column of the row's group. Those columns may
//! repeat and need not increase, as long as a reducer's all lie to the right of its lead.

mod bytes;
mod dense;

pub(super) use bytes::Packer;
pub use dense::{BitMatrix, Form};

use super::kernel::{Line, scatter};
use super::schedule::{Schedule, Wave};
use super::{Chance, Matrix, NONE, Row};
use crate::arith::Rng;
use crate::control::{Control, Held, Ticker};
use crate::error::Result;

/// How many lines of targets join the echelon form at a time. Fewer would not repay its tables.
const LINES: usize = 4;

/// The rows that an elimination leaves.
pub(crate) struct BitRows {
    pub matrix: BitMatrix,
    /// The name of each column.
    pub names: Vec<u32>,
    /// Targets that alone span the same rows. Known only if no random combinations were taken.
    pub useful: Option<Vec<usize>>,
    held: Held,
}

impl BitRows {
    /// The increasing columns of a row.
    pub fn columns(&self, row: usize) -> impl Iterator<Item = u32> {
        self.matrix.ones(row).map(|place| self.names[place])
    }

    fn new(matrix: Matrix<u64>, control: &Control) -> Result<Self> {
        let names = matrix.layout.free_columns();
        Ok(BitRows { matrix: BitMatrix::new(names.len()), names, useful: Some(Vec::new()), held: control.hold(0)? })
    }

    /// Appends the remainders of the lanes of `wave`.
    fn extend(&mut self, matrix: Matrix<u64>, wave: &Wave, rng: &mut Rng, control: &Control) -> Result<()> {
        let (layout, names) = (matrix.layout, &self.names);
        self.held.set((self.matrix.rows() + 2 * wave.lanes) * (64 + names.len() / 8))?;
        let targets = &layout.targets[wave.targets.clone()];
        let jobs: Vec<_> = (0..wave.lanes).step_by(Line::BITS).map(|first| (first, rng.fork())).collect();
        let work = 8 * layout.indices.len() * jobs.len();
        let bytes = layout.columns() * size_of::<Line>();
        let threads = control.threads(work).min(jobs.len()).min(control.affordable(bytes)).max(1);
        let _held = control.hold(threads * bytes)?;
        let control = &control.with(|config| config.threads = threads);
        let batches = control.map_with(work, jobs, Vec::new, |sums, (first, mut rng)| {
            sums.resize(layout.columns(), Line::default());
            let (rows, mut ticker) = (Line::BITS.min(wave.lanes - first), control.ticker());
            for (lane, &target) in
                if wave.is_exact() { &targets[first..first + rows] } else { targets }.iter().enumerate()
            {
                let word = |word: usize| {
                    if wave.is_exact() { u64::from(word == lane / 64) << (lane % 64) } else { rng.next() }
                };
                add_row(sums, matrix, target, &Line(std::array::from_fn(word)), &mut ticker)?;
            }
            for &reducer in &layout.reducers {
                let line = sums[reducer.lead as usize];
                if !line.is_zero() {
                    add_row(sums, matrix, reducer, &line, &mut ticker)?;
                }
            }
            Ok((names.iter().map(|&name| std::mem::take(&mut sums[name as usize])).collect::<Vec<_>>(), rows))
        })?;
        batches.iter().for_each(|(columns, rows)| self.matrix.push_transposed(columns, *rows));
        Ok(())
    }
}

#[inline]
fn add_row(sums: &mut [Line], matrix: Matrix<u64>, row: Row, line: &Line, ticker: &mut Ticker) -> Result<()> {
    let (layout, bits) = (matrix.layout, &matrix.tails[row.tail as usize]);
    if row.lead != NONE {
        sums[row.lead as usize].add(line);
    }
    scatter(sums, &layout.indices[..layout.group_ends[row.group as usize]], bits, line);
    ticker.tick(8 + 64 * bits.len())
}

/// The reduced echelon form of the targets modulo the reducers, in no particular order. With `chance`, random
/// combinations may stand in. Stops once the rank is `enough`.
pub(crate) fn echelonize(
    matrix: Matrix<u64>,
    mut chance: Option<&mut Chance>,
    enough: usize,
    control: &Control,
) -> Result<BitRows> {
    let (mut rows, layout) = (BitRows::new(matrix, control)?, matrix.layout);
    let threads = control.threads(8 * layout.indices.len());
    let length = |row: &Row| 24 * matrix.tails[row.tail as usize].len();
    let (step, most) = (Line::BITS * threads, Line::BITS * LINES.next_multiple_of(threads));
    // A single line takes its targets as they are.
    chance = chance.filter(|_| layout.targets.len() > Line::BITS);
    let mut schedule = Schedule::new(layout, length, step, most, 1.0, chance.as_deref());
    let mut rng = chance.as_mut().map_or(Rng::new(0), |chance| chance.rng.fork());
    while let Some(wave) =
        schedule.next(chance.as_deref_mut()).filter(|_| rows.matrix.rows() < enough.min(rows.names.len()))
    {
        let rank = rows.matrix.rows();
        rows.extend(matrix, &wave, &mut rng, control)?;
        let leads = rows.matrix.echelonize(Form::OneSided, control)?;
        rows.matrix.retain(rank, &leads);
        let winners = (wave.targets.start..).zip(&leads[rank..]).filter_map(|(target, lead)| lead.map(|_| target));
        rows.useful = rows.useful.filter(|_| wave.is_exact() || rows.matrix.rows() == rank);
        rows.useful.iter_mut().for_each(|useful| useful.extend(winners.clone()));
        schedule.record(&wave, rows.matrix.rows() - rank);
    }
    if let Some(chance) = chance {
        chance.last_rank = rows.matrix.rows();
    }
    rows.matrix.echelonize(Form::Reduced, control)?;
    Ok(rows)
}

/// Each target, reduced by the reducers alone.
pub(crate) fn remainders(matrix: Matrix<u64>, control: &Control) -> Result<BitRows> {
    let (mut rows, targets) = (BitRows::new(matrix, control)?, matrix.layout.targets.len());
    let most = Line::BITS * LINES * control.threads(8 * matrix.layout.indices.len());
    for first in (0..targets).step_by(most) {
        let targets = first..targets.min(first + most);
        rows.extend(matrix, &Wave { lanes: targets.len(), targets }, &mut Rng::new(0), control)?;
    }
    Ok(rows)
}

/// Each target, reduced by the reducers and by earlier targets until its lead is none of theirs.
pub(crate) fn one_sided(matrix: Matrix<u64>, control: &Control) -> Result<BitRows> {
    let mut rows = remainders(matrix, control)?;
    rows.matrix.echelonize(Form::OneSided, control)?;
    Ok(rows)
}
