//! The dense regime: waves of lanes are swept through the reducers, one batch to a team of threads, and join an echelon form.
//!
//! Exact and randomized elimination differ only in the weights that a wave gives to the targets.

use super::echelon::{Batch, Echelon};
use super::interface::{Eliminator, Reduction};
use super::randomizer::Randomizer;
use super::schedule::{Schedule, Wave};
use super::segments::Segments;
use super::sweep::Sweep;
use super::threads::share;
use crate::base::arith::Rng;
use crate::base::control::{Control, Held, work_of};
use crate::base::error::Result;
use crate::linalg::kernel::{Coef, Kernel, PANEL};
use crate::linalg::matrix::{Matrix, SparseRow};
use crate::linalg::scalar::Arithmetic;

/// The most slabs in one sweep. More of them share the cost of walking the matrix, until they outgrow the cache.
const SLABS: usize = 4;
/// The most lanes in a wave, however many threads there are: finding a wave's pivots is cubic in this, and serial.
const LANES: usize = 256;
/// The threads that share one sweep by columns, unless there are too many for the lanes of a wave. A larger team spares
/// readings of the matrix and idle lanes, but waits more for the triangles.
const TEAM: usize = 4;
/// A sweep has work for one thread in so many of its panels.
const PANELS_PER_THREAD: usize = 4;

/// One sweep for each team of threads.
struct Sweepers<'a, K: Kernel> {
    kernel: &'a K,
    matrix: Matrix<'a, Coef<K>>,
    sweeps: Vec<Sweep<'a, K>>,
    /// The threads of all teams together, and the most in one.
    threads: usize,
    team: usize,
    _held: Held,
}

impl<'a, K: Kernel> Sweepers<'a, K> {
    fn new(kernel: &'a K, matrix: Matrix<'a, Coef<K>>, segments: &'a Segments, control: &Control) -> Result<Self> {
        let layout = matrix.layout;
        let vectors = layout.targets.len().min(LANES).div_ceil(K::WIDTH).max(1);
        let slabs = SLABS.min(vectors);
        let threads = control.threads(work_of([matrix.entries(), kernel.scalar().cost(&kernel.scalar().one())]));
        let threads = threads.min(control.affordable(Sweep::<K>::bytes(layout, slabs, 2)));
        let panels_each = if control.config.eager { 1 } else { PANELS_PER_THREAD };
        let largest_team = threads.min(layout.columns().div_ceil(PANEL) / panels_each).max(1);
        let wanted_team = TEAM.max(threads.div_ceil(vectors.div_ceil(SLABS)));
        let teams = threads.div_ceil(wanted_team.min(largest_team)).min(vectors);
        let team = threads.div_ceil(teams).min(largest_team);
        let _held = control.hold(teams.saturating_mul(Sweep::<K>::bytes(layout, slabs, team)))?;
        let sweeps = (0..teams).map(|_| Sweep::new(kernel, matrix, segments)).collect();
        Ok(Sweepers { kernel, matrix, sweeps, threads, team, _held })
    }

    fn schedule(&self, randomizer: Option<&Randomizer>) -> Schedule {
        let step = self.sweeps.len() * K::WIDTH;
        let most = step * SLABS.min(LANES / step);
        let entropy = self.kernel.scalar().entropy();
        Schedule::new(self.matrix.layout, &|row| self.matrix.tail_length(row), step, most, entropy, randomizer)
    }

    /// Sweeps the lanes of `wave`; those of an exact wave come out as its targets' remainders.
    fn run(&mut self, wave: &Wave, rng: &mut Rng, control: &Control) -> Result<Vec<Batch<K>>> {
        let kernel = self.kernel;
        let lanes_each = wave.lanes.div_ceil(self.sweeps.len()).next_multiple_of(K::WIDTH);
        let targets = &self.matrix.layout.targets[wave.targets.clone()];
        let mut batches = Vec::new();
        let mut generators = Vec::new();
        for first in (0..wave.lanes).step_by(lanes_each) {
            let rows = lanes_each.min(wave.lanes - first);
            batches.push(Batch { values: Vec::new(), count: rows.div_ceil(K::WIDTH), rows });
            generators.push(rng.fork());
        }
        let teams = batches.len();
        let team = |number: usize| self.team.min((self.threads + number) / teams);
        let jobs = self.sweeps.iter_mut().zip(&mut batches).zip(&mut generators).enumerate();
        share(
            control,
            usize::MAX,
            jobs,
            || (),
            |(), (number, ((sweep, batch), rng))| {
                let (targets, weights) = if wave.is_exact() {
                    (&targets[number * lanes_each..][..batch.rows], unit_weights(kernel, batch.rows))
                } else {
                    (targets, random_weights(kernel, targets.len() * batch.count, rng))
                };
                batch.values = sweep.run(targets, &weights, batch.count, team(number), control)?;
                Ok(())
            },
        )?;
        Ok(batches)
    }
}

/// The weights that put each of `targets` in a lane of its own. They are -1, since a sweep subtracts.
fn unit_weights<K: Kernel>(kernel: &K, targets: usize) -> Vec<K::Lanes> {
    let count = targets.div_ceil(K::WIDTH);
    let minus_one = kernel.scalar().neg(&kernel.scalar().one());
    let mut weights = vec![kernel.zero_lanes(); targets * count];
    for target in 0..targets {
        weights[target * count + target / K::WIDTH].as_mut()[target % K::WIDTH] = minus_one.clone();
    }
    weights
}

