//! Keeps one step's matrix for the next, where that would need most of its reducers again.
//!
//! Without a grading, the lower terms of a step are the monomials of the steps before. Building on the last matrix then
//! saves hashing them and finding their reducers. A reducer that is no longer reached costs the elimination next to
//! nothing.

use super::shapes::Shapes;
use super::symbolic::{Columns, Groups};
use crate::base::control::work_of;
use crate::linalg::Layout;

/// A smaller matrix is built in no time.
const SMALLEST: usize = 50_000;
/// Hashing one monomial takes about as long as this many multiply-adds in vectors, times the share worth saving.
const HASHING: usize = 400;
/// Starting afresh after so many steps bounds the cost of what is kept in vain.
const OLDEST: u32 = 6;
/// So many rows vote on whether the last matrix serves: more would be surer, and cost a search each.
const SAMPLES: usize = 32;

/// The result of symbolic preprocessing, with all that it takes to go on from it.
pub(super) struct SymbolicMatrix {
    pub layout: Layout,
    pub columns: Columns,
    pub groups: Groups,
    pub degree: u64,
    /// How many steps have built on one another.
    pub age: u32,
}

impl SymbolicMatrix {
    /// Whether building it was much of its step, which took `products` multiply-adds.
    pub fn is_worth_keeping(&self, products: usize) -> bool {
        let hashed = self.layout.indices.len();
        self.age < OLDEST && hashed >= SMALLEST && work_of([hashed, HASHING]) >= products
    }

    /// Whether it has most of the late monomials of `rows`, each a lead and the element that is multiplied to have it.
    pub fn serves<'m>(&self, shapes: &Shapes, rows: impl ExactSizeIterator<Item = (&'m [u64], u32)>) -> bool {
        let packing = shapes.packing;
        let stride = rows.len().div_ceil(SAMPLES).max(1);
        let mut votes = 0;
        let mut multiplier = packing.one();
        let mut product = packing.one();
        for (lead, element) in rows.step_by(stride) {
            packing.divide(lead, shapes.lead(element), &mut multiplier);
            let last_quarter = shapes.element(element).length as usize * 3 / 4;
            let late = shapes.tail(element).nth(last_quarter);
            let is_known = late.is_some_and(|late| {
                packing.multiply(late, &multiplier, &mut product).is_ok()
                    && self.columns.find(packing, &product).is_some()
            });
            votes += if is_known { 1 } else { -1 };
        }
        votes > 0
    }
}
