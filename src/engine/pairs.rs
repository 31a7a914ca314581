//! Critical pairs under the criteria of Gebauer and Möller (1988), for every engine.
//!
//! Criteria M and F and the product criterion apply when an element arrives. Criterion B, by which a later element
//! cancels a waiting pair, applies when the pair is taken: the same pairs fall, and the divisor index does the search.
//!
//! Let xy² and y³ be there when x²y arrives. The new lcms are x²y² and x²y³. The first divides the second, so only
//! the pair with xy² is kept (M). The *excess* of an older lead is its lcm with the new one, divided by the new one:
//! here y and y². Lcms divide each other exactly if the excesses do.

use std::sync::Mutex;

use crate::algebra::monomial::{DivisorIndex, Packing, by_length};
use crate::base::control::{Control, allocated, unpoisoned, work_of};
use crate::base::error::Result;
use crate::linalg::ones;

/// Two basis elements whose S-polynomial may not reduce to zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pair {
    pub older: u32,
    pub newer: u32,
    /// The degree of the least common multiple of the leads.
    pub degree: u64,
    pub sugar: u64,
}

const NEVER: u32 = u32::MAX;
/// The estimated work of criterion B for one pair: an lcm and a search for its divisors.
const WORK_PER_CHAIN: usize = 200;
/// How many pairs one thread tests at a time.
const CHUNK: usize = 1024;

/// The leading monomials of a growing basis, numbered in their order of arrival.
#[derive(Clone, Debug)]
pub(crate) struct Leads<'a> {
    packing: &'a Packing,
    index: DivisorIndex<'a>,
    /// The [variables](Packing::variable_mask) of each lead.
    masks: Vec<u64>,
    /// By how much each element's sugar exceeds the degree of its lead.
    surplus: Vec<u64>,
    /// The first later element whose lead divides this one's.
    superseded_by: Vec<u32>,
}

/// An older element, by what its lead has beyond the new lead.
#[derive(Clone, Copy)]
struct Candidate {
    degree: u64,
    mask: u64,
    older: u32,
    /// Where its excess starts in the list of words.
    at: u32,
}

impl<'a> Leads<'a> {
    pub fn new(packing: &'a Packing) -> Self {
        Leads {
            packing,
            index: DivisorIndex::new(packing),
            masks: Vec::new(),
            surplus: Vec::new(),
            superseded_by: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.index.len()
    }

    pub fn bytes(&self) -> usize {
        self.index.bytes() + allocated(&self.masks) + allocated(&self.surplus) + allocated(&self.superseded_by)
    }

    pub fn index(&self) -> &DivisorIndex<'a> {
        &self.index
    }

    #[inline]
    pub fn get(&self, element: usize) -> &[u64] {
        self.index.get(element)
    }

    /// By how much the element's sugar exceeds the degree of its lead.
    pub fn surplus(&self, element: usize) -> u64 {
        self.surplus[element]
    }

    /// Whether a later lead divides this one.
    #[inline]
    pub fn is_superseded(&self, element: usize) -> bool {
        self.superseded_by[element] != NEVER
    }

    /// The oldest element from `start` on whose lead divides `monomial` and which `accept` takes.
    #[inline]
    pub fn find(&self, monomial: &[u64], start: usize, accept: impl FnMut(usize) -> bool) -> Option<usize> {
        self.index.find(monomial, start, accept)
    }

    /// The elements whose leads are the minimal generators of the leading ideal, in increasing order.
    pub fn minimal(&self) -> Vec<usize> {
        let divided = |element: usize| {
            self.find(self.get(element), 0, |other| other != element && !self.is_superseded(other)).is_some()
        };
        let mut minimal: Vec<usize> = (0..self.len()).filter(|&e| !self.is_superseded(e) && !divided(e)).collect();
        crate::base::sort::by(&mut minimal, |&a, &b| self.packing.compare(self.get(a), self.get(b)));
        minimal
    }

