//! Faugère's Simplify (section 2.4): the reducers of each matrix are reduced and kept, and a later row that is a multiple
//! of one of them takes that in place of the basis element.

use hashbrown::HashMap;

use super::store::Store;
use super::symbolic::Columns;
use crate::control::Control;
use crate::error::Result;
use crate::linalg::{self, Layout, NONE, Row, Scalar};

#[derive(Default)]
pub(super) struct Simplifier {
    /// The reduced multiples of each basis element, oldest first.
    multiples: HashMap<u32, Vec<u32>>,
    origins: HashMap<u32, u32>,
}

impl Simplifier {
    /// The largest kept multiple of `element` whose lead divides `monomial`, or else `element`.
    pub fn simplify<S: Scalar>(&self, store: &Store<S>, element: u32, monomial: &[u64]) -> u32 {
        let (shapes, kept) = (&store.shapes, self.multiples.get(&element).into_iter().flatten().copied());
        let dividing = kept.filter(|&multiple| shapes.packing.divides(shapes.lead(multiple), monomial));
        dividing.max_by_key(|&multiple| shapes.packing.degree(shapes.lead(multiple))).unwrap_or(element)
    }

    pub fn keep<S: Scalar>(
        &mut self,
        store: &mut Store<S>,
        mut layout: Layout,
        columns: &Columns,
        control: &Control,
    ) -> Result<()> {
        layout.targets = layout.reducers.iter().map(|&row| Row { lead: NONE, ..row }).collect();
        let mut rows = linalg::remainders(store.scalar, store.matrix(&layout), control)?;
        rows.iter_mut().zip(&layout.reducers).for_each(|(row, reducer)| row.prepend(reducer.lead, store.scalar.one()));
        for (multiple, reducer) in store.absorb(rows, columns)?.0.zip(&layout.reducers) {
            let origin = self.origins.get(&reducer.tail).copied().unwrap_or(reducer.tail);
            self.origins.insert(multiple, origin);
            self.multiples.entry(origin).or_default().push(multiple);
        }
        Ok(())
    }
}
