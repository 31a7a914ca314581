//! Exact members of an ideal over Q with given leads, at a fraction of the cost of its basis.
//!
//! Buchberger's algorithm runs modulo a prime until the leads have appeared, and notes what each element was made from.
//! Only the ancestors of those leads are then computed over the integers. The prime merely chooses the steps: whatever
//! they are, each yields a member of the ideal.

use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::{Source, State};
use crate::algebra::fields::Rationals;
use crate::algebra::monomial::Packing;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::base::arith::is_prime;
use crate::base::config::Strategy;
use crate::base::control::{Control, Held, allocated};
use crate::base::error::Result;
use crate::engine::buchberger::arithmetic::Prime32;
use crate::engine::buchberger::element::{Element, Reducers};
use crate::engine::buchberger::integers::Integers;
use crate::engine::buchberger::reduce::Accumulator;
use crate::engine::pairs::Pair;
use crate::engine::used_variables;

/// The prime lies between this and its double.
const LEAST_PRIME: u64 = 1 << 30;

/// What a step reduces. Elements go by the numbers of the steps that made them.
#[derive(Clone, Copy)]
enum Origin {
    Generator(usize),
    Pair([usize; 2]),
    Tail(usize),
}

/// How one element is made.
struct Step {
    origin: Origin,
    /// The elements that it is made from. A term is cancelled by the first whose lead divides it.
    parents: Vec<usize>,
}

/// Whether members of the ideal of `generators` were found whose leads divide all those of `targets`.
///
/// `true` is proved. `false` may be due to an unlucky prime.
pub(crate) fn reaches_leads(
    ring: &PolyRing<Rationals>,
    generators: &[Polynomial<Rationals>],
    targets: &[Polynomial<Rationals>],
    control: &Control,
) -> Result<bool> {
    let control = &control.with(|config| {
        // Sugar puts off what follows from a fall in degree, and coefficients swell meanwhile.
        config.strategy = if ring.order().is_graded() { Strategy::Normal } else { Strategy::Sugar };
        config.leads_only = false;
        config.max_degree = None;
    });
    let mut used = used_variables(ring, generators);
    used.iter_mut().zip(used_variables(ring, targets)).for_each(|(used, in_target)| *used |= in_target);
    Packing::widening(ring.order(), &used, |packing| {
        let mut leads = Vec::new();
        for target in targets {
            packing.pack(target.monomial(0), &mut leads)?;
        }
        let leads: Vec<&[u64]> = leads.chunks_exact(packing.words()).collect();
        let mut exact = Vec::new();
        for generator in generators {
            exact.extend(Element::pack(&Integers, packing, generator, control)?);
        }
        let mut held = control.hold(exact.iter().map(|generator| generator.footprint(&Integers)).sum())?;
        let Some((steps, goals)) = Scout::run(&exact, &leads, packing, &mut held, control)? else { return Ok(false) };
        let Some(members) = retrace(&steps, &goals, &exact, packing, control)? else { return Ok(false) };
        Ok(leads.iter().all(|lead| members.iter().any(|member| packing.divides(member.lead(packing), lead))))
    })
}

/// A random prime that divides no coefficient, and the generators modulo it.
fn modulo_a_prime(generators: &[Element<Integers>], control: &Control) -> Result<(u32, Vec<Arc<Element<Prime32>>>)> {
    let mut rng = control.rng();
    loop {
        control.check()?;
        let prime = (LEAST_PRIME + rng.below(LEAST_PRIME)) | 1;
        if !is_prime(prime) {
            continue;
        }
        let modulus = BigInt::from(prime);
        let residue = |c: &BigInt| c.mod_floor(&modulus).to_u32().filter(|&residue| residue != 0);
        let image = |f: &Element<Integers>| {
            let coefficients = f.coefficients.iter().map(residue).collect::<Option<_>>()?;
            Some(Arc::new(Element { coefficients, monomials: f.monomials.clone(), sugar: f.sugar }))
        };
        if let Some(images) = generators.iter().map(image).collect() {
            return Ok((prime as u32, images));
        }
    }
}

/// The run modulo the prime.
struct Scout<'a> {
    state: State<'a, Prime32>,
    steps: Vec<Step>,
    /// The step that made each of the state's elements as it now is.
    makers: Vec<usize>,
}

