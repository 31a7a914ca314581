//! Binomials as rules that rewrite one monomial to another, or to zero.

use super::coefficients::{Coefficient, Product};
use super::leads::Leads;
use super::{Binomial, are_coprime};
use crate::base::control::Ticker;
use crate::base::error::{Error, Result};

/// One side of the equation `left = product * right`.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Left = -1,
    Right = 1,
}

/// How the rewriting of a monomial ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Normal,
    Zero,
    /// It came to share a variable with the monomial that it was to avoid.
    Shared,
}

pub(super) struct Rules {
    pub leads: Leads,
    /// The tails end to end, with zeros for a rule that has none.
    tails: Vec<u32>,
    /// `None` for a rule without a tail.
    coefficients: Vec<Option<Coefficient>>,
    arity: usize,
}

impl Rules {
    pub fn new(arity: usize) -> Self {
        Rules { leads: Leads::new(arity), tails: Vec::new(), coefficients: Vec::new(), arity }
    }

    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    pub fn bytes(&self) -> usize {
        let coefficients = self.coefficients.capacity() * size_of::<Option<Coefficient>>();
        self.leads.bytes() + self.tails.capacity() * size_of::<u32>() + coefficients
    }

    pub fn push(&mut self, binomial: &Binomial) {
        self.leads.push(&binomial.lead);
        self.tails.extend(binomial.tail.iter().flatten());
        self.coefficients.push(binomial.tail.is_some().then_some(binomial.coefficient));
        self.tails.resize(self.len() * self.arity, 0);
    }

    pub fn has_tail(&self, rule: usize) -> bool {
        self.coefficients[rule].is_some()
    }

    fn tail(&self, rule: usize) -> &[u32] {
        &self.tails[rule * self.arity..][..self.arity]
    }

    /// Applies a rule `times` in a row, which must be possible. Returns whether a monomial is left.
    pub fn apply(
        &self,
        rule: usize,
        times: u32,
        monomial: &mut [u32],
        side: Side,
        product: &mut Product,
    ) -> Result<bool> {
        let Some(coefficient) = self.coefficients[rule] else { return Ok(false) };
        product.multiply(coefficient, side as i64 * i64::from(times));
        let times = u64::from(times);
        let mut all_bits = 0;
        for ((exponent, &lead), &tail) in monomial.iter_mut().zip(self.leads.get(rule)).zip(self.tail(rule)) {
            let result = u64::from(*exponent) + times * u64::from(tail) - times * u64::from(lead);
            all_bits |= result;
            *exponent = result as u32;
        }
        if all_bits > u64::from(u32::MAX) { Err(Error::overflow()) } else { Ok(true) }
    }

    /// How many times in a row a rule applies to a multiple of its lead.
    fn repeats(&self, rule: usize, monomial: &[u32]) -> u32 {
        let exponents = monomial.iter().zip(self.leads.get(rule)).zip(self.tail(rule));
        let mut fewest = u32::MAX - 1;
        // Most rules apply just once, which shows without a division.
        let stops = |((&exponent, &lead), &tail): ((&u32, &u32), &u32)| exponent - lead < lead.saturating_sub(tail);
        if exponents.clone().fold(false, |any, each| any | stops(each)) {
            return 1;
        }
        for ((&exponent, &lead), &tail) in exponents {
            if lead > tail {
                fewest = fewest.min((exponent - lead) / (lead - tail));
            }
        }
        fewest + 1
    }

    /// Rewrites until no rule applies, or until the monomial shares a variable with `avoided`.
    pub fn rewrite(
        &mut self,
        monomial: &mut [u32],
        avoided: Option<&[u32]>,
        side: Side,
        product: &mut Product,
        ticker: &mut Ticker,
    ) -> Result<Outcome> {
        loop {
            ticker.tick(std::mem::take(&mut self.leads.work) + 2 * self.arity)?;
            if avoided.is_some_and(|avoided| !are_coprime(monomial, avoided)) {
                return Ok(Outcome::Shared);
            }
            let Some(rule) = self.leads.divisor(monomial, |_, _| true) else { return Ok(Outcome::Normal) };
            if !self.apply(rule, self.repeats(rule, monomial), monomial, side, product)? {
                return Ok(Outcome::Zero);
            }
        }
    }
}
