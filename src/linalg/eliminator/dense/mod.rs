//! The dense regime: waves of lanes are swept through the reducers, one batch to a team of threads, and join an echelon form.
//!
//! Exact and randomized elimination differ only in the weights that a wave gives to the targets.
//!
//! | part | job | compiled |
//! |---|---|---|
//! | `waves` | Forms the teams, deals out the lanes, and keeps the ledger. | once |
//! | `segments` | Files the matrix's columns by panel. | once |
//! | `echelon`, `pivoting`, `tile` | The echelon form of the batches. | once |
//! | `batch`, `sweep` | The lanes of one team, and their reduction by the reducers. | for each scalar |
//! | `list` | Coefficients of a hidden type, and the loops that the echelon form runs on them. | for each scalar |
//! | `output` | The result as sparse rows. | for each scalar |
//!
//! Nothing here is compiled for each kernel, which is called through its [`Table`].

mod batch;
mod echelon;
mod list;
mod output;
mod pivoting;
mod segments;
mod sweep;
mod tile;
mod waves;

use super::interface::{Eliminator, Reduction};
use super::randomizer::Randomizer;
use crate::base::control::{Control, work_of};
use crate::base::error::Result;
use crate::linalg::kernel::{Kernel, Table};
use crate::linalg::matrix::{Matrix, SharedHeld, SparseRow};
use crate::linalg::scalar::Arithmetic;
use batch::Batch;
use echelon::Echelon;
use list::List;
use segments::Segments;
use sweep::Sweep;
use waves::{Lanes, Problem};

/// A course of waves, which may name the useful targets.
type Task<'a> = &'a mut dyn FnMut(&Problem, &mut dyn Lanes) -> Result<Option<Vec<usize>>>;

/// A scalar with a kernel for it.
pub(super) struct Dense<S: Arithmetic> {
    scalar: S,
    kernel: Box<dyn Table<S::Coef>>,
    /// The lanes in one of the kernel's vectors.
    width: usize,
}

impl<S: Arithmetic> Dense<S> {
    pub fn boxed<K: Kernel<Scalar = S>>(kernel: K) -> Box<dyn Eliminator<S::Coef>> {
        Box::new(Dense { scalar: kernel.scalar().clone(), kernel: Box::new(kernel), width: K::WIDTH })
    }

    #[inline(never)]
    fn zero_values(&self, length: usize) -> Vec<S::Coef> {
        vec![self.scalar.zero(); length]
    }

    /// The rows that `task` leaves, and the useful targets that it names.
    #[inline(never)]
    fn solve(&self, matrix: Matrix<S::Coef>, task: Task) -> Result<Reduction<S::Coef>> {
        let one = self.scalar.one();
        let problem = Problem {
            loops: self,
            layout: matrix.layout,
            length: &matrix.lengths(),
            work: work_of([matrix.entries(), self.scalar.cost(&one)]),
            entropy: self.scalar.entropy(),
            width: self.width,
            slab_bytes: self.kernel.slab_bytes(),
            entry_bytes: self.scalar.bytes(&[one]),
        };
        let mut run = Run { dense: self, matrix, sweeps: Vec::new(), rows: Vec::new() };
        let useful = task(&problem, &mut run)?;
        Ok(Reduction { rows: run.rows, useful })
    }
}

impl<S: Arithmetic> Eliminator<S::Coef> for Dense<S> {
    fn width(&self) -> usize {
        self.width
    }

    fn echelonize(
        &self,
        matrix: Matrix<S::Coef>,
        mut randomizer: Option<&mut Randomizer>,
        enough: usize,
        control: &Control,
    ) -> Result<Reduction<S::Coef>> {
        self.solve(matrix, &mut |problem, lanes| problem.echelonize(lanes, randomizer.take(), enough, control))
    }

    fn remainders(&self, matrix: Matrix<S::Coef>, control: &Control) -> Result<Vec<SparseRow<S::Coef>>> {
        Ok(self.solve(matrix, &mut |problem, lanes| problem.remainders(lanes, control).map(|()| None))?.rows)
    }
}

/// The parts of one elimination that know the type of its coefficients.
struct Run<'a, S: Arithmetic> {
    dense: &'a Dense<S>,
    matrix: Matrix<'a, S::Coef>,
    /// One for each team.
    sweeps: Vec<Sweep<'a, S::Coef>>,
    /// The result.
    rows: Vec<SparseRow<S::Coef>>,
}

impl<S: Arithmetic> Lanes for Run<'_, S> {
    fn sweep(&mut self, segments: &Segments, batches: &mut [Batch], control: &Control) -> Result<()> {
        let Run { dense, matrix, .. } = *self;
        while self.sweeps.len() < batches.len() {
            self.sweeps.push(Sweep::new(segments));
        }
        control.share(usize::MAX, self.sweeps.iter_mut().zip(batches), |queue| {
            while let Some((sweep, batch)) = queue.draw()? {
                let weights = batch.weights(dense);
                batch.values = List::new(sweep.run(dense, matrix, segments, batch, &weights, control)?);
            }
            Ok(())
        })
    }

    fn keep_remainders(&mut self, batches: &[Batch], lanes: usize, names: &[u32], control: &Control) -> Result<usize> {
        let dense = self.dense;
        let new = SparseRow::extend_empty(&mut self.rows, lanes);
        control.share(work_of([lanes, names.len()]), new.chunks_mut(batches[0].lanes).enumerate(), |queue| {
            while let Some((number, rows)) = queue.draw()? {
                dense.write_lanes(&batches[number], names, rows, control)?;
            }
            Ok(())
        })?;
        Ok(SparseRow::total_bytes(new, &dense.scalar))
    }

    fn keep_echelon_form(
        &mut self,
        echelon: &Echelon,
        order: &[usize],
        names: &[u32],
        held: &SharedHeld,
        control: &Control,
    ) -> Result<()> {
        self.sweeps.clear();
        let rows = SparseRow::extend_empty(&mut self.rows, order.len());
        self.dense.write_echelon_form(echelon, order, names, rows, held, control)
    }
}
