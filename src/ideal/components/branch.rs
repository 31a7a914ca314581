//! One node of the tree: work on its basis until a choice is due, or until it is a component.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::rc::Rc;

use super::facts::{Choice, Facts};
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Field;
use crate::base::config::Engine;
use crate::base::error::Result;
use crate::engine::buchberger::{self, Watcher};
use crate::engine::{Check, footprint};
use crate::ideal::Ideal;

/// Unless Buchberger's engine is asked for, the faster one finishes a basis after about this many operations.
const ALLOWANCE: usize = 10_000_000;

pub(super) struct Branch<F: Field> {
    pub facts: Facts<F>,
    /// Polynomials that are still to be taken in.
    pub assumed: Vec<Polynomial<F>>,
    /// Members of the ideal from earlier work, which only save time.
    pub found: Vec<Polynomial<F>>,
    pub check: Check,
}

/// Where a branch has ended.
pub(crate) struct Leaf<F: Field> {
    /// The same ideal under grevlex and, if that is wanted, under the user's order.
    pub ideals: [Ideal<F>; 2],
    /// Where one of these vanishes, the solutions are unwanted or belong to another leaf.
    pub nonzero: Vec<Polynomial<F>>,
}

pub(super) enum Outcome<F: Field> {
    Children(Vec<Branch<F>>),
    Component(Box<Leaf<F>>),
}

/// How a run of Buchberger's algorithm ended.
#[derive(PartialEq)]
enum Ending {
    Basis,
    Interrupted,
}

/// Tests each intermediate polynomial, and defers branching (3.1): pairs that have nothing to do with an open choice are
/// worked off first, once for all of its branches.
struct Inspector<F: Field> {
    facts: Rc<RefCell<Facts<F>>>,
    undecided: Vec<bool>,
    allowance: usize,
}

impl<F: Field> Watcher<F> for Inspector<F> {
    fn inspect(&mut self, element: &Polynomial<F>) -> Result<Polynomial<F>> {
        let mut facts = self.facts.borrow_mut();
        let choices = facts.choices.len();
        let divisor = facts.inspect(element)?;
        if facts.choices.len() > choices {
            self.undecided = facts.undecided();
            // What a hook adds without a choice changes everything, so the run starts again.
            if facts.choices[choices..].iter().any(|choice| choice.len() == 1 && choice[0] != [divisor.clone()]) {
                self.allowance = 0;
            }
        }
        Ok(divisor)
    }

    fn puts_off(&self, lead: &[u32]) -> bool {
        lead.iter().zip(&self.undecided).any(|(&exponent, &undecided)| undecided && exponent > 0)
    }

    fn allowance(&self) -> usize {
        self.allowance
    }
}

fn is_among_variables<F: Field>(choice: &Choice<F>) -> bool {
    choice.iter().flatten().all(|f| f.len() == 1)
}

impl<F: Field> Branch<F> {
    pub fn bytes(&self) -> usize {
        let lists = [&self.facts.zeros, &self.facts.nonzero, &self.assumed, &self.found];
        let choices = self.facts.choices.iter().flatten();
        size_of::<Self>() + footprint::of_copies(lists.into_iter().chain(choices).flatten())
    }

    /// What becomes of this branch, and what stands behind that. `root` lends its options.
    pub fn explore(mut self, root: &Ideal<F>) -> Result<(Outcome<F>, Check)> {
        let outcome = self.outcome(root)?;
        Ok((outcome, self.check))
    }

    fn outcome(&mut self, root: &Ideal<F>) -> Result<Outcome<F>> {
        let setting = self.facts.setting.clone();
        loop {
            self.facts.assume(std::mem::take(&mut self.assumed))?;
            if self.facts.is_cancelled {
                return Ok(Outcome::Children(Vec::new()));
            }
            // Setting a variable to zero is so cheap, and simplifies so much, that no work is worth sharing first.
            if self.facts.choices.iter().any(is_among_variables) {
                return Ok(Outcome::Children(self.children()));
            }
            let news = self.facts.news;
            let was_open = !self.facts.choices.is_empty();
            let is_basis = self.work()? == Ending::Basis;
            self.facts.assume(Vec::new())?;
            if self.facts.is_cancelled || (is_basis && self.found.first().is_some_and(Polynomial::is_constant)) {
                return Ok(Outcome::Children(Vec::new()));
            } else if !self.facts.choices.is_empty() {
                return Ok(Outcome::Children(self.children()));
            } else if self.facts.news > news || was_open {
                continue;
            }
            let graded = match is_basis {
                true => root.of_basis(&setting.ring, self.found.clone(), self.check),
                false => root.sibling(&setting.ring, self.facts.zeros.clone(), self.check),
            };
            let basis = graded.whole_basis()?;
            self.found = basis.to_vec();
            self.check = graded.check_of(basis)?;
            let is_plain = basis.iter().chain(&self.facts.nonzero).all(|f| f.len() == 1 && f.degree() == Some(1));
            let is_ruled_out = match is_plain {
                true => self.facts.nonzero.iter().any(|f| basis.contains(f)),
                false => graded.is_unit()? || graded.normal_forms(&self.facts.nonzero)?.iter().any(Polynomial::is_zero),
            };
            if is_ruled_out {
                return Ok(Outcome::Children(Vec::new()));
            }
            if !is_plain && self.learns_from(basis, &graded)? {
                continue;
            }
            let target = if setting.converts { &setting.target } else { &setting.ring };
            let component = graded.to_ring(target)?;
            let last = component.whole_basis()?;
            self.check = self.check.and(component.check_of(last)?);
            if *target == setting.ring || !self.learns_from(last, &graded)? {
                let component = root.of_basis(target, last.to_vec(), self.check);
                return Ok(Outcome::Component(Box::new(Leaf {
                    ideals: [graded, component],
                    nonzero: std::mem::take(&mut self.facts.nonzero),
                })));
            }
        }
    }

