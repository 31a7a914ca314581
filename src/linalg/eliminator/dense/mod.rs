//! The dense regime: waves of lanes are swept through the reducers, one batch to a team of threads, and join an echelon form.
//!
//! Exact and randomized elimination differ only in the weights that a wave gives to the targets.
//!
//! | part | job | compiled |
//! |---|---|---|
//! | `waves` | Forms the teams, deals out the lanes, and keeps the ledger. | once |
//! | `segments` | Files the matrix's columns by panel. | once |
//! | `batch` | The lanes of one team: their weights, and what a sweep leaves of them. | for each scalar |
//! | `sweep` | Reduces a batch by the reducers. | for each scalar |
//! | `tile`, `pivoting`, `echelon` | The echelon form of the batches. | for each scalar |
//!
//! Nothing here is compiled for each kernel, which is called through its [`Table`].

mod batch;
mod echelon;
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
use crate::linalg::matrix::{Matrix, SparseRow};
use crate::linalg::scalar::Arithmetic;
use batch::Batch;
use echelon::Echelon;
use segments::Segments;
use sweep::Sweep;
use waves::{Lanes, Order, Problem};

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
    fn zeros(&self, length: usize) -> Vec<S::Coef> {
        vec![self.scalar.zero(); length]
    }

    /// The rows that `task` leaves, and the useful targets that it names.
    #[inline(never)]
    fn solve(
        &self,
        matrix: Matrix<S::Coef>,
        task: &mut dyn FnMut(&Problem, &mut dyn Lanes) -> Result<Option<Vec<usize>>>,
    ) -> Result<Reduction<S::Coef>> {
        let one = self.scalar.one();
        let problem = Problem {
            layout: matrix.layout,
            length: &matrix.lengths(),
            work: work_of([matrix.entries(), self.scalar.cost(&one)]),
            entropy: self.scalar.entropy(),
            width: self.width,
            slab_bytes: self.kernel.slab_bytes(),
            entry_bytes: self.scalar.bytes(&[one]),
        };
        let echelon = Echelon::new(self);
        let mut run = Run { dense: self, matrix, sweeps: Vec::new(), batches: Vec::new(), echelon, rows: Vec::new() };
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

/// All coefficients of one elimination.
struct Run<'a, S: Arithmetic> {
    dense: &'a Dense<S>,
    matrix: Matrix<'a, S::Coef>,
    /// One for each team.
    sweeps: Vec<Sweep<'a, S::Coef>>,
    /// The latest wave, until it is put away.
    batches: Vec<Batch<S::Coef>>,
    echelon: Echelon<'a, S>,
    /// The result.
    rows: Vec<SparseRow<S::Coef>>,
}

impl<S: Arithmetic> Lanes for Run<'_, S> {
    fn sweep(&mut self, segments: &Segments, orders: &mut [Order], control: &Control) -> Result<()> {
        let Run { dense, matrix, .. } = *self;
        for order in &*orders {
            self.batches.push(Batch::new(order.lanes, dense.width));
        }
        while self.sweeps.len() < orders.len() {
            self.sweeps.push(Sweep::new(segments));
        }
        control.share(usize::MAX, self.sweeps.iter_mut().zip(&mut self.batches).zip(orders), |queue| {
            while let Some(((sweep, batch), order)) = queue.draw()? {
                let weights = batch.weights(dense, order);
                batch.values = sweep.run(dense, matrix, segments, order, &weights, control)?;
            }
            Ok(())
        })
    }

    fn insert(&mut self, columns: usize, control: &Control) -> Result<Vec<usize>> {
        let winners = self.echelon.insert(&self.batches, columns, control);
        self.batches.clear();
        winners
    }

    fn keep_remainders(&mut self, names: &[u32], control: &Control) -> Result<usize> {
        let scalar = &self.dense.scalar;
        let lanes = batch::lanes(&self.batches);
        let new = SparseRow::extend_empty(&mut self.rows, lanes);
        let jobs = self.batches.iter().zip(new.chunks_mut(self.batches[0].lanes));
        control.share(work_of([lanes, names.len()]), jobs, |queue| {
            while let Some((batch, rows)) = queue.draw()? {
                batch.write_rows(scalar, names, rows, control)?;
            }
            Ok(())
        })?;
        self.batches.clear();
        Ok(SparseRow::total_bytes(new, scalar))
    }

    fn keep_echelon_form(&mut self, names: &[u32], control: &Control) -> Result<()> {
        self.sweeps.clear();
        let rows = SparseRow::extend_empty(&mut self.rows, self.echelon.rank());
        self.echelon.write_rows(names, rows, control)
    }
}
