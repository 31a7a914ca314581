//! Finds the useful rows of a step before its matrix is built.
//!
//! Where elements have few of their terms in their top degrees, the part of a matrix in its top degrees is cheap to
//! build and to eliminate. Targets that are independent in this *preview* are independent in the whole. If they are as
//! many as a bound on the rank allows, the others add nothing, and neither they nor the reducers that only they reach
//! are ever hashed. Rows whose degree falls show only in a preview that goes deep enough.

use super::shapes::Shapes;
use super::symbolic::Columns;
use crate::algebra::monomial::Packing;
use crate::linalg::Layout;

/// A preview may hold less than one in so many of the terms of the elements.
const SHARE: usize = 8;
/// So many elements are looked at to judge that.
const SAMPLES: usize = 64;
/// A preview has at most so many degrees.
const DEEPEST: u64 = 4;

/// How many of the top degrees of `elements` hold few enough of their terms for a preview.
pub(super) fn depth(shapes: &Shapes, elements: impl ExactSizeIterator<Item = u32>, is_eager: bool) -> u64 {
    if is_eager {
        return DEEPEST;
    }
    let stride = elements.len().div_ceil(SAMPLES).max(1);
    let mut terms = 0;
    let mut within = [0; DEEPEST as usize];
    for element in elements.step_by(stride) {
        let top = shapes.packing.degree(shapes.lead(element));
        let tail = shapes.packed_tail(element);
        terms += 1 + shapes.element(element).length as usize;
        for (fall, count) in (0..).zip(&mut within) {
            *count += 1 + shapes.packing.count_from_degree(tail, top.saturating_sub(fall));
        }
    }
    within.iter().filter(|&&count| SHARE * count < terms).count() as u64
}

/// The columns of a matrix down to some degree, with only the useful targets.
pub(super) struct Preview {
    pub layout: Layout,
    pub columns: Columns,
    /// The least degree of a column.
    pub floor: u64,
}

impl Preview {
    /// The element whose multiple reduces `monomial` here. The targets may be dependent under other reducers.
    pub fn reducer(&self, packing: &Packing, monomial: &[u64]) -> Option<u32> {
        if packing.degree(monomial) < self.floor {
            return None;
        }
        let reducer = self.layout.reducer_at[self.columns.find(packing, monomial)? as usize];
        self.layout.reducers.get(reducer as usize).map(|row| row.tail)
    }
}