    /// Tests the final polynomials. Tells whether any of them enlarges the ideal.
    fn learns_from(&mut self, basis: &[Polynomial<F>], ideal: &Ideal<F>) -> Result<bool> {
        let news = self.facts.news;
        let ring = ideal.ring();
        for f in basis {
            if self.facts.news == news {
                self.facts.inspect(&f.to_ring(ring)?.monic())?;
            }
        }
        // A short basis is better to go on from than a long way to it.
        if self.facts.news > news {
            self.facts
                .zeros
                .extend(ideal.generators().iter().filter(|f| f.degree() == Some(1) && f.len() > 1).cloned());
        }
        Ok(self.facts.news > news)
    }

    /// Runs Buchberger's algorithm under watch.
    fn work(&mut self) -> Result<Ending> {
        let setting = self.facts.setting.clone();
        let undecided = self.facts.undecided();
        // Variables that are zero occur nowhere else, so they take no part in the run.
        let (variables, zeros): (Vec<_>, Vec<_>) =
            self.facts.zeros.iter().cloned().partition(|f| f.len() == 1 && self.facts.substitute(f).is_zero());
        let known = self.found.iter().map(|f| self.facts.substitute(f)).filter(|f| !f.is_zero() && !zeros.contains(f));
        let generators: Vec<_> = zeros.iter().map(|f| self.facts.substitute(f)).chain(known).collect();
        let allowance = if setting.control.config.engine == Engine::Buchberger { usize::MAX } else { ALLOWANCE };
        let facts = Rc::new(RefCell::new(self.facts.clone()));
        let inspector = Box::new(Inspector { facts: facts.clone(), undecided, allowance });
        let output = buchberger::watched(&setting.ring, &generators, inspector, &setting.control)?;
        self.facts = facts.borrow().clone();
        self.found = output.polynomials;
        if !self.found.first().is_some_and(Polynomial::is_constant) {
            self.found.extend(variables);
            crate::algebra::poly::sort_by_lead(&mut self.found);
        }
        Ok(if output.truncated { Ending::Interrupted } else { Ending::Basis })
    }

    /// Makes the choice with the fewest and shortest lists. Each branch leaves the earlier lists' zeros to theirs.
    fn children(&mut self) -> Vec<Self> {
        let choices = &mut self.facts.choices;
        let mut votes = vec![0; self.facts.setting.ring.arity()];
        for f in choices.iter().flatten().flatten().filter(|f| f.len() == 1) {
            for (votes, &exponent) in votes.iter_mut().zip(f.monomial(0)) {
                *votes += usize::from(exponent > 0);
            }
        }
        // Among equals, the variables that settle the most other choices come first.
        let weight = |list: &Vec<Polynomial<F>>| {
            let variables = list.iter().filter(|f| f.len() == 1).flat_map(|f| votes.iter().zip(f.monomial(0)));
            (
                list.iter().map(Polynomial::len).sum::<usize>(),
                Reverse(variables.filter(|v| *v.1 > 0).map(|v| v.0).sum::<usize>()),
            )
        };
        let size = |index: &usize| {
            let choice = &choices[*index];
            (
                !is_among_variables(choice),
                choice.len(),
                choice.iter().map(|list| weight(list).0).sum::<usize>(),
                choice.iter().map(weight).min(),
            )
        };
        let mut choice = choices.swap_remove((0..choices.len()).min_by_key(size).unwrap_or(0));
        crate::base::sort::by(&mut choice, |a, b| weight(a).cmp(&weight(b)));
        let child = |assumed: Vec<Polynomial<F>>| {
            let facts = self.facts.clone();
            if let [only] = &assumed[..] {
                self.facts.nonzero.push(only.clone());
            }
            Branch { facts, assumed, found: self.found.clone(), check: self.check }
        };
        choice.into_iter().map(child).collect()
    }
}
