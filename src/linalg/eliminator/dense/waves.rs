//! The course of a dense elimination, which needs no coefficients: the teams, the waves and the ledger.

use super::batch::Batch;
use super::echelon::Echelon;
use super::list::{List, Loops};
use super::segments::Segments;
use super::sweep::sweep_bytes;
use super::tile::SPAN;
use crate::base::arith::Rng;
use crate::base::control::{Control, Held, work_of};
use crate::base::error::Result;
use crate::linalg::eliminator::randomizer::Randomizer;
use crate::linalg::eliminator::schedule::{Schedule, Wave};
use crate::linalg::kernel::PANEL;
use crate::linalg::matrix::{Layout, SharedHeld, TailLength};

/// The most slabs in one sweep. More of them share the cost of walking the matrix, until they outgrow the cache.
const SLABS: usize = 4;
/// The most lanes in a wave, however many threads there are: finding a wave's pivots is cubic in this, and serial.
const LANES: usize = 256;
/// The threads that share one sweep by columns, unless there are too many for the lanes of a wave. A larger team spares
/// readings of the matrix and idle lanes, but waits more for the triangles.
const TEAM: usize = 4;
/// A sweep has work for one thread in so many of its panels.
const PANELS_PER_THREAD: usize = 4;

/// The steps of an elimination that touch the coefficients of the matrix or of the result.
pub(super) trait Lanes {
    /// Sweeps the batches of a wave, with one team for each. The lanes of an exact wave come out as its targets' remainders.
    fn sweep(&mut self, segments: &Segments, batches: &mut [Batch], control: &Control) -> Result<()>;
    /// Appends the `lanes` of all batches to the result, with columns called `names`. Returns their bytes.
    fn keep_remainders(&mut self, batches: &[Batch], lanes: usize, names: &[u32], control: &Control) -> Result<usize>;
    /// Makes the rows of `echelon` the result, in this `order`, and enters them in `held`. No wave may follow.
    fn keep_echelon_form(
        &mut self,
        echelon: &Echelon,
        order: &[usize],
        names: &[u32],
        held: &SharedHeld,
        control: &Control,
    ) -> Result<()>;
}

/// A matrix and a kernel, as far as they bear on the course.
pub(super) struct Problem<'a> {
    pub loops: &'a dyn Loops,
    pub layout: &'a Layout,
    pub length: TailLength<'a>,
    /// That of reading the reducers once.
    pub work: usize,
    /// The bits in a random weight.
    pub entropy: f64,
    /// The lanes in a vector.
    pub width: usize,
    pub slab_bytes: usize,
    pub entry_bytes: usize,
}

impl Problem<'_> {
    /// Echelonizes the targets until the rank is `enough`. Returns the useful ones, if they are known.
    #[inline(never)]
    pub fn echelonize(
        &self,
        lanes: &mut dyn Lanes,
        mut randomizer: Option<&mut Randomizer>,
        enough: usize,
        control: &Control,
    ) -> Result<Option<Vec<usize>>> {
        let free = self.layout.free_columns();
        let teams = Teams::new(self, control)?;
        let mut schedule = teams.schedule(randomizer.as_deref());
        let mut rng = randomizer.as_mut().map_or(Rng::new(0), |randomizer| randomizer.rng.fork());
        let mut useful = Some(Vec::new());
        let mut echelon = Echelon::new(self.loops, free.len());
        let mut held = control.hold(0)?;
        let control = &control.with_affordable_threads(SPAN * self.slab_bytes);
        let _sums = control.hold(teams.threads.saturating_mul(SPAN * self.slab_bytes))?;
        let row_bytes = free.len().next_multiple_of(SPAN * self.width).saturating_mul(self.entry_bytes);
        while let Some(wave) = schedule.next(randomizer.as_deref_mut())
            && echelon.rank() < enough
        {
            // A wave is there as swept, as tiles, and as new rows.
            let echelon_bytes = row_bytes.saturating_mul(echelon.rank() + wave.lanes);
            held.set(echelon_bytes.saturating_add(self.wave_bytes(&wave, free.len()).saturating_mul(2)))?;
            let winners = echelon.insert(&teams.sweep(lanes, &wave, &mut rng, control)?, control)?;
            schedule.record(&wave, winners.len());
            wave.note_useful(&winners, &mut useful);
        }
        drop(teams);
        held.set(row_bytes.saturating_mul(echelon.rank()))?;
        if let Some(randomizer) = randomizer {
            randomizer.last_rank = echelon.rank();
        }
        control.count(work_of([echelon.rank(), free.len()]));
        lanes.keep_echelon_form(&echelon, &echelon.order(), &free, &SharedHeld::new(control.hold(0)?), control)?;
        Ok(useful)
    }

    /// Reduces each target by the reducers alone.
    #[inline(never)]
    pub fn remainders(&self, lanes: &mut dyn Lanes, control: &Control) -> Result<()> {
        let free = self.layout.free_columns();
        let teams = Teams::new(self, control)?;
        let mut schedule = teams.schedule(None);
        let mut held = control.hold(0)?;
        while let Some(wave) = schedule.next(None) {
            let _swept = control.hold(self.wave_bytes(&wave, free.len()))?;
            let batches = teams.sweep(lanes, &wave, &mut Rng::new(0), control)?;
            held.add(lanes.keep_remainders(&batches, wave.lanes, &free, control)?)?;
            schedule.record(&wave, 0);
        }
        Ok(())
    }

    /// The memory that the lanes of `wave` take in so many columns.
    fn wave_bytes(&self, wave: &Wave, columns: usize) -> usize {
        (wave.lanes.next_multiple_of(self.width) * self.entry_bytes).saturating_mul(columns)
    }
}

