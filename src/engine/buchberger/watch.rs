//! A run that shows each new element to a caller, who may replace it, put off pairs, or stop.

use super::arithmetic::Arithmetic;
use super::state::State;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::base::error::Result;

pub(crate) trait Watcher<F: Field> {
    /// What joins the basis in place of a new element: itself, or a divisor of it, which may be 1.
    fn inspect(&mut self, element: &Polynomial<F>) -> Result<Polynomial<F>>;

    /// Whether the generator or pair with this lead is to be left out.
    fn puts_off(&self, lead: &[u32]) -> bool;

    /// After how many simple operations the run gives up.
    fn allowance(&self) -> usize;
}

/// Completes the basis, or else returns what there is of it.
pub(super) fn complete<A: Arithmetic>(
    state: &mut State<A>,
    ring: &PolyRing<A::Field>,
    watcher: &mut dyn Watcher<A::Field>,
) -> Result<Option<Vec<Polynomial<A::Field>>>> {
    let mut left_out = Vec::new();
    let mut level = 0;
    while let Some(task) = state.next_task()? {
        if state.work() > watcher.allowance() || watcher.puts_off(&state.lead_of(&task)) {
            left_out.push(task);
            continue;
        }
        if std::mem::replace(&mut level, task.level()) != level {
            state.tidy()?;
        }
        let Some(element) = state.reduce(&task)? else { continue };
        let polynomial = state.unpack(&element, ring)?;
        match watcher.inspect(&polynomial)? {
            same if same.support().get(0) == polynomial.support().get(0) => state.insert(element)?,
            divisor => state.insert_polynomial(&divisor)?,
        }
    }
    if left_out.is_empty() || state.is_unit() { Ok(None) } else { state.partial(&left_out, ring).map(Some) }
}
