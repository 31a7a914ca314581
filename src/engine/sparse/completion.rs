//! Buchberger's algorithm, with the sugar of Giovini et al. (1991), and the reduction of a basis.

use super::divider::{Divider, Terms};
use super::monomials::degree;
use super::numbers::Numbers;
use super::pairs::{Pair, Pairs, cofactor};
use crate::algebra::poly::Polynomial;
use crate::base::config::Progress;
use crate::base::error::Result;
use crate::base::sort;

impl<N: Numbers> Divider<'_, N> {
    /// The polynomials that are not zero, by increasing leads.
    fn import_sorted(&mut self, polynomials: &[Polynomial<N::Field>]) -> Result<Vec<Terms<N>>> {
        let nonzero = polynomials.iter().filter(|f| !f.is_zero());
        let mut sorted = nonzero.map(|f| self.import(f)).collect::<Result<Vec<_>>>()?;
        sort::by(&mut sorted, |f, g| self.monomials.compare(f[0].0, g[0].0));
        Ok(sorted)
    }

    fn degree(&self, terms: &Terms<N>) -> u64 {
        terms.iter().map(|term| degree(self.monomials.get(term.0))).max().unwrap_or(0)
    }

    /// Takes a Gröbner basis without constants as the rules.
    pub fn adopt(&mut self, basis: &[Polynomial<N::Field>]) -> Result<()> {
        for terms in self.import_sorted(basis)? {
            self.push_rule(terms, 0)?;
        }
        self.find_idempotents()
    }

    /// The reduced basis of the ideal of `generators`.
    pub fn complete(&mut self, generators: &[Polynomial<N::Field>]) -> Result<Vec<Polynomial<N::Field>>> {
        let _generators = self.control.hold(crate::engine::footprint::of(generators))?;
        let mut generators = self.import_sorted(generators)?.into_iter().peekable();
        let mut pairs = Pairs::new(self.ring.arity());
        let mut held = self.control.hold(0)?;
        let mut tally = Tally::default();
        loop {
            let least = pairs.least_sugar();
            let remainder = if let Some(f) = generators.next_if(|f| least.is_none_or(|least| self.degree(f) <= least)) {
                self.sugar = self.degree(&f);
                self.remainder(&f)?
            } else if let Some(sugar) = least {
                if sugar > tally.sugar {
                    self.report(std::mem::replace(&mut tally, Tally { sugar, ..Tally::default() }));
                }
                let Some(pair) = pairs.take(&self.leads, &self.monomials, &mut self.ticker)? else { continue };
                self.reduce_pair(pair)?
            } else {
                break;
            };
            tally.reductions += 1;
            let Some(&(lead, _)) = remainder.first() else { continue };
            if self.monomials.get(lead).is_empty() {
                return Ok(vec![self.ring.one()]);
            }
            tally.elements += 1;
            self.push_rule(remainder, self.sugar)?;
            pairs.update(&mut self.leads, &self.excesses, &self.monomials, &mut self.ticker)?;
            held.set(pairs.bytes())?;
        }
        self.report(tally);
        let mut minimal: Vec<usize> = (0..self.values.len()).filter(|&rule| pairs.is_minimal[rule]).collect();
        sort::by(&mut minimal, |&a, &b| self.monomials.compare(self.leads.ids[a], self.leads.ids[b]));
        self.reduced(&minimal)
    }

    fn report(&self, Tally { sugar, reductions, elements }: Tally) {
        if reductions > 0 {
            let zeros = reductions - elements;
            self.control.report(Progress::Step {
                degree: sugar,
                pairs: reductions,
                rows: 0,
                columns: 0,
                rank: elements,
                zeros,
            });
        }
    }

    fn reduce_pair(&mut self, Pair { sugar, older, newer, .. }: Pair) -> Result<Terms<N>> {
        let lead = |rule: usize| self.monomials.get(self.leads.ids[rule]);
        let of_older = cofactor(lead(older), lead(newer));
        let of_newer = cofactor(lead(newer), lead(older));
        self.sugar = sugar;
        self.add_value(&self.one.clone(), &of_older, older)?;
        self.add_value(&self.numbers.neg(&self.one), &of_newer, newer)?;
        self.reduce()
    }

    /// The reduced basis, given the rules of a minimal one by increasing leads.
    pub fn reduced(&mut self, rules: &[usize]) -> Result<Vec<Polynomial<N::Field>>> {
        let mut basis = Vec::with_capacity(rules.len());
        for &rule in rules {
            let value = self.values[rule].clone();
            let value = self.compose_on_cube(&value)?.unwrap_or(value);
            self.reduce_value(rule, &value)?;
            basis.push(self.export_rule(rule)?);
        }
        Ok(basis)
    }
}

/// What was done since the last report of progress.
#[derive(Default)]
struct Tally {
    sugar: u64,
    reductions: usize,
    elements: usize,
}
