//! Buchberger's algorithm, with the criteria of Gebauer and Möller (1988) and the sugar of Giovini et al. (1991).
//!
//! [`State`] holds the basis and its waiting pairs and offers the steps; this file runs them to the end. Every element
//! is fully reduced by its predecessors when it arrives, and by its successors once, at the end.

mod arithmetic;
mod element;
mod heap;
mod reduce;
mod state;

use self::arithmetic::{Arithmetic, Direct, Prime32, Prime64};
use self::state::State;
use super::{Output, used_variables};
use crate::config::Progress;
use crate::control::Control;
use crate::error::Result;
use crate::monomial::Packing;
use crate::poly::{PolyRing, Polynomial};
use crate::ring::{Field, PrimeField, downcast, same_type};

/// The reduced basis of the ideal of `generators`.
pub(crate) fn basis<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    control: &Control,
) -> Result<Output<F>> {
    control.check()?;
    match downcast::<PolyRing<PrimeField>>(ring) {
        Some(ring) => {
            let generators: Vec<_> = generators.iter().filter_map(|generator| downcast(generator)).collect();
            prime_basis(ring, &generators, control).map(same_type)
        }
        None => run(Direct(ring.base().clone()), ring, &Vec::from_iter(generators), control),
    }
}

fn prime_basis(
    ring: &PolyRing<PrimeField>,
    generators: &[&Polynomial<PrimeField>],
    control: &Control,
) -> Result<Output<PrimeField>> {
    let p = ring.base().modulus();
    match u32::try_from(p) {
        Ok(p) => run(Prime32::new(p), ring, generators, control),
        Err(_) => run(Prime64::new(p), ring, generators, control),
    }
}

fn run<A: Arithmetic>(
    arithmetic: A,
    ring: &PolyRing<A::Field>,
    generators: &[&Polynomial<A::Field>],
    control: &Control,
) -> Result<Output<A::Field>> {
    Packing::widening(ring.order(), &used_variables(ring, generators.iter().copied()), |packing| {
        let mut state = State::new(arithmetic.clone(), packing, control);
        generators.iter().try_for_each(|generator| state.add(generator))?;
        complete(&mut state, control)?;
        state.finish(ring)
    })
}

/// Works off the tasks, and reports each run of one degree as a step.
fn complete<A: Arithmetic>(state: &mut State<A>, control: &Control) -> Result<()> {
    let mut next = state.next_task()?;
    while let Some(degree) = next.as_ref().map(|task| task.level()) {
        let (mut pairs, mut rank) = (0, 0);
        while let Some(task) = next.take_if(|task| task.level() == degree) {
            if let Some(element) = state.reduce(&task)? {
                state.insert(element)?;
                rank += 1;
            }
            pairs += 1;
            next = state.next_task()?;
        }
        control.report(Progress::Step { degree, pairs, rows: 0, columns: 0, rank });
        control.check()?;
    }
    Ok(())
}
