//! The sparse regime: one row at a time, at a cost that depends only on the entries that it meets. Always exact.
//!
//! | part | job | compiled |
//! |---|---|---|
//! | `pending`, `directory`, `walk` | Which column of a row comes next, and which row clears it. | once |
//! | `course` | The order of the rows, the threads and the ledger. | once |
//! | `store` | The rows, and the arithmetic on them. | for each scalar |

mod course;
mod directory;
mod pending;
mod store;
mod walk;

use super::interface::Reduction;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::linalg::matrix::{Matrix, Row, SparseRow};
use crate::linalg::scalar::Arithmetic;
use course::{Goal, Rows};
use store::Store;
use walk::{Leads, Walk};

pub(super) fn echelonize<S: Arithmetic>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    control: &Control,
) -> Result<Reduction<S::Coef>> {
    solve(scalar, matrix, Goal::EchelonForm, Vec::new(), control)
}

pub(super) fn remainders<S: Arithmetic>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    control: &Control,
) -> Result<Vec<SparseRow<S::Coef>>> {
    Ok(solve(scalar, matrix, Goal::Remainders, Vec::new(), control)?.rows)
}

/// Reduces each of the targets' `remainders` by the earlier ones.
pub(super) fn one_sided<S: Arithmetic>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    remainders: Vec<SparseRow<S::Coef>>,
    control: &Control,
) -> Result<Vec<SparseRow<S::Coef>>> {
    let bytes = SparseRow::total_bytes(&remainders, scalar);
    Ok(solve(scalar, matrix, Goal::OneSided { bytes }, remainders, control)?.rows)
}

/// Runs the course to `goal`, where the rows start as they are `given`, or else empty.
#[inline(never)]
fn solve<S: Arithmetic>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    goal: Goal,
    given: Vec<SparseRow<S::Coef>>,
    control: &Control,
) -> Result<Reduction<S::Coef>> {
    let mut store = Store::new(scalar, matrix, given);
    let useful = course::run(&mut store, matrix.layout, goal, control)?;
    Ok(Reduction { rows: store.result, useful })
}

/// The entries that a target meets, judging by at most `samples` of them, and cut short once the answer is above
/// `most`.
#[inline(never)]
pub(super) fn work_per_target<S: Arithmetic>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    most: usize,
    samples: usize,
    control: &Control,
) -> Result<usize> {
    course::work_per_target(&mut Store::new(scalar, matrix, Vec::new()), matrix.layout, most, samples, control)
}

/// For each of `targets`, the number and multiplier of each reducer that it takes; `None` if any leaves a remainder.
pub(crate) fn exact_quotients<S: Arithmetic>(
    scalar: &S,
    matrix: Matrix<S::Coef>,
    targets: &[Row],
    control: &Control,
) -> Result<Option<Vec<SparseRow<S::Coef>>>> {
    let store = Store::new(scalar, matrix, Vec::new());
    let directory = store.directory(control)?;
    let leads = Leads::new(0);
    let mut walk = Walk::new(&directory, &leads, matrix.layout.columns(), size_of::<S::Sum>(), control)?;
    let mut spread = store.spread();
    let mut held = control.hold(0)?;
    let mut rows = Vec::with_capacity(targets.len());
    for &target in targets {
        control.check()?;
        let Some(quotients) = store.quotients(target, &mut spread, &mut walk)? else { return Ok(None) };
        held.add(quotients.bytes(scalar))?;
        rows.push(quotients);
    }
    Ok(Some(rows))
}
