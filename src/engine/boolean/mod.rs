//! Systems over GF(2) with all their field equations, computed in the Boolean ring GF(2)[x] / (x² + x).
//!
//! The field equations are never rows. They take part as leads, so that the usual criteria apply, and the pair of one
//! with a polynomial is that polynomial times the variable.

mod keeping;
mod store;
mod symbolic;

pub(super) use store::Store;
pub(super) use symbolic::Builder;

use super::f4::{self, Queue, Selection, sort_targets};
use super::keeper::Keeper;
use super::pairs::Leads;
use super::{Check, Output, step_report, used_variables};
use crate::algebra::fields::PrimeField;
use crate::algebra::monomial::{MonomialList, Packed, Packing};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::algebra::tuned::Task;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::footprint;
use crate::linalg::{Matrix, NONE, Randomizer, bits};

type Poly = Polynomial<PrimeField>;

/// Whether the field is GF(2), and each variable that occurs has its field equation among the generators.
pub(crate) fn is_boolean<F: Field>(ring: &PolyRing<F>, generators: &[Polynomial<F>]) -> bool {
    Detect::over::<F>((ring, generators, &Control::default())).is_some()
}

/// The reduced basis: in the Boolean ring if [`is_boolean`], and otherwise by plain F4.
pub(crate) fn basis<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    control: &Control,
) -> Result<Output<F>> {
    try_basis(ring, generators, Boolean::complete, control).unwrap_or_else(|| f4::basis(ring, generators, control))
}

/// Finds a minimal basis in the Boolean ring, as elements of the store.
type Engine = fn(&Boolean, &mut Store) -> Result<(Vec<u32>, Check)>;

/// The reduced basis by `engine`, if the system is Boolean.
pub(super) fn try_basis<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    engine: Engine,
    control: &Control,
) -> Option<Result<Output<F>>> {
    let system = Detect::over::<F>((ring, generators, control))?;
    Solve::over::<F>((system, engine, control))
}

/// [`Boolean::detect`], over the only kind of field where it can succeed.
struct Detect;

impl Task for Detect {
    type Input<'a, F: Field> = (&'a PolyRing<F>, &'a [Polynomial<F>], &'a Control);
    type Output<'a, F: Field> = Option<Boolean>;

    fn any_field<'a, F: Field>(_: Self::Input<'a, F>) -> Self::Output<'a, F> {
        None
    }

    fn prime<'a>((ring, generators, control): Self::Input<'a, PrimeField>) -> Self::Output<'a, PrimeField> {
        Boolean::detect(ring, generators, control)
    }
}

/// [`Boolean::solve`], with the result over the caller's field.
struct Solve;

impl Task for Solve {
    type Input<'a, F: Field> = (Boolean, Engine, &'a Control);
    type Output<'a, F: Field> = Option<Result<Output<F>>>;

    fn any_field<'a, F: Field>(_: Self::Input<'a, F>) -> Self::Output<'a, F> {
        None
    }

    fn prime<'a>((system, engine, control): Self::Input<'a, PrimeField>) -> Self::Output<'a, PrimeField> {
        Some(system.solve(engine, control))
    }
}

/// A system, split into its field equations and the nonzero remainders of the rest by those.
pub(super) struct Boolean {
    ring: PolyRing<PrimeField>,
    equations: Vec<Poly>,
    pub(super) generators: Vec<Poly>,
}

impl Boolean {
    /// `None` unless the field is GF(2) and each variable that occurs has its field equation among the generators.
    fn detect(ring: &PolyRing<PrimeField>, generators: &[Poly], control: &Control) -> Option<Self> {
        if ring.base().modulus() != 2 {
            return None;
        }
        let mut missing = used_variables(ring, generators);
        let mut equations = Vec::new();
        for f in generators.iter().filter(|f| f.len() == 2 && f.degree() == Some(2)) {
            if let Some((variable, 2)) = f.factors(0).next()
                && f.factors(1).eq([(variable, 1)])
                && missing[variable as usize]
            {
                missing[variable as usize] = false;
                equations.push(f.clone());
            }
        }
        // Under a degree limit, the degrees of the generators as they were given count.
        if equations.is_empty() || missing.contains(&true) || control.config.max_degree.is_some() {
            return None;
        }
        let flatten = |f: &Poly| {
            let mut monomials = MonomialList::with_capacity(ring.arity(), f.len());
            for term in 0..f.len() {
                monomials.push_factors(f.factors(term).map(|(variable, _)| (variable, 1)));
            }
            ring.collect_list(vec![1; f.len()], monomials)
        };
        Some(Boolean {
            generators: generators.iter().map(flatten).filter(|f| !f.is_zero()).collect(),
            equations,
            ring: ring.clone(),
        })
    }

