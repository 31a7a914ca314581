//! The coefficients of a run, behind a trait object: the rest of F4 is compiled once for all fields.
//!
//! Each call does the work of a whole matrix. An elimination leaves its rows *pending*. The store reads their columns,
//! decides which of them share a support, and has them turned into the tails of new elements.

use super::clusters::Placement;
use crate::base::bytes::Writer;
use crate::base::control::{Control, Held, block};
use crate::base::error::Result;
use crate::linalg::{self, Layout, Matrix, Randomizer, Regime, Scalar, SparseRow};

/// What an elimination is asked for.
pub(in crate::engine) struct Elimination<'a> {
    /// Without it the elimination is exact.
    pub randomizer: Option<&'a mut Randomizer>,
    /// How many columns have the top degree, if a scout may look at those first.
    pub head: Option<u32>,
    /// Whether to find targets that alone give all new rows.
    pub find_useful: bool,
}

pub(in crate::engine) trait Coefficients: super::screen::Screen + Sync {
    /// Leaves the reduced echelon form of the targets pending. Returns the useful targets, if they were asked for.
    fn echelonize(&mut self, layout: &mut Layout, elimination: Elimination) -> Result<Option<Vec<usize>>>;

    /// Leaves the remainder of each target pending, behind a 1 in its column of `leads`.
    fn reduce_tails(&mut self, layout: &Layout, leads: &[u32]) -> Result<()>;

    /// Leaves each target pending, reduced by the reducers and the earlier targets.
    fn reduce_one_sided(&mut self, layout: &Layout) -> Result<()>;

    /// The columns of each pending row.
    fn pending(&self) -> Vec<&[u32]>;

    /// Keeps only the pending rows at these distinct places, in this order.
    fn pick_pending(&mut self, places: &[usize]);

    /// Turns the pending rows into tails.
    fn store_pending(&mut self, placement: &Placement) -> Result<()>;

    /// Notes which combination of the rows of `layout` each row of its echelon form is.
    fn note_combinations(&mut self, layout: &Layout) -> Result<()>;

    /// The regime for an exact elimination, and an estimate of the entries that the sparse one meets.
    fn measure(&self, layout: &Layout) -> Result<(Regime, usize)>;

    /// See [`Matrix::entries`].
    fn entries(&self, layout: &Layout) -> usize;

    /// See [`Matrix::pruned`].
    fn pruned(&self, layout: &Layout) -> (Layout, Vec<u32>);

    /// See [`Matrix::sketch`].
    fn sketch(&self, layout: &Layout, side: usize) -> Vec<Vec<u32>>;

    /// Writes the coefficients of an element, if the run has a checkpoint.
    fn write(&self, element: u32, out: &mut Writer) -> Result<()>;
}

/// Writes a coefficient as the element of the field that it stands for.
pub(in crate::engine) type CoefficientWriter<'a, C> = &'a (dyn Fn(&C, &mut Writer) -> Result<()> + Sync);

/// The coefficients in the arithmetic `S`.
pub(in crate::engine) struct Tails<'a, S: Scalar> {
    pub scalar: &'a S,
    /// For each element, all coefficients but the leading 1.
    pub all: Vec<Vec<S::Coef>>,
    /// What was noted by each call of [`Coefficients::note_combinations`].
    pub combinations: Vec<Vec<SparseRow<S::Coef>>>,
    pub held: Held,
    pub writer: Option<CoefficientWriter<'a, S::Coef>>,
    pending: Vec<SparseRow<S::Coef>>,
    held_by_pending: Held,
    control: &'a Control,
}

impl<'a, S: Scalar> Tails<'a, S> {
    pub fn new(scalar: &'a S, control: &'a Control) -> Result<Self> {
        Ok(Tails {
            scalar,
            all: Vec::new(),
            combinations: Vec::new(),
            held: control.hold(0)?,
            writer: None,
            pending: Vec::new(),
            held_by_pending: control.hold(0)?,
            control,
        })
    }

    pub fn matrix<'m>(&'m self, layout: &'m Layout) -> Matrix<'m, S::Coef> {
        Matrix { layout, tails: &self.all }
    }

