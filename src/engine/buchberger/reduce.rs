//! Full reduction of one polynomial, in a hash accumulator with a heap of its distinct monomials.
//!
//! Every monomial met gets a number and a running sum. Only a monomial's first term enters the heap, so a step costs
//! the length of its reducer, however long the polynomial has grown. The numbers outlive the reduction, and with them
//! each monomial's reducer and *row*: the numbers of the monomials in the multiple of the reducer that cancels it.
//! A step that has been taken before thus needs no search, no product of monomials and no hashing.

use super::arithmetic::Arithmetic;
use super::element::{Element, Reducers};
use super::heap::Heap;
use crate::algebra::monomial::{MonomialTable, Packed, Packing, by_length};
use crate::base::control::{Control, Held, Ticker, owned};
use crate::base::error::Result;
use crate::engine::pairs::Pair;

/// What is remembered starts out within the processor's cache, and may grow while it is being reused.
const LEAST_MEMORY: usize = 1 << 20;
const MOST_MEMORY: usize = 1 << 27;
/// How many times the average row must be reused to outweigh the cache misses of a larger table.
const LEAST_REUSE: usize = 4;

/// What is known of one monomial.
#[derive(Clone, Copy)]
enum Fate {
    /// None of the first so many leads divides it.
    Irreducible(u32),
    /// Its reducer, and where its row starts.
    Reducible { reducer: u32, row: u32 },
}

/// A monomial whose sum is not empty.
#[derive(Clone, Copy)]
struct Pending {
    key: [u64; 2],
    id: u32,
}

#[inline(always)]
fn is_larger<'t>(packing: &'t Packing, table: &'t MonomialTable) -> impl Fn(&Pending, &Pending) -> bool + 't {
    move |a, b| {
        let [left, right] = [a, b].map(|term| u128::from(term.key[0]) << 64 | u128::from(term.key[1]));
        if left != right { left > right } else { breaks_tie(packing, table, a.id, b.id) }
    }
}

#[inline(never)]
fn breaks_tie(packing: &Packing, table: &MonomialTable, a: u32, b: u32) -> bool {
    packing.compare(table.get(a), table.get(b)).is_gt()
}

/// The polynomial being reduced, and what earlier reductions have found out about one growing list of reducers.
pub(super) struct Accumulator<'a, A: Arithmetic> {
    arithmetic: A,
    packing: &'a Packing,
    control: &'a Control,
    ticker: Ticker<'a>,
    table: MonomialTable,
    sums: Vec<A::Sum>,
    fates: Vec<Fate>,
    rows: Vec<u32>,
    pending: Heap<Pending>,
    /// How many terms came from remembered rows since the last [`forget`](Self::forget).
    reused: usize,
    /// The size in bytes at which to consider forgetting.
    limit: usize,
    /// Whether a reduction ends at the first irreducible term.
    pub leads_only: bool,
    /// The reducer of each step, if the steps are to be repeated over the integers.
    pub used: Option<Vec<usize>>,
}

impl<'a, A: Arithmetic> Accumulator<'a, A> {
    pub fn new(arithmetic: A, packing: &'a Packing, control: &'a Control) -> Self {
        Accumulator {
            arithmetic,
            packing,
            control,
            ticker: control.ticker(),
            table: MonomialTable::new(packing.words()),
            sums: Vec::new(),
            fates: Vec::new(),
            rows: Vec::new(),
            pending: Heap::new(),
            reused: 0,
            limit: LEAST_MEMORY.min(Self::allowance(control)),
            leads_only: control.config.leads_only,
            used: None,
        }
    }

    /// The most bytes to spend on remembering.
    fn allowance(control: &Control) -> usize {
        control.config.memory_budget.map_or(MOST_MEMORY, |budget| MOST_MEMORY.min(budget / 8))
    }

    /// The simple operations so far.
    pub fn work(&self) -> usize {
        self.ticker.total()
    }

    pub fn bytes(&self) -> usize {
        let lists = size_of_val(&self.sums[..]) + size_of_val(&self.fates[..]) + size_of_val(&self.rows[..]);
        self.table.bytes() + lists + size_of_val(self.pending.items())
    }

    /// Starts a reduction of `element`.
    pub fn load(&mut self, element: &Element<A>) -> Result<()> {
        self.add_multiple(&self.arithmetic.one(), &self.packing.one(), &element.coefficients, &element.monomials)
    }

    /// Starts a reduction of the S-polynomial of `pair`, whose leads have the least common multiple `lcm`.
    pub fn load_pair(&mut self, reducers: &Reducers<A>, pair: Pair, lcm: &[u64]) -> Result<()> {
        let [older, newer] = [pair.older, pair.newer].map(|end| &*reducers.elements[end as usize]);
        let (scale, factor) = self.arithmetic.cancel(&older.coefficients[0], &newer.coefficients[0]);
        for (element, factor) in [(older, scale.unwrap_or_else(|| self.arithmetic.one())), (newer, factor)] {
            let mut multiplier = self.packing.one();
            self.packing.divide(lcm, element.lead(self.packing), &mut multiplier);
            self.add_multiple(&factor, &multiplier, &element.coefficients[1..], &element.monomials[lcm.len()..])?;
        }
        Ok(())
    }

