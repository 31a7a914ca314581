//! Interned lists of factors, a heap of them, and an index of leads. Nothing here touches a coefficient.

use std::cmp::Ordering;
use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::algebra::monomial::{Factor, FactorLists, Order};
use crate::base::control::allocated;
use crate::base::error::{Error, Limit, Result};

/// A monomial's place in [`Monomials`].
pub(super) type Id = u32;

/// What a monomial takes beside its factors: its end, and its slot in a hash table that is half full.
const BYTES_PER_MONOMIAL: usize = 24;

pub(super) fn degree(monomial: &[Factor]) -> u64 {
    monomial.iter().map(|&(_, exponent)| u64::from(exponent)).sum()
}

fn exponent_of(variable: u32, monomial: &[Factor]) -> u32 {
    monomial.binary_search_by_key(&variable, |factor| factor.0).map_or(0, |place| monomial[place].1)
}

pub(super) fn divides(a: &[Factor], b: &[Factor]) -> bool {
    a.len() <= b.len() && a.iter().all(|&(variable, exponent)| exponent <= exponent_of(variable, b))
}

/// The highest power of `a` that divides `b`, or 0 if `a` is 1.
pub(super) fn multiplicity(a: &[Factor], b: &[Factor]) -> u32 {
    a.iter().map(|&(variable, exponent)| exponent_of(variable, b) / exponent).min().unwrap_or(0)
}

/// Sets `quotient` to `a / gcd(a, b)`.
pub(super) fn divide(a: &[Factor], b: &[Factor], quotient: &mut Vec<Factor>) {
    quotient.clear();
    for &(variable, exponent) in a {
        let left = exponent.saturating_sub(exponent_of(variable, b));
        if left > 0 {
            quotient.push((variable, left));
        }
    }
}

/// Each monomial that has been met, once.
pub(super) struct Monomials {
    order: Order,
    lists: FactorLists,
    factor_count: usize,
    ids: HashTable<Id>,
    hasher: DefaultHashBuilder,
    scratch: Vec<Factor>,
    /// The variables for which `x^2 - x` is in the ideal. A [product](Self::product) has no higher power of one.
    pub is_idempotent: Vec<bool>,
}

impl Monomials {
    pub fn new(order: &Order, arity: usize) -> Self {
        Monomials {
            order: order.clone(),
            lists: FactorLists::default(),
            factor_count: 0,
            ids: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            scratch: Vec::new(),
            is_idempotent: vec![false; arity],
        }
    }

    pub fn len(&self) -> usize {
        self.lists.len()
    }

    /// The memory taken, if the lists have just doubled.
    pub fn bytes(&self) -> usize {
        2 * self.factor_count * size_of::<Factor>() + self.len() * BYTES_PER_MONOMIAL
    }

    pub fn get(&self, id: Id) -> &[Factor] {
        self.lists.get(id as usize)
    }

    pub fn compare(&self, a: Id, b: Id) -> Ordering {
        self.order.compare_factors(self.get(a), self.get(b), 0..self.is_idempotent.len())
    }

    pub fn intern(&mut self, monomial: &[Factor]) -> Result<Id> {
        let Monomials { lists, ids, hasher, .. } = self;
        let hash = hasher.hash_one(monomial);
        if let Some(&id) = ids.find(hash, |&id| lists.get(id as usize) == monomial) {
            return Ok(id);
        }
        let id = Id::try_from(lists.len()).map_err(|_| Error::reached(Limit::Size, "there are too many monomials"))?;
        lists.push(monomial.iter().copied());
        ids.insert_unique(hash, id, |&id| hasher.hash_one(lists.get(id as usize)));
        self.factor_count += monomial.len();
        Ok(id)
    }