impl<'a> Scout<'a> {
    /// The steps up to the last of `leads`, and those among them that reach one. `None` if some lead never appears.
    fn run(
        generators: &[Element<Integers>],
        leads: &[&[u64]],
        packing: &'a Packing,
        held: &mut Held,
        control: &'a Control,
    ) -> Result<Option<(Vec<Step>, Vec<usize>)>> {
        let (prime, images) = modulo_a_prime(generators, control)?;
        let mut state = State::new(Prime32::new(prime), packing, control);
        state.accumulator.used = Some(Vec::new());
        for image in &images {
            state.polynomial_bytes += image.footprint(&state.arithmetic);
            state.enqueue(image.sugar, image.lead(packing).into(), Source::Generator(image.clone()));
        }
        let mut scout = Scout { state, steps: Vec::new(), makers: Vec::new() };
        let mut missing = leads.to_vec();
        let mut goals = Vec::new();
        let mut level = 0;
        while !missing.is_empty() {
            let Some(task) = scout.state.next_task()? else { return Ok(None) };
            if std::mem::replace(&mut level, task.level()) != task.level() {
                scout.tidy(held)?;
            }
            let Some(element) = scout.state.reduce(&task)? else {
                scout.take_used();
                continue;
            };
            let step = match &task.source {
                Source::Generator(generator) => {
                    let index = images.iter().position(|image| Arc::ptr_eq(image, generator));
                    scout.note(Origin::Generator(index.expect("it was queued above")), &[], held)?
                }
                Source::Pair(pair) => {
                    let ends = [pair.older as usize, pair.newer as usize];
                    scout.note(Origin::Pair(ends.map(|end| scout.makers[end])), &ends, held)?
                }
            };
            let before = missing.len();
            missing.retain(|lead| !packing.divides(element.lead(packing), lead));
            if missing.len() < before {
                goals.push(step);
            }
            scout.makers.push(step);
            scout.state.insert(element)?;
        }
        Ok(Some((scout.steps, goals)))
    }

    /// The reducers of the last reduction.
    fn take_used(&mut self) -> Vec<usize> {
        self.state.accumulator.used.replace(Vec::new()).unwrap_or_default()
    }

    /// Notes the last reduction, which started from the state's elements `sources`, and gives its number.
    fn note(&mut self, origin: Origin, sources: &[usize], held: &mut Held) -> Result<usize> {
        let mut used = self.take_used();
        used.extend(sources);
        crate::base::sort::by(&mut used, |a, b| a.cmp(b));
        used.dedup();
        let parents: Vec<usize> = used.iter().map(|&element| self.makers[element]).collect();
        held.add(allocated(&parents) + 2 * size_of::<Step>())?;
        self.steps.push(Step { origin, parents });
        Ok(self.steps.len() - 1)
    }

    /// Reduces the tails of the elements in force, which shortens their exact coefficients.
    fn tidy(&mut self, held: &mut Held) -> Result<()> {
        let known = std::mem::replace(&mut self.state.tidied, self.makers.len());
        if known == self.makers.len() {
            return Ok(());
        }
        for index in self.state.reducers.leads.minimal() {
            if let Some(reduced) = self.state.with_reduced_tail(index, known)? {
                self.makers[index] = self.note(Origin::Tail(self.makers[index]), &[index], held)?;
                self.state.replace(index, reduced)?;
            }
        }
        Ok(())
    }
}

/// For each step, the last one that needs it on the way to `goals`. The goals are needed to the end.
fn last_uses(steps: &[Step], goals: &[usize]) -> Vec<Option<usize>> {
    let mut last_uses = vec![None; steps.len()];
    for &goal in goals {
        last_uses[goal] = Some(steps.len());
    }
    for (index, step) in steps.iter().enumerate().rev() {
        if last_uses[index].is_some() {
            for &parent in &step.parents {
                last_uses[parent].get_or_insert(index);
            }
        }
    }
    last_uses
}

/// What the steps `goals` make over the integers, unless one of their ancestors turns out to be zero.
fn retrace(
    steps: &[Step],
    goals: &[usize],
    generators: &[Element<Integers>],
    packing: &Packing,
    control: &Control,
) -> Result<Option<Vec<Arc<Element<Integers>>>>> {
    let last_uses = last_uses(steps, goals);
    let mut members: Vec<Option<Arc<Element<Integers>>>> = vec![None; steps.len()];
    let mut held = control.hold(allocated(&members) + allocated(&last_uses))?;
    let mut accumulator = Accumulator::new(Integers, packing, control);
    for (index, step) in steps.iter().enumerate().filter(|&(index, _)| last_uses[index].is_some()) {
        control.check()?;
        let mut parents = Reducers::new(packing);
        for &parent in &step.parents {
            let member = members[parent].clone().expect("it is kept until its last use");
            parents.leads.push(member.lead(packing), member.sugar);
            parents.weights.push(0);
            parents.elements.push(member);
        }
        let place = |made: usize| step.parents.iter().position(|&parent| parent == made).expect("it is a parent");
        accumulator.forget()?;
        let remainder = match step.origin {
            Origin::Generator(generator) => {
                accumulator.load(&generators[generator])?;
                accumulator.reduce(&parents, 0)?
            }
            Origin::Pair(ends) => {
                let [older, newer] = ends.map(|end| place(end) as u32);
                let pair = Pair { older, newer, degree: 0, sugar: 0 };
                let mut lcm = packing.one();
                parents.leads.lcm(pair, &mut lcm)?;
                accumulator.load_pair(&parents, pair, &lcm)?;
                accumulator.reduce(&parents, 0)?
            }
            Origin::Tail(made) => accumulator.reduce_tail(&parents.elements[place(made)], &parents)?,
        };
        let Some(member) = remainder else { return Ok(None) };
        held.add(member.footprint(&Integers))?;
        members[index] = Some(Arc::new(member));
        for &parent in step.parents.iter().filter(|&&parent| last_uses[parent] == Some(index)) {
            held.release(members[parent].take().map_or(0, |spent| spent.footprint(&Integers)));
        }
    }
    Ok(Some(members.into_iter().flatten().collect()))
}
