//! Buchberger's algorithm a step at a time: take a task, reduce it, insert the remainder.

pub(super) mod descent;

use std::sync::Arc;

use super::arithmetic::Arithmetic;
use super::element::{Element, Reducers};
use super::heap::Heap;
use super::reduce::Accumulator;
use crate::algebra::monomial::Packing;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::base::config::Strategy;
use crate::base::control::{Control, block};
use crate::base::error::Result;
use crate::engine::pairs::Pair;
use crate::engine::{Check, Output, footprint};

/// A generator or critical pair that waits to be reduced.
#[derive(Clone)]
pub(crate) struct Task<A: Arithmetic> {
    /// What is compared before the leads: the sugar, or 0 under the normal strategy.
    rank: u64,
    /// The generator's lead, or the least common multiple of the pair's.
    lead: Box<[u64]>,
    source: Source<A>,
}

#[derive(Clone)]
enum Source<A: Arithmetic> {
    Generator(Arc<Element<A>>),
    Pair(Pair),
}

impl<A: Arithmetic> Task<A> {
    fn degree(&self) -> u64 {
        match &self.source {
            Source::Generator(generator) => generator.sugar,
            Source::Pair(pair) => pair.degree,
        }
    }

    /// The degree, or sugar, by which the task was selected.
    pub fn level(&self) -> u64 {
        self.rank.max(self.degree())
    }

    /// Among equals, generators go first and then the oldest pairs.
    fn precedes(packing: &Packing) -> impl Fn(&Self, &Self) -> bool {
        let age = |task: &Self| match task.source {
            Source::Generator(_) => (0, 0),
            Source::Pair(pair) => (pair.newer, pair.older),
        };
        move |a, b| {
            let by_lead = || packing.compare(&a.lead, &b.lead);
            a.rank.cmp(&b.rank).then_with(by_lead).then_with(|| age(a).cmp(&age(b))).is_lt()
        }
    }
}

/// A basis under construction.
///
/// After an error the state is of no further use.
pub(crate) struct State<'a, A: Arithmetic> {
    arithmetic: A,
    packing: &'a Packing,
    control: &'a Control,
    by_sugar: bool,
    reducers: Reducers<'a, A>,
    tasks: Heap<Task<A>>,
    accumulator: Accumulator<'a, A>,
    /// The size of the reducers and the waiting generators.
    polynomial_bytes: usize,
    /// How many elements there were at the last [`tidy`](Self::tidy).
    tidied: usize,
    truncated: bool,
}

impl<'a, A: Arithmetic> State<'a, A> {
    /// The basis of the zero ideal.
    pub fn new(arithmetic: A, packing: &'a Packing, control: &'a Control) -> Self {
        State {
            accumulator: Accumulator::new(arithmetic.clone(), packing, control),
            arithmetic,
            packing,
            control,
            by_sugar: match control.config.strategy {
                Strategy::Auto | Strategy::Sugar => true,
                Strategy::Normal | Strategy::AllPairs => false,
            },
            reducers: Reducers::new(packing),
            tasks: Heap::new(),
            polynomial_bytes: 0,
            tidied: 0,
            truncated: false,
        }
    }

    /// The size of the polynomials and tasks. Each reduction enters it in the ledger for as long as it runs.
    pub fn bytes(&self) -> usize {
        let tasks = self.tasks.bytes() + self.tasks.items().len() * block(8 * self.packing.words());
        self.polynomial_bytes + self.reducers.leads.bytes() + tasks
    }

    /// Whether a constant has been inserted.
    pub fn is_unit(&self) -> bool {
        self.reducers.elements.last().is_some_and(|last| last.lead(self.packing).iter().all(|&word| word == 0))
    }

    /// Adds a generator of the ideal, to be reduced when its turn comes.
    pub fn add(&mut self, generator: &Polynomial<A::Field>) -> Result<()> {
        if let Some(generator) = Element::pack(&self.arithmetic, self.packing, generator, self.control)? {
            self.polynomial_bytes += generator.footprint(&self.arithmetic);
            self.enqueue(generator.sugar, generator.lead(self.packing).into(), Source::Generator(Arc::new(generator)));
        }
        self.control.hold(self.bytes())?;
        self.control.check()
    }

    /// Adds the next element of a Gröbner basis that comes in increasing order, unless an earlier lead divides its own.
    pub fn add_known(&mut self, polynomial: &Polynomial<A::Field>) -> Result<()> {
        match Element::pack(&self.arithmetic, self.packing, polynomial, self.control)? {
            Some(known) if self.reducers.leads.find(known.lead(self.packing), 0, |_| true).is_none() => {
                self.adopt(&known)
            }
            _ => Ok(()),
        }
    }

