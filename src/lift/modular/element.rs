//! One polynomial on its way from residues to rational coefficients.
//!
//! Take `x + 2/3 y - 1/3`. Modulo 101 its coefficients are `1, 68, 67`. Times the denominator 3 they are `3, 2, -1`, all
//! far smaller than the modulus, which is the sign that they are the true numerators. Such a *lift* is withdrawn if a
//! later prime contradicts it. Once enough primes agree, the element *drops out*: it keeps no more residues.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use crate::algebra::fields::{PrimeField, Rationals};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::base::arith::{Crt, Residues, fractions, gcd, gcd_work, reconstruct};
use crate::base::control::{Control, Held, allocated, block, integers, owned, work_of};
use crate::base::error::Result;
use crate::engine::footprint;

/// How many bits of the modulus a numerator must leave unused to be taken as found.
const SLACK: u64 = 24;
/// How many bits of further primes must agree with a lift before its residues are dropped.
const CONFIRMED: u32 = 24;
/// The work of a numerator's residue, besides one unit for each word.
const RESIDUE_WORK: usize = 20;
/// The work in one piece of a list of numerators. Smaller pieces share out more evenly, and cost more to hand over.
const PIECE_WORK: usize = 50_000;

/// An estimate of the work of a rational reconstruction, on numbers of this many bits.
pub(super) fn euclid_work(bits: u64) -> usize {
    gcd_work(bits, bits).saturating_mul(3) / 2
}

/// Coefficients over a common denominator. The first, of the lead, is that denominator.
#[derive(Debug)]
pub(super) struct Lift {
    pub denominator: BigUint,
    numerators: Vec<BigInt>,
    confirming_bits: u32,
    held: Held,
}

/// An element whose lift another prime has confirmed.
pub(super) struct Lifted {
    support: Polynomial<PrimeField>,
    numerators: Vec<BigInt>,
}

impl Lifted {
    pub fn bytes(&self) -> usize {
        footprint::of_clones([&self.support]) + integers(&self.numerators)
    }

    /// A multiple of it.
    pub fn over(&self, ring: &PolyRing<Rationals>) -> Polynomial<Rationals> {
        self.support.with_coefficients(ring, self.numerators.iter().map(|numerator| numerator.clone().into()).collect())
    }

    /// A multiple of its image, unless the prime divides its denominator.
    pub fn modulo(&self, ring: &PolyRing<PrimeField>) -> Option<Polynomial<PrimeField>> {
        super::image::modulo(ring, &self.support, &self.numerators)
    }
}

#[derive(Debug)]
pub(super) struct Element {
    /// Has every monomial seen so far; its coefficients mean nothing.
    support: Polynomial<PrimeField>,
    /// For each prime, a residue for each monomial. Empty once the element has dropped out.
    residues: Vec<Vec<u32>>,
    pub lift: Option<Lift>,
}

/// The residues of `image` on the monomials of `support`, unless it has others.
fn spread(support: &Polynomial<PrimeField>, image: &Polynomial<PrimeField>) -> Option<Vec<u32>> {
    if support.has_support_of(image) {
        return Some(image.coefficients().iter().map(|&residue| residue as u32).collect());
    }
    let mut terms = image.terms().peekable();
    let row = support
        .monomials()
        .map(|monomial| terms.next_if(|term| term.1 == monomial).map_or(0, |term| *term.0 as u32))
        .collect();
    terms.next().is_none().then_some(row)
}

impl Element {
    pub fn new(image: &Polynomial<PrimeField>) -> Self {
        Element { support: image.clone(), residues: Vec::new(), lift: None }
    }

    /// The number of coefficients, without the lead's.
    pub fn size(&self) -> usize {
        self.support.len() - 1
    }

    pub fn lead(&self) -> &[u32] {
        self.support.monomial(0)
    }

    /// The bytes of its support and its residues, with those of one more prime. A lift has its own entry in the ledger.
    pub fn bytes(&self) -> usize {
        let rows = if self.has_dropped_out() { 0 } else { self.residues.len() + 1 };
        let residues = allocated(&self.residues) + rows * block(4 * self.support.len());
        size_of::<Self>() + footprint::of_picked::<PrimeField>(self.support.len()) + residues
    }

