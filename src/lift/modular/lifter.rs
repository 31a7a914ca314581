//! Lifts the images that share their leading monomials.
//!
//! Elements are lifted in turn, as far as the primes go. Only the first that is not yet lifted keeps its probe from one
//! prime to the next.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::element::{Element, Lifted, euclid_work};
use super::image::Image;
use super::probe::{LiftWorkspace, Probe};
use crate::algebra::fields::{PrimeField, Rationals};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::base::control::{Control, Held, work_of};
use crate::base::error::Result;
use crate::engine::footprint;

/// Estimates of the work for each coefficient: to take in a residue, to compare one with a lift, to find a numerator,
/// and to bring a fraction to lowest terms.
const ABSORB_WORK: usize = 5;
const COMPARE_WORK: usize = 10;
const NUMERATOR_WORK: usize = 20;
const FRACTION_WORK: usize = 200;
/// How many of the next elements are counted to decide whether threads pay. Lifting may stop at any of them.
const LOOKAHEAD: usize = 64;
/// An allowance for lattices that is as good as unlimited.
const EAGER_ALLOWANCE: usize = 1 << 30;
/// With fewer primes than this, a probe is cheap enough to try after each.
const FEW_PRIMES: usize = 64;
/// A rough guess at the work of an image: for a start, and for each coefficient.
const IMAGE_WORK: usize = 10_000;
const IMAGE_WORK_PER_COEFFICIENT: usize = 500;
/// Between two tries, the primes grow by at most one part in this many.
const LONGEST_WAIT: usize = 4;

pub(super) struct Lifter {
    pub truncated: bool,
    primes: Vec<u32>,
    elements: Vec<Element>,
    probe: Probe,
    /// The element that is probed, and its size when that began; the combination changes if the size does.
    probed: Option<(usize, usize)>,
    /// How many primes there must be before the probe is tried again.
    next_try: usize,
    workspace: LiftWorkspace,
    /// The time that lattices may still take, in coefficients of an image.
    allowance: usize,
    held: Held,
    /// The exponents of the supports, which outlive the image that they came from.
    _exponents: Held,
}

/// Gives `image` to the one of `groups` with its leading monomials, which becomes the last.
pub(super) fn file<'a>(groups: &'a mut Vec<Lifter>, image: &Image, control: &Control) -> Result<&'a mut Lifter> {
    let mut lifter = match groups.iter().position(|lifter| lifter.fits(image)) {
        Some(index) => groups.remove(index),
        None => Lifter::new(image, control)?,
    };
    lifter.absorb(image, control)?;
    let last = groups.len();
    groups.push(lifter);
    Ok(&mut groups[last])
}

impl Lifter {
    /// A lifter for images like `image`, which it does not yet take in.
    pub fn new(image: &Image, control: &Control) -> Result<Self> {
        Ok(Lifter {
            truncated: image.truncated,
            primes: Vec::new(),
            elements: image.polynomials.iter().map(Element::new).collect(),
            probe: Probe::new(),
            probed: None,
            next_try: 0,
            workspace: LiftWorkspace::new(1u32.into()),
            allowance: if control.config.eager { EAGER_ALLOWANCE } else { 0 },
            held: control.hold(footprint::of_clones(&image.polynomials))?,
            _exponents: control.hold(footprint::of(&image.polynomials) - footprint::of_clones(&image.polynomials))?,
        })
    }

    /// Whether `image` has the same leading monomials.
    pub fn fits(&self, image: &Image) -> bool {
        self.truncated == image.truncated
            && self.elements.iter().map(Element::lead).eq(image.polynomials.iter().map(|f| f.monomial(0)))
    }

    /// A guess at how many more primes it will take.
    pub fn expected_primes(&self) -> usize {
        let (lifted, all) = self.counts();
        let share = (2 * (all - lifted)).min(all) as f64 / all.max(1) as f64;
        ((self.primes.len() as f64 * share) as usize).max(2)
    }

    /// The bits of the product of the primes.
    pub fn bits(&self) -> u64 {
        self.primes.iter().map(|prime| u64::from(prime.ilog2()) + 1).sum()
    }

    /// How many coefficients are lifted, and how many there are.
    pub fn counts(&self) -> (usize, usize) {
        let lifted = self.elements.iter().filter(|element| element.lift.is_some()).map(Element::size).sum();
        (lifted, self.elements.iter().map(Element::size).sum())
    }

    /// How many of the first elements have dropped out, and their share of the coefficients.
    pub fn confirmed(&self) -> (usize, f64) {
        let count = self.elements.iter().take_while(|element| element.has_dropped_out()).count();
        let size: usize = self.elements[..count].iter().map(Element::size).sum();
        (count, size as f64 / self.counts().1.max(1) as f64)
    }

    /// For each of those, the work of its [`residues_on`](Self::residues_on).
    pub fn work_of_residues(&self) -> Vec<usize> {
        self.elements.iter().take_while(|element| element.has_dropped_out()).map(Element::work_of_residues).collect()
    }

