//! Tells which targets are worth reducing, at less cost than reducing them.
//!
//! Random linear forms that vanish on the reducers take one pass over a matrix, and vanish on each target that the
//! reducers alone take to zero. They miss another target with probability `p^-t` for `t` forms. Enough are taken for
//! all targets together to stay within the share of the error bound that one window has.

use super::coefficients::Tails;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::linalg::{self, Layout, Matrix, Randomizer, Regime, Scalar};

/// With fewer targets or entries than these, estimating the work would cost much of what can be saved.
const LEAST_TARGETS: usize = 32;
const LEAST_ENTRIES: usize = 50_000;
/// Reducing the targets must be expected to read the matrix at least this often.
const LEAST_READINGS: usize = 8;
/// A field whose random elements have fewer bits would need too many passes.
const LEAST_ENTROPY: f64 = 12.0;

pub(in crate::engine) trait Screen {
    /// Targets that are independent in the first `head` columns and span those, or that are at least `enough`.
    fn independent(&self, layout: &Layout, head: usize, enough: usize, control: &Control) -> Result<Vec<usize>>;

    /// Removes the targets that the reducers take to zero, if that is likely to save time.
    fn drop_vanishing(&self, layout: &mut Layout, randomizer: &mut Randomizer, control: &Control) -> Result<()>;
}

impl<S: Scalar> Screen for Tails<'_, S> {
    fn independent(&self, layout: &Layout, head: usize, enough: usize, control: &Control) -> Result<Vec<usize>> {
        linalg::independent(self.scalar, self.matrix(layout), &vec![true; head], enough, control)
    }

    fn drop_vanishing(&self, layout: &mut Layout, randomizer: &mut Randomizer, control: &Control) -> Result<()> {
        let scalar = self.scalar;
        let matrix = self.matrix(layout);
        let targets = layout.targets.len();
        if scalar.entropy() < LEAST_ENTROPY || targets == 0 || !is_costly(scalar, matrix, control)? {
            return Ok(());
        }
        let for_all_targets = ((targets as f64).log2() / scalar.entropy()).ceil() as usize;
        let mut forms = randomizer.open_window(scalar.entropy()) + for_all_targets;
        let mut remains = vec![false; targets];
        // An eliminator gets at least one target.
        remains[0] = true;
        while forms > 0 && remains.contains(&false) {
            let values = linalg::fingerprints(scalar, matrix, &[], &mut randomizer.rng, control)?;
            forms = forms.saturating_sub(values[0].len());
            for (remains, values) in remains.iter_mut().zip(&values) {
                *remains |= values.iter().any(|value| !scalar.is_zero(value));
            }
        }
        let mut remains = remains.into_iter();
        layout.targets.retain(|_| remains.next() == Some(true));
        Ok(())
    }
}

/// Whether the targets would be reduced one at a time, at the cost of many passes. In the dense regime, random
/// combinations see to it that those which vanish cost little.
fn is_costly<S: Scalar>(scalar: &S, matrix: Matrix<S::Coef>, control: &Control) -> Result<bool> {
    if control.config.eager {
        return Ok(true);
    }
    let entries = matrix.entries();
    Ok(matrix.layout.targets.len() >= LEAST_TARGETS
        && entries >= LEAST_ENTRIES
        && Regime::choose(scalar, matrix, true, control)? == Regime::Sparse
        && linalg::sparse_work(scalar, matrix, control)? >= LEAST_READINGS * entries)
}
