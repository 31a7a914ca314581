//! Faugère's Simplify (section 2.4): the reducers of each matrix are reduced and kept, and a later row that is a multiple
//! of one of them takes that in place of the basis element.

use hashbrown::HashMap;

use super::observer::{Eliminated, Needs, Observer};
use super::shapes::Shapes;
use super::store::Store;
use crate::base::error::Result;
use crate::linalg::{NONE, Row};

#[derive(Default)]
pub(super) struct Simplifier {
    /// The reduced multiples of each basis element, oldest first.
    multiples: HashMap<u32, Vec<u32>>,
    /// The basis element that each of those is a multiple of.
    origins: HashMap<u32, u32>,
}

impl Observer for Simplifier {
    fn needs(&self) -> Needs {
        Needs::Ownership
    }

    /// The largest kept multiple of `element` whose lead divides `monomial`, or else `element`.
    fn substitute(&self, shapes: &Shapes, element: u32, monomial: &[u64]) -> u32 {
        let Some(kept) = self.multiples.get(&element) else { return element };
        let dividing = kept.iter().copied().filter(|&multiple| shapes.packing.divides(shapes.lead(multiple), monomial));
        dividing.max_by_key(|&multiple| shapes.packing.degree(shapes.lead(multiple))).unwrap_or(element)
    }

    fn stored(&mut self, store: &mut Store, matrix: &mut Eliminated) -> Result<()> {
        let mut layout = std::mem::take(matrix.layout);
        layout.targets = layout.reducers.iter().map(|&row| Row { lead: NONE, ..row }).collect();
        let leads: Vec<u32> = layout.reducers.iter().map(|row| row.lead).collect();
        store.tails.reduce_tails(&layout, &leads)?;
        let (multiples, _) = store.absorb(matrix.columns)?;
        for (multiple, reducer) in multiples.zip(&layout.reducers) {
            let origin = self.origins.get(&reducer.tail).copied().unwrap_or(reducer.tail);
            self.origins.insert(multiple, origin);
            self.multiples.entry(origin).or_default().push(multiple);
        }
        Ok(())
    }
}
