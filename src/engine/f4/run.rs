//! The main loop of F4: select, preprocess, eliminate, update.
//!
//! For f = x² + y and g = xy + 1, the one pair has the lcm x²y. Its halves y·f and x·g are the rows:
//!
//! ```text
//!                x²y  y²   x
//! reducer  y·f    1    1   .
//! target   x·g    1    .   1
//! ```
//!
//! No lead divides y² or x, so preprocessing adds no reducer. Elimination leaves y² - x, and the update queues its pair
//! with g. Nothing here sees a coefficient, and all that is optional is an [`Observer`]. If one bounds the rank of a
//! step, a [`preview`] may spare most of its matrix.

use std::ops::Range;

use super::coefficients::Elimination;
use super::grading::Splitter;
use super::observer::{Eliminated, Needs, Observer};
use super::preview::{self, Preview};
use super::queue::{Queue, Selection};
use super::reducers::Reducers;
use super::reuse::SymbolicMatrix;
use super::store::Store;
use super::symbolic::{Builder, Columns, sort_targets};
use crate::algebra::monomial::{MonomialTable, Packed, Packing};
use crate::base::config::Progress;
use crate::base::control::{Control, Held, allocated, work_of};
use crate::base::error::Result;
use crate::base::sort;
use crate::engine::keeper::{Keeper, Standing, Waiting};
use crate::engine::pairs::{Leads, Pair};
use crate::engine::{Check, step_report};
use crate::linalg::{Layout, Randomizer};

/// A table starts with room for half the last matrix's columns, but not for more than this many for each pair. Room
/// saves rehashing, and costs the clearing of it.
const COLUMNS_PER_PAIR: usize = 100;
/// The estimated work of hashing the lcm of a pair.
const WORK_PER_PAIR: usize = 100;
/// The estimated work of telling whether a monomial of a tail is reducible.
const WORK_PER_LOOKUP: usize = 50;

/// Which rows of a step a matrix has.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Targets {
    All,
    /// Each gives a new row, so neither scouting nor random combinations can save anything.
    Useful,
}

pub(super) struct Run<'r, 'a> {
    store: &'r mut Store<'a>,
    observers: Vec<&'r mut dyn Observer>,
    packing: &'a Packing,
    control: &'a Control,
    leads: Leads<'a>,
    /// The element of the store behind each lead.
    members: Vec<u32>,
    reducers: Reducers,
    queue: Queue,
    randomizer: Option<Randomizer>,
    /// The last matrix, if the next may build on it.
    last: Option<SymbolicMatrix>,
    last_columns: usize,
    held_by_queue: Held,
    /// If there is a checkpoint: its keeper, and the element that the first generator is.
    keeper: Option<(Keeper<'r>, u32)>,
}

impl<'r, 'a> Run<'r, 'a> {
    pub fn new(store: &'r mut Store<'a>, randomizer: Option<Randomizer>) -> Result<Self> {
        let packing = store.shapes.packing;
        let control = store.control;
        Ok(Run {
            store,
            observers: Vec::new(),
            packing,
            control,
            leads: Leads::new(packing),
            members: Vec::new(),
            reducers: Reducers::default(),
            queue: Queue::new(packing.order(), control),
            randomizer,
            last: None,
            last_columns: 0,
            held_by_queue: control.hold(0)?,
            keeper: None,
        })
    }

    pub fn watch(&mut self, observer: &'r mut dyn Observer) {
        self.observers.push(observer);
    }

    pub fn keep_with(&mut self, keeper: Keeper<'r>, generators: &[u32]) {
        self.keeper = Some((keeper, generators.first().copied().unwrap_or(0)));
    }

    /// Shows the run to its keeper, if it has one.
    fn keep(&mut self, act: &dyn Fn(&mut Keeper, &Standing)) {
        let Run { store, leads, members, queue, keeper: Some((keeper, first_generator)), .. } = self else { return };
        let write = &|out: &mut _| store.write(members, out);
        let terms = store.terms(members);
        act(
            keeper,
            &Standing { leads, saved: 0..members.len(), queue, first_generator: *first_generator, terms, write },
        );
    }

