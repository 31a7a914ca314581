//! A system over Q as it looks modulo primes, and what one prime yields.

use num_bigint::BigInt;

use crate::algebra::fields::{PrimeField, Rationals};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Ring;
use crate::base::arith::{Crt, ProductTree, Residues, cleared, division_work, residue};
use crate::base::control::{Control, Held, block, integers};
use crate::base::error::Result;

/// From this many bits in a coefficient, a remainder tree is faster than a pass over it for each prime.
const TREE_BITS: u64 = 1 << 18;
/// A tree for fewer primes than this saves nothing.
const FEWEST_TREE_PRIMES: usize = 2048;

/// A prime, with the residues of the coefficients that have at least [`TREE_BITS`] bits.
pub(super) struct Prepared {
    pub prime: u32,
    residues: Vec<u32>,
}

/// A ring modulo a prime, with polynomials in it.
pub(crate) type Reduced = (PolyRing<PrimeField>, Vec<Polynomial<PrimeField>>);

/// Monic polynomials modulo one prime. It refers to nothing else, so it can be computed anywhere.
#[derive(Debug)]
pub(crate) struct Image {
    pub prime: u64,
    pub polynomials: Vec<Polynomial<PrimeField>>,
    /// Whether a degree limit left something out.
    pub truncated: bool,
    /// So many of the first polynomials have only their leads, since the lift had no more use for them.
    pub finished: usize,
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

    fn long_coefficients(&self) -> impl Iterator<Item = &BigInt> {
        let numerators = self.polynomials.iter().flat_map(|(_, numerators)| numerators);
        numerators.filter(|numerator| numerator.bits() >= TREE_BITS)
    }

    /// How many primes are worth preparing together when `used` have been used, with the bytes that they take.
    pub(super) fn batch(&self, used: usize) -> Option<(usize, usize)> {
        if used < FEWEST_TREE_PRIMES {
            return None;
        }
        // Their product is no longer than any of the coefficients, so the residues are no larger than the input.
        let primes = used.min(self.long_coefficients().map(BigInt::bits).min()? as usize / 31);
        Some((primes, primes * (size_of::<Prepared>() + block(4 * self.long_coefficients().count()))))
    }

    /// Reduces the long coefficients modulo all of `primes`.
    pub(super) fn prepare(&self, primes: &[u32], control: &Control) -> Result<Vec<Prepared>> {
        let tree = ProductTree::new(primes);
        let count = self.long_coefficients().count();
        let empty = |&prime: &u32| Prepared { prime, residues: Vec::with_capacity(count) };
        let mut batch: Vec<Prepared> = primes.iter().map(empty).collect();
        for coefficient in self.long_coefficients() {
            control.count(division_work(coefficient.bits(), 31 * primes.len() as u64));
            control.count(2 * Crt::work_of_a_value(primes.len()));
            control.check()?;
            for (prepared, residue) in batch.iter_mut().zip(tree.residues(coefficient)) {
                prepared.residues.push(residue);
            }
        }
        Ok(batch)
    }

    /// The work of [`modulo_prepared`](Self::modulo_prepared).
    pub(super) fn work_of_a_prepared_image(&self) -> usize {
        self.work_of_an_image() - self.long_coefficients().map(|long| long.bits() as usize / 32).sum::<usize>()
    }

    /// The same as [`modulo`](Self::modulo), without a look at the long coefficients.
    pub(super) fn modulo_prepared(&self, prepared: &Prepared) -> Option<Reduced> {
        let ring = self.ring.with_base(PrimeField::new(prepared.prime.into()).ok()?);
        let mut known = prepared.residues.iter().map(|&residue| u64::from(residue));
        let mut short = Residues::new(prepared.prime);
        let mut residue = |n: &BigInt| if n.bits() >= TREE_BITS { known.next() } else { Some(short.of(n)) };
        let mut polynomials = Vec::new();
        for (support, numerators) in &self.polynomials {
            let residues: Vec<u64> = numerators.iter().map(&mut residue).collect::<Option<_>>()?;
            if residues[0] == 0 {
                return None;
            }
            polynomials.push(support.with_coefficients(&ring, residues));
        }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Config, Engine, Ideal, Order};

    #[test]
    fn prepared_primes_give_the_same_images() {
        let ring = PolyRing::new(Rationals, ["x", "y"], Order::grevlex()).unwrap();
        let system = ring.parse_list("7^100000*x - 5*y - 3^200000, y^2 - 2^300000*x + 1/11").unwrap();
        let control = Control::default();
        let integral = Integral::new(&ring, &system, &control).unwrap();
        assert_eq!(integral.long_coefficients().count(), 3);
        for prepared in integral.prepare(&[2, 3, 5, 7, 11, 32003, 2_147_483_647], &control).unwrap() {
            let found = integral.modulo_prepared(&prepared).map(|image| image.1);
            assert_eq!(found, integral.modulo(prepared.prime).map(|image| image.1));
        }
    }

    #[test]
    fn thousands_of_images_lift_to_the_solution() {
        let ring = PolyRing::new(Rationals, ["x", "y"], Order::grevlex()).unwrap();
        let system = ring.parse_list("7^12000*x - 3^24000, y - x - 1").unwrap();
        let ideal = Ideal::new(&ring, system).unwrap().with_config(Config::new().engine(Engine::F4));
        let expected = ring.parse_list("y - 3^24000/7^12000 - 1, x - 3^24000/7^12000").unwrap();
        let basis = ideal.basis().unwrap();
        assert!(basis[..] == expected);
    }
}
