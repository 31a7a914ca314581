//! Sweeps lines of targets through the reducers, and echelonizes what remains.

use super::dense::{BitMatrix, Form};
use crate::base::arith::Rng;
use crate::base::control::{Control, Held, Ticker, work_of};
use crate::base::error::Result;
use crate::linalg::eliminator::randomizer::Randomizer;
use crate::linalg::eliminator::schedule::{Schedule, Wave};
use crate::linalg::kernel::{Line, scatter};
use crate::linalg::matrix::{Matrix, NONE, Row};

/// How many lines of targets join the echelon form at a time. Fewer would not repay its tables.
const LINES: usize = 4;
/// In choosing threads, the work that a line is expected to take for each stored column number.
const INDEX_WORK: usize = 8;
/// The work of adding a line to a row's columns: for the row, and for each word of its tail.
const ROW_WORK: usize = 8;
const WORD_WORK: usize = 64;
/// For the schedule, a word of a tail stands for so many entries.
const ENTRIES_PER_WORD: usize = 24;
/// The bytes that a row takes besides its bits, since it is padded to whole lines.
const ROW_BYTES: usize = size_of::<Line>();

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
        let layout = matrix.layout;
        let names = &self.names;
        self.held.set((self.matrix.rows() + 2 * wave.lanes).saturating_mul(ROW_BYTES + names.len() / 8))?;
        let targets = &layout.targets[wave.targets.clone()];
        let jobs: Vec<_> = (0..wave.lanes).step_by(Line::BITS).map(|first| (first, rng.fork())).collect();
        let work = work_of([INDEX_WORK, layout.indices.len(), jobs.len()]);
        let bytes = layout.columns() * size_of::<Line>();
        let threads = control.threads(work).min(jobs.len()).min(control.affordable(bytes)).max(1);
        let _held = control.hold(threads.saturating_mul(bytes))?;
        let control = &control.with(|config| config.threads = threads);
        // The jobs count their own work.
        let batches = control.map_with(usize::MAX, jobs, Vec::new, |sums, (first, mut rng)| {
            sums.resize(layout.columns(), Line::default());
            let rows = Line::BITS.min(wave.lanes - first);
            let mut ticker = control.ticker();
            let targets = if wave.is_exact() { &targets[first..first + rows] } else { targets };
            for (lane, &target) in targets.iter().enumerate() {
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
        for (columns, rows) in &batches {
            self.matrix.push_transposed(columns, *rows);
        }
        Ok(())
    }
}

#[inline]
fn add_row(sums: &mut [Line], matrix: Matrix<u64>, row: Row, line: &Line, ticker: &mut Ticker) -> Result<()> {
    let layout = matrix.layout;
    let bits = &matrix.tails[row.tail as usize];
    if row.lead != NONE {
        sums[row.lead as usize].add(line);
    }
    scatter(sums, &layout.indices[..layout.group_ends[row.group as usize]], bits, line);
    ticker.tick(ROW_WORK + work_of([WORD_WORK, bits.len()]))
}

/// The reduced echelon form of the targets modulo the reducers, in no particular order. With `randomizer`, random
/// combinations may stand in. Stops once the rank is `enough`.
pub(crate) fn echelonize(
    matrix: Matrix<u64>,
    mut randomizer: Option<&mut Randomizer>,
    enough: usize,
    control: &Control,
) -> Result<BitRows> {
    let mut rows = BitRows::new(matrix, control)?;
    let layout = matrix.layout;
    let threads = control.threads(INDEX_WORK * layout.indices.len());
    let length = |row: Row| ENTRIES_PER_WORD * matrix.tails[row.tail as usize].len();
    let step = Line::BITS * threads;
    let most = Line::BITS * LINES.next_multiple_of(threads);
    // A single line takes its targets as they are.
    randomizer = randomizer.filter(|_| layout.targets.len() > Line::BITS);
    let mut schedule = Schedule::new(layout, &length, step, most, 1.0, randomizer.as_deref());
    let mut rng = randomizer.as_mut().map_or(Rng::new(0), |randomizer| randomizer.rng.fork());
    while let Some(wave) = schedule.next(randomizer.as_deref_mut())
        && rows.matrix.rows() < enough.min(rows.names.len())
    {
        let rank = rows.matrix.rows();
        rows.extend(matrix, &wave, &mut rng, control)?;
        let leads = rows.matrix.echelonize(Form::OneSided, control)?;
        rows.matrix.retain(rank, &leads);
        let winners: Vec<usize> = (0..wave.lanes).filter(|&lane| leads[rank + lane].is_some()).collect();
        wave.note_useful(&winners, &mut rows.useful);
        schedule.record(&wave, rows.matrix.rows() - rank);
    }
    if let Some(randomizer) = randomizer {
        randomizer.last_rank = rows.matrix.rows();
    }
    rows.matrix.echelonize(Form::Reduced, control)?;
    Ok(rows)
}

/// Each target, reduced by the reducers alone.
pub(super) fn remainders(matrix: Matrix<u64>, control: &Control) -> Result<BitRows> {
    let mut rows = BitRows::new(matrix, control)?;
    let targets = matrix.layout.targets.len();
    let most = Line::BITS * LINES * control.threads(work_of([INDEX_WORK, matrix.layout.indices.len()]));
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