    /// Takes up a saved run on these `generators`.
    pub fn resume(&mut self, elements: Vec<u32>, waiting: Waiting, generators: &[u32]) -> Result<()> {
        let leads = elements.iter().map(|&element| self.store.shapes.lead(element));
        self.leads.restore(&mut leads.zip(waiting.surpluses.iter().copied()), self.control)?;
        self.members = elements;
        self.list_reducers();
        waiting.enqueue(&self.leads, generators, &mut self.queue)
    }

    /// Works until nothing waits. Tells whether the degree limit left something out.
    pub fn complete(&mut self) -> Result<bool> {
        self.work().inspect_err(|error| self.keep(&|keeper, standing| keeper.interrupt(error, standing)))
    }

    fn work(&mut self) -> Result<bool> {
        let mut splitter = Splitter::new(self.store.shapes.len());
        while let Some((degree, Selection { pairs, mut generators })) = self.select()? {
            let _held = self.control.hold(allocated(&pairs))?;
            let count = pairs.len();
            let mut columns = 0;
            for pairs in splitter.split(pairs, &self.leads, &self.store.shapes, self.control)? {
                columns += self.step(degree, &Selection { pairs, generators: std::mem::take(&mut generators) })?;
            }
            splitter.note(count, columns);
            for observer in &mut self.observers {
                observer.degree_done(&self.leads, columns)?;
            }
            self.keep(&|keeper, standing| keeper.end(standing));
        }
        self.last = None;
        let left_out = &self.queue.left_out;
        Ok(!left_out.generators.is_empty() || !self.leads.unchained(&left_out.pairs, self.control)?.is_empty())
    }

    /// Builds as little of the matrix as the observers' bound on its rank allows: rows are left out only once as many
    /// new ones have been found as there can be. Returns the number of columns.
    fn step(&mut self, degree: u64, selection: &Selection) -> Result<usize> {
        let mut bound = self.rank_bound(selection)?;
        let mut columns = 0;
        if let Some(rank) = bound
            && let Some(preview) = self.preview(selection, rank)?
        {
            let matrix = self.preprocess_useful(degree, preview)?;
            let before = self.members.len();
            columns += self.reduce(matrix, selection, Targets::Useful)?;
            bound = Some(rank - (self.members.len() - before));
        }
        if bound != Some(0) {
            let last = self.last.take();
            let matrix = self.preprocess(degree, selection, last)?;
            columns += self.reduce(matrix, selection, Targets::All)?;
        }
        Ok(columns)
    }

    /// Eliminates, and adds the new rows to the basis. Returns the number of columns.
    fn reduce(&mut self, mut matrix: SymbolicMatrix, selection: &Selection, targets: Targets) -> Result<usize> {
        let progress = self.eliminate(&mut matrix, selection.len(), targets)?;
        let new = self.store_rows(matrix)?;
        self.update(new, selection.sugar())?;
        self.control.report(progress);
        Ok(self.last_columns)
    }

    fn rank_bound(&mut self, selection: &Selection) -> Result<Option<usize>> {
        let degree = selection.degrees().max().unwrap_or(0);
        let mut least = None;
        for observer in &mut self.observers {
            least = observer.rank_bound(degree, &self.leads)?.into_iter().chain(least).min();
        }
        Ok(least)
    }

    /// The top degrees of the matrix, if they are a small part of it and show `rank` independent targets.
    fn preview(&self, selection: &Selection, rank: usize) -> Result<Option<Preview>> {
        if rank == 0 || rank >= selection.len() {
            return Ok(None);
        }
        let shapes = &self.store.shapes;
        let top = selection.degrees().max().unwrap_or(0);
        if selection.degrees().any(|degree| degree < top) {
            return Ok(None);
        }
        let elements = selection.pairs.iter().map(|pair| self.members[pair.newer as usize]);
        for fall in 0..preview::depth(shapes, elements, self.control.config.eager).min(top) {
            let floor = top - fall;
            let mut builder = Builder::down_to(floor, shapes, self.control)?;
            self.add_rows(&mut builder, selection)?;
            let (mut layout, columns) = builder.finish(&|monomial| self.reducer(monomial))?;
            self.order_targets(&mut layout);
            let head = columns.len() - 1;
            let useful = self.store.tails.independent(&layout, head, rank, self.control)?;
            if useful.len() == rank {
                layout.targets = useful.into_iter().map(|target| layout.targets[target]).collect();
                return Ok(Some(Preview { layout, columns, floor }));
            }
        }
        Ok(None)
    }

