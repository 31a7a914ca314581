//! Replays only what the unfinished elements of a lift need.
//!
//! The first elements of a basis are usually the shortest, and are known over Q long before the last. A matrix is then
//! left out if the others owe nothing to it, or only rows that are finished: those are *supplied* by the caller, who
//! reduces them modulo the prime.

use super::{Step, Tails, Trace};
use crate::algebra::fields::PrimeField;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::{Check, Output};
use crate::linalg::{Regime, Small};

/// How many of a step's entries take one unit of work in each regime, with the primes or the rows in lanes.
const SPARSE_ENTRIES_PER_UNIT: usize = 2;
const DENSE_ENTRIES_PER_UNIT: usize = 8;
/// The work of storing one coefficient of a new row.
const COEFFICIENT_WORK: usize = 15;
/// An image of a part cannot serve a check, so it must spare one part in this many of the work.
const LEAST_SAVING: usize = 16;

/// The residues of a multiple of the finished element with this number, on the monomials and modulo the prime of a
/// polynomial. `None` if it has other monomials, or the first residue is zero.
pub(crate) type Supplier<'a> = &'a (dyn Fn(usize, &Polynomial<PrimeField>) -> Option<Vec<u32>> + Sync);

/// The part of a trace that is replayed. By default it is all of it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rest {
    /// How many of the first elements of the basis are given by their leads alone.
    pub(super) finished: usize,
    is_skipped: Vec<bool>,
    /// The increasing rows that are supplied, each with its number in the basis.
    supplied: Vec<(usize, usize)>,
    /// The share of the trace's [work](Trace::work) that is in the skipped matrices.
    pub skipped_share: f64,
}

impl Rest {
    pub(super) fn skips(&self, step: usize) -> bool {
        self.is_skipped.get(step) == Some(&true)
    }

    pub(super) fn supplied_rows(&self) -> impl ExactSizeIterator<Item = usize> {
        self.supplied.iter().map(|&(row, _)| row)
    }
}

impl Step {
    /// An estimate of the work for one prime.
    fn cost(&self) -> usize {
        if self.layout.targets.is_empty() {
            return 0;
        }
        let entries_per_unit = match self.regime {
            Regime::Sparse => SPARSE_ENTRIES_PER_UNIT,
            Regime::Dense => DENSE_ENTRIES_PER_UNIT,
        };
        let coefficients: usize = self.placement.rows.iter().map(|row| row.1.length as usize).sum();
        self.work / entries_per_unit + COEFFICIENT_WORK * coefficients
    }
}

impl Trace {
    /// What is left to replay, if that is clearly less than all. `prices` has the work of supplying each of the first
    /// elements of the basis, which are finished.
    pub fn rest(&self, prices: &[usize]) -> Option<Rest> {
        let (finished, unfinished) = self.outputs.split_at_checked(prices.len())?;
        let made: usize = self.steps.iter().map(|step| step.placement.rows.len()).sum();
        let mut end = self.generators() as usize + made;
        let mut numbers = vec![None; end];
        for (number, output) in finished.iter().enumerate() {
            numbers[output.0 as usize] = Some(number);
        }
        let mut is_needed = vec![false; end];
        for output in unfinished {
            is_needed[output.0 as usize] = true;
        }

        let mut rest = Rest { finished: prices.len(), is_skipped: vec![false; self.steps.len()], ..Rest::default() };
        let work = self.work().max(1) as f64;
        let mut saving = 0;
        for (step, is_skipped) in self.steps.iter().zip(&mut rest.is_skipped).rev() {
            let start = end - step.placement.rows.len();
            let needed = (start..end).rev().filter(|&row| is_needed[row]);
            let supplied: Option<Vec<(usize, usize)>> = needed.map(|row| Some((row, numbers[row]?))).collect();
            if let Some(supplied) = supplied
                && let Some(gain) = step.cost().checked_sub(supplied.iter().map(|&(_, number)| prices[number]).sum())
            {
                *is_skipped = true;
                saving += gain;
                rest.skipped_share += step.work as f64 / work;
                rest.supplied.extend(supplied);
            } else {
                for row in step.layout.reducers.iter().chain(&step.layout.targets) {
                    is_needed[row.tail as usize] = true;
                }
            }
            end = start;
        }
        rest.supplied.reverse();
        (LEAST_SAVING * saving > self.steps.iter().map(Step::cost).sum()).then_some(rest)
    }

    /// The tails of the monic generators, and then those that are supplied.
    pub(super) fn given_tails(
        &self,
        (ring, generators): &(PolyRing<PrimeField>, Vec<Polynomial<PrimeField>>),
        (rest, supplier): (&Rest, Supplier),
    ) -> Option<Tails<i32>> {
        let prime = ring.base().modulus();
        let scalar = Small::<i32>::new(prime);
        let mut tails = self.align(&scalar, generators)?;
        for &(_, number) in &rest.supplied {
            let monomials = &self.outputs[number].1;
            let support = monomials.polynomial(ring, std::iter::repeat_n(1, monomials.len() - 1));
            let residues = supplier(number, &support)?;
            let scale = crate::base::arith::inv_mod(residues[0].into(), prime)? as i64;
            tails.push(residues[1..].iter().map(|&residue| scalar.balance(i64::from(residue) * scale)).collect());
        }
        Some(tails)
    }

    /// The basis of each of `systems` that fits, modulo primes below 2^31. Eight of them share the lanes of vectors,
    /// unless one is unlucky.
    pub fn replay_rest(
        &self,
        systems: &[(PolyRing<PrimeField>, Vec<Polynomial<PrimeField>>)],
        part: (&Rest, Supplier),
        control: &Control,
    ) -> Result<Vec<Option<Output<PrimeField>>>> {
        if let Ok(eight) = systems.try_into()
            && let Some(bases) = self.replay_eight(eight, part, control)?
        {
            return Ok(bases.into_iter().map(Some).collect());
        }
        let mut waiting = control.hold(0)?;
        let mut bases = Vec::new();
        for system in systems {
            let ring = &system.0;
            let scalar = Small::<i32>::new(ring.base().modulus());
            let mut held = control.hold(0)?;
            let mut basis = None;
            if let Some(given) = self.given_tails(system, part)
                && let Some(tails) = self.fill(&scalar, given, part.0, &mut held, control)?
            {
                let decode = |&entry: &i32| scalar.residue(entry);
                basis = Some(self.output(ring, &tails, part.0, Check::Probabilistic, decode, &mut waiting)?);
            }
            bases.push(basis);
        }
        Ok(bases)
    }

    /// The same for whole bases.
    pub fn replay_each(
        &self,
        systems: &[(PolyRing<PrimeField>, Vec<Polynomial<PrimeField>>)],
        control: &Control,
    ) -> Result<Vec<Option<Output<PrimeField>>>> {
        self.replay_rest(systems, (&Rest::default(), &|_, _| None), control)
    }
}
