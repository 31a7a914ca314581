//! A matrix whose rows point at shared coefficients and shared lists of columns.

use super::kernel::prefetch;
use super::scalar::Scalar;
use crate::control::{Control, Held, allocated, block};
use crate::error::Result;

/// No column, or no row.
pub(crate) const NONE: u32 = u32::MAX;

/// A row: 1 in its leading column, then a stored tail of coefficients, some of which may be zero.
///
/// A tail of length n lies in the last n columns of the row's group, all to the right of the lead.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub tail: u32,
    pub group: u32,
    /// A target that is only a tail has [`NONE`].
    pub lead: u32,
}

/// Everything about a matrix but its coefficients.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    /// The increasing columns of each group, end to end. What no tail reaches is arbitrary.
    pub indices: Vec<u32>,
    /// Where each group's columns end.
    pub group_ends: Vec<usize>,
    /// For each column, the reducer that leads there.
    pub reducer_at: Vec<u32>,
    /// By increasing leading column.
    pub reducers: Vec<Row>,
    /// Earlier ones are preferred, so those that need the fewest reducers should come first.
    pub targets: Vec<Row>,
}

impl Layout {
    pub fn columns(&self) -> usize {
        self.reducer_at.len()
    }

    /// The columns without a reducer.
    pub fn free_columns(&self) -> Vec<u32> {
        (0..self.columns() as u32).filter(|&column| self.reducer_at[column as usize] == NONE).collect()
    }

    /// Makes these columns free.
    pub fn remove_reducers(&mut self, columns: &[u32]) {
        columns.iter().for_each(|&column| self.reducer_at[column as usize] = NONE);
        self.reducers.retain(|row| self.reducer_at[row.lead as usize] != NONE);
        (0..).zip(&self.reducers).for_each(|(number, row)| self.reducer_at[row.lead as usize] = number);
    }

    pub fn bytes(&self) -> usize {
        let rows = allocated(&self.reducers) + allocated(&self.targets);
        allocated(&self.indices) + allocated(&self.group_ends) + allocated(&self.reducer_at) + rows
    }
}

/// A [`Layout`] with the tails that its rows point at.
pub(crate) struct Matrix<'a, C> {
    pub layout: &'a Layout,
    pub tails: &'a [Vec<C>],
}

impl<C> Clone for Matrix<'_, C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C> Copy for Matrix<'_, C> {}

impl<'a, C> Matrix<'a, C> {
    /// The columns and coefficients of a row's tail.
    #[inline]
    pub fn tail(&self, row: Row) -> (&'a [u32], &'a [C]) {
        let (coefficients, end) = (&self.tails[row.tail as usize], self.layout.group_ends[row.group as usize]);
        (&self.layout.indices[end - coefficients.len()..end], coefficients)
    }

    /// The layout without the reducers and columns that no target reaches, and the new number of each column.
    pub fn pruned(&self) -> (Layout, Vec<u32>) {
        let (old, mut new) = (self.layout, Layout::default());
        let (mut reached, mut lengths) = (vec![false; old.columns()], vec![0; old.group_ends.len()]);
        let mut visit = |row: Row, reached: &mut [bool]| {
            let (columns, known) = (self.tail(row).0, &mut lengths[row.group as usize]);
            columns[..columns.len().saturating_sub(*known)].iter().for_each(|&column| reached[column as usize] = true);
            *known = columns.len().max(*known);
        };
        for &target in &old.targets {
            reached[target.lead as usize] = true;
            visit(target, &mut reached);
        }
        let mut columns = vec![NONE; old.columns()];
        for column in 0..old.columns() {
            if reached[column] {
                columns[column] = new.columns() as u32;
                let reducer = old.reducers.get(old.reducer_at[column] as usize);
                new.reducer_at.push(reducer.map_or(NONE, |_| new.reducers.len() as u32));
                new.reducers.extend(reducer);
                reducer.into_iter().for_each(|&row| visit(row, &mut reached));
            }
        }
        new.targets = old.targets.clone();
        new.indices.reserve_exact(lengths.iter().sum());
        let mut groups = vec![NONE; lengths.len()];
        for row in new.reducers.iter_mut().chain(&mut new.targets) {
            let (group, end) = (row.group as usize, old.group_ends[row.group as usize]);
            if groups[group] == NONE {
                groups[group] = new.group_ends.len() as u32;
                new.indices
                    .extend(old.indices[end - lengths[group]..end].iter().map(|&column| columns[column as usize]));
                new.group_ends.push(new.indices.len());
            }
            (row.group, row.lead) = (groups[group], columns[row.lead as usize]);
        }
        new.group_ends.shrink_to_fit();
        new.reducer_at.shrink_to_fit();
        new.reducers.shrink_to_fit();
        (new, columns)
    }

    /// Starts to fetch the row at `index`, if there is one.
    #[inline]
    pub fn prefetch(&self, rows: &[Row], index: usize) {
        if let Some(&row) = rows.get(index) {
            let (columns, coefficients) = self.tail(row);
            prefetch(columns, 0);
            prefetch(columns, 16);
            prefetch(coefficients, 0);
        }
    }