    /// The bytes that [`lifted`](Self::lifted) takes.
    pub fn lifted_bytes(&self) -> usize {
        self.confirmed_lift()
            .map_or(0, |lift| lift.held.bytes() + footprint::of_picked::<PrimeField>(self.support.len()))
    }

    pub fn has_dropped_out(&self) -> bool {
        self.confirmed_lift().is_some()
    }

    fn confirmed_lift(&self) -> Option<&Lift> {
        self.lift.as_ref().filter(|lift| lift.confirming_bits >= CONFIRMED)
    }

    pub fn lifted(&self) -> Option<Lifted> {
        let numerators = self.confirmed_lift()?.numerators.clone();
        Some(Lifted { support: self.support.clone(), numerators })
    }

    /// The work of [`residues_on`](Self::residues_on).
    pub fn work_of_residues(&self) -> usize {
        let words = self.lift.as_ref().map_or(0, |lift| lift.denominator.bits() as usize / 64);
        work_of([self.support.len(), RESIDUE_WORK + words])
    }

    /// The numerators on the monomials of `support` and modulo its prime, unless that divides the denominator.
    pub fn residues_on(&self, support: &Polynomial<PrimeField>) -> Option<Vec<u32>> {
        spread(support, &super::image::modulo(support.ring(), &self.support, &self.lift.as_ref()?.numerators)?)
    }

    /// Whether there is a lift, and `image` is its image.
    pub fn agrees(&self, image: &Polynomial<PrimeField>) -> bool {
        let Some(lift) = &self.lift else { return false };
        let Some(row) = spread(&self.support, image) else { return false };
        let prime = image.ring().base().modulus();
        let mut residues = Residues::new(prime as u32);
        let scale = residues.of(&lift.numerators[0]);
        scale != 0
            && lift
                .numerators
                .iter()
                .zip(row)
                .all(|(numerator, residue)| residues.of(numerator) == scale * u64::from(residue) % prime)
    }

    /// Takes in one more image. A lift that it contradicts is withdrawn.
    pub fn absorb(&mut self, image: &Polynomial<PrimeField>) {
        if self.has_dropped_out() {
            return;
        }
        if !self.agrees(image) {
            self.lift = None;
        }
        if let Some(lift) = &mut self.lift {
            lift.confirming_bits += image.ring().base().modulus().ilog2();
        }
        if self.has_dropped_out() {
            self.residues = Vec::new();
            return;
        }
        let row = spread(&self.support, image).unwrap_or_else(|| self.widen(image));
        self.residues.push(row);
        if self.support.len() == image.len() && self.residues.len() == 2 {
            // Later images come from the same trace, and then share their list of monomials with this one.
            self.support = image.clone();
        }
    }

    /// Adds the monomials of `image` that vanished modulo all earlier primes, and returns its row.
    fn widen(&mut self, image: &Polynomial<PrimeField>) -> Vec<u32> {
        let exponents: Vec<u32> = self.support.monomials().chain(image.monomials()).flatten().copied().collect();
        let ones = vec![1; self.support.len() + image.len()];
        let Ok(union) = image.ring().combine_terms(ones, exponents, |_, _| Ok::<_, std::convert::Infallible>(1));
        let old = std::mem::replace(&mut self.support, union);
        let present = spread(&self.support, &old).unwrap_or_default();
        for row in &mut self.residues {
            let mut known = std::mem::take(row).into_iter();
            *row = present.iter().map(|&flag| if flag == 0 { 0 } else { known.next().unwrap_or(0) }).collect();
        }
        spread(&self.support, image).unwrap_or_default()
    }

    /// A fixed pseudo-random combination of the coefficients modulo the `index`th prime, not yet reduced.
    pub fn combination(&self, index: usize, salt: u64) -> u64 {
        let weight = |term: u64| {
            1 + ((term ^ salt << 32)
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                .rotate_left(29)
                .wrapping_mul(0xbf58_476d_1ce4_e5b9)
                >> 60)
        };
        (0..).zip(&self.residues[index]).skip(1).map(|(term, &residue)| weight(term) * u64::from(residue)).sum()
    }

