//! How an ideal puts a question to the planner, and which answers it keeps.

use std::sync::Mutex;

use super::{Basis, Ideal};
use crate::algebra::monomial::Order;
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Field;
use crate::base::control::{Control, Once, unpoisoned};
use crate::base::error::Result;
use crate::engine::Answer;
use crate::plan::{Known, Plan, Problem, Question};

impl<F: Field> Ideal<F> {
    pub(super) fn problem<'a>(&'a self, known: &'a [Known<F>], targets: &'a [Polynomial<F>]) -> Problem<'a, F> {
        Problem { known, targets, premise: self.premise(), ..Problem::new(&self.ring, self.generators()) }
    }

    /// The plan for `question`. If that starts from a basis worth keeping, the basis is at hand afterwards.
    pub(super) fn prepare(&self, question: &Question, targets: &[Polynomial<F>]) -> Result<Plan> {
        let plan = Plan::new(question, &self.problem(&self.known(), targets), &self.config);
        match plan.kept_basis() {
            Some(order) if order == self.ring.order() => self.basis()?.0.require_whole()?,
            Some(order) if *order == Order::grevlex() => self.cached(&self.cache.graded, order)?.0.require_whole()?,
            _ => {}
        }
        Ok(plan)
    }

    /// The answer to a question about the ideal and, for some questions, the nonzero `targets`.
    pub(super) fn ask(&self, question: &Question, targets: &[Polynomial<F>]) -> Result<Answer<F>> {
        let plan = self.prepare(question, targets)?;
        let known = self.known();
        let found = Mutex::new(Vec::new());
        let problem = Problem { found: Some(&found), ..self.problem(&known, targets) };
        let answer = plan.answer(question, &problem, &self.control()?)?;
        // Later questions of this kind can start from a basis that won a race.
        let is_kept = matches!(question, Question::Membership | Question::Leads | Question::NormalForms);
        for basis in if is_kept { unpoisoned(found.into_inner()) } else { Vec::new() } {
            if basis.ring == self.ring {
                self.cache.basis.offer(self.adopt(basis)?);
            } else if *basis.ring.order() == Order::grevlex() {
                self.cache.graded.offer(self.adopt(basis)?);
            }
        }
        answer.require_whole()?;
        Ok(answer.resting_on(self.premise()))
    }

    /// Polynomials with the leads of a basis, under any order.
    pub(crate) fn leads(&self) -> Result<Answer<F>> {
        match self.cache.graded_leads.get() {
            Some(leads) => Ok(leads.0.clone()),
            None => self.cached_leads(&self.cache.leads, &Question::Leads),
        }
    }

    /// The same, under an order that compares total degrees first.
    pub(super) fn graded_leads(&self) -> Result<Answer<F>> {
        match self.cache.leads.get().filter(|leads| leads.ring().order().compares_total_degree()) {
            Some(leads) => Ok(leads.0.clone()),
            None => self.cached_leads(&self.cache.graded_leads, &Question::GradedLeads),
        }
    }

    fn cached_leads(&self, cache: &Once<Basis<F>>, question: &Question) -> Result<Answer<F>> {
        let compute = || Ok(Basis(self.ask(question, &[])?));
        Ok(cache.get_or_compute(&self.control()?, compute)?.0.clone())
    }

    /// The basis under `order`, which `cache` keeps.
    pub(super) fn cached<'a>(&self, cache: &'a Once<Basis<F>>, order: &Order) -> Result<&'a Basis<F>> {
        if let Some(basis) = cache.get() {
            return Ok(basis);
        }
        let control = self.control()?;
        cache.get_or_compute(&control, || self.compute_basis(order, &control))
    }

    pub(super) fn compute_basis(&self, order: &Order, control: &Control) -> Result<Basis<F>> {
        let question = Question::Basis(order.clone());
        let known = self.known();
        let problem = self.problem(&known, &[]);
        self.adopt(Plan::new(&question, &problem, &control.config).answer(&question, &problem, control)?)
    }

    /// A basis is no more certain than the generators and the field. Fails if a coefficient in it is spoilt.
    pub(super) fn adopt(&self, basis: Answer<F>) -> Result<Basis<F>> {
        basis.iter().try_for_each(Polynomial::require_sound)?;
        Ok(Basis(basis.resting_on(self.premise())))
    }

    /// The basis, unless a degree limit cut it short.
    pub(crate) fn whole_basis(&self) -> Result<&Basis<F>> {
        let basis = self.basis()?;
        basis.0.require_whole().map(|()| basis)
    }

    /// A whole basis under an order that compares total degrees first.
    pub(crate) fn graded_basis(&self) -> Result<&Basis<F>> {
        if self.ring.order().compares_total_degree() {
            return self.whole_basis();
        }
        let basis = self.cached(&self.cache.graded, &Order::grevlex())?;
        basis.0.require_whole().map(|()| basis)
    }
}
