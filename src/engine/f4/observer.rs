//! All that the main loop knows of traces, cofactors, Hilbert series and Simplify.
//!
//! Any number of observers may watch one run, and are called in turn. For each degree:
//!
//! ```text
//! select      selected
//!             rank_bound                                 \
//! preprocess  substitute (for each row), order_targets    |
//! eliminate   needs                                       | for each matrix
//! update      stored                                     /
//!             degree_done
//! ```

use super::clusters::Placement;
use super::queue::Selection;
use super::shapes::Shapes;
use super::store::Store;
use super::symbolic::Columns;
use crate::base::error::Result;
use crate::engine::pairs::Leads;
use crate::linalg::Layout;

/// What an observer reads of a matrix after its elimination.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Needs {
    Nothing,
    /// The layout, with only targets that gave new rows.
    UsefulTargets,
    /// The layout, to use it up, and the right to add elements. This rules out observers that count the elements.
    Ownership,
}

/// A matrix whose new rows have just become the last elements of the store.
pub(super) struct Eliminated<'a> {
    /// It is empty unless an observer [`needs`](Observer::needs) it.
    pub layout: &'a mut Layout,
    pub columns: &'a Columns,
    /// Where the new rows went.
    pub placement: &'a Placement,
}

pub(super) trait Observer: Sync {
    fn needs(&self) -> Needs {
        Needs::Nothing
    }

    /// The work of a degree has left the queue. What is known to reduce to zero may be removed.
    fn selected(&mut self, _degree: u64, _selection: &mut Selection, _leads: &Leads) -> Result<()> {
        Ok(())
    }

    /// The most new rows that the next matrix can give, if no column of it has a degree above `degree`.
    fn rank_bound(&mut self, _degree: u64, _leads: &Leads) -> Result<Option<usize>> {
        Ok(None)
    }

    /// The element to multiply, in place of `element`, for a row that leads in `monomial`.
    fn substitute(&self, _shapes: &Shapes, element: u32, _monomial: &[u64]) -> u32 {
        element
    }

    /// May move the targets that it prefers to the front.
    fn order_targets(&self, _layout: &mut Layout) {}

    fn stored(&mut self, _store: &mut Store, _matrix: &mut Eliminated) -> Result<()> {
        Ok(())
    }

    /// The matrices of a degree, which had so many columns in all, are done.
    fn degree_done(&mut self, _leads: &Leads, _columns: usize) -> Result<()> {
        Ok(())
    }

    /// The last matrix reduced the tails of some elements of the minimal basis.
    fn inter_reduced(&mut self, _store: &Store, _matrix: &Eliminated) -> Result<()> {
        Ok(())
    }
}