    /// Tries to lift every coefficient, starting from most or all of their common denominator. `short` has enough
    /// primes for the numerators that are expected, and `full` makes the same for all primes.
    pub fn try_lift(
        &mut self,
        mut denominator: BigUint,
        short: &Crt,
        full: impl FnOnce() -> Result<Crt>,
        control: &Control,
    ) -> Result<bool> {
        // The list is made in pieces, and then copied.
        let numerator_bytes = 2 * size_of::<BigInt>() + owned(short.modulus().bits() as usize / 8);
        let mut held = control.hold(self.support.len().saturating_mul(numerator_bytes))?;
        let mut numerators =
            self.numerators(&(0..self.support.len()).collect::<Vec<_>>(), &denominator, short, control)?;
        if numerators.contains(&None) {
            let full = full()?;
            loop {
                let missing: Vec<usize> = (0..numerators.len()).filter(|&term| numerators[term].is_none()).collect();
                let Some(&term) = missing.first() else { break };
                let value = full.combine(&full.weights(&denominator), |prime| self.residues[prime][term]);
                control.count(euclid_work(full.modulus().bits()));
                let Some((_, extra)) = reconstruct(value.magnitude(), full.modulus()) else { return Ok(false) };
                denominator *= &extra;
                let extra = BigInt::from(extra);
                for numerator in numerators.iter_mut().flatten() {
                    *numerator *= &extra;
                }
                let found = self.numerators(&missing, &denominator, &full, control)?;
                for (&term, numerator) in missing.iter().zip(found) {
                    numerators[term] = numerator;
                }
                if numerators[term].is_none() || denominator.bits() > full.modulus().bits() * 2 {
                    return Ok(false);
                }
            }
        }
        let mut numerators: Vec<BigInt> = numerators.into_iter().flatten().collect();
        let mut content = denominator.clone();
        for numerator in numerators.iter().rev() {
            if content.is_one() {
                break;
            }
            control.count(gcd_work(content.bits(), numerator.bits()));
            control.check()?;
            content = gcd(&content, numerator.magnitude());
        }
        if !content.is_one() {
            denominator /= &content;
            let content = BigInt::from(content);
            for numerator in numerators.iter_mut() {
                *numerator /= &content;
            }
        }
        numerators.shrink_to_fit();
        held.set(integers(&numerators))?;
        self.lift = Some(Lift { denominator, numerators, confirming_bits: 0, held });
        Ok(true)
    }

    /// The coefficients of `terms` times `denominator`, where that is a small integer.
    fn numerators(
        &self,
        terms: &[usize],
        denominator: &BigUint,
        crt: &Crt,
        control: &Control,
    ) -> Result<Vec<Option<BigInt>>> {
        let weights = crt.weights(denominator);
        let cost = 50 + Crt::work_of_a_value(crt.primes().len());
        let numerator = |&term: &usize| match term {
            0 => Some(denominator.clone().into()),
            _ => {
                let numerator = crt.combine(&weights, |prime| self.residues[prime][term]);
                (numerator.bits() + SLACK <= crt.modulus().bits()).then_some(numerator)
            }
        };
        let chunks = control.map(work_of([cost, terms.len()]), terms.chunks(1 + PIECE_WORK / cost), |chunk| {
            Ok(chunk.iter().map(numerator).collect::<Vec<_>>())
        })?;
        Ok(chunks.into_iter().flatten().collect())
    }

    /// Drops the residues, once no more primes will come.
    pub fn close(&mut self) {
        self.residues = Vec::new();
    }

    /// The lifted polynomial in `ring`, with its entry in the ledger.
    pub fn into_polynomial(
        self,
        ring: &PolyRing<Rationals>,
        control: &Control,
    ) -> Result<(Polynomial<Rationals>, Held)> {
        let Some(Lift { denominator, mut numerators, mut held, .. }) = self.lift else {
            return Ok((ring.zero(), control.hold(0)?));
        };
        // Each coefficient gets a denominator of its own.
        held.add(
            footprint::of_picked::<Rationals>(numerators.len())
                + numerators.len() * owned(denominator.bits() as usize / 8),
        )?;
        // The lead would hide what the other numerators have in common with the denominator.
        numerators[0].set_zero();
        let mut coefficients = fractions(numerators, &denominator, control)?;
        coefficients[0].set_one();
        let polynomial = self.support.with_coefficients(ring, coefficients);
        held.set(footprint::of_clones([&polynomial]))?;
        Ok((polynomial, held))
    }
}