    /// The numerators of one of those, on the monomials of `support` and modulo its prime.
    pub fn residues_on(&self, index: usize, support: &Polynomial<PrimeField>, control: &Control) -> Option<Vec<u32>> {
        control.count(self.elements[index].work_of_residues());
        self.elements[index].residues_on(support)
    }

    /// Those elements.
    pub fn lifted(&self) -> Vec<Lifted> {
        self.elements.iter().map_while(Element::lifted).collect()
    }

    /// The bytes that [`lifted`](Self::lifted) takes.
    pub fn lifted_bytes(&self) -> usize {
        self.elements.iter().map(Element::lifted_bytes).sum()
    }

    pub fn is_complete(&self) -> bool {
        self.elements.iter().all(|element| element.lift.is_some())
    }

    pub fn absorb(&mut self, image: &Image, control: &Control) -> Result<()> {
        self.held.set(self.elements.iter().map(Element::bytes).sum())?;
        self.primes.push(image.short_prime());
        let work = self.counts().1;
        self.allowance = self.allowance.saturating_add(work);
        control.map(
            work_of([ABSORB_WORK, work]),
            self.elements.iter_mut().zip(&image.polynomials),
            |(element, image)| {
                element.absorb(image);
                Ok(())
            },
        )?;
        Ok(())
    }

    /// Whether `image` agrees with every element that has dropped out, and so can no longer be withdrawn.
    pub fn is_consistent(&self, image: &Image, control: &Control) -> Result<bool> {
        let agrees = |(element, image): (&Element, _)| Ok(!element.has_dropped_out() || element.agrees(image));
        if !self.fits(image) {
            return Ok(false);
        }
        let pairs = self.elements.iter().zip(&image.polynomials);
        let verdicts = control.map(COMPARE_WORK * self.counts().1, pairs, agrees)?;
        Ok(!verdicts.contains(&false))
    }

    /// Lifts elements until one needs more primes.
    pub fn advance(&mut self, control: &Control) -> Result<()> {
        if self.primes.len() < self.next_try {
            return Ok(());
        }
        let mut index = 0;
        while let Some(skipped) = self.elements[index..].iter().position(|element| element.lift.is_none()) {
            index += skipped;
            if let Some(before) = self.elements[..index].last() {
                self.workspace.learn_from(before);
            }
            if !self.lift(index, control)? {
                self.next_try = self.primes.len() + self.wait();
                break;
            }
            self.lift_ahead(index + 1, control)?;
        }
        Ok(())
    }

    /// How many primes to take in after a try has failed. Waiting for `d` of `n` primes costs about `n / d` tries in
    /// all, and up to `d` images too many. This makes the two equal.
    fn wait(&self) -> usize {
        let primes = self.primes.len();
        if primes < FEW_PRIMES {
            return 0;
        }
        let image_work = IMAGE_WORK + work_of([IMAGE_WORK_PER_COEFFICIENT, self.counts().1]);
        let balanced = (primes.saturating_mul(euclid_work(self.bits())) / image_work).isqrt();
        balanced.min(primes / LONGEST_WAIT)
    }

    /// Tells whether the primes so far were enough to lift the element at `index`.
    fn lift(&mut self, index: usize, control: &Control) -> Result<bool> {
        let element = &mut self.elements[index];
        let primes = &self.primes;
        let probed = Some((index, element.size()));
        if self.probed != probed {
            self.probed = probed;
            self.probe = Probe::new();
        }
        if self.workspace.lift(element, &mut self.probe, primes, control)? {
            return Ok(true);
        }
        match self.probe.common_denominator(element, primes, &mut self.allowance, control)? {
            Some(found) => self.workspace.lift_over(element, found, primes, control),
            None => Ok(false),
        }
    }

    /// With several threads, each takes the next element from `first` on, until one of them fails.
    fn lift_ahead(&mut self, first: usize, control: &Control) -> Result<()> {
        let work = work_of([NUMERATOR_WORK, self.elements[first..].iter().take(LOOKAHEAD).map(Element::size).sum()]);
        if control.threads(work) == 1 {
            return Ok(());
        }
        let stuck = AtomicBool::new(false);
        let inner = control.with(|config| config.threads = 1);
        let open = self.elements[first..].iter_mut().filter(|element| element.lift.is_none());
        let lift = |workspace: &mut LiftWorkspace, element: &mut Element| {
            let lifted = workspace.lift(element, &mut Probe::new(), &self.primes, &inner)?;
            Ok(stuck.fetch_or(!lifted, Relaxed))
        };
        let workspace = || LiftWorkspace::new(self.workspace.hint.clone());
        control.map_with(work, open.take_while(|_| !stuck.load(Relaxed)), workspace, lift).map(drop)
    }

    pub fn into_polynomials(
        mut self,
        ring: &PolyRing<Rationals>,
        control: &Control,
    ) -> Result<Vec<Polynomial<Rationals>>> {
        for element in &mut self.elements {
            element.close();
        }
        self.held.set(self.elements.iter().map(Element::bytes).sum())?;
        let made = control.map(work_of([FRACTION_WORK, self.counts().1]), self.elements, |element| {
            element.into_polynomial(ring, control)
        })?;
        Ok(made.into_iter().map(|(polynomial, _)| polynomial).collect())
    }
}
