//! Tells which targets are worth reducing, at less cost than reducing them.

use super::coefficients::Tails;
use crate::control::Control;
use crate::error::Result;
use crate::linalg::{self, Layout, Scalar};

pub(in crate::engine) trait Screen {
    /// Targets that are independent in the first `head` columns and span those, or that are at least `enough`.
    fn independent(&self, layout: &Layout, head: usize, enough: usize, control: &Control) -> Result<Vec<usize>>;
}

impl<S: Scalar> Screen for Tails<'_, S> {
    fn independent(&self, layout: &Layout, head: usize, enough: usize, control: &Control) -> Result<Vec<usize>> {
        linalg::independent(self.scalar, self.matrix(layout), &vec![true; head], enough, control)
    }
}