    /// Adds a lead without pairs, for an element of a set that is already a basis.
    pub fn push(&mut self, lead: &[u64], sugar: u64) {
        self.index.push(lead);
        self.masks.push(self.packing.variable_mask(lead));
        self.surplus.push(sugar.saturating_sub(self.packing.degree(lead)));
        self.superseded_by.push(NEVER);
    }

    /// Adds leads with their sugars, as if one after the other, and returns their pairs.
    pub fn update<'m>(
        &mut self,
        new: impl IntoIterator<Item = (&'m [u64], u64)>,
        control: &Control,
    ) -> Result<Vec<Pair>> {
        let start = self.len();
        for (lead, sugar) in new {
            self.push(lead, sugar);
        }
        self.pairs_from(start, control)
    }

    /// Adds leads with their surpluses, as [`update`](Self::update) once did, and forms no pairs.
    pub fn restore(&mut self, leads: &mut dyn Iterator<Item = (&[u64], u64)>, control: &Control) -> Result<()> {
        let start = self.len();
        for (lead, surplus) in leads {
            self.push(lead, self.packing.degree(lead).saturating_add(surplus));
        }
        self.supersede_from(start, control)
    }

    /// The work of comparing each lead from `start` on with all others.
    fn work_from(&self, start: usize) -> usize {
        work_of([self.len() - start, self.len(), self.packing.words()])
    }

    /// Notes whom the elements from `start` on supersede.
    fn supersede_from(&mut self, start: usize, control: &Control) -> Result<()> {
        let superseded =
            control.map(self.work_from(start) / 4, start..self.len(), |newer| Ok(self.multiples(newer)))?;
        for (newer, olders) in (start..).zip(superseded) {
            for older in olders {
                self.superseded_by[older] = self.superseded_by[older].min(newer as u32);
            }
        }
        Ok(())
    }

    /// The pairs of the elements from `start` on, which have just been pushed.
    fn pairs_from(&mut self, start: usize, control: &Control) -> Result<Vec<Pair>> {
        // Who supersedes whom is settled first; after that the arrivals are independent.
        self.supersede_from(start, control)?;
        let words = self.packing.words();
        let held = Mutex::new(control.hold(0)?);
        let pairs = control.map(4 * self.work_from(start), start..self.len(), |newer| {
            let pairs = by_length!(words, N => self.pairs_of::<N>(newer))?;
            // They are copied into one list, and from there into a queue.
            unpoisoned(held.lock()).add(allocated(&pairs) + size_of_val(&pairs[..]))?;
            Ok(pairs)
        })?;
        Ok(pairs.concat())
    }

    /// The older elements, still in force, whose leads are multiples of this one's.
    fn multiples(&self, newer: usize) -> Vec<usize> {
        let lead = self.get(newer);
        let mut multiples = Vec::new();
        for (older, &mask) in self.masks[..newer].iter().enumerate() {
            if self.masks[newer] & !mask == 0
                && !self.is_superseded(older)
                && self.packing.divides(lead, self.get(older))
            {
                multiples.push(older);
            }
        }
        multiples
    }

