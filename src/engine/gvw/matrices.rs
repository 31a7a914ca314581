//! What GVW asks of a store of polynomials, over any field and in the Boolean ring.

use crate::algebra::monomial::Packed;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::boolean;
use crate::engine::f4::{Builder, Columns, Store};
use crate::linalg::{Layout, Matrix, bits};

pub(super) type Reducer<'a> = dyn Fn(&[u64]) -> Option<u32> + Sync + 'a;

pub(super) trait Matrices {
    /// Whether squares reduce by field equations, whose signature is below all others.
    fn is_boolean(&self) -> bool;

    fn lead(&self, element: u32) -> &[u64];

    /// The matrix whose targets are, in turn, the multiples of these elements with these leads.
    fn preprocess(&self, targets: &[(u32, Packed)], reducer: &Reducer, control: &Control) -> Result<(Layout, Columns)>;

    /// Reduces each target by the reducers and the earlier targets. Returns the leading column of each that is not
    /// zero, and stores it as a new element if `keep` says so for the target's place and that column.
    fn eliminate(
        &mut self,
        layout: &Layout,
        columns: &Columns,
        keep: &dyn Fn(usize, u32) -> bool,
        control: &Control,
    ) -> Result<Vec<Outcome>>;
}

/// What became of a target.
#[derive(Clone, Copy)]
pub(super) enum Outcome {
    Zero,
    Dropped,
    Stored(u32),
}

/// Stores the rows that are to be kept, which `store` gets by increasing leading column.
fn outcomes(
    leads: &[Option<u32>],
    keep: &dyn Fn(usize, u32) -> bool,
    store: impl FnOnce(&[usize]) -> Result<Vec<u32>>,
) -> Result<Vec<Outcome>> {
    let mut kept: Vec<usize> = (0..leads.len()).filter(|&row| leads[row].is_some_and(|lead| keep(row, lead))).collect();
    crate::base::sort::by_key(&mut kept, |&row| leads[row].map_or(0, u64::from));
    let mut outcomes: Vec<_> = leads.iter().map(|lead| lead.map_or(Outcome::Zero, |_| Outcome::Dropped)).collect();
    for (&row, element) in kept.iter().zip(store(&kept)?) {
        outcomes[row] = Outcome::Stored(element);
    }
    Ok(outcomes)
}

impl Matrices for &mut Store<'_> {
    fn is_boolean(&self) -> bool {
        false
    }

    fn lead(&self, element: u32) -> &[u64] {
        self.shapes.lead(element)
    }

    fn preprocess(&self, targets: &[(u32, Packed)], reducer: &Reducer, control: &Control) -> Result<(Layout, Columns)> {
        let mut builder = Builder::new(&self.shapes, control)?;
        for (element, lead) in targets {
            let lead = builder.monomial(lead);
            builder.add_target(*element, lead);
            builder.account()?;
        }
        builder.finish(reducer)
    }

    fn eliminate(
        &mut self,
        layout: &Layout,
        columns: &Columns,
        keep: &dyn Fn(usize, u32) -> bool,
        _: &Control,
    ) -> Result<Vec<Outcome>> {
        self.tails.reduce_one_sided(layout)?;
        let leads: Vec<_> = self.tails.pending().iter().map(|row| row.first().copied()).collect();
        outcomes(&leads, keep, |kept| {
            self.tails.pick_pending(kept);
            Ok(self.absorb(columns)?.0.collect())
        })
    }
}

impl Matrices for boolean::Store<'_> {
    fn is_boolean(&self) -> bool {
        true
    }

    fn lead(&self, element: u32) -> &[u64] {
        boolean::Store::lead(self, element)
    }

    fn preprocess(&self, targets: &[(u32, Packed)], reducer: &Reducer, control: &Control) -> Result<(Layout, Columns)> {
        let mut builder = boolean::Builder::new(self)?;
        let mut ticker = control.ticker();
        for (element, lead) in targets {
            ticker.tick(1000)?;
            builder.add(*element, lead, false)?;
        }
        builder.finish(reducer)
    }

    fn eliminate(
        &mut self,
        layout: &Layout,
        columns: &Columns,
        keep: &dyn Fn(usize, u32) -> bool,
        control: &Control,
    ) -> Result<Vec<Outcome>> {
        let rows = bits::one_sided(Matrix { layout, tails: &self.tails }, control)?;
        let leads: Vec<_> = (0..rows.matrix.rows()).map(|row| rows.columns(row).next()).collect();
        outcomes(&leads, keep, |kept| self.absorb(&rows, kept, columns))
    }
}