    fn enqueue(&mut self, sugar: u64, lead: Box<[u64]>, source: Source<A>) {
        let rank = if self.by_sugar { sugar } else { 0 };
        self.tasks.push(Task { rank, lead, source }, Task::precedes(self.packing));
    }

    /// The next task that neither a criterion nor the degree limit rules out; `None` once the basis is complete.
    pub fn next_task(&mut self) -> Result<Option<Task<A>>> {
        let mut ticker = self.control.ticker();
        while !self.is_unit()
            && let Some(task) = self.tasks.pop(Task::precedes(self.packing))
        {
            ticker.tick(64 * self.packing.words() + self.reducers.leads.len())?;
            match &task.source {
                Source::Pair(pair)
                    if self.has_common_factor(*pair) || self.reducers.leads.is_chained(*pair, &task.lead) =>
                {
                    continue;
                }
                Source::Pair(_) => {}
                Source::Generator(generator) => self.polynomial_bytes -= generator.bytes(&self.arithmetic),
            }
            if self.control.config.max_degree.is_none_or(|most| task.degree() <= most) {
                return Ok(Some(task));
            }
            self.truncated = true;
        }
        Ok(None)
    }

    /// The criterion of Melenk, Möller and Neun (1988, 2.4): the two are one monomial times polynomials with coprime leads.
    fn has_common_factor(&self, pair: Pair) -> bool {
        let packing = self.packing;
        let ends = [pair.older as usize, pair.newer as usize];
        let [a, b] = ends.map(|end| self.reducers.leads.get(end));
        // The gcd of the leads must divide both contents.
        let gcd = |i: usize| packing.excess(i, a[i], 0) - packing.excess(i, a[i], b[i]);
        ends.iter().all(|&end| (0..a.len()).all(|i| packing.exceeds(gcd(i), self.reducers.contents[end][i]) == 0))
    }

    pub fn work(&self) -> usize {
        self.accumulator.work()
    }

    pub fn lead_of(&self, task: &Task<A>) -> Vec<u32> {
        let mut exponents = Vec::new();
        self.packing.unpack(&task.lead, &mut exponents);
        exponents
    }

    /// The monic multiple of an element.
    pub fn unpack(&self, element: &Element<A>, ring: &PolyRing<A::Field>) -> Result<Polynomial<A::Field>> {
        element.unpack(&self.arithmetic, self.packing, ring, self.control)
    }

    /// The elements with minimal leads, and the generators among `tasks`.
    pub fn partial(&self, tasks: &[Task<A>], ring: &PolyRing<A::Field>) -> Result<Vec<Polynomial<A::Field>>> {
        let mut elements: Vec<Element<A>> =
            self.reducers.leads.minimal().into_iter().map(|e| (*self.reducers.elements[e]).clone()).collect();
        for task in tasks {
            if let Source::Generator(generator) = &task.source {
                let mut generator = (**generator).clone();
                self.arithmetic.normalize(&mut generator.coefficients, self.control)?;
                elements.push(generator);
            }
        }
        elements.iter().map(|element| self.unpack(element, ring)).collect()
    }

    /// Adds the remainder of `polynomial` to the basis at once.
    pub fn insert_polynomial(&mut self, polynomial: &Polynomial<A::Field>) -> Result<()> {
        let element = Element::pack(&self.arithmetic, self.packing, polynomial, self.control)?;
        element.map(|element| self.remainder(&element)).transpose()?.flatten().map_or(Ok(()), |rest| self.insert(rest))
    }

    /// Reduces the waiting generators by each other until no lead divides another.
    pub fn auto_reduce(mut self) -> Result<Self> {
        let generator =
            |task: &Task<A>| if let Source::Generator(element) = &task.source { Some(element.clone()) } else { None };
        let mut elements: Vec<_> = self.tasks.items().iter().filter_map(generator).collect();
        loop {
            crate::base::sort::by(&mut elements, |a, b| {
                self.packing.compare(a.lead(self.packing), b.lead(self.packing))
            });
            self = State::new(self.arithmetic, self.packing, self.control);
            for element in elements.iter() {
                self.control.check().and_then(|()| self.adopt(element))?;
            }
            elements.clone_from(&self.reducers.elements);
            if self.reducers.leads.minimal().len() == elements.len() {
                return Ok(self);
            }
        }
    }

    /// The normalized remainder of the task's generator or S-polynomial, unless it is zero.
    pub fn reduce(&mut self, task: &Task<A>) -> Result<Option<Element<A>>> {
        match &task.source {
            Source::Generator(generator) => self.remainder(generator),
            Source::Pair(pair) => {
                let _held = self.control.hold(self.bytes())?;
                self.accumulator.load_pair(&self.reducers, *pair, &task.lead)?;
                self.accumulator.reduce(&self.reducers, pair.sugar)
            }
        }
    }