    pub fn push(&mut self, tail: Vec<S::Coef>) -> Result<()> {
        self.held.add(block(self.scalar.bytes(&tail)))?;
        self.held.reserve(&mut self.all, 1)?;
        self.all.push(tail);
        Ok(())
    }

    pub fn set_pending(&mut self, rows: Vec<SparseRow<S::Coef>>) -> Result<()> {
        self.held_by_pending = SparseRow::hold(&rows, self.scalar, self.control)?;
        self.pending = rows;
        Ok(())
    }
}

impl<S: Scalar> Coefficients for Tails<'_, S> {
    fn echelonize(&mut self, layout: &mut Layout, elimination: Elimination) -> Result<Option<Vec<usize>>> {
        let Elimination { mut randomizer, head, find_useful } = elimination;
        let mut scouted = None;
        if let (Some(randomizer), Some(head)) = (randomizer.as_deref_mut(), head) {
            scouted = linalg::scout(self.scalar, layout, &self.all, head, randomizer, self.control)?;
        }
        let reduction = match scouted {
            Some(reduction) => reduction,
            None => linalg::echelonize(self.scalar, self.matrix(layout), randomizer, self.control)?,
        };
        self.held_by_pending = SparseRow::hold(&reduction.rows, self.scalar, self.control)?;
        let mut useful = None;
        if find_useful {
            useful = Some(linalg::useful(self.scalar, self.matrix(layout), &reduction, self.control)?);
        }
        self.pending = reduction.rows;
        Ok(useful)
    }

    fn reduce_tails(&mut self, layout: &Layout, leads: &[u32]) -> Result<()> {
        let mut rows = linalg::remainders(self.scalar, self.matrix(layout), self.control)?;
        for (row, &lead) in rows.iter_mut().zip(leads) {
            row.prepend(lead, self.scalar.one());
        }
        self.set_pending(rows)
    }

    fn reduce_one_sided(&mut self, layout: &Layout) -> Result<()> {
        let rows = linalg::one_sided(self.scalar, self.matrix(layout), self.control)?;
        self.set_pending(rows)
    }

    fn pending(&self) -> Vec<&[u32]> {
        self.pending.iter().map(|row| &row.columns[..]).collect()
    }

    fn pick_pending(&mut self, places: &[usize]) {
        let mut picked = Vec::with_capacity(places.len());
        for &place in places {
            picked.push(std::mem::replace(&mut self.pending[place], SparseRow::with_capacity(0)));
        }
        self.pending = picked;
    }

    fn store_pending(&mut self, placement: &Placement) -> Result<()> {
        let scalar = self.scalar;
        let rows = std::mem::take(&mut self.pending);
        let work = rows.iter().map(SparseRow::len).sum();
        let tails = self.control.map(work, rows.into_iter().enumerate(), |(index, row)| {
            Ok(placement.tail(scalar, index, &row).expect("the placement was made for these rows"))
        })?;
        // Each row gave way to its tail, which is about as large.
        self.held_by_pending.set(0)?;
        for tail in tails {
            self.push(tail)?;
        }
        Ok(())
    }

    fn note_combinations(&mut self, layout: &Layout) -> Result<()> {
        let rows = linalg::combinations(self.scalar, self.matrix(layout), true, self.control)?;
        for row in &rows {
            self.held.add(row.bytes(self.scalar))?;
        }
        self.combinations.push(rows);
        Ok(())
    }

    fn measure(&self, layout: &Layout) -> Result<(Regime, usize)> {
        let regime = Regime::choose(self.scalar, self.matrix(layout), false, self.control)?;
        let work = linalg::sparse_work(self.scalar, self.matrix(layout), self.control)?;
        Ok((regime, work))
    }

    fn entries(&self, layout: &Layout) -> usize {
        self.matrix(layout).entries()
    }

    fn pruned(&self, layout: &Layout) -> (Layout, Vec<u32>) {
        self.matrix(layout).pruned()
    }

    fn sketch(&self, layout: &Layout, side: usize) -> Vec<Vec<u32>> {
        self.matrix(layout).sketch(side)
    }

    fn write(&self, element: u32, out: &mut Writer) -> Result<()> {
        let Some(write) = self.writer else { return Ok(()) };
        write(&self.scalar.one(), out)?;
        self.all[element as usize].iter().try_for_each(|coefficient| write(coefficient, out))
    }
}
