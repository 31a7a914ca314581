//! Buchberger's algorithm, with the criteria of Gebauer and Möller (1988) and the sugar of Giovini et al. (1991).
//!
//! [`State`] holds the basis and its waiting pairs and offers the steps; this file runs them to the end. Every element
//! is fully reduced by its predecessors when it arrives, and by its successors at the end, or after each degree where
//! coefficients can swell.

mod arithmetic;
mod big_prime;
mod element;
mod heap;
mod hidden;
mod integers;
mod parameters;
mod reduce;
mod state;
mod watch;

use self::arithmetic::{Arithmetic, Direct, Prime32, Prime64};
use self::big_prime::MontgomeryForm;
use self::hidden::Hidden;
use self::integers::Integers;
use self::parameters::Parameters;
use self::state::State;
pub(crate) use self::state::descent::reaches_leads;
pub(crate) use self::watch::Watcher;
use super::routes::Routes;
use super::{Output, used_variables};
use crate::algebra::fields::{AnyField, BigPrimeField, FractionField, PrimeField, Rationals};
use crate::algebra::monomial::Packing;
use crate::algebra::poly::{PolyRing, Polynomial, sort_by_lead};
use crate::algebra::ring::Field;
use crate::algebra::tuned::{Task, on_demand};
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
pub(crate) type Conditional<F> = (Output<AnyField>, Vec<Polynomial<F>>);

/// `ring` hides rational functions over `F`.
pub(crate) fn with_assumptions<F: Field>(
    ring: &PolyRing<AnyField>,
    generators: &[Polynomial<AnyField>],
    control: &Control,
) -> Result<Conditional<F>> {
    over_parameters(Work { ring, polynomials: generators.to_vec(), goal: Goal::Basis, control })
}

pub(super) struct Work<'a, F: Field> {
    ring: &'a PolyRing<F>,
    polynomials: Vec<Polynomial<F>>,
    goal: Goal<F>,
    control: &'a Control,
}

fn dispatch<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    goal: Goal<F>,
    control: &Control,
) -> Result<Output<F>> {
    control.check()?;
    ChooseArithmetic::over::<F>(Work { ring, polynomials: generators.to_vec(), goal, control })
}

/// Runs in the arithmetic that suits the field.
struct ChooseArithmetic;

impl Task for ChooseArithmetic {
    type Input<'a, F: Field> = Work<'a, F>;
    type Output<'a, F: Field> = Result<Output<F>>;

    fn any_field<'a, F: Field>(work: Self::Input<'a, F>) -> Self::Output<'a, F> {
        run(Direct(work.ring.base().clone()), work)
    }

    #[inline(never)]
    fn prime<'a>(work: Self::Input<'a, PrimeField>) -> Self::Output<'a, PrimeField> {
        let p = work.ring.base().modulus();
        match u32::try_from(p) {
            Ok(p) => run(Prime32::new(p), work),
            Err(_) => run(Prime64::new(p), work),
        }
    }

    #[inline(never)]
    fn rationals<'a>(work: Self::Input<'a, Rationals>) -> Self::Output<'a, Rationals> {
        run(Integers, work)
    }

    fn erased<'a>(work: Self::Input<'a, AnyField>) -> Self::Output<'a, AnyField> {
        (work.ring.base().routes::<Routes>().buchberger)(work)
    }
}

/// A run over a hidden field, in the arithmetic that suits it. The next four functions are such.
pub(super) type Route = fn(Work<AnyField>) -> Result<Output<AnyField>>;

on_demand! {
    pub(super) fn in_field(work: Work<AnyField>) -> Result<Output<AnyField>> {
        run(Direct(work.ring.base().clone()), work)
    }

    pub(super) fn in_montgomery_form(work: Work<AnyField>) -> Result<Output<AnyField>> {
        run(Hidden(MontgomeryForm(work.ring.base().hidden::<BigPrimeField>().clone())), work)
    }
}

pub(super) fn in_own_field<F: Field>(work: Work<AnyField>) -> Result<Output<AnyField>> {
    run(Hidden(Direct(work.ring.base().hidden::<F>().clone())), work)
}

pub(super) fn without_fractions<F: Field>(work: Work<AnyField>) -> Result<Output<AnyField>> {
    Ok(over_parameters::<F>(work)?.0)
}

#[inline(never)]
fn over_parameters<F: Field>(work: Work<AnyField>) -> Result<Conditional<F>> {
    let arithmetic = Parameters::new(work.ring.base().hidden::<FractionField<F>>(), work.control);
    let output = run(Hidden(arithmetic.clone()), work);
    arithmetic.check()?;
    let assumed = std::mem::take(&mut *unpoisoned(arithmetic.assumed.lock()));
    Ok((output?, assumed))
}

fn run<A: Arithmetic>(arithmetic: A, work: Work<A::Field>) -> Result<Output<A::Field>> {
    let Work { ring, polynomials: mut generators, mut goal, control } = work;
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
