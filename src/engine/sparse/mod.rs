//! Division and bases in many variables. A monomial is a list of factors, so no term pays for the size of the ring.

mod circuit;
mod completion;
mod divider;
mod monomials;
mod numbers;
mod pairs;
#[cfg(test)]
mod tests;

use self::divider::Divider;
use self::numbers::{MostlyWords, Numbers, Plain};
use super::{Check, Output, used_variables};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::algebra::tuned::{Kind, Tuned};
use crate::base::control::Control;
use crate::base::error::Result;

/// From this many variables on, a packed monomial fills several cache lines, and lists of factors may be faster.
pub(crate) const MANY_VARIABLES: usize = 400;

/// What is to be done with some polynomials.
enum Goal<'a, F: Field> {
    Basis,
    /// Their leads are coprime.
    InterReduce,
    /// They are a Gröbner basis, which is to divide these.
    Remainders(&'a [Polynomial<F>]),
}

/// The reduced basis.
pub(crate) fn basis<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    control: &Control,
) -> Result<Output<F>> {
    let goal = if have_coprime_leads(ring, generators) { Goal::InterReduce } else { Goal::Basis };
    let polynomials = dispatch(ring, generators, goal, control)?;
    Ok(Output { polynomials, truncated: false, check: Check::Certified })
}

/// The remainder of each of `targets` by `basis`, a Gröbner basis that need not be reduced or monic.
pub(crate) fn remainders<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    targets: &[Polynomial<F>],
    control: &Control,
) -> Result<Vec<Polynomial<F>>> {
    dispatch(ring, basis, Goal::Remainders(targets), control)
}

/// Whether the routes for structured input exist over `field`. They do over Q and the prime fields.
pub(crate) fn serves<F: Field>(field: &F) -> bool {
    matches!(field.tuned().kind(), Kind::Prime | Kind::BigPrime | Kind::Rational)
}

/// Whether so many variables occur that this engine divides faster than a matrix does.
pub(crate) fn suits<F: Field>(ring: &PolyRing<F>, basis: &[Polynomial<F>], targets: &[Polynomial<F>]) -> bool {
    let used = || used_variables(ring, basis.iter().chain(targets)).into_iter().filter(|&is_used| is_used).count();
    serves(ring.base()) && ring.arity() >= MANY_VARIABLES && used() >= MANY_VARIABLES
}

/// Whether there are inputs, with the monomials of `x^2 - x`, and all other generators define a variable.
pub(crate) fn is_circuit<F: Field>(generators: &[Polynomial<F>]) -> bool {
    let is_gate = |f: &Polynomial<F>| f.is_zero() || f.factors(0).map(|factor| factor.1).eq([1]);
    let is_input = |f: &Polynomial<F>| {
        f.len() == 2 && f.factors(1).count() == 1 && f.factors(0).eq(f.factors(1).map(|factor| (factor.0, 2)))
    };
    generators.iter().any(is_input) && generators.iter().all(|f| is_gate(f) || is_input(f))
}

fn have_coprime_leads<F: Field>(ring: &PolyRing<F>, generators: &[Polynomial<F>]) -> bool {
    let mut is_taken = vec![false; ring.arity()];
    let mut factors = generators.iter().filter(|f| !f.is_zero()).flat_map(|f| f.factors(0));
    factors.all(|(variable, _)| !std::mem::replace(&mut is_taken[variable as usize], true))
}

fn dispatch<F: Field>(
    ring: &PolyRing<F>,
    polynomials: &[Polynomial<F>],
    goal: Goal<F>,
    control: &Control,
) -> Result<Vec<Polynomial<F>>> {
    if polynomials.iter().any(|f| !f.is_zero() && f.factors(0).next().is_none()) {
        return Ok(match goal {
            Goal::Remainders(targets) => vec![ring.zero(); targets.len()],
            Goal::Basis | Goal::InterReduce => vec![ring.one()],
        });
    }
    if const { Kind::of::<F>().is(Kind::Rational) } {
        run(Divider::new(MostlyWords(ring.base().clone()), ring, control)?, polynomials, goal)
    } else {
        run(Divider::new(Plain(ring.base().clone()), ring, control)?, polynomials, goal)
    }
}

fn run<N: Numbers>(
    mut divider: Divider<N>,
    polynomials: &[Polynomial<N::Field>],
    goal: Goal<N::Field>,
) -> Result<Vec<Polynomial<N::Field>>> {
    match goal {
        Goal::Basis => divider.complete(polynomials),
        Goal::InterReduce => {
            divider.adopt(polynomials)?;
            let rules: Vec<usize> = (0..divider.values.len()).collect();
            divider.reduced(&rules)
        }
        Goal::Remainders(targets) => {
            divider.adopt(polynomials)?;
            let mut remainders = Vec::with_capacity(targets.len());
            for target in targets {
                let terms = divider.import(target)?;
                let remainder = divider.remainder(&terms)?;
                remainders.push(divider.export(&remainder)?);
            }
            Ok(remainders)
        }
    }
}
