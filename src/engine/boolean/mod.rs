//! Systems over GF(2) with all their field equations, computed in the Boolean ring GF(2)[x] / (x² + x).
//!
//! The field equations are never rows. They take part as leads, so that the usual criteria apply, and the pair of one
//! with a polynomial is that polynomial times the variable.

mod store;
mod symbolic;

pub(super) use store::Store;
pub(super) use symbolic::Builder;

use super::f4::{self, Queue, Selection, sort_targets};
use super::pairs::Leads;
use super::{Check, Output, step_report, used_variables};
use crate::control::Control;
use crate::engine::footprint;
use crate::error::Result;
use crate::linalg::{Chance, Matrix, NONE, bits};
use crate::monomial::{Packed, Packing};
use crate::poly::{PolyRing, Polynomial};
use crate::ring::{Field, PrimeField, downcast};

type Poly = Polynomial<PrimeField>;

/// Whether the field is GF(2), and each variable that occurs has its field equation among the generators.
pub(crate) fn is_boolean<F: Field>(ring: &PolyRing<F>, generators: &[Polynomial<F>]) -> bool {
    downcast::<PrimeField>(ring.base()).is_some_and(|field| field.modulus() == 2)
        && Boolean::detect(ring, generators, &Control::default()).is_some()
}

/// The reduced basis: in the Boolean ring if [`is_boolean`], and otherwise by plain F4.
pub(crate) fn basis<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    control: &Control,
) -> Result<Output<F>> {
    match Boolean::detect(ring, generators, control) {
        Some(system) => system.basis(control).map(crate::ring::same_type),
        None => f4::basis(ring, generators, control),
    }
}

/// A system, split into its field equations and the nonzero remainders of the rest by those.
pub(crate) struct Boolean {
    pub(super) ring: PolyRing<PrimeField>,
    equations: Vec<Poly>,
    pub(super) generators: Vec<Poly>,
}

impl Boolean {
    /// `None` unless the field is GF(2) and each variable that occurs has its field equation among the generators.
    pub fn detect<F: Field>(ring: &PolyRing<F>, generators: &[Polynomial<F>], control: &Control) -> Option<Self> {
        let ring = downcast::<PolyRing<PrimeField>>(ring).filter(|ring| ring.base().modulus() == 2)?.clone();
        let all = || generators.iter().filter_map(|generator| downcast::<Poly>(generator));
        let (mut missing, mut equations) = (used_variables(&ring, all()), Vec::new());
        for f in all().filter(|f| f.len() == 2 && f.degree() == Some(2)) {
            let variable = f.monomial(0).iter().position(|&exponent| exponent == 2);
            if let Some(variable) =
                variable.filter(|&v| missing[v] && f.monomials().nth(1) == Some(ring.variable_at(v).monomial(0)))
            {
                missing[variable] = false;
                equations.push(f.clone());
            }
        }
        // Under a degree limit, the degrees of the generators as they were given count.
        if equations.is_empty() || missing.contains(&true) || control.config.max_degree.is_some() {
            return None;
        }
        let flatten =
            |f: &Poly| ring.collect_canonical(vec![1; f.len()], f.monomials().flatten().map(|&e| e.min(1)).collect());
        Some(Boolean { generators: all().map(flatten).filter(|f| !f.is_zero()).collect(), equations, ring })
    }

    /// Runs `engine`, which returns a minimal basis in the Boolean ring, and makes the reduced basis in GF(2)[x] of it.
    pub(super) fn solve(
        &self,
        mut engine: impl FnMut(&mut Store) -> Result<(Vec<u32>, Check)>,
        control: &Control,
    ) -> Result<Output<PrimeField>> {
        let (mut basis, check) =
            Packing::widening(self.ring.order(), &used_variables(&self.ring, &self.equations), |packing| {
                let mut store = Store::new(packing, control)?;
                let (elements, check) = engine(&mut store)?;
                Ok((
                    elements
                        .into_iter()
                        .map(|element| store.export(&self.ring, element))
                        .collect::<Result<Vec<_>>>()?,
                    check,
                ))
            })?;
        basis.extend_from_slice(&self.equations);
        let _held = control.hold(footprint::of_copies(&basis))?;
        Ok(Output { check, ..f4::extend(&self.ring, &basis, &[], control)? })
    }