    /// The next degree in which the criteria and the observers leave some work, and that work.
    fn select(&mut self) -> Result<Option<(u64, Selection)>> {
        while let Some((degree, mut selection)) = self.queue.pop() {
            if let Some((keeper, _)) = &mut self.keeper {
                keeper.begin(&selection);
            }
            for observer in &mut self.observers {
                observer.selected(degree, &mut selection, &self.leads)?;
            }
            selection.pairs = self.leads.unchained(&selection.pairs, self.control)?;
            if selection.len() > 0 {
                return Ok(Some((degree, selection)));
            }
        }
        Ok(None)
    }

    /// Lays out the halves of the pairs, the generators, and a reducer for each reducible monomial.
    fn preprocess(&self, degree: u64, selection: &Selection, last: Option<SymbolicMatrix>) -> Result<SymbolicMatrix> {
        let (mut builder, age) = self.builder(degree, &selection.pairs, last)?;
        self.add_rows(&mut builder, selection)?;
        let reducer = |monomial: &[u64]| Some(self.substitute(self.reducer(monomial)?, monomial));
        let (mut layout, columns, groups) = builder.finish_with_groups(&reducer)?;
        self.order_targets(&mut layout);
        Ok(SymbolicMatrix { layout, columns, groups, degree, age })
    }

    /// Lays out the targets of a preview in full. The last matrix would bring more reducers than they reach.
    fn preprocess_useful(&mut self, degree: u64, preview: Preview) -> Result<SymbolicMatrix> {
        self.last = None;
        let mut builder = Builder::expecting(preview.columns.len(), &self.store.shapes, self.control)?;
        for target in &preview.layout.targets {
            let lead = builder.monomial(preview.columns.monomial(target.lead));
            builder.add_target(target.tail, lead);
        }
        let reducer = |monomial: &[u64]| preview.reducer(self.packing, monomial).or_else(|| self.reducer(monomial));
        let (mut layout, columns, groups) = builder.finish_with_groups(&reducer)?;
        self.order_targets(&mut layout);
        Ok(SymbolicMatrix { layout, columns, groups, degree, age: 0 })
    }