    /// Runs `engine`, which returns a minimal basis in the Boolean ring, and makes the reduced basis in GF(2)[x] of it.
    fn solve(&self, engine: Engine, control: &Control) -> Result<Output<PrimeField>> {
        let used = used_variables(&self.ring, &self.equations);
        let (mut basis, check) = Packing::widening(self.ring.order(), &used, |packing| {
            let mut store = Store::new(packing, control)?;
            let (elements, check) = engine(self, &mut store)?;
            let mut basis = Vec::with_capacity(elements.len());
            for element in elements {
                basis.push(store.export(&self.ring, element)?);
            }
            Ok((basis, check))
        })?;
        basis.extend_from_slice(&self.equations);
        let _held = control.hold(footprint::of_copies(&basis))?;
        Ok(Output { check, ..f4::extend(&self.ring, &basis, &[], control)? })
    }

    /// The [`Engine`] that is F4.
    fn complete(&self, store: &mut Store) -> Result<(Vec<u32>, Check)> {
        let packing = store.packing;
        let control = store.control;
        let randomizer = (!control.config.certify).then(|| Randomizer::new(control.rng()));
        let queue = Queue::new(packing.order(), control);
        let mut run =
            Run { store, leads: Leads::new(packing), members: vec![NONE; self.equations.len()], queue, randomizer };
        for equation in &self.equations {
            let mut square = Vec::new();
            packing.pack_view(equation.support().get(0), &mut square)?;
            run.leads.push(&square, 0);
        }
        let generators = self.generators.iter().map(|f| run.store.import(f)).collect::<Result<Vec<_>>>()?;
        let mut keeper = Keeper::new("Boolean F4", &self.ring, &[&self.equations, &self.generators], control)?;
        let saved = keeper.as_ref().map(|keeper| keeper.load(&self.ring)).transpose()?.flatten();
        let earlier = Check::of_saved(saved.is_some(), control);
        if let Some((elements, waiting)) = saved {
            run.resume(elements, waiting, &generators)?;
        } else {
            for (generator, &element) in self.generators.iter().zip(&generators) {
                let degree = generator.support().iter().map(|monomial| monomial.degree(packing.order())).max();
                run.queue.push_generator(element, degree.unwrap_or(0) as u64);
            }
        }
        let mut held = control.hold(0)?;
        while let Some((degree, selection)) = run.queue.pop() {
            if let Some(keeper) = &mut keeper {
                keeper.begin(&selection);
            }
            let outcome = run.work_off(degree, selection);
            if let Some(keeper) = &mut keeper {
                run.stand(self.equations.len(), self.ring.arity(), &mut |standing| match &outcome {
                    Ok(()) => keeper.end(standing),
                    Err(error) => keeper.interrupt(error, standing),
                });
            }
            outcome?;
            held.set(run.queue.bytes() + run.leads.bytes())?;
        }
        let minimal = run.leads.minimal().into_iter().map(|lead| run.members[lead]).filter(|&element| element != NONE);
        Ok((minimal.collect(), Check::of(run.randomizer.as_ref()).and(earlier)))
    }
}

struct Run<'r, 'a> {
    store: &'r mut Store<'a>,
    leads: Leads<'a>,
    /// The element of the store behind each lead; [`NONE`] for a field equation.
    members: Vec<u32>,
    queue: Queue,
    randomizer: Option<Randomizer>,
}

impl Run<'_, '_> {
    fn work_off(&mut self, degree: u64, mut selection: Selection) -> Result<()> {
        selection.pairs = self.leads.unchained(&selection.pairs, self.store.control)?;
        if selection.len() > 0 { self.step(degree, &selection) } else { Ok(()) }
    }

    fn step(&mut self, degree: u64, selection: &Selection) -> Result<()> {
        let packing = self.store.packing;
        let control = self.store.control;
        let mut builder = Builder::new(self.store)?;
        let mut ticker = control.ticker();
        let mut halves = Vec::new();
        let half = size_of::<(Packed, u32, bool)>() + 8 * packing.words();
        let held_by_halves = control.hold((2 * selection.pairs.len()).saturating_mul(half))?;
        halves.reserve_exact(2 * selection.pairs.len());
        for &pair in &selection.pairs {
            ticker.tick(100)?;
            let mut lcm = packing.one();
            let ends = [pair.older, pair.newer].map(|end| self.members[end as usize]);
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
            self.randomizer.as_mut(),
            usize::MAX,
            control,
        )?;
        let mut order: Vec<usize> = (0..found.matrix.rows()).collect();
        // The largest lead comes first, so that a lead which divides another supersedes it.
        crate::base::sort::by_key(&mut order, |&row| found.columns(row).next().map_or(0, u64::from));
        let new = self.store.absorb(&found, &order, &columns)?;
        let sugar = selection.sugar();
        let pairs = self.leads.update(new.iter().map(|&element| (self.store.lead(element), sugar)), control)?;
        for pair in pairs {
            self.queue.push_pair(pair);
        }
        self.members.extend(&new);
        if new.last().is_some_and(|&least| packing.exponent_sum(self.store.lead(least)) == 0) {
            self.queue.clear();
        }
        control.report(step_report(degree, selection.len(), &layout, new.len()));
        Ok(())
    }
}
