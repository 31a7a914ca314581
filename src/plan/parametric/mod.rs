//! The steps for coefficients that depend on something: on parameters, or on the generator of a number field.
//!
//! Lifting wraps a plan that runs modulo primes. These steps wrap one that runs at *points*: values of the parameters,
//! or roots of the field's modulus, in a finite field.
//!
//! | part | job |
//! |---|---|
//! | `fields` | the three kinds of field, brought into one form |
//! | `family` | the system at a point, and the check at fresh points |
//! | `replay` | what is learned at one point, and repeated at many |
//! | `functions` | interpolation in parameters, and lifting to Q |
//! | `numbers` | images at the roots of a modulus; or else its root as one more variable |
//! | `job` | images in a checkpoint, and from and for other machines |
//! | `assumptions` | where a basis over rational functions specializes |

mod assumptions;
mod family;
mod fields;
mod functions;
mod job;
mod numbers;
mod replay;

use super::{Answer, Plan, Problem, Question};
use crate::algebra::fields::{FractionField, NumberField, PrimeField, Rationals};
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Field;
use crate::algebra::tuned::Task;
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::engine::Check;
pub(crate) use assumptions::assumptions;
use family::Family;
use fields::Dependent;
pub(super) use job::supply;

/// The work on a line is quadratic in the degree, so higher ones are left to exact arithmetic.
const MOST_DEGREE: u64 = 1000;

/// Implemented for rational functions over Q and over one-word primes, and for number fields.
pub(super) trait AtPoints<F: Field> {
    /// Whether there are parameters, and the input has degrees in them that interpolation can reach.
    fn suit(&self, problem: &Problem<F>) -> bool;
    /// What `plan` gives, and with `reduces` the remainders of the problem's targets by that.
    fn interpolate(&self, plan: &Plan, reduces: bool, problem: &Problem<F>, control: &Control) -> Result<Answer<F>>;
    /// Monomials that answer a question about the leads, or about membership.
    fn vote(&self, question: &Question, problem: &Problem<F>, control: &Control) -> Result<Answer<F>>;
    /// The coefficients that `plan` divides by.
    fn pivots(&self, plan: &Plan, problem: &Problem<F>, control: &Control) -> Result<Vec<F::Elem>>;
    /// The basis, from one over Q with the generator as a variable.
    fn adjoin(&self, problem: &Problem<F>, control: &Control) -> Result<Answer<F>>;
}

/// For callers that know `F` to be one of those fields.
pub(super) fn at_points<F: Field>() -> &'static dyn AtPoints<F> {
    F::specialize::<Steps>(()).expect("these steps are taken only where coefficients depend on something")
}

struct Steps;

impl Task for Steps {
    type Input<'a, F: Field> = ();
    type Output<'a, F: Field> = Option<&'static dyn AtPoints<F>>;

    fn any_field<'a, F: Field>((): Self::Input<'a, F>) -> Self::Output<'a, F> {
        None
    }

    #[inline(never)]
    fn numbers<'a>((): ()) -> Self::Output<'a, NumberField> {
        Some(&Steps)
    }

    #[inline(never)]
    fn functions_over_rationals<'a>((): ()) -> Self::Output<'a, FractionField<Rationals>> {
        Some(&Steps)
    }

    #[inline(never)]
    fn functions_over_prime<'a>((): ()) -> Self::Output<'a, FractionField<PrimeField>> {
        Some(&Steps)
    }
}

/// Exact arithmetic may get by with the memory that interpolation lacked.
fn leaving_room(error: Error) -> Error {
    if crate::base::control::is_out_of_memory(&error) { error.into_dead_end() } else { error }
}

impl<F: Dependent> AtPoints<F> for Steps {
    fn suit(&self, problem: &Problem<F>) -> bool {
        let mut coefficients = problem.generators.iter().chain(problem.targets).flat_map(Polynomial::coefficients);
        problem.ring.base().parameter_ring().arity() > 0 && coefficients.all(|a| F::degree_of(a) <= MOST_DEGREE)
    }

    fn interpolate(&self, plan: &Plan, reduces: bool, problem: &Problem<F>, control: &Control) -> Result<Answer<F>> {
        let family = Family::of(problem, reduces);
        let solve = if family.modulus.is_some() { numbers::by_roots } else { functions::by_interpolation };
        let found = solve(&family, plan, control).map_err(leaving_room)?;
        Ok(Answer::whole(problem.ring, fields::raise_all(found, problem.ring)?, Check::Probabilistic))
    }

    fn vote(&self, question: &Question, problem: &Problem<F>, control: &Control) -> Result<Answer<F>> {
        let leads = Family::of(problem, true).vote(question, control)?;
        let ring = leads.ring.with_base(problem.ring.base().clone());
        let monomials = leads.iter().map(|lead| ring.monomial_of(lead.factors(0))).collect();
        Ok(Answer::whole(&ring, monomials, Check::Probabilistic))
    }

    fn pivots(&self, plan: &Plan, problem: &Problem<F>, control: &Control) -> Result<Vec<F::Elem>> {
        let pivots = functions::pivots(&Family::of(problem, false), plan, control).map_err(leaving_room)?;
        pivots.into_iter().map(|pivot| problem.ring.base().raise(pivot)).collect()
    }

    fn adjoin(&self, problem: &Problem<F>, control: &Control) -> Result<Answer<F>> {
        let (basis, check) = numbers::by_adjoining(&Family::of(problem, false), control)?;
        Ok(Answer::whole(problem.ring, fields::raise_all(basis, problem.ring)?, check))
    }
}
