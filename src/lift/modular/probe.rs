//! Finds one element's denominator, and lifts the element over it.
//!
//! The element is probed through one combination of its coefficients, which is kept up to date prime by prime. A probe
//! that reconstructs gives the common denominator, and the numerators then need only the Chinese remainder theorem. The
//! last denominator found is tried as a factor of the next, which spares the primes that would be needed to find it
//! again. Where that fails, several combinations together give the denominator from fewer primes than one does.
//!
//! For the coefficients `1/6, 3/4, 5/12`, the combination with weights `1, 2, 3` is `35/12`. That one reconstruction finds
//! the denominator 12 of all three. With weights `1, 1, 1` it is `4/3`, and the factor 4 is found later, from the first
//! coefficient that 3 does not clear.

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use super::element::{Element, euclid_work};
use crate::base::arith::{
    Crt, FRACTIONS, ProductTree, Residues, Simultaneous, inv_mod, least_residue, product_work, reconstruct,
};
use crate::base::control::{Control, work_of};
use crate::base::error::Result;

/// A lattice may take in one prime for each so many coefficients of the images, which take about ten times as long.
const LATTICE_STEP: usize = 2000;
/// With fewer primes a lattice would spare none.
const FEWEST: usize = 4;
/// The bits of modulus beyond the expected numerators. More make each numerator dearer; fewer make a retry likelier.
const HEADROOM: u64 = 40;
/// An estimate of the work that a lattice does to take in a prime, for each prime that it has seen and for a start.
const LATTICE_WORK_PER_PRIME: usize = 500;
const LATTICE_WORK: usize = 100_000;
/// From this many new primes, a probe takes them in together and not one by one.
const MANY_PRIMES: usize = 256;
/// That takes two divisions and two products, which is as long as this many products.
const PRODUCTS_TO_JOIN: usize = 6;

/// One number, known modulo ever more primes.
pub(super) struct Probe {
    primes: usize,
    value: BigInt,
    modulus: BigInt,
    /// Several such numbers, and how many primes they have seen.
    several: Option<(Simultaneous, usize)>,
}

impl Probe {
    pub fn new() -> Self {
        Probe { primes: 0, value: BigInt::ZERO, modulus: BigInt::one(), several: None }
    }

    fn catch_up(&mut self, element: &Element, primes: &[u32], control: &Control) -> Result<()> {
        if primes.len() >= self.primes + MANY_PRIMES {
            return self.take_in_together(element, &primes[self.primes..], control);
        }
        let mut ticker = control.ticker();
        for (index, &prime) in primes.iter().enumerate().skip(self.primes) {
            ticker.tick(element.size() + 4 * index)?;
            let mut residues = Residues::new(prime);
            let digit = Self::digit(element, index, prime, [residues.of(&self.value), residues.of(&self.modulus)]);
            self.value += &self.modulus * digit;
            self.modulus *= prime;
        }
        self.primes = primes.len();
        Ok(())
    }

    /// The multiple of the modulus that makes the value right modulo the `index`th prime, given their two residues.
    fn digit(element: &Element, index: usize, prime: u32, [value, modulus]: [u64; 2]) -> u32 {
        let prime = u64::from(prime);
        let gap = (element.combination(index, 0) % prime + prime - value) % prime;
        let inverse = inv_mod(modulus, prime).expect("the primes are distinct");
        (gap * inverse % prime) as u32
    }

    fn take_in_together(&mut self, element: &Element, new: &[u32], control: &Control) -> Result<()> {
        let _held = control.hold(Crt::bytes(new.len()))?;
        control.count(work_of([new.len(), element.size()]) + 2 * Crt::work_of_setup(new.len()));
        control.count(PRODUCTS_TO_JOIN * product_work(self.modulus.bits(), 31 * new.len() as u64));
        control.check()?;
        let tree = ProductTree::new(new);
        let values = tree.residues(&self.value);
        let moduli = tree.residues(&self.modulus);
        let digit = |i: usize| Self::digit(element, self.primes + i, new[i], [values[i].into(), moduli[i].into()]);
        let crt = Crt::new(new);
        let multiple = least_residue(&crt.combine(&crt.weights(&BigUint::one()), digit), crt.modulus());
        self.value += &self.modulus * BigInt::from(multiple);
        self.modulus *= BigInt::from(crt.modulus().clone());
        self.primes += new.len();
        Ok(())
    }