    /// The normalized remainder of `element`, unless it is zero.
    pub fn remainder(&mut self, element: &Element<A>) -> Result<Option<Element<A>>> {
        let _held = self.control.hold(self.bytes())?;
        self.accumulator.load(element)?;
        self.accumulator.reduce(&self.reducers, element.sugar)
    }

    /// Adds a remainder to the basis, and its pairs to the tasks.
    pub fn insert(&mut self, element: Element<A>) -> Result<()> {
        for pair in self.reducers.leads.update([(element.lead(self.packing), element.sugar)], self.control)? {
            let mut lcm = vec![0; self.packing.words()].into_boxed_slice();
            self.reducers.leads.lcm(pair, &mut lcm)?;
            self.enqueue(pair.sugar, lcm, Source::Pair(pair));
        }
        self.store(element);
        if A::IS_WORD { Ok(()) } else { self.accumulator.forget() }
    }

    /// Reduces the tails of the elements in force, if coefficients can swell: a reduced basis has the shortest ones.
    pub fn tidy(&mut self) -> Result<()> {
        let known = std::mem::replace(&mut self.tidied, self.reducers.leads.len());
        if A::IS_WORD || self.accumulator.leads_only || known == self.tidied {
            return Ok(());
        }
        let _held = self.control.hold(self.bytes())?;
        for index in self.reducers.leads.minimal() {
            if let Some(reduced) = self.with_reduced_tail(index, known)? {
                self.replace(index, reduced)?;
            }
        }
        Ok(())
    }

    /// An element with its tail reduced, if a lead after the first `known` divides a term of that.
    fn with_reduced_tail(&mut self, index: usize, known: usize) -> Result<Option<Element<A>>> {
        self.control.check()?;
        let element = &self.reducers.elements[index];
        let mut tail = element.monomials.chunks_exact(self.packing.words()).skip(1);
        if !tail.any(|monomial| self.reducers.leads.find(monomial, known, |_| true).is_some()) {
            return Ok(None);
        }
        self.accumulator.reduce_tail(element, &self.reducers)
    }

    /// Puts `element` in the place of one with the same lead.
    fn replace(&mut self, index: usize, element: Element<A>) -> Result<()> {
        self.polynomial_bytes += element.footprint(&self.arithmetic);
        self.polynomial_bytes -= self.reducers.elements[index].footprint(&self.arithmetic);
        self.reducers.contents[index] = element.content(self.packing);
        self.reducers.weights[index] = element.bytes(&self.arithmetic);
        self.reducers.elements[index] = Arc::new(element);
        self.accumulator.forget()
    }

    /// Adds the remainder of `element` without pairs. A new state that adopts a Gröbner basis in increasing order of
    /// its leads holds the reduced basis, and can go on from there.
    fn adopt(&mut self, element: &Element<A>) -> Result<()> {
        self.accumulator.leads_only = false;
        if let Some(element) = self.remainder(element)? {
            self.reducers.leads.push(element.lead(self.packing), element.sugar);
            self.store(element);
        }
        Ok(())
    }

    fn store(&mut self, element: Element<A>) {
        self.reducers.contents.push(element.content(self.packing));
        self.reducers.weights.push(element.bytes(&self.arithmetic));
        self.polynomial_bytes += element.footprint(&self.arithmetic);
        self.reducers.elements.push(Arc::new(element));
    }

    /// The reduced form of the basis, once no task is left.
    pub fn finish(self, ring: &PolyRing<A::Field>) -> Result<Output<A::Field>> {
        let truncated = self.truncated && !self.is_unit();
        let State { arithmetic, packing, control, reducers, tasks, accumulator, .. } = self;
        let minimal: Vec<_> = reducers.leads.minimal().into_iter().map(|e| reducers.elements[e].clone()).collect();
        drop((reducers, tasks, accumulator));

        let mut waiting: usize = minimal.iter().map(|element| element.footprint(&arithmetic)).sum();
        let mut held = control.hold(waiting)?;
        let mut reduced = State::new(arithmetic.clone(), packing, control);
        for element in minimal {
            reduced.adopt(&element)?;
            waiting -= element.footprint(&arithmetic);
            held.set(waiting)?;
        }
        drop(reduced.accumulator);

        held.set(reduced.polynomial_bytes)?;
        let unpack = |element: Arc<Element<A>>| {
            control.check()?;
            let bare = footprint::of_unshared(ring, element.len());
            held.add(bare)?;
            let polynomial = element.unpack(&arithmetic, packing, ring, control)?;
            held.add(footprint::of_copies([&polynomial]).saturating_sub(bare))?;
            held.release(element.footprint(&arithmetic));
            Ok(polynomial)
        };
        Ok(Output {
            polynomials: reduced.reducers.elements.into_iter().map(unpack).collect::<Result<_>>()?,
            truncated,
            check: Check::Certified,
        })
    }
}
