//! The main loop of F4: select, preprocess, eliminate, update.
//!
//! The entry points are never inlined, so that other crates reuse the copies for the built-in fields.

use super::ancestry::Ancestry;
use super::queue::{Queue, Selection};
use super::simplify::Simplifier;
use super::store::Store;
use super::symbolic::{Builder, Columns, sort_targets};
use super::trace::Recording;
use crate::config::Progress;
use crate::control::{Control, Held};
use crate::engine::pairs::Leads;
use crate::engine::step_report;
use crate::error::Result;
use crate::linalg::{self, Chance, Layout, Scalar};
use crate::monomial::{Numerator, Packing};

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
        let mut complete_below = 0;
        while let Some((degree, mut selection)) = self.queue.pop() {
            if u128::from(degree) < complete_below {
                continue;
            }
            selection.pairs = self.leads.unchained(&selection.pairs, self.control)?;
            if !selection.pairs.is_empty() || !selection.generators.is_empty() {
                let columns = self.step(degree, &selection)?;
                // After a small matrix, the series would cost more than it can save.
                if let Some(series) = self.series.filter(|_| columns > 10 * self.leads.len()) {
                    complete_below = self.lead_series()?.first_difference(series).unwrap_or(u128::MAX);
                }
            }
        }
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

    fn preprocess(&self, selection: &Selection) -> Result<(Layout, Columns)> {
        let (mut builder, mut lcm) = (Builder::new(&self.store.shapes, self.control)?, self.packing.one());
        let (mut halves, mut ticker) = (Vec::with_capacity(2 * selection.pairs.len()), self.control.ticker());
        for &pair in &selection.pairs {
            ticker.tick(100)?;
            self.leads.lcm(pair, &mut lcm)?;
            let lead = builder.monomial(&lcm);
            halves
                .extend([pair.older, pair.newer].map(|end| (lead, self.simplified(self.members[end as usize], &lcm))));
        }
        halves.sort_unstable();
        halves.dedup();
        for (lead, element) in halves {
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
        let (mut layout, columns) =
            builder.finish(|monomial| Some(self.simplified(self.reducer(monomial)?, monomial)))?;
        sort_targets(&mut layout);
        Ok((layout, columns))
    }

    /// Returns the number of columns.
    fn step(&mut self, degree: u64, selection: &Selection) -> Result<usize> {
        let (mut layout, columns) = self.preprocess(selection)?;
        let (scalar, matrix) = (self.store.scalar, self.store.matrix(&layout));
        if self.control.config.sketch > 0 {
            self.control.report(Progress::Sketch { cells: matrix.sketch(self.control.config.sketch.into()) });
        }
        let mut reduction = linalg::echelonize(scalar, matrix, self.chance.as_mut(), self.control)?;
        let progress = step_report(degree, selection.len(), &layout, reduction.rows.len());
        if self.recording.is_some() || self.ancestry.is_some() {
            reduction = linalg::with_useful(scalar, matrix, reduction, self.control)?;
            let mut useful = reduction.useful.unwrap_or_default();
            useful.sort_unstable();
            layout.targets = useful.into_iter().map(|target| layout.targets[target]).collect();
        } else if let Some(simplifier) = &mut self.simplifier {
            simplifier.keep(&mut self.store, std::mem::take(&mut layout), &columns, self.control)?;
        } else {
            layout = Layout::default();
        }
        let (new, placement) = self.store.absorb(reduction.rows, &columns)?;
        if let Some(recording) = self.recording.as_mut().filter(|_| !new.is_empty()) {
            recording.add_echelon(scalar, self.store.matrix(&layout), placement, self.control)?;
        }
        if let Some(ancestry) = self.ancestry.as_mut().filter(|_| !new.is_empty()) {
            ancestry.add(scalar, &self.store.shapes, self.store.matrix(&layout), &columns, self.control)?;
        }
        let (sugar, shapes) = (selection.sugar(), &self.store.shapes);
        // The largest lead comes first, so that a lead which divides another supersedes it.
        let pairs_of_new = self.leads.update(new.clone().map(|element| (shapes.lead(element), sugar)), self.control)?;
        pairs_of_new.into_iter().for_each(|pair| self.queue.push_pair(pair));
        self.members.extend(new.clone());
        if new.clone().last().is_some_and(|least| self.packing.exponent_sum(shapes.lead(least)) == 0) {
            self.queue.clear();
        }
        self.held_by_queue.set(self.queue.bytes())?;
        self.control.report(progress);
        Ok(columns.len())
    }

    /// The elements of the reduced basis, in increasing order.
    #[inline(never)]
    pub fn inter_reduce(&mut self) -> Result<Vec<u32>> {
        let mut elements = self.minimal();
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
        let generators = generators.iter().map(|&element| (element, 0)).collect();
        self.preprocess(&Selection { pairs: self.leads.unchained(&pairs, self.control)?, generators })
    }

    /// The places in `elements` of those with a reducible monomial in their tails.
    fn stale(&self, elements: &[u32]) -> Result<Vec<usize>> {
        let shapes = &self.store.shapes;
        let mut clusters: Vec<u32> = elements.iter().map(|&element| shapes.element(element).cluster).collect();
        clusters.sort_unstable();
        clusters.dedup();
        let work = clusters.iter().map(|&cluster| 50 * shapes.support(cluster).len()).sum();
        let clean_ends = self.control.map(work, &clusters, |&cluster| {
            let support = shapes.support(cluster).chunks_exact(self.packing.words());
            Ok(support.rev().take_while(|monomial| self.reducer(monomial).is_none()).count())
        })?;
        let is_stale = |&index: &usize| {
            let shape = shapes.element(elements[index]);
            shape.length as usize > clean_ends[clusters.partition_point(|&cluster| cluster < shape.cluster)]
        };
        Ok((0..elements.len()).filter(is_stale).collect())
    }
}
