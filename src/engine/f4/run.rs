//! The main loop of F4: select, preprocess, eliminate, update.
//!
//! The entry points are never inlined, so that other crates reuse the copies for the built-in fields.

use super::ancestry::Ancestry;
use super::carry::Carry;
use super::grading::Splitter;
use super::queue::{Queue, Selection};
use super::simplify::Simplifier;
use super::store::Store;
use super::symbolic::{Builder, Columns, sort_targets};
use super::trace::Recording;
use crate::config::Progress;
use crate::control::{Control, Held, allocated};
use crate::engine::pairs::{Leads, Pair};
use crate::engine::step_report;
use crate::error::Result;
use crate::linalg::{self, Chance, Layout, Reduction, Scalar, SparseRow};
use crate::monomial::{MonomialTable, Numerator, Packed, Packing};

pub(super) struct Run<'a, S: Scalar> {
    pub store: Store<'a, S>,
    packing: &'a Packing,
    control: &'a Control,
    leads: Leads<'a>,
    /// The element of the store behind each lead.
    members: Vec<u32>,
    queue: Queue,
    pub chance: Option<Chance>,
    /// The matrices so far, if the run is learning.
    pub recording: Option<Recording>,
    /// How each element arose, if cofactors are wanted.
    pub ancestry: Option<Ancestry<S::Coef>>,
    /// The Hilbert series that the leads will have in the end, if it is known.
    pub series: Option<&'a Numerator>,
    pub simplifier: Option<Simplifier>,
    /// The last matrix, if the next may build on it, and its number of columns.
    carry: Option<Carry>,
    last_columns: usize,
    held_by_queue: Held,
}

impl<'a, S: Scalar> Run<'a, S> {
    pub fn new(scalar: &'a S, packing: &'a Packing, chance: Option<Chance>, control: &'a Control) -> Result<Self> {
        let (store, leads, queue) =
            (Store::new(scalar, packing, control)?, Leads::new(packing), Queue::new(packing.order(), control));
        Ok(Run {
            store,
            packing,
            control,
            leads,
            members: Vec::new(),
            queue,
            chance,
            recording: None,
            ancestry: None,
            series: None,
            simplifier: None,
            carry: None,
            last_columns: 0,
            held_by_queue: control.hold(0)?,
        })
    }

    /// Starts from a Gröbner basis, of which only a minimal part is kept.
    pub fn add_known(&mut self, mut elements: Vec<u32>) {
        let shapes = &self.store.shapes;
        elements.sort_by(|&a, &b| self.packing.compare(shapes.lead(a), shapes.lead(b)));
        for element in elements {
            if self.leads.find(shapes.lead(element), 0, |_| true).is_none() {
                self.leads.push(shapes.lead(element), 0);
                self.members.push(element);
            }
        }
    }

    /// A generator waits for the step of its degree, and is reduced there like an S-polynomial.
    pub fn add_generator(&mut self, element: u32) {
        let shapes = &self.store.shapes;
        let monomials = shapes.tail(element).chain([shapes.lead(element)]);
        self.queue.push_generator(element, monomials.map(|monomial| self.packing.degree(monomial)).max().unwrap_or(0));
    }

    /// Works until nothing waits. Tells whether the degree limit left something out.
    #[inline(never)]
    pub fn complete(&mut self) -> Result<bool> {
        let (mut complete_below, mut splitter) = (0, Splitter::new(self.store.shapes.len()));
        while let Some((degree, Selection { pairs, mut generators })) = self.queue.pop() {
            if u128::from(degree) < complete_below {
                continue;
            }
            let pairs = self.leads.unchained(&pairs, self.control)?;
            if pairs.is_empty() && generators.is_empty() {
                continue;
            }
            let _held = self.control.hold(allocated(&pairs))?;
            let (count, mut columns) = (pairs.len(), 0);
            for pairs in splitter.split(pairs, &self.leads, &self.store.shapes, self.control)? {
                self.step(degree, &Selection { pairs, generators: std::mem::take(&mut generators) })?;
                columns += self.last_columns;
            }
            splitter.note(count, columns);
            // After a small matrix, the series would cost more than it can save.
            if let Some(series) = self.series.filter(|_| columns > 10 * self.leads.len()) {
                complete_below = self.lead_series()?.first_difference(series).unwrap_or(u128::MAX);
            }
        }
        self.carry = None;
        let left_out = &self.queue.left_out;
        Ok(!left_out.generators.is_empty() || !self.leads.unchained(&left_out.pairs, self.control)?.is_empty())
    }

