//! The steps that exist only where coefficients depend on parameters or on the generator of a number field.
//!
//! They are attached to such a field when it is hidden, so no other field's users compile them.

use std::marker::PhantomData;

use super::{Plan, Problem, Question};
use crate::algebra::fields::{AnyElement, AnyField, FractionField, NumberField, PrimeField, Rationals, Table};
use crate::algebra::ring::Field;
use crate::algebra::tuned::{Task, on_demand};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::Answer;
use crate::lift::parametric::{self, Dependent};

/// [`parametric`] describes the methods.
pub(super) trait AtPoints<F: Field>: Send + Sync {
    fn interpolate(&self, plan: &Plan, reduces: bool, problem: &Problem<F>, control: &Control) -> Result<Answer<F>>;
    fn vote(&self, question: &Question, problem: &Problem<F>, control: &Control) -> Result<Answer<F>>;
    fn pivots(&self, plan: &Plan, problem: &Problem<F>, control: &Control) -> Result<Vec<F::Elem>>;
    fn adjoin(&self, problem: &Problem<F>, control: &Control) -> Result<Answer<F>>;
}

/// Those steps over the field that hides a `D`.
struct Steps<D>(PhantomData<D>);

impl<D: Dependent> AtPoints<AnyField> for Steps<D> {
    fn interpolate(
        &self,
        plan: &Plan,
        reduces: bool,
        problem: &Problem<AnyField>,
        control: &Control,
    ) -> Result<Answer<AnyField>> {
        parametric::interpolate::<D>(plan, reduces, problem.input(), control)
    }

    fn vote(&self, question: &Question, problem: &Problem<AnyField>, control: &Control) -> Result<Answer<AnyField>> {
        parametric::vote::<D>(question, problem.input(), control)
    }

    fn pivots(&self, plan: &Plan, problem: &Problem<AnyField>, control: &Control) -> Result<Vec<AnyElement>> {
        parametric::pivots::<D>(plan, problem.input(), control)
    }

    fn adjoin(&self, problem: &Problem<AnyField>, control: &Control) -> Result<Answer<AnyField>> {
        parametric::adjoin::<D, _>(Question::Basis, problem.input(), control)
    }
}

struct Routes(&'static dyn AtPoints<AnyField>);

/// The table to attach to a field, if it has these steps.
pub(super) struct Attachment;

fn table<D: Dependent>() -> Option<Table> {
    Some(&const { Routes(&Steps::<D>(PhantomData)) })
}

impl Task for Attachment {
    type Input<'a, F: Field> = ();
    type Output<'a, F: Field> = Option<Table>;

    fn any_field<'a, F: Field>((): Self::Input<'a, F>) -> Self::Output<'a, F> {
        None
    }

    on_demand! {
        fn numbers<'a>((): ()) -> Self::Output<'a, NumberField> {
            table::<NumberField>()
        }

        fn functions_over_rationals<'a>((): ()) -> Self::Output<'a, FractionField<Rationals>> {
            table::<FractionField<Rationals>>()
        }

        fn functions_over_prime<'a>((): ()) -> Self::Output<'a, FractionField<PrimeField>> {
            table::<FractionField<PrimeField>>()
        }
    }
}

/// For callers that know `field` to have these steps.
pub(super) fn at_points<F: Field>(field: &F) -> &'static dyn AtPoints<F> {
    Attached::over::<F>(field)
}

struct Attached;

impl Task for Attached {
    type Input<'a, F: Field> = &'a F;
    type Output<'a, F: Field> = &'static dyn AtPoints<F>;

    fn any_field<'a, F: Field>(_: Self::Input<'a, F>) -> Self::Output<'a, F> {
        unreachable!("these steps are taken only where coefficients depend on something")
    }

    fn erased<'a>(field: Self::Input<'a, AnyField>) -> Self::Output<'a, AnyField> {
        field.routes::<Routes>().0
    }
}