fn random_weights<K: Kernel>(kernel: &K, vectors: usize, rng: &mut Rng) -> Vec<K::Lanes> {
    let mut weights = vec![kernel.zero_lanes(); vectors];
    for lanes in &mut weights {
        for weight in lanes.as_mut() {
            *weight = kernel.scalar().random(rng);
        }
    }
    weights
}

/// The lanes of `batch` as sparse rows, whose columns are called `names`.
fn sparse_rows<K: Kernel>(
    kernel: &K,
    batch: &Batch<K>,
    names: &[u32],
    control: &Control,
) -> Result<Vec<SparseRow<Coef<K>>>> {
    let scalar = kernel.scalar();
    control.count(work_of([batch.rows, names.len()]));
    let mut lengths = vec![0; batch.rows];
    for column in 0..names.len() {
        for (length, value) in lengths.iter_mut().zip(batch.column(column)) {
            *length += usize::from(!scalar.is_zero(value));
        }
    }
    let _held = control.hold(lengths.iter().sum::<usize>() * (size_of::<u32>() + size_of::<Coef<K>>()))?;
    let mut rows: Vec<_> = lengths.into_iter().map(SparseRow::with_capacity).collect();
    for (column, &name) in names.iter().enumerate() {
        // On a flattened iterator, `for_each` makes nested loops where `for` does not.
        let nonzero = batch.column(column).enumerate().filter(|(_, value)| !scalar.is_zero(value));
        nonzero.for_each(|(row, value)| rows[row].push(name, value.clone()));
    }
    Ok(rows)
}

impl<K: Kernel> Eliminator<Coef<K>> for K {
    fn width(&self) -> usize {
        K::WIDTH
    }

    fn echelonize(
        &self,
        matrix: Matrix<Coef<K>>,
        mut randomizer: Option<&mut Randomizer>,
        enough: usize,
        control: &Control,
    ) -> Result<Reduction<Coef<K>>> {
        let free = matrix.layout.free_columns();
        let segments = Segments::new(matrix.layout, &|row| matrix.tail_length(row), control)?;
        let mut sweepers = Sweepers::new(self, matrix, &segments, control)?;
        let mut echelon = Echelon::new(self, free.len());
        let mut schedule = sweepers.schedule(randomizer.as_deref());
        let mut rng = randomizer.as_mut().map_or(Rng::new(0), |randomizer| randomizer.rng.fork());
        let mut useful = Some(Vec::new());
        let mut held = control.hold(0)?;
        let control = &control.with_affordable_threads(Echelon::<K>::bytes_per_thread());
        let _sums = control.hold(sweepers.threads.saturating_mul(Echelon::<K>::bytes_per_thread()))?;
        let entry = self.scalar().bytes(&[self.scalar().one()]);
        while let Some(wave) = schedule.next(randomizer.as_deref_mut())
            && echelon.rank() < enough
        {
            // A wave is there as swept, as tiles, and as new rows.
            let wave_bytes = (2 * wave.lanes.next_multiple_of(K::WIDTH) * entry).saturating_mul(free.len());
            held.set(echelon.bytes(wave.lanes).saturating_add(wave_bytes))?;
            let winners = echelon.insert(&sweepers.run(&wave, &mut rng, control)?, control)?;
            schedule.record(&wave, winners.len());
            wave.note_useful(&winners, &mut useful);
        }
        drop(sweepers);
        drop(segments);
        held.set(echelon.bytes(0))?;
        if let Some(randomizer) = randomizer {
            randomizer.last_rank = echelon.rank();
        }
        Ok(Reduction { rows: echelon.into_rows(&free, control)?, useful })
    }

    fn remainders(&self, matrix: Matrix<Coef<K>>, control: &Control) -> Result<Vec<SparseRow<Coef<K>>>> {
        let free = matrix.layout.free_columns();
        let segments = Segments::new(matrix.layout, &|row| matrix.tail_length(row), control)?;
        let mut sweepers = Sweepers::new(self, matrix, &segments, control)?;
        let mut schedule = sweepers.schedule(None);
        let mut remainders = Vec::new();
        let mut held = control.hold(0)?;
        while let Some(wave) = schedule.next(None) {
            let _swept = control.hold(wave.lanes.next_multiple_of(K::WIDTH) * free.len() * size_of::<Coef<K>>())?;
            let batches = sweepers.run(&wave, &mut Rng::new(0), control)?;
            let mut parts = vec![Vec::new(); batches.len()];
            let jobs = batches.into_iter().zip(&mut parts);
            share(
                control,
                wave.lanes * free.len(),
                jobs,
                || (),
                |(), (batch, part)| {
                    *part = sparse_rows(self, &batch, &free, control)?;
                    Ok(())
                },
            )?;
            for mut part in parts {
                held.add(part.iter().map(|row| row.bytes(self.scalar())).sum())?;
                remainders.append(&mut part);
            }
            schedule.record(&wave, 0);
        }
        Ok(remainders)
    }
}
