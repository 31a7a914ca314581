//! The dense regime: waves of lanes are swept through the reducers, one batch to a thread, and join an echelon form.
//!
//! Exact and randomized elimination differ only in the weights that a wave gives to the targets.

use super::Reduction;
use super::echelon::{Batch, Echelon};
use super::kernel::{Coef, Kernel};
use super::matrix::{Matrix, Row, SparseRow};
use super::scalar::Scalar;
use super::schedule::{Chance, Schedule, Wave};
use super::sweep::Sweep;
use crate::arith::Rng;
use crate::control::{Control, Held};
use crate::error::Result;

/// The most slabs in one sweep. More of them share the cost of walking the matrix, until they outgrow the cache.
const SLABS: usize = 4;
/// The most lanes in a wave, however many threads there are: finding a wave's pivots is cubic in this, and serial.
const LANES: usize = 256;

/// The dense regime, with its kernel hidden.
pub(crate) trait Eliminator<C> {
    /// How many targets take the time of one.
    fn width(&self) -> usize;
    /// Stops once the rank is `enough`.
    fn echelonize(
        &self,
        matrix: Matrix<C>,
        chance: Option<&mut Chance>,
        enough: usize,
        control: &Control,
    ) -> Result<Reduction<C>>;
    fn remainders(&self, matrix: Matrix<C>, control: &Control) -> Result<Vec<SparseRow<C>>>;

    /// As [`one_sided`](super::one_sided), if there is a faster way than taking the remainders in turn.
    fn one_sided(&self, _: Matrix<C>, _: &Control) -> Result<Option<Vec<SparseRow<C>>>> {
        Ok(None)
    }
}

/// One sweep for each thread.
struct Crew<'a, K: Kernel> {
    kernel: &'a K,
    matrix: Matrix<'a, Coef<K>>,
    sweeps: Vec<Sweep<'a, K>>,
    _held: Held,
}

impl<'a, K: Kernel> Crew<'a, K> {
    fn new(kernel: &'a K, matrix: Matrix<'a, Coef<K>>, control: &Control) -> Result<Self> {
        let most = matrix.layout.targets.len().min(LANES).div_ceil(K::WIDTH).max(1);
        let threads = control.threads(matrix.entries() * kernel.scalar().cost(&kernel.scalar().one())).min(most);
        let bytes = Sweep::<K>::bytes(matrix, SLABS.min(most));
        let threads = threads.min(control.affordable(bytes));
        let _held = control.hold(threads * bytes)?;
        Ok(Crew { kernel, matrix, sweeps: (0..threads).map(|_| Sweep::new(kernel, matrix)).collect(), _held })
    }

    fn schedule(&self, chance: Option<&Chance>) -> Schedule {
        let step = self.sweeps.len() * K::WIDTH;
        let length = |row: &Row| self.matrix.tails[row.tail as usize].len();
        Schedule::new(
            self.matrix.layout,
            length,
            step,
            step * SLABS.min(LANES / step),
            self.kernel.scalar().entropy(),
            chance,
        )
    }

    /// Sweeps the lanes of `wave`; those of an exact wave come out as its targets' remainders.
    fn run(&mut self, wave: &Wave, rng: &mut Rng, control: &Control) -> Result<Vec<Batch<K>>> {
        let (kernel, scalar) = (self.kernel, self.kernel.scalar());
        let share = wave.lanes.div_ceil(self.sweeps.len()).next_multiple_of(K::WIDTH);
        let targets = &self.matrix.layout.targets[wave.targets.clone()];
        let jobs: Vec<_> =
            self.sweeps.iter_mut().zip((0..wave.lanes).step_by(share)).map(|job| (job, rng.fork())).collect();
        control.map(usize::MAX, jobs, |((sweep, first), mut rng)| {
            let rows = share.min(wave.lanes - first);
            let count = rows.div_ceil(K::WIDTH);
            let targets = if wave.is_exact() { &targets[first..first + rows] } else { targets };
            let mut weights = vec![kernel.zero_lanes(); targets.len() * count];
            if wave.is_exact() {
                let minus_one = scalar.neg(&scalar.one());
                (0..rows)
                    .for_each(|row| weights[row * count + row / K::WIDTH].as_mut()[row % K::WIDTH] = minus_one.clone());
            } else {
                weights.iter_mut().flat_map(AsMut::as_mut).for_each(|weight| *weight = scalar.random(&mut rng));
            }
            Ok(Batch { values: sweep.run(targets, &weights, count, control)?, count, rows })
        })
    }
}