    /// Adds the halves of the pairs and the generators.
    fn add_rows(&self, builder: &mut Builder, selection: &Selection) -> Result<()> {
        let mut lcm = self.packing.one();
        let mut halves = Vec::with_capacity(2 * selection.pairs.len());
        let mut ticker = self.control.ticker();
        for &pair in &selection.pairs {
            ticker.tick(WORK_PER_PAIR)?;
            self.leads.lcm(pair, &mut lcm)?;
            let lead = builder.monomial(&lcm);
            builder.account()?;
            for end in [pair.older, pair.newer] {
                halves.push((lead, self.substitute(self.members[end as usize], &lcm)));
            }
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
        Ok(())
    }

    fn order_targets(&self, layout: &mut Layout) {
        sort_targets(layout);
        for observer in &self.observers {
            observer.order_targets(layout);
        }
    }

    /// Leaves the new rows pending in the store, and returns what there is to say of the matrix.
    fn eliminate(&mut self, matrix: &mut SymbolicMatrix, pairs: usize, targets: Targets) -> Result<Progress> {
        let SymbolicMatrix { layout, columns, degree, .. } = matrix;
        let side = self.control.config.sketch;
        if side > 0 {
            self.control.report(Progress::Sketch { cells: self.store.tails.sketch(layout, side.into()) });
        }
        let find_useful = self.is_needed(Needs::UsefulTargets);
        let head = self.packing.order().is_graded().then(|| columns.head(self.packing));
        let all = layout.targets.clone();
        let mut randomizer = if targets == Targets::All { self.randomizer.as_mut() } else { None };
        if let Some(randomizer) = &mut randomizer {
            self.store.tails.drop_vanishing(layout, randomizer, self.control)?;
        }
        let useful = self.store.tails.echelonize(layout, Elimination { randomizer, head, find_useful })?;
        let screened = std::mem::replace(&mut layout.targets, all);
        let progress = step_report(*degree, pairs, layout, self.store.tails.pending().len());
        layout.targets = match useful {
            Some(useful) => useful.into_iter().map(|target| screened[target]).collect(),
            None => screened,
        };
        Ok(progress)
    }

    /// Makes elements of the pending rows, and keeps the matrix if the next may build on it.
    fn store_rows(&mut self, mut matrix: SymbolicMatrix) -> Result<Range<u32>> {
        let rank = self.store.tails.pending().len();
        let products = self.store.tails.entries(&matrix.layout).saturating_mul(rank);
        let is_taken = self.is_needed(Needs::Ownership);
        let keep = !is_taken && (self.control.config.eager || matrix.is_worth_keeping(products));
        if !keep && !is_taken && !self.is_needed(Needs::UsefulTargets) {
            // This lowers the peak of memory.
            matrix.layout = Layout::default();
        }
        let (new, placement) = self.store.absorb(&matrix.columns)?;
        let mut eliminated = Eliminated { layout: &mut matrix.layout, columns: &matrix.columns, placement: &placement };
        for observer in &mut self.observers {
            observer.stored(self.store, &mut eliminated)?;
        }
        self.last_columns = matrix.columns.len();
        self.last = keep.then_some(matrix);
        Ok(new)
    }

    /// Adds elements to the basis, and their pairs to the queue.
    fn update(&mut self, new: Range<u32>, sugar: u64) -> Result<()> {
        let shapes = &self.store.shapes;
        // The largest lead comes first, so that a lead which divides another supersedes it.
        let leads = new.clone().map(|element| (shapes.lead(element), sugar));
        for pair in self.leads.update(leads, self.control)? {
            self.queue.push_pair(pair);
        }
        let has_constant = !new.is_empty() && self.packing.exponent_sum(shapes.lead(new.end - 1)) == 0;
        if has_constant {
            self.queue.clear();
        }
        self.members.extend(new);
        self.list_reducers();
        self.held_by_queue.set(self.queue.bytes() + self.leads.bytes() + self.reducers.bytes())
    }

    fn is_needed(&self, needs: Needs) -> bool {
        self.observers.iter().any(|observer| observer.needs() == needs)
    }

    #[inline]
    fn substitute(&self, mut element: u32, monomial: &[u64]) -> u32 {
        for observer in &self.observers {
            element = observer.substitute(&self.store.shapes, element, monomial);
        }
        element
    }

    /// Starts from a Gröbner basis, of which only a minimal part is kept.
    pub fn add_known(&mut self, mut elements: Vec<u32>) {
        let shapes = &self.store.shapes;
        sort::by(&mut elements, |&a, &b| self.packing.compare(shapes.lead(a), shapes.lead(b)));
        for element in elements {
            if self.leads.find(shapes.lead(element), 0, |_| true).is_none() {
                self.leads.push(shapes.lead(element), 0);
                self.members.push(element);
            }
        }
        self.list_reducers();
    }

    /// A generator waits for the step of its degree, and is reduced there like an S-polynomial.
    pub fn add_generators(&mut self, elements: &[u32]) {
        let shapes = &self.store.shapes;
        for &element in elements {
            let mut degree = self.packing.degree(shapes.lead(element));
            for monomial in shapes.tail(element) {
                degree = degree.max(self.packing.degree(monomial));
            }
            self.queue.push_generator(element, degree);
        }
    }

    /// What stands behind the eliminations so far.
    pub fn check(&self) -> Check {
        Check::of(self.randomizer.as_ref())
    }

    /// The elements of a minimal basis, in increasing order.
    pub fn minimal(&self) -> Vec<u32> {
        self.leads.minimal().into_iter().map(|lead| self.members[lead]).collect()
    }

    /// Must follow each change of the leads.
    fn list_reducers(&mut self) {
        self.reducers = Reducers::new(&self.leads, &self.members, &self.store.shapes);
    }

    fn reducer(&self, monomial: &[u64]) -> Option<u32> {
        self.reducers.choose(self.leads.index(), monomial)
    }

    /// A builder that starts from the last matrix if that serves this step, and how many steps it builds on.
    fn builder(&self, degree: u64, pairs: &[Pair], last: Option<SymbolicMatrix>) -> Result<(Builder<'_>, u32)> {
        let shapes = &self.store.shapes;
        if let Some(last) = last
            && last.degree <= degree
        {
            let _held = self.control.hold(pairs.len() * (size_of::<Packed>() + 8 * self.packing.words()))?;
            let mut leads = vec![self.packing.one(); pairs.len()];
            for (&pair, lead) in pairs.iter().zip(&mut leads) {
                self.leads.lcm(pair, lead)?;
            }
            let rows = leads.iter().zip(pairs).map(|(lead, pair)| (&lead[..], self.members[pair.newer as usize]));
            if self.control.config.eager || last.serves(shapes, rows) {
                let age = last.age + 1;
                return Ok((Builder::resume(last, shapes, self.control)?, age));
            }
        }
        let columns = (self.last_columns / 2).min(COLUMNS_PER_PAIR * pairs.len());
        Ok((Builder::expecting(columns, shapes, self.control)?, 0))
    }

    /// Those of them whose leads are free of the first `count` variables.
    pub fn minimal_free_of(&self, count: usize) -> Vec<u32> {
        let mut elements = self.minimal();
        let mut exponents = Vec::new();
        if count > 0 {
            elements.retain(|&element| {
                exponents.clear();
                self.packing.unpack(self.store.shapes.lead(element), &mut exponents);
                exponents[..count].iter().all(|&exponent| exponent == 0)
            });
        }
        elements
    }

    /// Some `elements` of a minimal basis, in increasing order, with their tails reduced.
    pub fn inter_reduce(&mut self, mut elements: Vec<u32>) -> Result<Vec<u32>> {
        let reducible = self.with_reducible_tails(&elements)?;
        if reducible.is_empty() {
            return Ok(elements);
        }
        let shapes = &self.store.shapes;
        let mut builder = Builder::new(shapes, self.control)?;
        for &index in &reducible {
            builder.add_tail(elements[index]);
        }
        let (mut layout, columns) = builder.finish(&|monomial| self.reducer(monomial))?;
        let lead_column = |&index: &usize| columns.position(self.packing, shapes.lead(elements[index]));
        let leads: Vec<u32> = reducible.iter().map(lead_column).collect();
        self.store.tails.reduce_tails(&layout, &leads)?;
        // The store takes the largest lead first.
        let reversed: Vec<usize> = (0..leads.len()).rev().collect();
        self.store.tails.pick_pending(&reversed);
        let (reduced, placement) = self.store.absorb(&columns)?;
        let eliminated = Eliminated { layout: &mut layout, columns: &columns, placement: &placement };
        for observer in &mut self.observers {
            observer.inter_reduced(self.store, &eliminated)?;
        }
        for (&index, element) in reducible.iter().rev().zip(reduced) {
            elements[index] = element;
        }
        Ok(elements)
    }

    /// Starts over with `basis`, and lays out the matrix whose targets are `generators`. With `pairs`, they all reduce
    /// to zero exactly if that is a Gröbner basis of an ideal that holds `generators`.
    pub fn test_matrix(&mut self, basis: &[u32], generators: &[u32], pairs: bool) -> Result<(Layout, Columns)> {
        self.leads = Leads::new(self.packing);
        self.members = basis.to_vec();
        let leads = basis.iter().map(|&element| (self.store.shapes.lead(element), 0));
        let pairs = if pairs {
            self.leads.update(leads, self.control)?
        } else {
            for (lead, sugar) in leads {
                self.leads.push(lead, sugar);
            }
            Vec::new()
        };
        self.list_reducers();
        self.held_by_queue.set(self.leads.bytes() + self.reducers.bytes() + 2 * allocated(&pairs))?;
        let generators = generators.iter().map(|&element| (element, 0)).collect();
        let selection = Selection { pairs: self.leads.unchained(&pairs, self.control)?, generators };
        self.preprocess(0, &selection, None).map(|built| (built.layout, built.columns))
    }

    /// The places in `elements` of those with a reducible monomial in their tails.
    fn with_reducible_tails(&self, elements: &[u32]) -> Result<Vec<usize>> {
        let shapes = &self.store.shapes;
        let mut clusters: Vec<u32> = elements.iter().map(|&element| shapes.element(element).cluster).collect();
        clusters.sort_unstable();
        clusters.dedup();
        let work = work_of([WORK_PER_LOOKUP, clusters.iter().map(|&cluster| shapes.support(cluster).len()).sum()]);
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
        let is_reducible = |&index: &usize| {
            let shape = shapes.element(elements[index]);
            shape.length as usize > clean_ends[clusters.partition_point(|&cluster| cluster < shape.cluster)]
        };
        Ok((0..elements.len()).filter(is_reducible).collect())
    }
}
