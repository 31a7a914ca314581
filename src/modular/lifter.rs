//! Lifts the images that share their leading monomials.
//!
//! Elements are lifted in turn. Only the first that is not yet lifted is probed, through one combination of its
//! coefficients, which is kept up to date prime by prime. A probe that reconstructs gives the common denominator, and
//! the numerators then need only the Chinese remainder theorem. The last denominator found is tried as a factor of the
//! next, which spares the primes that would be needed to find it again.

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use super::element::Element;
use super::image::Image;
use crate::arith::{Crt, inv_mod, reconstruct, residue};
use crate::control::{Control, Held};
use crate::error::Result;
use crate::poly::{PolyRing, Polynomial};
use crate::ring::Rationals;

/// One number, known modulo ever more primes.
struct Probe {
    element: usize,
    /// The size of the element when the probe began; the combination changes if that does.
    size: usize,
    primes: usize,
    value: BigInt,
    modulus: BigInt,
}

impl Probe {
    fn new(element: usize, size: usize) -> Self {
        Probe { element, size, primes: 0, value: BigInt::ZERO, modulus: BigInt::one() }
    }

    fn extend(&mut self, prime: u64, value: u64) {
        let gap = (value % prime + prime - residue(&self.value, prime)) % prime;
        let inverse = inv_mod(residue(&self.modulus, prime), prime).expect("the primes are distinct");
        self.value += &self.modulus * (gap * inverse % prime);
        self.modulus *= prime;
        self.primes += 1;
    }
}

pub(super) struct Lifter {
    pub truncated: bool,
    primes: Vec<u32>,
    elements: Vec<Element>,
    probe: Probe,
    /// The denominator of the element that was lifted last.
    hint: BigUint,
    crt: Option<Crt>,
    held: Held,
}

impl Lifter {
    /// A lifter for images like `image`, which it does not yet take in.
    pub fn new(image: &Image, control: &Control) -> Result<Self> {
        let (elements, probe) = (image.polynomials.iter().map(Element::new).collect(), Probe::new(usize::MAX, 0));
        let (truncated, held) = (image.truncated, control.hold(0)?);
        Ok(Lifter { truncated, primes: Vec::new(), elements, probe, hint: BigUint::one(), crt: None, held })
    }

    /// Whether `image` has the same leading monomials.
    pub fn fits(&self, image: &Image) -> bool {
        self.truncated == image.truncated
            && self.elements.iter().map(Element::lead).eq(image.polynomials.iter().map(|f| f.monomial(0)))
    }

    pub fn primes(&self) -> usize {
        self.primes.len()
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

    pub fn is_complete(&self) -> bool {
        self.elements.iter().all(|element| element.lift.is_some())
    }

    pub fn absorb(&mut self, image: &Image, control: &Control) -> Result<()> {
        self.held.set(self.elements.iter().map(Element::bytes).sum())?;
        self.primes.push(image.prime);
        let work = self.counts().1;
        control.map(work, self.elements.iter_mut().zip(&image.polynomials), |(element, image)| {
            element.absorb(image);
            Ok(())
        })?;
        Ok(())
    }

    /// Whether `image` agrees with every element that has dropped out, and so can no longer be withdrawn.
    pub fn is_consistent(&self, image: &Image, control: &Control) -> Result<bool> {
        let agrees = |(element, image): (&Element, _)| Ok(!element.has_dropped_out() || element.agrees(image));
        Ok(self.fits(image)
            && !control
                .map(10 * self.counts().1, self.elements.iter().zip(&image.polynomials), agrees)?
                .contains(&false))
    }

    /// Lifts elements until one needs more primes.
    pub fn advance(&mut self, control: &Control) -> Result<()> {
        for index in 0..self.elements.len() {
            if self.elements[index].lift.is_none() && !self.lift(index, control)? {
                break;
            }
        }
        Ok(())
    }

    fn lift(&mut self, index: usize, control: &Control) -> Result<bool> {
        let element = &self.elements[index];
        if (self.probe.element, self.probe.size) != (index, element.size()) {
            self.probe = Probe::new(index, element.size());
        }
        for prime in self.probe.primes..self.primes.len() {
            control.check()?;
            self.probe.extend(self.primes[prime].into(), element.combination(prime, 0));
        }
        let hints = if self.hint.is_one() { vec![BigUint::one()] } else { vec![self.hint.clone(), BigUint::one()] };
        for hint in hints {
            let scaled = self.probe.value.magnitude() * &hint;
            if let Some((numerator, extra)) = reconstruct(&scaled, self.probe.modulus.magnitude())
                && self.lift_over(index, hint * extra, numerator.bits(), control)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Lifts an element whose numerators over `denominator` are expected to have at most `bits` bits.
    fn lift_over(&mut self, index: usize, denominator: BigUint, bits: u64, control: &Control) -> Result<bool> {
        let mut sizes = self.primes.iter().scan(0, |sum, prime| {
            *sum += u64::from(prime.ilog2());
            Some(*sum)
        });
        let needed = sizes.position(|size| size >= bits + 40).map_or(self.primes.len(), |last| last + 1);
        let _held = control.hold(Crt::bytes(self.primes.len()))?;
        let enough = |crt: &Crt| (needed..=needed + needed / 8 + 2).contains(&crt.primes().len());
        let roomy = self.primes.len().min(needed + needed / 32);
        let crt = self.crt.take().filter(enough).unwrap_or_else(|| Crt::new(&self.primes[..roomy]));
        let element = &mut self.elements[index];
        let lifted = element.try_lift(denominator, self.crt.insert(crt), || Ok(Crt::new(&self.primes)), control)?;
        if let Some(lift) = element.lift.as_ref().filter(|_| element.size() > 0) {
            self.hint = lift.denominator.clone();
        }
        Ok(lifted)
    }

    pub fn into_polynomials(
        mut self,
        ring: &PolyRing<Rationals>,
        control: &Control,
    ) -> Result<Vec<Polynomial<Rationals>>> {
        self.held.set(2 * self.elements.iter().map(Element::bytes).sum::<usize>())?;
        control.map(200 * self.counts().1, self.elements, |element| element.into_polynomial(ring, control))
    }
}