    /// The older elements in force, less most of those that criterion M removes: once the excess of one is a single
    /// variable, no other with that variable in its excess is needed.
    ///
    /// A coprime lead is left out as well. It gives no pair, and its excess is itself, which divides another excess
    /// only if it divides that lead.
    fn candidates<const N: usize>(&self, newer: usize, excesses: &mut Vec<u64>) -> Vec<Candidate> {
        let packing = self.packing;
        let words = if N == 0 { packing.words() } else { N };
        let lead = &self.get(newer)[..words];
        let variables = self.masks[newer];
        let mut singles = packing.one();
        let singles = &mut singles[..words];
        // The singles that the new lead lacks. They are in the excess of each lead that has them at all.
        let mut foreign_singles = 0;
        let mut candidates = Vec::new();
        for older in self.nearest_first(newer) {
            if self.masks[older] & foreign_singles != 0 {
                continue;
            }
            let other = &self.get(older)[..words];
            let covered = (0..words).fold(0, |hit, i| hit | packing.exceeds(other[i], lead[i]) & singles[i]);
            if covered != 0 || !packing.has_exact_masks() && packing.coprime(lead, other) {
                continue;
            }
            let at = excesses.len();
            excesses.extend((0..words).map(|i| packing.excess(i, other[i], lead[i])));
            let degree = packing.exponent_sum(&excesses[at..]);
            let mask = packing.support_mask(&excesses[at..]);
            if degree == 1 {
                for i in 0..words {
                    singles[i] |= packing.support(excesses[at + i]);
                }
                if packing.has_exact_masks() {
                    foreign_singles |= mask & !variables;
                }
            }
            candidates.push(Candidate { degree, mask, older: older as u32, at: at as u32 });
        }
        let single_mask = singles.iter().fold(0, |mask: u64, word| mask.rotate_left(1) | word);
        let is_covered = |candidate: &Candidate| {
            let has_single = |i: usize| packing.support(excesses[candidate.at as usize + i]) & singles[i] != 0;
            candidate.mask & single_mask != 0 && (packing.has_exact_masks() || (0..words).any(has_single))
        };
        candidates.retain(|candidate| candidate.degree <= 1 || !is_covered(candidate));
        candidates
    }

    /// The older elements in force that may share a variable with this one. Those with at most one variable more come
    /// first, since only their excesses can be single variables. They go from new to old.
    fn nearest_first(&self, newer: usize) -> impl Iterator<Item = usize> {
        let variables = self.masks[newer];
        // The near ones fill it from the front, and the others from the back.
        let mut olders = vec![0u32; newer];
        let mut near_end = 0;
        let mut far_start = newer;
        for (older, (&mask, &successor)) in self.masks[..newer].iter().zip(&self.superseded_by).enumerate().rev() {
            // There is no telling where an element goes, so it is written to both places and the loop has no branches.
            let is_wanted = (mask & variables != 0) & (successor as usize >= newer);
            let more = mask & !variables;
            let is_near = more & more.wrapping_sub(1) == 0;
            olders[near_end] = older as u32;
            olders[far_start - 1] = older as u32;
            near_end += usize::from(is_wanted & is_near);
            far_start -= usize::from(is_wanted & !is_near);
        }
        olders.drain(near_end..far_start);
        olders.into_iter().map(|older| older as usize)
    }

    fn pairs_of<const N: usize>(&self, newer: usize) -> Result<Vec<Pair>> {
        let packing = self.packing;
        let mut excesses = Vec::new();
        let mut candidates = self.candidates::<N>(newer, &mut excesses);
        candidates.sort_unstable_by_key(|candidate| (candidate.degree, candidate.older));
        let excess = |candidate: &Candidate| &excesses[candidate.at as usize..][..packing.words()];
        // The minimal excesses so far are in chains, by the lowest bits of their masks: each names the one before it.
        let mut minimal: Vec<(&Candidate, u32)> = Vec::new();
        let mut chain_ends = [NEVER; u64::BITS as usize];
        let mut pairs = Vec::new();
        let mut lcm = packing.one();
        for candidate in &candidates {
            let link = |place: u32| minimal.get(place as usize);
            let chain = |bit: usize| std::iter::successors(link(chain_ends[bit]), |kept| link(kept.1));
            let divides = |(kept, _): &(&Candidate, u32)| {
                kept.mask & !candidate.mask == 0 && packing.divides(excess(kept), excess(candidate))
            };
            if ones(candidate.mask).any(|bit| chain(bit).any(divides)) {
                continue;
            }
            pairs.push(self.pair_with(candidate.older as usize, newer, &mut lcm)?);
            match candidate.degree {
                // This excess divides all others.
                0 => break,
                // The multiples of a single variable are gone already.
                1 => {}
                _ => {
                    let end = &mut chain_ends[candidate.mask.trailing_zeros() as usize];
                    minimal.push((candidate, *end));
                    *end = minimal.len() as u32 - 1;
                }
            }
        }
        Ok(pairs)
    }