    /// The part in the columns that `keep` marks; it may stop early. A reducer goes if its leading column does.
    /// Its size is entered in `held`.
    pub fn restricted(&self, keep: &[bool], held: &mut Held, control: &Control) -> Result<(Layout, Vec<Vec<C>>)>
    where
        C: Clone,
    {
        let (old, mut new, mut tails) = (self.layout, Layout::default(), Vec::new());
        let mut renamed = vec![NONE; keep.len()];
        for column in (0..keep.len()).filter(|&column| keep[column]) {
            renamed[column] = new.columns() as u32;
            let reducer = old.reducers.get(old.reducer_at[column] as usize);
            new.reducer_at.push(reducer.map_or(NONE, |_| new.reducers.len() as u32));
            new.reducers.extend(reducer);
        }
        new.targets = old.targets.clone();
        let mut lengths = vec![0; old.group_ends.len()];
        for row in new.reducers.iter().chain(&new.targets) {
            lengths[row.group as usize] = self.tails[row.tail as usize].len().max(lengths[row.group as usize]);
        }
        // For each of the new indices, how far from the end of its group it was.
        let (mut backs, mut groups, mut ticker) =
            (Vec::<u32>::new(), vec![(NONE, 0, 0); lengths.len()], control.ticker());
        held.add(new.bytes() + allocated(&renamed) + allocated(&lengths) + allocated(&groups))?;
        tails.reserve_exact(new.reducers.len() + new.targets.len());
        for row in new.reducers.iter_mut().chain(&mut new.targets) {
            let (group, tail) = (row.group as usize, &self.tails[row.tail as usize]);
            if groups[group].0 == NONE {
                let (start, end) = (backs.len(), old.group_ends[group]);
                held.reserve(&mut new.indices, lengths[group])?;
                held.reserve(&mut backs, lengths[group])?;
                let columns = old.indices[end - lengths[group]..end].iter().zip((1..=lengths[group] as u32).rev());
                let kept = columns.map_while(|(&column, back)| Some((*renamed.get(column as usize)?, back)));
                for (column, back) in kept.filter(|entry| entry.0 != NONE) {
                    new.indices.push(column);
                    backs.push(back);
                }
                groups[group] = (new.group_ends.len() as u32, start, backs.len());
                new.group_ends.push(backs.len());
            }
            let backs = &backs[groups[group].1..groups[group].2];
            let backs = &backs[backs.partition_point(|&back| back as usize > tail.len())..];
            ticker.tick(50 + backs.len())?;
            held.add(size_of::<Vec<C>>() + block(backs.len() * size_of::<C>()))?;
            let lead = renamed.get(row.lead as usize).copied().unwrap_or(NONE);
            *row = Row { tail: tails.len() as u32, group: groups[group].0, lead };
            tails.push(backs.iter().map(|&back| tail[tail.len() - back as usize].clone()).collect());
        }
        Ok((new, tails))
    }

    /// The stored entries in each cell of a square grid, with the rows sorted by their leads.
    pub fn sketch(&self, side: usize) -> Vec<Vec<u32>> {
        let mut rows = [&self.layout.reducers[..], &self.layout.targets].concat();
        rows.sort_by_key(|row| row.lead);
        let side = side.min(rows.len()).min(self.layout.columns());
        let mut cells = vec![vec![0u32; side]; side];
        for (index, &row) in rows.iter().enumerate() {
            for &column in self.tail(row).0.iter().chain([&row.lead]) {
                let cell = &mut cells[index * side / rows.len()][column as usize * side / self.layout.columns()];
                *cell = cell.saturating_add(1);
            }
        }
        cells
    }

    /// How many entries the reducers have.
    pub fn entries(&self) -> usize {
        self.layout.reducers.iter().map(|row| 1 + self.tails[row.tail as usize].len()).sum()
    }
}

/// Nonzero coefficients in increasing columns.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SparseRow<C> {
    pub columns: Vec<u32>,
    pub coefficients: Vec<C>,
}

impl<C> SparseRow<C> {
    pub fn with_capacity(capacity: usize) -> Self {
        SparseRow { columns: Vec::with_capacity(capacity), coefficients: Vec::with_capacity(capacity) }
    }

    #[inline]
    pub fn push(&mut self, column: u32, coefficient: C) {
        self.columns.push(column);
        self.coefficients.push(coefficient);
    }

    pub fn prepend(&mut self, column: u32, coefficient: C) {
        self.columns.reserve_exact(1);
        self.coefficients.reserve_exact(1);
        self.columns.insert(0, column);
        self.coefficients.insert(0, coefficient);
    }

    pub fn len(&self) -> usize {
        self.columns.len()
    }

    pub fn bytes(&self, scalar: &impl Scalar<Coef = C>) -> usize {
        let digits = scalar.bytes(&self.coefficients) - size_of_val(&self.coefficients[..]);
        size_of::<Self>() + allocated(&self.columns) + allocated(&self.coefficients) + digits
    }

    /// Enters `rows` in the ledger.
    pub fn hold(rows: &[Self], scalar: &impl Scalar<Coef = C>, control: &Control) -> Result<Held> {
        control.hold(rows.iter().map(|row| row.bytes(scalar)).sum())
    }
}
