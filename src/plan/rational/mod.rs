//! The steps that exist only over Q, as generic code sees them.

mod cofactors;
mod images;
mod parametrization;
mod proof;
#[cfg(test)]
mod tests;

use super::queries::{Cofactors, Image};
use super::{Answer, Effort, Plan, Problem, Question, ask, rules};
use crate::algebra::fields::Rationals;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::algebra::tuned::Task;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::Check;
use crate::lift::modular;
use images::ImagePlan;
pub(super) use images::supply;
pub(super) use parametrization::parametrize;

type Poly = Polynomial<Rationals>;

/// Implemented only where `F` is Q. `queries` describes the methods that are not steps of a plan.
pub(super) trait OverRationals<F: Field> {
    /// Runs `plan` modulo primes, and lifts its result.
    fn lift(&self, plan: &Plan, problem: &Problem<F>, control: &Control) -> Result<Answer<F>>;
    /// Runs `plan` until its basis is proved, or a proof would take more than `effort`.
    fn prove(&self, effort: Effort, plan: &Plan, problem: &Problem<F>, control: &Control) -> Result<Answer<F>>;
    /// Monomials that answer a question about the leads.
    fn vote(&self, question: &Question, problem: &Problem<F>, control: &Control) -> Result<Answer<F>>;
    fn verify(&self, problem: &Problem<F>, candidate: &[Polynomial<F>], control: &Control) -> Result<bool>;
    fn cofactors(&self, problem: &Problem<F>, control: &Control) -> Result<Option<Cofactors<F>>>;
    fn random_image(&self, ring: &PolyRing<F>, polynomials: &[Polynomial<F>], control: &Control) -> Result<Image>;

    fn remainders(
        &self,
        ring: &PolyRing<F>,
        basis: &[Polynomial<F>],
        targets: &[Polynomial<F>],
        control: &Control,
    ) -> Result<Vec<Polynomial<F>>>;

    /// With `pairs`, the S-polynomials of `basis` must reduce to zero too.
    fn reduce_to_zero(
        &self,
        ring: &PolyRing<F>,
        basis: &[Polynomial<F>],
        targets: &[Polynomial<F>],
        pairs: bool,
        control: &Control,
    ) -> Result<bool>;
}

/// For callers that know `F` to be Q.
pub(super) fn over_rationals<F: Field>() -> &'static dyn OverRationals<F> {
    F::specialize::<RationalSteps>(()).expect("these steps are taken only over Q")
}

struct RationalSteps;

impl Task for RationalSteps {
    type Input<'a, F: Field> = ();
    type Output<'a, F: Field> = Option<&'static dyn OverRationals<F>>;

    fn any_field<'a, F: Field>((): Self::Input<'a, F>) -> Self::Output<'a, F> {
        None
    }

    #[inline(never)]
    fn rationals<'a>((): Self::Input<'a, Rationals>) -> Self::Output<'a, Rationals> {
        Some(&RationalSteps)
    }
}

impl OverRationals<Rationals> for RationalSteps {
    fn lift(&self, plan: &Plan, problem: &Problem<Rationals>, control: &Control) -> Result<Answer<Rationals>> {
        let lifted = ImagePlan::of(plan, problem.eliminated).lift(problem, control)?;
        Ok(lifted.expect("only a parametrization can be a misfit for all primes"))
    }

    fn prove(
        &self,
        effort: Effort,
        plan: &Plan,
        problem: &Problem<Rationals>,
        control: &Control,
    ) -> Result<Answer<Rationals>> {
        // The certificate needs the whole basis.
        proof::proved_basis(effort, plan, &Problem { eliminated: 0, ..*problem }, control)
    }

    fn vote(&self, question: &Question, problem: &Problem<Rationals>, control: &Control) -> Result<Answer<Rationals>> {
        let leads_modulo = |(ring, generators): &Image, control: &Control| {
            let basis = ask(question, &Problem::new(ring, generators), control)?;
            let ring = basis.ring.with_base(Rationals);
            let leads = basis.iter().map(|f| ring.monomial_of(f.factors(0))).collect();
            Ok(Answer::whole(&ring, leads, Check::Probabilistic))
        };
        modular::vote(problem.ring, problem.generators, &leads_modulo, &|a, b| **a == **b, control)
    }

    fn verify(&self, problem: &Problem<Rationals>, candidate: &[Poly], control: &Control) -> Result<bool> {
        if control.config.certify {
            return proof::is_the_basis(problem, candidate, control);
        }
        let plan = rules::modular_run(problem.ring.order(), &control.config);
        modular::verify(problem.ring, problem.generators, &ImagePlan::of(&plan, 0), candidate, control)
    }

    fn cofactors(&self, problem: &Problem<Rationals>, control: &Control) -> Result<Option<Cofactors<Rationals>>> {
        cofactors::cofactors(problem, control)
    }

    fn random_image(&self, ring: &PolyRing<Rationals>, polynomials: &[Poly], control: &Control) -> Result<Image> {
        modular::random_image(ring, polynomials, control)
    }

    fn remainders(
        &self,
        ring: &PolyRing<Rationals>,
        basis: &[Poly],
        targets: &[Poly],
        control: &Control,
    ) -> Result<Vec<Poly>> {
        modular::normal_forms(ring, basis, targets, control)
    }

    fn reduce_to_zero(
        &self,
        ring: &PolyRing<Rationals>,
        basis: &[Poly],
        targets: &[Poly],
        pairs: bool,
        control: &Control,
    ) -> Result<bool> {
        modular::reduce_to_zero(ring, basis, targets, pairs, control)
    }
}
