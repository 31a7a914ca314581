//! Division, largest term first, with one running sum for each monomial.

use super::monomials::{Heap, Id, Leads, Monomials, degree, divide, multiplicity};
use super::numbers::Numbers;
use crate::algebra::monomial::{Factor, FactorLists};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Ring, inverse};
use crate::base::control::{Control, Held, Ticker, allocated};
use crate::base::error::{Error, Limit, Result};
use crate::engine::footprint;

/// A monomial that this power of a lead divides is reduced by repeated squaring. The power must be higher
/// in proportion to the terms that wait, since those share the steps of plain division.
const HIGH_POWER: usize = 1024;
/// Squaring can meet high powers of other variables, and follows them this deep.
const NESTED_POWERS: usize = 4;
/// No coefficient longer than this is squared, since one product cannot be interrupted.
const MOST_BYTES_TO_SQUARE: usize = 1 << 22;
/// The estimated work of finding a monomial in the table, of one of its factors, and of a comparison.
const WORK_PER_TERM: usize = 40;
const WORK_PER_FACTOR: usize = 4;
const WORK_PER_COMPARISON: usize = 10;
/// What an element takes in lists and indices, beside its terms.
const BYTES_PER_ELEMENT: usize = 128;

pub(super) type Terms<N> = Vec<(Id, <N as Numbers>::Number)>;

/// Rules `lead -> value`, and a sum of terms to apply them to. After an error it is of no further use.
pub(super) struct Divider<'a, N: Numbers> {
    pub ring: &'a PolyRing<N::Field>,
    pub numbers: N,
    pub zero: N::Number,
    pub one: N::Number,
    pub monomials: Monomials,
    pub leads: Leads,
    /// What each lead is equal to, by decreasing monomials.
    pub values: Vec<Terms<N>>,
    /// By how much the sugar of each rule exceeds the degree of its lead.
    pub excesses: Vec<u64>,
    /// The sugar of the sum, which each reduction may raise.
    pub sugar: u64,
    pub control: &'a Control,
    pub ticker: Ticker<'a>,
    sums: Vec<N::Number>,
    heap: Heap,
    /// The memory of the rules, of the coefficients of the sum, and of what was exported.
    owned: usize,
    held: Held,
}

impl<'a, N: Numbers> Divider<'a, N> {
    pub fn new(numbers: N, ring: &'a PolyRing<N::Field>, control: &'a Control) -> Result<Self> {
        control.check()?;
        Ok(Divider {
            ring,
            zero: numbers.import(&ring.base().zero()),
            one: numbers.import(&ring.base().one()),
            numbers,
            monomials: Monomials::new(ring.order(), ring.arity()),
            leads: Leads::new(ring.arity()),
            values: Vec::new(),
            excesses: Vec::new(),
            sugar: 0,
            control,
            ticker: control.ticker(),
            sums: Vec::new(),
            heap: Heap::default(),
            owned: ring.arity() * size_of::<Vec<usize>>(),
            held: control.hold(0)?,
        })
    }

    /// Counts `work`, and brings the ledger up to date.
    fn account(&mut self, work: usize) -> Result<()> {
        self.held.set(self.owned + self.monomials.bytes() + self.heap.bytes() + allocated(&self.sums))?;
        self.ticker.tick(work)
    }

    fn bytes(&self, terms: &Terms<N>) -> usize {
        allocated(terms) + terms.iter().map(|term| self.numbers.bytes(&term.1)).sum::<usize>()
    }

    pub fn import(&mut self, f: &Polynomial<N::Field>) -> Result<Terms<N>> {
        f.require_sound()?;
        let mut terms = Vec::with_capacity(f.len());
        let mut monomial = Vec::new();
        for (term, coefficient) in f.coefficients().iter().enumerate() {
            monomial.clear();
            monomial.extend(f.factors(term));
            terms.push((self.monomials.intern(&monomial)?, self.numbers.import(coefficient)));
            self.account(WORK_PER_TERM + WORK_PER_FACTOR * monomial.len())?;
        }
        Ok(terms)
    }

    pub fn export(&mut self, terms: &Terms<N>) -> Result<Polynomial<N::Field>> {
        let mut monomials = FactorLists::default();
        let mut coefficients = Vec::with_capacity(terms.len());
        for (id, coefficient) in terms {
            monomials.push(self.monomials.get(*id).iter().copied());
            coefficients.push(self.numbers.export(coefficient));
        }
        let f = self.ring.collect_factors(coefficients, monomials);
        self.owned += footprint::of(std::slice::from_ref(&f));
        self.account(WORK_PER_TERM * terms.len())?;
        Ok(f)
    }

    /// The monic polynomial of a rule.
    pub fn export_rule(&mut self, rule: usize) -> Result<Polynomial<N::Field>> {
        let mut terms = vec![(self.leads.ids[rule], self.one.clone())];
        terms.extend(self.values[rule].iter().map(|(id, coefficient)| (*id, self.numbers.neg(coefficient))));
        self.export(&terms)
    }

    /// Adds the rule of a polynomial that is not constant.
    pub fn push_rule(&mut self, mut terms: Terms<N>, sugar: u64) -> Result<()> {
        let (lead, coefficient) = terms.remove(0);
        let mut scale = self.numbers.neg(&self.one);
        if coefficient != self.one {
            let inverse = inverse(self.ring.base(), &self.numbers.export(&coefficient))?;
            scale = self.numbers.neg(&self.numbers.import(&inverse));
        }
        for (_, coefficient) in &mut terms {
            self.ticker.tick(N::work(self.numbers.bytes(&scale), self.numbers.bytes(coefficient)))?;
            *coefficient = self.numbers.mul(coefficient, &scale);
        }
        self.leads.push(lead, &self.monomials);
        self.excesses.push(sugar.saturating_sub(degree(self.monomials.get(lead))));
        self.owned += BYTES_PER_ELEMENT + self.bytes(&terms);
        self.values.push(terms);
        self.account(WORK_PER_TERM)
    }

