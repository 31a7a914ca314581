//! A system over Q as it looks modulo primes, and what one prime yields.

use num_bigint::BigInt;

use crate::arith::{Residues, cleared, residue};
use crate::control::{Control, Held, integers};
use crate::error::Result;
use crate::poly::{PolyRing, Polynomial};
use crate::ring::{PrimeField, Rationals, Ring};

/// A ring modulo a prime, with polynomials in it.
pub(crate) type Reduced = (PolyRing<PrimeField>, Vec<Polynomial<PrimeField>>);

/// Monic polynomials modulo one prime. It refers to nothing else, so it can be computed anywhere.
#[derive(Debug)]
pub(crate) struct Image {
    pub prime: u64,
    pub polynomials: Vec<Polynomial<PrimeField>>,
    /// Whether a degree limit left something out.
    pub truncated: bool,
    pub _held: Held,
}

impl Image {
    /// The prime of an image that is lifted, which is below 2^31.
    pub(super) fn short_prime(&self) -> u32 {
        self.prime as u32
    }
}

/// The images of `polynomials` in `ring`, unless the prime divides a denominator or a leading coefficient.
pub(crate) fn reduce(
    ring: &PolyRing<PrimeField>,
    polynomials: &[Polynomial<Rationals>],
) -> Option<Vec<Polynomial<PrimeField>>> {
    let field = ring.base();
    let p = ring.base().modulus();
    let image = |f: &Polynomial<Rationals>| {
        let coefficients = f
            .coefficients()
            .iter()
            .map(|c| Some(field.mul(&residue(c.numer(), p), &field.inv(&residue(c.denom(), p))?)));
        let coefficients: Vec<u64> = coefficients.collect::<Option<_>>()?;
        (coefficients.first() != Some(&0)).then(|| f.with_coefficients(ring, coefficients))
    };
    polynomials.iter().map(image).collect()
}

/// The images modulo a random prime for which [`reduce`] succeeds.
pub(crate) fn random_image(
    ring: &PolyRing<Rationals>,
    polynomials: &[Polynomial<Rationals>],
    control: &Control,
) -> Result<Reduced> {
    let mut rng = control.rng();
    loop {
        control.check()?;
        let ring = ring.with_base(PrimeField::new(rng.prime().into())?);
        if let Some(images) = reduce(&ring, polynomials) {
            return Ok((ring, images));
        }
    }
}

/// Polynomials over Q with their denominators cleared, so that a prime which divides one does no harm.
pub(crate) struct Integral<'a> {
    ring: &'a PolyRing<Rationals>,
    polynomials: Vec<(&'a Polynomial<Rationals>, Vec<BigInt>)>,
    _held: Held,
}

impl<'a> Integral<'a> {
    pub fn new(
        ring: &'a PolyRing<Rationals>,
        polynomials: &'a [Polynomial<Rationals>],
        control: &Control,
    ) -> Result<Self> {
        let nonzero = polynomials.iter().filter(|polynomial| !polynomial.is_zero());
        let mut held = control.hold(0)?;
        let mut polynomials = Vec::new();
        for polynomial in nonzero {
            let numerators = cleared(polynomial.coefficients(), control)?.1;
            held.add(integers(&numerators))?;
            polynomials.push((polynomial, numerators));
        }
        Ok(Integral { ring, polynomials, _held: held })
    }

    /// The bits of the longest coefficient.
    pub fn height(&self) -> u64 {
        self.polynomials.iter().flat_map(|(_, numerators)| numerators).map(BigInt::bits).max().unwrap_or(0)
    }

    /// The work of [`modulo`](Self::modulo), with that of finding a prime.
    pub fn work_of_an_image(&self) -> usize {
        const FINDING_A_PRIME: usize = 3000;
        const TERM: usize = 20;
        let numerators = self.polynomials.iter().flat_map(|(_, numerators)| numerators);
        FINDING_A_PRIME + numerators.map(|numerator| TERM + numerator.bits() as usize / 32).sum::<usize>()
    }

    /// The polynomials modulo `prime`, unless it divides a leading coefficient.
    pub fn modulo(&self, prime: u32) -> Option<Reduced> {
        let ring = self.ring.with_base(PrimeField::new(prime.into()).ok()?);
        let images = self.polynomials.iter().map(|(support, numerators)| modulo(&ring, support, numerators));
        let polynomials = images.collect::<Option<_>>()?;
        Some((ring, polynomials))
    }

    /// The same for a prime of up to 64 bits.
    pub fn modulo_long(&self, prime: u64) -> Option<Reduced> {
        let ring = self.ring.with_base(PrimeField::new(prime).ok()?);
        let images = self.polynomials.iter().map(|(support, numerators)| {
            let residues: Vec<u64> = numerators.iter().map(|numerator| residue(numerator, prime)).collect();
            (residues[0] != 0).then(|| support.with_coefficients(&ring, residues))
        });
        let polynomials = images.collect::<Option<_>>()?;
        Some((ring, polynomials))
    }

    /// Bézout's bound on the number of solutions, as a first guess at the size of the problem.
    pub fn bezout(&self) -> usize {
        let degree = |f: &Polynomial<Rationals>| f.monomial(0).iter().map(|&e| e as usize).sum::<usize>().max(1);
        self.polynomials.iter().fold(1, |product, (f, _)| product.saturating_mul(degree(f)))
    }
}

/// The image of integer coefficients on the monomials of `support`, unless the prime divides the first.
pub(super) fn modulo<R: Ring>(
    ring: &PolyRing<PrimeField>,
    support: &Polynomial<R>,
    numerators: &[BigInt],
) -> Option<Polynomial<PrimeField>> {
    let mut residues = Residues::new(ring.base().modulus() as u32);
    let coefficients: Vec<u64> = numerators.iter().map(|numerator| residues.of(numerator)).collect();
    (coefficients[0] != 0).then(|| support.with_coefficients(ring, coefficients))
}