impl<K: Kernel> Eliminator<Coef<K>> for K {
    fn width(&self) -> usize {
        K::WIDTH
    }

    fn echelonize(
        &self,
        matrix: Matrix<Coef<K>>,
        mut chance: Option<&mut Chance>,
        enough: usize,
        control: &Control,
    ) -> Result<Reduction<Coef<K>>> {
        let (free, mut crew) = (matrix.layout.free_columns(), Crew::new(self, matrix, control)?);
        let (mut echelon, mut schedule) = (Echelon::new(self, free.len()), crew.schedule(chance.as_deref()));
        let mut rng = chance.as_mut().map_or(Rng::new(0), |chance| chance.rng.fork());
        let (mut useful, mut held) = (Some(Vec::new()), control.hold(0)?);
        let control = &control.with_affordable_threads(Echelon::<K>::bytes_per_thread());
        let _sums = control.hold(crew.sweeps.len() * Echelon::<K>::bytes_per_thread())?;
        let entry = self.scalar().bytes(&[self.scalar().one()]);
        while let Some(wave) = schedule.next(chance.as_deref_mut()).filter(|_| echelon.rank() < enough) {
            // A wave is there as swept, as tiles, and as new rows.
            held.set(echelon.bytes(wave.lanes) + 2 * wave.lanes.next_multiple_of(K::WIDTH) * free.len() * entry)?;
            let winners = echelon.insert(&crew.run(&wave, &mut rng, control)?, control)?;
            schedule.record(&wave, winners.len());
            useful = useful.filter(|_| wave.is_exact() || winners.is_empty());
            useful.iter_mut().for_each(|useful| useful.extend(winners.iter().map(|lane| wave.targets.start + lane)));
        }
        drop(crew);
        held.set(echelon.bytes(0))?;
        if let Some(chance) = chance {
            chance.last_rank = echelon.rank();
        }
        Ok(Reduction { rows: echelon.into_rows(&free, control)?, useful })
    }

    fn remainders(&self, matrix: Matrix<Coef<K>>, control: &Control) -> Result<Vec<SparseRow<Coef<K>>>> {
        let (free, mut crew) = (matrix.layout.free_columns(), Crew::new(self, matrix, control)?);
        let (mut schedule, mut remainders, mut held) = (crew.schedule(None), Vec::new(), control.hold(0)?);
        while let Some(wave) = schedule.next(None) {
            let _swept = control.hold(wave.lanes.next_multiple_of(K::WIDTH) * free.len() * size_of::<Coef<K>>())?;
            let batches = crew.run(&wave, &mut Rng::new(0), control)?;
            let rows = control.map(wave.lanes * free.len(), batches, |batch| {
                let mut lengths = vec![0; batch.rows];
                for column in 0..free.len() {
                    for (length, value) in lengths.iter_mut().zip(batch.column(column)) {
                        *length += usize::from(!self.scalar().is_zero(value));
                    }
                }
                let _held = control.hold(lengths.iter().sum::<usize>() * (4 + size_of::<Coef<K>>()))?;
                let mut rows: Vec<_> = lengths.into_iter().map(SparseRow::with_capacity).collect();
                for (column, &name) in free.iter().enumerate() {
                    let nonzero = batch.column(column).enumerate().filter(|(_, value)| !self.scalar().is_zero(value));
                    nonzero.for_each(|(row, value)| rows[row].push(name, value.clone()));
                }
                Ok(rows)
            })?;
            held.add(rows.iter().flatten().map(|row| row.bytes(self.scalar())).sum())?;
            remainders.extend(rows.into_iter().flatten());
            schedule.record(&wave, 0);
        }
        Ok(remainders)
    }
}