    fn lead_series(&self) -> Result<Numerator> {
        let unpack = |lead: usize| {
            let mut exponents = Vec::new();
            self.packing.unpack(self.leads.get(lead), &mut exponents);
            exponents
        };
        let leads: Vec<_> = (0..self.leads.len()).map(unpack).collect();
        Numerator::of(leads.iter().map(Vec::as_slice), &|variable| self.packing.order().weight(variable), self.control)
    }

    /// The elements of a minimal basis, in increasing order.
    pub fn minimal(&self) -> Vec<u32> {
        self.leads.minimal().into_iter().map(|lead| self.members[lead]).collect()
    }

    /// An element in force whose lead divides `monomial`. Old ones reach the fewest new monomials, so a newer one is
    /// taken only over one without a cluster, and only if it is shorter by a third.
    fn reducer(&self, monomial: &[u64]) -> Option<u32> {
        let shapes = &self.store.shapes;
        let length = |element: u32| shapes.element(element).length;
        let mut best: Option<u32> = None;
        self.leads.find(monomial, 0, |lead| {
            let element = self.members[lead];
            if !self.leads.is_superseded(lead)
                && best.is_none_or(|best| length(element) < length(best) - length(best) / 3)
            {
                best = Some(element);
            }
            best.is_some_and(|best| length(best) <= 1 || shapes.is_shared(shapes.element(best).cluster))
        });
        best
    }

    #[inline]
    fn simplified(&self, element: u32, monomial: &[u64]) -> u32 {
        self.simplifier.as_ref().map_or(element, |simplifier| simplifier.simplify(&self.store, element, monomial))
    }

    /// A builder that starts from the last matrix if that serves this step, and how many steps it builds on.
    fn builder(&self, degree: u64, pairs: &[Pair], carry: Option<Carry>) -> Result<(Builder<'_>, u32)> {
        let shapes = &self.store.shapes;
        if let Some(carry) = carry.filter(|carry| carry.degree <= degree) {
            let _held = self.control.hold(pairs.len() * (size_of::<Packed>() + 8 * self.packing.words()))?;
            let mut leads = vec![self.packing.one(); pairs.len()];
            pairs.iter().zip(&mut leads).try_for_each(|(&pair, lead)| self.leads.lcm(pair, lead))?;
            let rows = leads.iter().zip(pairs).map(|(lead, pair)| (&lead[..], self.members[pair.newer as usize]));
            if self.control.config.eager || carry.serves(shapes, rows) {
                let age = carry.age + 1;
                return Ok((Builder::resume(carry, shapes, self.control)?, age));
            }
        }
        Ok((Builder::expecting(self.last_columns.min(200 * pairs.len()) / 2, shapes, self.control)?, 0))
    }

