//! Buchberger's algorithm, with the criteria of Gebauer and Möller (1988) and the sugar of Giovini et al. (1991).
//!
//! [`State`] holds the basis and its waiting pairs and offers the steps; this file runs them to the end. Every element
//! is fully reduced by its predecessors when it arrives, and by its successors at the end, or after each degree where
//! coefficients can swell.

mod arithmetic;
mod element;
mod heap;
mod integers;
mod reduce;
mod state;

use self::arithmetic::{Arithmetic, Direct, Prime32, Prime64};
use self::integers::Integers;
use self::state::State;
use super::{Output, used_variables};
use crate::config::Progress;
use crate::control::Control;
use crate::error::Result;
use crate::monomial::{MonomialOrder, Packing};
use crate::poly::{PolyRing, Polynomial};
use crate::ring::{Field, PrimeField, Rationals, downcast, same_type};

/// The reduced basis of the ideal of `generators`.
pub(crate) fn basis<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    control: &Control,
) -> Result<Output<F>> {
    dispatch(ring, generators, false, control)
}

/// The reduced form of a Gröbner basis of nonzero polynomials.
pub(crate) fn inter_reduce<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    control: &Control,
) -> Result<Output<F>> {
    dispatch(ring, basis, true, control)
}

fn dispatch<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    is_basis: bool,
    control: &Control,
) -> Result<Output<F>> {
    control.check()?;
    if let Some(ring) = downcast::<PolyRing<PrimeField>>(ring) {
        over_prime(ring, generators.iter().filter_map(|f| downcast(f)).collect(), is_basis, control).map(same_type)
    } else if let Some(ring) = downcast::<PolyRing<Rationals>>(ring) {
        over_integers(ring, generators.iter().filter_map(|f| downcast(f)).collect(), is_basis, control).map(same_type)
    } else {
        run(Direct(ring.base().clone()), ring, generators.iter().collect(), is_basis, control)
    }
}

fn over_prime(
    ring: &PolyRing<PrimeField>,
    generators: Vec<&Polynomial<PrimeField>>,
    is_basis: bool,
    control: &Control,
) -> Result<Output<PrimeField>> {
    let p = ring.base().modulus();
    match u32::try_from(p) {
        Ok(p) => run(Prime32::new(p), ring, generators, is_basis, control),
        Err(_) => run(Prime64::new(p), ring, generators, is_basis, control),
    }
}

/// Not generic, so that it is compiled once, with this crate.
fn over_integers(
    ring: &PolyRing<Rationals>,
    generators: Vec<&Polynomial<Rationals>>,
    is_basis: bool,
    control: &Control,
) -> Result<Output<Rationals>> {
    run(Integers, ring, generators, is_basis, control)
}

fn run<A: Arithmetic>(
    arithmetic: A,
    ring: &PolyRing<A::Field>,
    mut generators: Vec<&Polynomial<A::Field>>,
    is_basis: bool,
    control: &Control,
) -> Result<Output<A::Field>> {
    if is_basis {
        generators.sort_by(|a, b| ring.order().compare(a.monomial(0), b.monomial(0)));
    }
    Packing::widening(ring.order(), &used_variables(ring, generators.iter().copied()), |packing| {
        let mut state = State::new(arithmetic.clone(), packing, control);
        if is_basis {
            generators.iter().try_for_each(|generator| state.add_known(generator))?;
        } else {
            generators.iter().try_for_each(|generator| state.add(generator))?;
            complete(&mut state, control)?;
        }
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
        state.tidy()?;
        control.report(Progress::Step { degree, pairs, rows: 0, columns: 0, rank, zeros: pairs - rank });
        control.check()?;
    }
    Ok(())
}