    /// Adds a multiple of some terms without remembering its row.
    fn add_multiple(
        &mut self,
        factor: &A::Coefficient,
        multiplier: &[u64],
        coefficients: &[A::Coefficient],
        monomials: &[u64],
    ) -> Result<()> {
        let row = self.new_row(multiplier, monomials)?;
        self.add_row(row, factor, coefficients)?;
        self.rows.truncate(row);
        Ok(())
    }

    /// The normalized remainder of what was loaded with this `sugar`, unless it is zero.
    pub fn reduce(&mut self, reducers: &Reducers<A>, sugar: u64) -> Result<Option<Element<A>>> {
        self.reduce_after(Element { coefficients: Vec::new(), monomials: Vec::new(), sugar }, reducers)
    }

    /// `element` with its tail reduced.
    pub fn reduce_tail(&mut self, element: &Element<A>, reducers: &Reducers<A>) -> Result<Option<Element<A>>> {
        let (lead, tail) = element.monomials.split_at(self.packing.words());
        self.add_multiple(&self.arithmetic.one(), &self.packing.one(), &element.coefficients[1..], tail)?;
        let coefficients = element.coefficients[..1].to_vec();
        self.reduce_after(Element { coefficients, monomials: lead.to_vec(), sugar: element.sugar }, reducers)
    }

    /// Appends the remainder of what was loaded to some finished terms.
    fn reduce_after(&mut self, mut remainder: Element<A>, reducers: &Reducers<A>) -> Result<Option<Element<A>>> {
        let mut held = self.control.hold(self.bytes())?;
        let mut multiplier = self.packing.one();
        while let Some(Pending { id, .. }) = self.pending.pop(is_larger(self.packing, &self.table)) {
            self.ticker.tick(32 * self.packing.words())?;
            let Some(coefficient) = self.arithmetic.take(&mut self.sums[id as usize]) else {
                continue;
            };
            let size = self.arithmetic.heap_size(&coefficient);
            if (!self.leads_only || remainder.coefficients.is_empty())
                && let Some((reducer, row)) = self.reducer(reducers, id, &mut multiplier)?
            {
                if let Some(used) = &mut self.used {
                    used.push(reducer);
                }
                let degree = self.packing.degree(self.table.get(id));
                remainder.sugar = remainder.sugar.max(degree.saturating_add(reducers.leads.surplus(reducer)));
                let coefficients = &reducers.elements[reducer].coefficients;
                let (scale, factor) = self.arithmetic.cancel(&coefficient, &coefficients[0]);
                if let Some(scale) = scale {
                    self.scale(&scale, &mut remainder.coefficients)?;
                }
                self.add_row(row, &factor, &coefficients[1..])?;
                self.account(&mut held, &remainder, size)?;
            } else {
                remainder.coefficients.push(coefficient);
                remainder.monomials.extend_from_slice(self.table.get(id));
            }
        }
        self.account(&mut held, &remainder, 0)?;
        if remainder.coefficients.is_empty() {
            return Ok(None);
        }
        self.arithmetic.normalize(&mut remainder.coefficients, self.control)?;
        remainder.coefficients.shrink_to_fit();
        remainder.monomials.shrink_to_fit();
        Ok(Some(remainder))
    }

    /// The element that reduces the monomial `id`, and the start of the row.
    ///
    /// One with at most two terms comes first, since it adds no term. Otherwise it is the oldest, even if a later lead
    /// divides its own: that measures up to five times as fast as the shortest or the newest. Where coefficients can
    /// swell, it is the lightest. Steps that are to be repeated over the integers always take the oldest.
    #[inline]
    fn reducer(&mut self, reducers: &Reducers<A>, id: u32, multiplier: &mut Packed) -> Result<Option<(usize, usize)>> {
        let leads = &reducers.leads;
        let start = match self.fates[id as usize] {
            Fate::Reducible { reducer, row } => {
                self.reused += reducers.elements[reducer as usize].len();
                return Ok(Some((reducer as usize, row as usize)));
            }
            Fate::Irreducible(searched) if searched as usize == leads.len() => return Ok(None),
            Fate::Irreducible(searched) => searched as usize,
        };
        let monomial = self.table.get(id);
        let prefers_binomials = A::IS_WORD && self.used.is_none();
        let mut best = None;
        let binomial = leads.find(monomial, start, |element| {
            let length = reducers.elements[element].len();
            let weight = reducers.weights[element];
            if best.is_none_or(|best: usize| !A::IS_WORD && weight < reducers.weights[best]) {
                best = Some(element);
            }
            prefers_binomials && length <= 2
        });
        let Some(reducer) = binomial.or(best) else {
            self.fates[id as usize] = Fate::Irreducible(leads.len() as u32);
            return Ok(None);
        };
        self.packing.divide(monomial, leads.get(reducer), multiplier);
        let row = self.new_row(multiplier, &reducers.elements[reducer].monomials[multiplier.len()..])?;
        if let Ok(row) = u32::try_from(row) {
            self.fates[id as usize] = Fate::Reducible { reducer: reducer as u32, row };
        }
        Ok(Some((reducer, row)))
    }