    /// `a * b`, with the powers of idempotent variables lowered.
    pub fn product(&mut self, a: &[Factor], b: Id) -> Result<Id> {
        let mut product = std::mem::take(&mut self.scratch);
        product.clear();
        let mut rest = a;
        for &(variable, mut exponent) in self.get(b) {
            while let Some((&factor, later)) = rest.split_first()
                && factor.0 <= variable
            {
                if factor.0 < variable {
                    product.push(factor);
                } else {
                    exponent = exponent.checked_add(factor.1).ok_or_else(Error::overflow)?;
                }
                rest = later;
            }
            product.push((variable, exponent));
        }
        product.extend_from_slice(rest);
        for (variable, exponent) in &mut product {
            if *exponent > 1 && self.is_idempotent[*variable as usize] {
                *exponent = 1;
            }
        }
        let id = self.intern(&product);
        self.scratch = product;
        id
    }
}

/// Distinct monomials, the largest first. The standard heap cannot compare through a table.
#[derive(Default)]
pub(super) struct Heap {
    ids: Vec<Id>,
    is_queued: Vec<bool>,
}

impl Heap {
    pub fn bytes(&self) -> usize {
        allocated(&self.ids) + allocated(&self.is_queued)
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn depth(&self) -> usize {
        (self.ids.len() + 1).ilog2() as usize
    }

    /// Adds a monomial unless it is there.
    pub fn insert(&mut self, id: Id, monomials: &Monomials) {
        self.is_queued.resize(monomials.len(), false);
        if !std::mem::replace(&mut self.is_queued[id as usize], true) {
            self.ids.push(id);
            self.raise(self.ids.len() - 1, monomials);
        }
    }

    pub fn pop(&mut self, monomials: &Monomials) -> Option<Id> {
        if self.ids.is_empty() {
            return None;
        }
        let largest = self.ids.swap_remove(0);
        self.is_queued[largest as usize] = false;
        // The entry that took its place is likely to be small, so it sinks to the bottom before it is compared.
        let mut place = 0;
        while 2 * place + 1 < self.ids.len() {
            let mut child = 2 * place + 1;
            if child + 1 < self.ids.len() && monomials.compare(self.ids[child], self.ids[child + 1]).is_lt() {
                child += 1;
            }
            self.ids.swap(place, child);
            place = child;
        }
        self.raise(place, monomials);
        Some(largest)
    }

    fn raise(&mut self, mut place: usize, monomials: &Monomials) {
        while place > 0 && monomials.compare(self.ids[(place - 1) / 2], self.ids[place]).is_lt() {
            self.ids.swap(place, (place - 1) / 2);
            place = (place - 1) / 2;
        }
    }
}

/// The leads of the elements, none of them 1. Each is filed under one of its variables until it is retired.
pub(super) struct Leads {
    pub ids: Vec<Id>,
    by_variable: Vec<Vec<usize>>,
}

impl Leads {
    pub fn new(arity: usize) -> Self {
        Leads { ids: Vec::new(), by_variable: vec![Vec::new(); arity] }
    }

    pub fn push(&mut self, lead: Id, monomials: &Monomials) {
        let variables = monomials.get(lead).iter().map(|factor| factor.0 as usize);
        let rarest = variables.min_by_key(|&variable| self.by_variable[variable].len());
        self.by_variable[rarest.expect("the unit ideal is dealt with before")].push(self.ids.len());
        self.ids.push(lead);
    }

    pub fn retire(&mut self, element: usize, monomials: &Monomials) {
        for &(variable, _) in monomials.get(self.ids[element]) {
            self.by_variable[variable as usize].retain(|&other| other != element);
        }
    }

    /// The elements whose leads may divide `monomial`, those under its first variable first.
    pub fn candidates(&self, monomial: &[Factor]) -> impl Iterator<Item = usize> {
        monomial.iter().flat_map(|factor| &self.by_variable[factor.0 as usize]).copied()
    }

    /// An element whose lead divides `monomial`, and the number of leads that were tried.
    pub fn divisor(&self, monomial: &[Factor], monomials: &Monomials) -> (Option<usize>, usize) {
        let mut tried = 0;
        let found = self.candidates(monomial).find(|&element| {
            tried += 1;
            divides(monomials.get(self.ids[element]), monomial)
        });
        (found, tried)
    }
}