/// The threads, in teams that each have a sweep of their own.
struct Teams<'a> {
    problem: &'a Problem<'a>,
    segments: Segments,
    count: usize,
    /// The threads of all teams together, and the most in one.
    threads: usize,
    size: usize,
    _held: Held,
}

impl<'a> Teams<'a> {
    fn new(problem: &'a Problem, control: &Control) -> Result<Self> {
        let layout = problem.layout;
        let segments = Segments::new(layout, problem.length, control)?;
        let vectors = layout.targets.len().min(LANES).div_ceil(problem.width).max(1);
        let bytes = |threads: usize| sweep_bytes(problem, SLABS.min(vectors), threads);
        let threads = control.threads(problem.work).min(control.affordable(bytes(2)));
        let panels_each = if control.config.eager { 1 } else { PANELS_PER_THREAD };
        let largest = threads.min(layout.columns().div_ceil(PANEL) / panels_each).max(1);
        let wanted = TEAM.max(threads.div_ceil(vectors.div_ceil(SLABS)));
        let count = threads.div_ceil(wanted.min(largest)).min(vectors);
        let size = threads.div_ceil(count).min(largest);
        let _held = control.hold(count.saturating_mul(bytes(size)))?;
        Ok(Teams { problem, segments, count, threads, size, _held })
    }

    fn schedule(&self, randomizer: Option<&Randomizer>) -> Schedule {
        let Problem { layout, length, width, entropy, .. } = *self.problem;
        let step = self.count * width;
        Schedule::new(layout, length, step, step * SLABS.min(LANES / step), entropy, randomizer)
    }

    /// Deals out the lanes of `wave`, and sweeps them.
    fn sweep(&self, lanes: &mut dyn Lanes, wave: &Wave, rng: &mut Rng, control: &Control) -> Result<Vec<Batch<'a>>> {
        let width = self.problem.width;
        let targets = &self.problem.layout.targets[wave.targets.clone()];
        let lanes_each = wave.lanes.div_ceil(self.count).next_multiple_of(width);
        let teams = wave.lanes.div_ceil(lanes_each);
        let mut batches = Vec::with_capacity(teams);
        for team in 0..teams {
            let first = team * lanes_each;
            let lanes = lanes_each.min(wave.lanes - first);
            let rng = rng.fork();
            let (targets, rng) =
                if wave.is_exact() { (&targets[first..][..lanes], None) } else { (targets, Some(rng)) };
            let threads = self.size.min((self.threads + team) / teams);
            let stride = lanes.next_multiple_of(width);
            batches.push(Batch { targets, lanes, stride, rng, threads, values: List::default() });
        }
        lanes.sweep(&self.segments, &mut batches, control)?;
        Ok(batches)
    }
}