    /// Appends the numbers of `multiplier` times each of `monomials` to the rows, and tells where they start.
    fn new_row(&mut self, multiplier: &[u64], monomials: &[u64]) -> Result<usize> {
        let start = self.rows.len();
        let known = self.table.len();
        let words = multiplier.len();
        for part in monomials.chunks(words << 12) {
            by_length!(words, N => {
                let part = part.chunks_exact(if N == 0 { words } else { N });
                self.rows.extend(part.map(|monomial| self.table.insert_product::<N>(multiplier, monomial)));
            });
            self.ticker.tick(8 * part.len())?;
        }
        self.sums.resize_with(self.table.len(), Default::default);
        self.fates.resize(self.table.len(), Fate::Irreducible(0));
        for id in known..self.table.len() {
            self.packing.validate(self.table.get(id as u32))?;
        }
        Ok(start)
    }

    /// Adds `factor` times the terms with these coefficients and the monomials of the row that starts at `row`.
    #[inline(never)]
    fn add_row(&mut self, row: usize, factor: &A::Coefficient, coefficients: &[A::Coefficient]) -> Result<()> {
        let arithmetic = self.arithmetic.clone();
        let factor = factor.clone();
        let sums = &mut self.sums[..];
        for (&id, coefficient) in self.rows[row..].iter().zip(coefficients) {
            if arithmetic.add_product(&mut sums[id as usize], &factor, coefficient) {
                Self::enqueue(&mut self.pending, self.packing, &self.table, id);
            }
            if !A::IS_WORD {
                self.ticker.tick(arithmetic.cost(&factor).saturating_add(arithmetic.cost(coefficient)))?;
            }
        }
        self.ticker.tick(coefficients.len())
    }

    #[inline(never)]
    fn enqueue(pending: &mut Heap<Pending>, packing: &Packing, table: &MonomialTable, id: u32) {
        let key = packing.sort_key(table.get(id));
        pending.push(Pending { key, id }, is_larger(packing, table));
    }

    /// Multiplies the pending and the `finished` terms by `scale`, for a step of pseudo-reduction.
    fn scale(&mut self, scale: &A::Coefficient, finished: &mut [A::Coefficient]) -> Result<()> {
        for coefficient in finished {
            *coefficient = self.arithmetic.mul(coefficient, scale);
            self.ticker.tick(self.arithmetic.cost(coefficient))?;
        }
        // A sum that turns out to be zero leaves the heap, or it could enter a second time and be scaled twice.
        for term in std::mem::replace(&mut self.pending, Heap::new()).items() {
            let sum = &mut self.sums[term.id as usize];
            if let Some(value) = self.arithmetic.take(sum) {
                self.arithmetic.add_product(sum, &value, scale);
                self.pending.push(*term, is_larger(self.packing, &self.table));
                self.ticker.tick(self.arithmetic.cost(&value))?;
            }
        }
        Ok(())
    }

    /// Keeps what is remembered in bounds, and updates the ledger as if every coefficient owned `size` bytes.
    #[inline]
    fn account(&mut self, held: &mut Held, remainder: &Element<A>, size: usize) -> Result<()> {
        if self.bytes() > self.limit {
            if self.reused >= LEAST_REUSE * self.rows.len() && 2 * self.limit <= Self::allowance(self.control) {
                self.limit *= 2;
            } else {
                self.forget()?;
            }
        }
        let finished = size_of_val(&remainder.coefficients[..]) + size_of_val(&remainder.monomials[..]);
        // The lists double as they grow, so on average a third of each is spare.
        held.set((self.bytes() + finished) / 2 * 3 + owned(size) * (self.pending.items().len() + remainder.len()))
    }

    /// Drops all but the pending monomials, which are numbered afresh.
    #[cold]
    pub fn forget(&mut self) -> Result<()> {
        let mut table = MonomialTable::new(self.packing.words());
        let mut sums = Vec::new();
        for term in self.pending.items_mut() {
            let old = term.id;
            term.id = table.insert(self.table.get(old));
            if table.len() > sums.len() {
                sums.push(std::mem::take(&mut self.sums[old as usize]));
            }
            self.ticker.tick(32 * self.packing.words())?;
        }
        self.fates.clear();
        self.fates.resize(table.len(), Fate::Irreducible(0));
        self.rows.clear();
        (self.table, self.sums, self.reused) = (table, sums, 0);
        self.limit = self.limit.max(3 * self.bytes());
        Ok(())
    }
}
