//! The steps that exist only over Q, as generic code sees them.

#[cfg(test)]
mod tests;

use super::queries::{Cofactors, Image};
use super::{Plan, Problem, Question, ask, execute, rules};
use crate::algebra::fields::Rationals;
use crate::algebra::monomial::Order;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::algebra::tuned::Task;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::{Answer, Check, Input};
use crate::lift::Solver;
use crate::lift::modular::certificate::{self, Effort, Witnesses};
use crate::lift::modular::{self, FreeOf, Taped};
use crate::solve::{Parametrization, Separation};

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
    RationalSteps::over::<F>(()).expect("these steps are taken only over Q")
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
        let Problem { ring, generators, eliminated, .. } = *problem;
        let lifted = modular::lift(ring, generators, &Taped::new(plan, &FreeOf(eliminated)), ring, control)?;
        Ok(Answer::new(ring, lifted.expect("only a parametrization can be a misfit for all primes")))
    }

    fn prove(
        &self,
        effort: Effort,
        plan: &Plan,
        problem: &Problem<Rationals>,
        control: &Control,
    ) -> Result<Answer<Rationals>> {
        // The certificate needs the whole basis.
        let problem = &Problem { eliminated: 0, ..*problem };
        let find = |control: &Control| execute::run(plan, problem, control);
        certificate::proved_basis(effort, problem.input(), &find, &RationalSteps, control)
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
            return certificate::is_the_basis(problem.input(), candidate, self, control);
        }
        let question = Question::Basis(problem.ring.order().clone());
        let basis_modulo =
            |(ring, generators): &Image, control: &Control| ask(&question, &Problem::new(ring, generators), control);
        modular::verify(problem.ring, problem.generators, &basis_modulo, candidate, control)
    }

    fn cofactors(&self, problem: &Problem<Rationals>, control: &Control) -> Result<Option<Cofactors<Rationals>>> {
        let are_members = || Ok(ask(&Question::Membership, problem, &control.unexplained())?.is_empty());
        modular::cofactors(problem.input(), &are_members, control)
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

impl Witnesses for RationalSteps {
    fn lifted_basis(&self, input: Input<Rationals>, control: &Control) -> Result<Answer<Rationals>> {
        rules::lifted_basis(input.ring.order(), &control.config).solve(input, control)
    }

    fn proved_grevlex_basis(&self, input: Input<Rationals>, control: &Control) -> Result<Answer<Rationals>> {
        rules::proved_grevlex_basis(&control.config).solve(input, &control.with(|config| config.certify = true))
    }
}

pub(super) fn parametrize(effort: Effort, problem: &Problem<Rationals>, control: &Control) -> Result<Parametrization> {
    let Problem { ring, generators, .. } = *problem;
    let leads = |generators: &[Poly], control: &Control| {
        let serves = |check| check == Check::Certified || !control.config.certify;
        let known: Vec<_> = problem.known.iter().filter(|known| serves(known.basis.check())).cloned().collect();
        ask(&Question::Leads, &Problem { known: &known, ..Problem::new(ring, generators) }, control)
    };
    let eliminant =
        |input: Input<Rationals>, control: &Control| Question::Eliminant(input.eliminated).solve(input, control);
    let route = &rules::modular_run(&Order::grevlex(), &control.config);
    Separation { ring, generators, effort, route, leads: &leads, eliminant: &eliminant }.parametrization(control)
}