    /// `lcm` is working space.
    #[inline]
    fn pair_with(&self, older: usize, newer: usize, lcm: &mut [u64]) -> Result<Pair> {
        self.packing.lcm(self.get(newer), self.get(older), lcm)?;
        let degree = self.packing.degree(lcm);
        let sugar = degree.saturating_add(self.surplus[older].max(self.surplus[newer]));
        Ok(Pair { older: older as u32, newer: newer as u32, degree, sugar })
    }

    pub fn pair(&self, older: usize, newer: usize) -> Result<Pair> {
        self.pair_with(older, newer, &mut self.packing.one())
    }

    /// Writes the least common multiple of the pair's leads.
    pub fn lcm(&self, pair: Pair, lcm: &mut [u64]) -> Result<()> {
        self.packing.lcm(self.get(pair.older as usize), self.get(pair.newer as usize), lcm)
    }

    /// The pairs that criterion B lets through.
    pub fn unchained(&self, pairs: &[Pair], control: &Control) -> Result<Vec<Pair>> {
        let _held = control.hold(2 * size_of_val(pairs))?;
        let chunks = control.map(work_of([WORK_PER_CHAIN, pairs.len()]), pairs.chunks(CHUNK), |chunk| {
            let mut lcm = self.packing.one();
            let mut kept = Vec::new();
            for &pair in chunk {
                self.lcm(pair, &mut lcm)?;
                if !self.is_chained(pair, &lcm) {
                    kept.push(pair);
                }
            }
            Ok(kept)
        })?;
        Ok(chunks.concat())
    }

    /// Criterion B: whether a later element links the two by pairs that are both smaller than `lcm`.
    pub fn is_chained(&self, pair: Pair, lcm: &[u64]) -> bool {
        let smaller = |end: u32, link: usize| !self.packing.lcm_is(self.get(end as usize), self.get(link), lcm);
        self.find(lcm, pair.newer as usize + 1, |link| smaller(pair.older, link) && smaller(pair.newer, link)).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::monomial::{Order, divides};
    use crate::base::arith::Rng;

    /// The lcms of the last lead with those before it that no other such lcm divides, less those of coprime leads.
    fn minimal_lcms(leads: &[Vec<u32>]) -> Vec<Vec<u32>> {
        let (last, olders) = leads.split_last().unwrap();
        let shares_a_variable = |older: &&Vec<u32>| older.iter().zip(last).any(|(a, b)| a * b > 0);
        let lcm = |older: &Vec<u32>| older.iter().zip(last).map(|(a, b)| *a.max(b)).collect::<Vec<_>>();
        let mut lcms: Vec<_> = olders.iter().filter(shares_a_variable).map(lcm).collect();
        lcms.sort();
        lcms.dedup();
        lcms.iter().filter(|own| !lcms.iter().any(|other| other != *own && divides(other, own))).cloned().collect()
    }

    /// Beyond 63 variables, several share a bit of a mask.
    #[test]
    fn each_minimal_lcm_gets_one_pair() {
        let mut rng = Rng::new(7);
        for variables in [4, 20, 63, 64, 150] {
            let packing = Packing::new(&Order::grevlex(), &vec![true; variables], 8);
            let mut leads = Leads::new(&packing);
            let mut all = Vec::new();
            for _ in 0..120 {
                let mut exponents = vec![0; variables];
                for _ in 0..5 {
                    let stride = variables.div_ceil(12);
                    exponents[rng.below(variables as u64) as usize / stride * stride] += 1;
                }
                if all.contains(&exponents) {
                    continue;
                }
                let mut words = Vec::new();
                packing.pack(&exponents, &mut words).unwrap();
                all.push(exponents);
                let pairs = leads.update([(&words[..], 0)], &Control::default()).unwrap();
                let lcm = |pair: &Pair| {
                    let ends = all[pair.older as usize].iter().zip(&all[pair.newer as usize]);
                    ends.map(|(a, b)| *a.max(b)).collect::<Vec<_>>()
                };
                let mut found: Vec<_> = pairs.iter().map(lcm).collect();
                found.sort();
                assert_eq!(found, minimal_lcms(&all));
            }
        }
    }
}
