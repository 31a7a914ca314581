//! Buchberger's algorithm, with the criteria of Gebauer and Möller (1988) and the sugar of Giovini et al. (1991).
//!
//! [`State`] holds the basis and its waiting pairs and offers the steps; this file runs them to the end. Every element
//! is fully reduced by its predecessors when it arrives, and by its successors at the end, or after each degree where
//! coefficients can swell.

mod arithmetic;
mod big_prime;
mod element;
mod heap;
mod integers;
mod parameters;
mod reduce;
mod state;
mod watch;

use self::arithmetic::{Arithmetic, Direct, Prime32, Prime64};
use self::big_prime::MontgomeryForm;
use self::integers::Integers;
use self::parameters::Parameters;
use self::state::State;
pub(crate) use self::state::descent::reaches_leads;
pub(crate) use self::watch::Watcher;
use super::{Output, used_variables};
use crate::algebra::fields::{BigPrimeField, FractionField, PrimeField, Rationals};
use crate::algebra::monomial::Packing;
use crate::algebra::poly::{PolyRing, Polynomial, sort_by_lead};
use crate::algebra::ring::Field;
use crate::algebra::tuned::{Task, compiled_once};
use crate::base::config::Progress;
use crate::base::control::{Control, unpoisoned};
use crate::base::error::Result;

/// What is to be done with some polynomials.
enum Goal<F: Field> {
    Basis,
    /// They are a Gröbner basis already.
    InterReduce,
    /// Reduce them by each other until no lead changes (Melenk, Möller and Neun 1988, 2.2).
    AutoReduce,
    /// Work towards a basis for as long as this lets it go on.
    Watched(Box<dyn Watcher<F>>),
}

/// The reduced basis of the ideal of `generators`.
pub(crate) fn basis<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    control: &Control,
) -> Result<Output<F>> {
    dispatch(ring, generators, Goal::Basis, control)
}

/// The reduced form of a Gröbner basis.
pub(crate) fn inter_reduce<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    control: &Control,
) -> Result<Output<F>> {
    dispatch(ring, basis, Goal::InterReduce, control)
}

/// Generators of the same ideal, none of which reduces another.
pub(crate) fn auto_reduce<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    control: &Control,
) -> Result<Output<F>> {
    dispatch(ring, generators, Goal::AutoReduce, control)
}

/// Shows each new element to `watcher`. The result is marked as truncated if that cut the work short; it then holds the
/// elements with minimal leads and the generators that were not reached.
pub(crate) fn watched<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    watcher: Box<dyn Watcher<F>>,
    control: &Control,
) -> Result<Output<F>> {
    dispatch(ring, generators, Goal::Watched(watcher), control)
}

/// A basis, and the polynomials in the parameters that were taken to be nonzero on the way.
type Conditional<F> = (Output<FractionField<F>>, Vec<Polynomial<F>>);

pub(crate) fn with_assumptions<F: Field>(
    ring: &PolyRing<FractionField<F>>,
    generators: &[Polynomial<FractionField<F>>],
    control: &Control,
) -> Result<Conditional<F>> {
    over_parameters(ring, generators.to_vec(), Goal::Basis, control)
}

fn dispatch<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    goal: Goal<F>,
    control: &Control,
) -> Result<Output<F>> {
    control.check()?;
    F::specialize::<ChooseArithmetic>((ring, generators.to_vec(), goal, control))
}

/// Runs in the arithmetic that suits the field.
struct ChooseArithmetic;

impl Task for ChooseArithmetic {
    type Input<'a, F: Field> = (&'a PolyRing<F>, Vec<Polynomial<F>>, Goal<F>, &'a Control);
    type Output<'a, F: Field> = Result<Output<F>>;

    fn any_field<'a, F: Field>((ring, generators, goal, control): Self::Input<'a, F>) -> Self::Output<'a, F> {
        run(Direct(ring.base().clone()), ring, generators, goal, control)
    }

    #[inline(never)]
    fn prime<'a>((ring, generators, goal, control): Self::Input<'a, PrimeField>) -> Self::Output<'a, PrimeField> {
        match u32::try_from(ring.base().modulus()) {
            Ok(p) => run(Prime32::new(p), ring, generators, goal, control),
            Err(_) => run(Prime64::new(ring.base().modulus()), ring, generators, goal, control),
        }
    }

    #[inline(never)]
    fn big_prime<'a>(
        (ring, generators, goal, control): Self::Input<'a, BigPrimeField>,
    ) -> Self::Output<'a, BigPrimeField> {
        run(MontgomeryForm(ring.base().clone()), ring, generators, goal, control)
    }

    #[inline(never)]
    fn rationals<'a>((ring, generators, goal, control): Self::Input<'a, Rationals>) -> Self::Output<'a, Rationals> {
        run(Integers, ring, generators, goal, control)
    }

    #[inline(never)]
    fn functions_over_rationals<'a>(
        (ring, generators, goal, control): Self::Input<'a, FractionField<Rationals>>,
    ) -> Self::Output<'a, FractionField<Rationals>> {
        Ok(over_parameters(ring, generators, goal, control)?.0)
    }

    #[inline(never)]
    fn functions_over_prime<'a>(
        (ring, generators, goal, control): Self::Input<'a, FractionField<PrimeField>>,
    ) -> Self::Output<'a, FractionField<PrimeField>> {
        Ok(over_parameters(ring, generators, goal, control)?.0)
    }

    compiled_once!(galois, hybrid);
}

#[inline(never)]
fn over_parameters<F: Field>(
    ring: &PolyRing<FractionField<F>>,
    generators: Vec<Polynomial<FractionField<F>>>,
    goal: Goal<FractionField<F>>,
    control: &Control,
) -> Result<Conditional<F>> {
    let arithmetic = Parameters::new(ring.base(), control);
    let output = run(arithmetic.clone(), ring, generators, goal, control);
    arithmetic.check()?;
    let assumed = std::mem::take(&mut *unpoisoned(arithmetic.assumed.lock()));
    Ok((output?, assumed))
}

fn run<A: Arithmetic>(
    arithmetic: A,
    ring: &PolyRing<A::Field>,
    mut generators: Vec<Polynomial<A::Field>>,
    mut goal: Goal<A::Field>,
    control: &Control,
) -> Result<Output<A::Field>> {
    generators.retain(|generator| !generator.is_zero());
    if matches!(goal, Goal::InterReduce) {
        sort_by_lead(&mut generators);
    }
    Packing::widening(ring.order(), &used_variables(ring, &generators), |packing| {
        let mut state = State::new(arithmetic.clone(), packing, control);
        let add = if matches!(goal, Goal::InterReduce) { State::add_known } else { State::add };
        for generator in generators.iter() {
            add(&mut state, generator)?;
        }
        match &mut goal {
            Goal::InterReduce => {}
            Goal::AutoReduce => state = state.auto_reduce()?,
            Goal::Basis => complete(&mut state, control)?,
            Goal::Watched(watcher) => {
                if let Some(partial) = watch::complete(&mut state, ring, &mut **watcher)? {
                    return Ok(Output { polynomials: partial, truncated: true, check: super::Check::Certified });
                }
            }
        }
        state.finish(ring)
    })
}

/// Works off the tasks, and reports each run of one degree as a step.
fn complete<A: Arithmetic>(state: &mut State<A>, control: &Control) -> Result<()> {
    let mut next = state.next_task()?;
    while let Some(degree) = next.as_ref().map(|task| task.level()) {
        let mut pairs = 0;
        let mut rank = 0;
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