    fn preprocess(&self, degree: u64, selection: &Selection, carry: Option<Carry>) -> Result<Carry> {
        let ((mut builder, age), mut lcm) = (self.builder(degree, &selection.pairs, carry)?, self.packing.one());
        let (mut halves, mut ticker) = (Vec::with_capacity(2 * selection.pairs.len()), self.control.ticker());
        for &pair in &selection.pairs {
            ticker.tick(100)?;
            self.leads.lcm(pair, &mut lcm)?;
            let lead = builder.monomial(&lcm);
            builder.account()?;
            halves
                .extend([pair.older, pair.newer].map(|end| (lead, self.simplified(self.members[end as usize], &lcm))));
        }
        halves.sort_unstable();
        halves.dedup();
        for (lead, element) in halves {
            builder.account()?;
            if builder.has_reducer(lead) {
                builder.add_target(element, lead)
            } else {
                builder.add_reducer(element, lead)
            }
        }
        for &(element, _) in &selection.generators {
            let lead = builder.monomial(self.store.shapes.lead(element));
            builder.add_target(element, lead);
        }
        let (mut layout, columns, groups) =
            builder.finish_with_groups(&|monomial| Some(self.simplified(self.reducer(monomial)?, monomial)))?;
        sort_targets(&mut layout);
        if let Some(recording) = &self.recording {
            // A generator costs a replay less than an S-polynomial that gives the same.
            let inputs = recording.inputs();
            layout.targets.sort_by_key(|row| row.tail >= inputs);
        }
        Ok(Carry { layout, columns, groups, degree, age })
    }

    fn eliminate(&mut self, layout: &mut Layout, columns: &Columns) -> Result<Reduction<S::Coef>> {
        let (scalar, tails, control) = (self.store.scalar, &self.store.tails, self.control);
        if control.config.sketch > 0 {
            control.report(Progress::Sketch { cells: self.store.matrix(layout).sketch(control.config.sketch.into()) });
        }
        if let Some(chance) = self.chance.as_mut().filter(|_| self.packing.order().is_graded())
            && let Some(found) = linalg::scout(scalar, layout, tails, columns.head(self.packing), chance, control)?
        {
            return Ok(found);
        }
        linalg::echelonize(scalar, self.store.matrix(layout), self.chance.as_mut(), control)
    }

    fn step(&mut self, degree: u64, selection: &Selection) -> Result<()> {
        let last = self.carry.take();
        let mut built = self.preprocess(degree, selection, last)?;
        let (scalar, reduction) = (self.store.scalar, self.eliminate(&mut built.layout, &built.columns)?);
        let held_by_rows = SparseRow::hold(&reduction.rows, scalar, self.control)?;
        let progress = step_report(degree, selection.len(), &built.layout, reduction.rows.len());
        let products = self.store.matrix(&built.layout).entries().saturating_mul(reduction.rows.len());
        let keep = self.simplifier.is_none() && (self.control.config.eager || built.is_worth_keeping(products));
        let Carry { layout, columns, .. } = &mut built;
        if self.recording.is_some() || self.ancestry.is_some() {
            let useful = linalg::useful(scalar, self.store.matrix(layout), &reduction, self.control)?;
            layout.targets = useful.into_iter().map(|target| layout.targets[target]).collect();
        } else if let Some(simplifier) = &mut self.simplifier {
            simplifier.keep(&mut self.store, std::mem::take(layout), columns, self.control)?;
        } else if !keep {
            *layout = Layout::default();
        }
        drop(held_by_rows);
        let (new, placement) = self.store.absorb(reduction.rows, columns)?;
        if let Some(recording) = self.recording.as_mut().filter(|_| !new.is_empty()) {
            recording.add_echelon(scalar, self.store.matrix(layout), placement, self.control)?;
        }
        if let Some(ancestry) = self.ancestry.as_mut().filter(|_| !new.is_empty()) {
            ancestry.add(scalar, &self.store.shapes, self.store.matrix(layout), columns, self.control)?;
        }
        (self.last_columns, self.carry) = (columns.len(), keep.then_some(built));
        let (sugar, shapes) = (selection.sugar(), &self.store.shapes);
        // The largest lead comes first, so that a lead which divides another supersedes it.
        let pairs_of_new = self.leads.update(new.clone().map(|element| (shapes.lead(element), sugar)), self.control)?;
        pairs_of_new.into_iter().for_each(|pair| self.queue.push_pair(pair));
        self.members.extend(new.clone());
        if new.clone().last().is_some_and(|least| self.packing.exponent_sum(shapes.lead(least)) == 0) {
            self.queue.clear();
        }
        self.held_by_queue.set(self.queue.bytes() + self.leads.bytes())?;
        self.control.report(progress);
        Ok(())
    }