    /// The reduced basis, by F4.
    pub fn basis(&self, control: &Control) -> Result<Output<PrimeField>> {
        self.solve(|store| self.complete(store), control)
    }

    fn complete(&self, store: &mut Store) -> Result<(Vec<u32>, Check)> {
        let (packing, control) = (store.packing, store.control);
        let chance = (!control.config.certify).then(|| Chance::new(control.rng()));
        let queue = Queue::new(packing.order(), control);
        let mut run =
            Run { store, leads: Leads::new(packing), members: vec![NONE; self.equations.len()], queue, chance };
        for equation in &self.equations {
            let mut square = Vec::new();
            packing.pack(equation.monomial(0), &mut square)?;
            run.leads.push(&square, 0);
        }
        for generator in &self.generators {
            let degree = generator.monomials().map(|monomial| packing.order().degree(monomial)).max();
            run.queue.push_generator(run.store.import(generator)?, degree.unwrap_or(0) as u64);
        }
        let mut held = control.hold(0)?;
        while let Some((degree, mut selection)) = run.queue.pop() {
            selection.pairs = run.leads.unchained(&selection.pairs, control)?;
            if !selection.pairs.is_empty() || !selection.generators.is_empty() {
                run.step(degree, &selection)?;
                held.set(run.queue.bytes() + run.leads.bytes())?;
            }
        }
        let minimal = run.leads.minimal().into_iter().map(|lead| run.members[lead]).filter(|&element| element != NONE);
        Ok((minimal.collect(), Check::of(run.chance.as_ref())))
    }
}

struct Run<'r, 'a> {
    store: &'r mut Store<'a>,
    leads: Leads<'a>,
    /// The element of the store behind each lead; [`NONE`] for a field equation.
    members: Vec<u32>,
    queue: Queue,
    chance: Option<Chance>,
}

impl Run<'_, '_> {
    fn step(&mut self, degree: u64, selection: &Selection) -> Result<()> {
        let (packing, control) = (self.store.packing, self.store.control);
        let (mut builder, mut ticker, mut halves) = (Builder::new(self.store)?, control.ticker(), Vec::new());
        let half = size_of::<(Packed, u32, bool)>() + 8 * packing.words();
        let held_by_halves = control.hold(2 * selection.pairs.len() * half)?;
        halves.reserve_exact(2 * selection.pairs.len());
        for &pair in &selection.pairs {
            ticker.tick(100)?;
            let (mut lcm, ends) = (packing.one(), [pair.older, pair.newer].map(|end| self.members[end as usize]));
            self.leads.lcm(pair, &mut lcm)?;
            halves.extend(ends.into_iter().filter(|&end| end != NONE).map(|end| (lcm.clone(), end, ends[0] != NONE)));
        }
        halves.sort_unstable();
        halves.dedup();
        let generators =
            selection.generators.iter().map(|&(element, _)| (self.store.lead(element).into(), element, false));
        for (lead, element, may_reduce) in halves.into_iter().chain(generators) {
            ticker.tick(1000)?;
            builder.add(element, &lead, may_reduce)?;
        }
        drop(held_by_halves);
        let reducer = |monomial: &[u64]| self.leads.find(monomial, 0, |lead| !self.leads.is_superseded(lead));
        let (mut layout, columns) = builder.finish(|monomial| reducer(monomial).map(|lead| self.members[lead]))?;
        sort_targets(&mut layout);
        let found = bits::echelonize(
            Matrix { layout: &layout, tails: &self.store.tails },
            self.chance.as_mut(),
            usize::MAX,
            control,
        )?;
        let mut order: Vec<usize> = (0..found.matrix.rows()).collect();
        // The largest lead comes first, so that a lead which divides another supersedes it.
        order.sort_by_cached_key(|&row| found.columns(row).next());
        let new = self.store.absorb(&found, &order, &columns)?;
        let sugar = selection.sugar();
        let pairs = self.leads.update(new.iter().map(|&element| (self.store.lead(element), sugar)), control)?;
        pairs.into_iter().for_each(|pair| self.queue.push_pair(pair));
        self.members.extend(&new);
        if new.last().is_some_and(|&least| packing.exponent_sum(self.store.lead(least)) == 0) {
            self.queue.clear();
        }
        control.report(step_report(degree, selection.len(), &layout, new.len()));
        Ok(())
    }
}
