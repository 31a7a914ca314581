//! Critical pairs under the criteria of Gebauer and Möller (1988), formed only among leads that share a variable.
//!
//! The chain criterion is applied when a pair is taken, so that a new element never scans the waiting pairs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::monomials::{Leads, Monomials, degree, divide, divides};
use crate::algebra::monomial::Factor;
use crate::base::control::Ticker;
use crate::base::error::Result;
use crate::base::sort;

const WORK_PER_PAIR: usize = 100;
const WORK_PER_DIVISIBILITY: usize = 8;

/// Pairs are taken by sugar, then by the degree of their least common multiple, then by age.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pair {
    pub sugar: u64,
    degree: u64,
    pub newer: usize,
    pub older: usize,
}

/// `lcm(a, b) / a`.
pub(super) fn cofactor(a: &[Factor], b: &[Factor]) -> Vec<Factor> {
    let mut cofactor = Vec::new();
    divide(b, a, &mut cofactor);
    cofactor
}

pub(super) struct Pairs {
    waiting: BinaryHeap<Reverse<Pair>>,
    /// For each variable, the elements that have it in their leads.
    occurrences: Vec<Vec<usize>>,
    /// Whether no later lead divides an element's lead.
    pub is_minimal: Vec<bool>,
}

impl Pairs {
    pub fn new(arity: usize) -> Self {
        Pairs { waiting: BinaryHeap::new(), occurrences: vec![Vec::new(); arity], is_minimal: Vec::new() }
    }

    pub fn bytes(&self) -> usize {
        self.waiting.capacity() * size_of::<Pair>() + self.occurrences.len() * size_of::<Vec<usize>>()
    }

    pub fn least_sugar(&self) -> Option<u64> {
        self.waiting.peek().map(|pair| pair.0.sugar)
    }

    /// Forms the pairs of the last lead, which no other divides, and retires its multiples.
    pub fn update(
        &mut self,
        leads: &mut Leads,
        excesses: &[u64],
        monomials: &Monomials,
        ticker: &mut Ticker,
    ) -> Result<()> {
        let newer = self.is_minimal.len();
        let lead = monomials.get(leads.ids[newer]);
        let mut neighbours = Vec::new();
        for &(variable, _) in lead {
            let elements = &mut self.occurrences[variable as usize];
            elements.retain(|&element| self.is_minimal[element]);
            neighbours.extend_from_slice(elements);
            elements.push(newer);
        }
        self.is_minimal.push(true);
        neighbours.sort_unstable();
        neighbours.dedup();

        let candidate = |&older: &usize| (older, cofactor(lead, monomials.get(leads.ids[older])));
        let mut candidates: Vec<_> = neighbours.iter().map(candidate).collect();
        sort::by_key(&mut candidates, |candidate| degree(&candidate.1));
        let mut kept: Vec<Vec<Factor>> = Vec::new();
        for (older, cofactor) in candidates {
            ticker.tick(WORK_PER_PAIR + WORK_PER_DIVISIBILITY * kept.len())?;
            if !kept.iter().any(|other| divides(other, &cofactor)) {
                let degree = degree(lead) + degree(&cofactor);
                let sugar = degree.saturating_add(excesses[older].max(excesses[newer]));
                self.waiting.push(Reverse(Pair { sugar, degree, newer, older }));
                kept.push(cofactor);
            }
            if divides(lead, monomials.get(leads.ids[older])) {
                self.is_minimal[older] = false;
                leads.retire(older, monomials);
            }
        }
        Ok(())
    }

    /// Takes the next pair, and returns it unless a later element makes it needless.
    pub fn take(&mut self, leads: &Leads, monomials: &Monomials, ticker: &mut Ticker) -> Result<Option<Pair>> {
        let Some(Reverse(pair)) = self.waiting.pop() else { return Ok(None) };
        let lead = |element: usize| monomials.get(leads.ids[element]);
        let mut multiple = [lead(pair.older), lead(pair.newer)].concat();
        sort::by_key(&mut multiple, |&(variable, exponent)| u64::from(variable) << 32 | u64::from(!exponent));
        multiple.dedup_by_key(|factor| factor.0);
        ticker.tick(WORK_PER_PAIR)?;
        for later in leads.candidates(&multiple).filter(|&element| element > pair.newer) {
            ticker.tick(WORK_PER_DIVISIBILITY)?;
            let is_lower = |end| degree(lead(end)) + degree(&cofactor(lead(end), lead(later))) < pair.degree;
            if divides(lead(later), &multiple) && is_lower(pair.older) && is_lower(pair.newer) {
                return Ok(None);
            }
        }
        Ok(Some(pair))
    }
}