    /// The elements of the reduced basis, in increasing order.
    #[inline(never)]
    pub fn inter_reduce(&mut self) -> Result<Vec<u32>> {
        let mut elements = self.minimal();
        self.recording.iter_mut().for_each(|recording| recording.note_minimal(&elements));
        let stale = self.stale(&elements)?;
        if stale.is_empty() {
            return Ok(elements);
        }
        let mut builder = Builder::new(&self.store.shapes, self.control)?;
        stale.iter().for_each(|&index| builder.add_tail(elements[index]));
        let (layout, columns) = builder.finish(|monomial| self.reducer(monomial))?;
        let mut rows = linalg::remainders(self.store.scalar, self.store.matrix(&layout), self.control)?;
        for (row, &index) in rows.iter_mut().zip(&stale) {
            row.prepend(
                columns.position(self.packing, self.store.shapes.lead(elements[index])),
                self.store.scalar.one(),
            );
        }
        rows.reverse();
        let (fresh, placement) = self.store.absorb(rows, &columns)?;
        if let Some(recording) = &mut self.recording {
            recording.add(self.store.scalar, layout, &self.store.tails, placement, self.control)?;
        }
        stale.iter().rev().zip(fresh).for_each(|(&index, element)| elements[index] = element);
        Ok(elements)
    }

    /// Starts over with `basis`, and lays out the matrix whose targets are `generators`. With `pairs`, they all reduce
    /// to zero exactly if that is a Gröbner basis of an ideal that holds `generators`.
    #[inline(never)]
    pub fn test_matrix(&mut self, basis: &[u32], generators: &[u32], pairs: bool) -> Result<(Layout, Columns)> {
        (self.leads, self.members) = (Leads::new(self.packing), basis.to_vec());
        let leads = basis.iter().map(|&element| (self.store.shapes.lead(element), 0));
        let pairs = if pairs {
            self.leads.update(leads, self.control)?
        } else {
            leads.for_each(|(lead, sugar)| self.leads.push(lead, sugar));
            Vec::new()
        };
        self.held_by_queue.set(self.leads.bytes() + 2 * allocated(&pairs))?;
        let generators = generators.iter().map(|&element| (element, 0)).collect();
        let selection = Selection { pairs: self.leads.unchained(&pairs, self.control)?, generators };
        self.preprocess(0, &selection, None).map(|built| (built.layout, built.columns))
    }

    /// The places in `elements` of those with a reducible monomial in their tails.
    fn stale(&self, elements: &[u32]) -> Result<Vec<usize>> {
        let shapes = &self.store.shapes;
        let mut clusters: Vec<u32> = elements.iter().map(|&element| shapes.element(element).cluster).collect();
        clusters.sort_unstable();
        clusters.dedup();
        let work = clusters.iter().map(|&cluster| 50 * shapes.support(cluster).len()).sum();
        // Clusters have most of their monomials in common, and a search for a divisor costs more than one in a table.
        let checked = || (MonomialTable::new(self.packing.words()), Vec::new());
        let clean_ends = self.control.map_with(work, &clusters, checked, |(table, clean), &cluster| {
            let is_clean = |monomial: &&[u64]| {
                let id = table.insert(monomial) as usize;
                clean.resize_with(table.len(), || self.leads.find(monomial, 0, |_| true).is_none());
                clean[id]
            };
            Ok(shapes.support(cluster).chunks_exact(self.packing.words()).rev().take_while(is_clean).count())
        })?;
        let is_stale = |&index: &usize| {
            let shape = shapes.element(elements[index]);
            shape.length as usize > clean_ends[clusters.partition_point(|&cluster| cluster < shape.cluster)]
        };
        Ok((0..elements.len()).filter(is_stale).collect())
    }
}