    /// Makes the remainder of `value` the value of a rule.
    pub fn reduce_value(&mut self, rule: usize, value: &Terms<N>) -> Result<()> {
        let reduced = self.remainder(value)?;
        self.owned += self.bytes(&reduced);
        self.owned -= self.bytes(&self.values[rule]);
        self.values[rule] = reduced;
        self.account(WORK_PER_TERM)
    }

    /// Adds `scale * multiplier * terms` to the sum.
    fn add(&mut self, scale: &N::Number, multiplier: &[Factor], terms: &[(Id, N::Number)]) -> Result<()> {
        for (id, coefficient) in terms {
            let id = self.monomials.product(multiplier, *id)?;
            self.heap.insert(id, &self.monomials);
            if self.sums.len() <= id as usize {
                self.sums.resize(self.monomials.len(), self.zero.clone());
            }
            let sum = &mut self.sums[id as usize];
            let before = self.numbers.bytes(sum);
            *sum = self.numbers.add(sum, &self.numbers.mul(scale, coefficient));
            self.owned = self.owned + self.numbers.bytes(sum) - before;
            let arithmetic = N::work(self.numbers.bytes(scale), self.numbers.bytes(coefficient)) + before;
            self.account(WORK_PER_TERM + WORK_PER_FACTOR * multiplier.len() + arithmetic)?;
        }
        Ok(())
    }

    /// Adds `scale * multiplier` times the value of a rule to the sum.
    pub fn add_value(&mut self, scale: &N::Number, multiplier: &[Factor], rule: usize) -> Result<()> {
        let value = std::mem::take(&mut self.values[rule]);
        self.add(scale, multiplier, &value)?;
        self.values[rule] = value;
        Ok(())
    }

    pub fn remainder(&mut self, terms: &Terms<N>) -> Result<Terms<N>> {
        self.add(&self.one.clone(), &[], terms)?;
        self.reduce()
    }

    /// Empties the sum, and returns its remainder by decreasing monomials.
    pub fn reduce(&mut self) -> Result<Terms<N>> {
        self.reduce_nested(0)
    }

    fn reduce_nested(&mut self, depth: usize) -> Result<Terms<N>> {
        let mut remainder = Vec::new();
        let mut high_powers = Vec::new();
        let mut multiplier = Vec::new();
        let mut held = self.control.hold(0)?;
        while let Some(id) = self.heap.pop(&self.monomials) {
            let coefficient = std::mem::replace(&mut self.sums[id as usize], self.zero.clone());
            self.owned = self.owned + self.numbers.bytes(&self.zero) - self.numbers.bytes(&coefficient);
            self.ticker.tick(WORK_PER_COMPARISON * (1 + self.heap.depth()))?;
            if coefficient == self.zero {
                continue;
            }
            let monomial = self.monomials.get(id);
            let (rule, tried) = self.leads.divisor(monomial, &self.monomials);
            self.ticker.tick(WORK_PER_COMPARISON * tried)?;
            let Some(rule) = rule else {
                held.add(2 * size_of::<(Id, N::Number)>() + self.numbers.bytes(&coefficient))?;
                remainder.push((id, coefficient));
                continue;
            };
            let lead = self.monomials.get(self.leads.ids[rule]);
            self.sugar = self.sugar.max(degree(monomial).saturating_add(self.excesses[rule]));
            if depth < NESTED_POWERS && multiplicity(lead, monomial) as usize / HIGH_POWER > self.heap.len() {
                high_powers.push((id, coefficient));
                continue;
            }
            divide(monomial, lead, &mut multiplier);
            self.add_value(&coefficient, &multiplier, rule)?;
        }
        if high_powers.is_empty() {
            return Ok(remainder);
        }
        for (id, coefficient) in high_powers {
            let power = self.by_squaring(id, depth + 1)?;
            self.add(&coefficient, &[], &power)?;
            self.add(&self.one.clone(), &[], &remainder)?;
            remainder = self.reduce_nested(NESTED_POWERS)?;
        }
        Ok(remainder)
    }

    /// The remainder of a monomial, from the highest bit of its exponents down.
    fn by_squaring(&mut self, id: Id, depth: usize) -> Result<Terms<N>> {
        let monomial = self.monomials.get(id).to_vec();
        let mut power = vec![(self.monomials.intern(&[])?, self.one.clone())];
        for bit in (0..u32::BITS).rev() {
            let _held = self.control.hold(self.bytes(&power))?;
            let odd: Vec<Factor> = monomial.iter().filter(|f| f.1 >> bit & 1 == 1).map(|f| (f.0, 1)).collect();
            for (id, coefficient) in &power {
                if self.numbers.bytes(coefficient) > MOST_BYTES_TO_SQUARE {
                    return Err(Error::reached(Limit::Size, "a power has a coefficient of too many digits"));
                }
                let multiplier = self.monomials.product(&odd, *id)?;
                let multiplier = self.monomials.get(multiplier).to_vec();
                self.add(coefficient, &multiplier, &power)?;
            }
            power = self.reduce_nested(depth)?;
        }
        Ok(power)
    }
}