    /// The denominator and the bits of the numerators as several combinations show them, if `allowance` pays for that.
    pub fn common_denominator(
        &mut self,
        element: &Element,
        primes: &[u32],
        allowance: &mut usize,
        control: &Control,
    ) -> Result<Option<(BigUint, u64)>> {
        let seen = self.several.as_ref().map_or(0, |several| several.1);
        let rest = allowance.checked_sub((primes.len() - seen) * (LATTICE_STEP + 10 * primes.len()));
        let Some(rest) = rest else { return Ok(None) };
        if primes.len() < FEWEST || element.size() < FRACTIONS {
            return Ok(None);
        }
        let (lattice, seen) = self.several.get_or_insert_with(|| (Simultaneous::new(), 0));
        for (index, &prime) in primes.iter().enumerate().skip(*seen) {
            control.count(LATTICE_WORK + work_of([LATTICE_WORK_PER_PRIME, index]) + FRACTIONS * element.size());
            control.check()?;
            lattice.extend(prime, std::array::from_fn(|salt| element.combination(index, salt as u64)));
        }
        *seen = primes.len();
        *allowance = rest;
        Ok(lattice.denominator())
    }
}

/// What a thread takes along from one element to the next.
pub(super) struct LiftWorkspace {
    /// The denominator of the element that was lifted last.
    pub hint: BigUint,
    crt: Option<Crt>,
}

impl LiftWorkspace {
    pub fn new(hint: BigUint) -> Self {
        LiftWorkspace { hint, crt: None }
    }

    /// Tells whether the probe reconstructs, and leads to a lift.
    pub fn lift(
        &mut self,
        element: &mut Element,
        probe: &mut Probe,
        primes: &[u32],
        control: &Control,
    ) -> Result<bool> {
        probe.catch_up(element, primes, control)?;
        let hints = if self.hint.is_one() { vec![BigUint::one()] } else { vec![self.hint.clone(), BigUint::one()] };
        for hint in hints {
            let scaled = probe.value.magnitude() * &hint;
            control.count(euclid_work(probe.modulus.bits()));
            control.check()?;
            if let Some((numerator, extra)) = reconstruct(&scaled, probe.modulus.magnitude())
                && self.lift_over(element, (hint * extra, numerator.bits()), primes, control)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Lifts an element whose numerators over `denominator` are expected to have at most `bits` bits.
    pub fn lift_over(
        &mut self,
        element: &mut Element,
        (denominator, bits): (BigUint, u64),
        primes: &[u32],
        control: &Control,
    ) -> Result<bool> {
        let mut sizes = primes.iter().scan(0, |sum, prime| {
            *sum += u64::from(prime.ilog2());
            Some(*sum)
        });
        let needed = sizes.position(|size| size >= bits + HEADROOM).map_or(primes.len(), |last| last + 1);
        let _held = control.hold(Crt::bytes(primes.len()))?;
        // The tables for the last element serve again if they have enough primes, and not many more.
        let enough = |crt: &Crt| (needed..=needed + needed / 8 + 2).contains(&crt.primes().len());
        let roomy = primes.len().min(needed + needed / 32);
        let prepare = |primes: &[u32]| {
            control.count(Crt::work_of_setup(primes.len()));
            control.check().map(|()| Crt::new(primes))
        };
        let crt = self.crt.take().filter(enough).map_or_else(|| prepare(&primes[..roomy]), Ok)?;
        let lifted = element.try_lift(denominator, self.crt.insert(crt), || prepare(primes), control)?;
        self.learn_from(element);
        Ok(lifted)
    }

    /// Takes the denominator of a lifted element as the hint, unless it is a monomial.
    pub fn learn_from(&mut self, element: &Element) {
        if let Some(lift) = element.lift.as_ref()
            && element.size() > 0
        {
            self.hint.clone_from(&lift.denominator);
        }
    }
}
