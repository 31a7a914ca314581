//! Factors of an integer polynomial in one variable: factors modulo a prime, Hensel's lifting to a power of it, and
//! van Hoeij's (2002) lattice to tell which of them belong together.

use std::fmt;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::lattice::Knapsack;
use crate::algebra::fields::PrimeField;
use crate::algebra::ring::{Field, Ring};
use crate::algebra::tuned::Tuned;
use crate::algebra::univariate::{Degrees, UnivariateRing};
use crate::base::arith::{ProductSum, Rng, content, is_prime};
use crate::base::control::{Control, work_of};
use crate::base::error::Result;

type Integral = Vec<BigInt>;

/// The integers modulo a prime power, in `0..modulus`. It stands in for a field, since only units are divided by.
#[derive(Clone, Debug, PartialEq)]
struct Truncated(BigInt);

impl Ring for Truncated {
    type Elem = BigInt;

    fn zero(&self) -> BigInt {
        BigInt::ZERO
    }

    fn one(&self) -> BigInt {
        BigInt::one()
    }

    fn integer(&self, n: &BigInt) -> BigInt {
        n.mod_floor(&self.0)
    }

    fn add(&self, a: &BigInt, b: &BigInt) -> BigInt {
        self.integer(&(a + b))
    }

    fn neg(&self, a: &BigInt) -> BigInt {
        self.integer(&-a)
    }

    fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        self.integer(&(a * b))
    }

    fn inv(&self, a: &BigInt) -> Option<BigInt> {
        if a.is_one() { Some(a.clone()) } else { a.modinv(&self.0) }
    }

    fn characteristic(&self) -> BigUint {
        self.0.magnitude().clone()
    }

    fn write(&self, a: &BigInt, out: &mut dyn fmt::Write) -> fmt::Result {
        write!(out, "{a}")
    }

    fn heap_size(&self, _: &BigInt) -> usize {
        self.0.bits() as usize / 8
    }

    fn tuned(&self) -> impl Tuned<Self> {
        self
    }
}

impl Tuned<Truncated> for &Truncated {
    fn dot(&self, a: &[BigInt], b: &[BigInt]) -> BigInt {
        let mut sum = ProductSum::default();
        a.iter().zip(b).for_each(|(a, b)| sum.add(a, b));
        self.integer(&sum.take())
    }
}

impl Field for Truncated {}

/// The monic factors of `f` modulo a prime power, each with the inverse of its cofactor modulo itself.
struct Lifted<'a> {
    f: &'a [BigInt],
    prime: BigInt,
    ring: Truncated,
    exponent: u32,
    factors: Vec<(Integral, Integral)>,
    control: &'a Control,
}

impl Lifted<'_> {
    /// Newton's iteration, on each factor by itself, up to this power of the prime.
    fn raise(&mut self, exponent: u32) -> Result<()> {
        if exponent > 2 * self.exponent {
            self.raise(exponent.div_ceil(2))?;
        }
        let (old, ring, control) = (self.ring.clone(), Truncated(self.prime.pow(exponent)), self.control);
        let _held = control.hold(self.f.len().saturating_mul(ring.0.bits() as usize))?;
        let (coarse, dense) = (UnivariateRing { field: &old, control }, UnivariateRing { field: &ring, control });
        let f = dense.monic(&self.f.iter().map(|c| ring.integer(c)).collect::<Vec<_>>())?;
        let work = work_of([f.len(), f.len(), 20 + ring.0.bits() as usize / 8]);
        control.map(work, &mut self.factors, |(factor, inverse)| {
            let (cofactor, error) = dense.div_rem(f.clone(), factor)?;
            let cofactor = coarse.rem(coarse.trim(cofactor.iter().map(|c| old.integer(c)).collect()), factor)?;
            let excess = coarse.sub(coarse.mul_mod(&cofactor, inverse, factor)?, &[BigInt::one()]);
            *inverse = coarse.sub(inverse.clone(), &coarse.mul_mod(&excess, inverse, factor)?);
            *factor = dense.sub_scaled(factor.clone(), &-BigInt::one(), &dense.mul_mod(&error, inverse, factor)?);
            Ok(())
        })?;
        (self.ring, self.exponent) = (ring, exponent);
        Ok(())
    }

    /// The primitive polynomials that these sets of factors stand for, if they multiply to `f`.
    fn assemble(&self, classes: &[Vec<usize>]) -> Result<Option<Vec<Integral>>> {
        let (dense, modulus) = (UnivariateRing { field: &self.ring, control: self.control }, &self.ring.0);
        let (mut rest, mut factors) = (self.f.to_vec(), Vec::new());
        for class in &classes[..classes.len() - 1] {
            let lead = vec![self.ring.integer(&rest[rest.len() - 1])];
            let product = class.iter().try_fold(lead, |product, &k| dense.mul(&product, &self.factors[k].0))?;
            let balanced: Integral =
                product.into_iter().map(|c| if &c * 2 > *modulus { c - modulus } else { c }).collect();
            let content = BigInt::from(content(&balanced, self.control)?);
            let factor: Integral = balanced.iter().map(|c| c / &content).collect();
            let Some(quotient) = divide(rest, &factor, self.control)? else { return Ok(None) };
            rest = quotient;
            factors.push(factor);
        }
        factors.push(rest);
        Ok(Some(factors))
    }

    /// Appends to each factor's list the next power sum of its roots, by Newton's identities.
    fn extend_power_sums(&self, all: &mut [Vec<BigInt>]) {
        for ((factor, _), sums) in self.factors.iter().zip(all) {
            let (degree, k) = (factor.len() - 1, sums.len() + 1);
            let count = degree.min(k - 1);
            let own = degree.checked_sub(k).map_or(BigInt::ZERO, |place| &factor[place] * k);
            sums.push(
                self.ring.neg(&(own + self.ring.tuned().dot(&factor[degree - count..degree], &sums[k - 1 - count..]))),
            );
        }
    }
}

/// The exact quotient over the integers.
fn divide(mut a: Integral, b: &[BigInt], control: &Control) -> Result<Option<Integral>> {
    let mut quotient = vec![BigInt::ZERO; a.len() + 1 - b.len()];
    if !a[0].is_multiple_of(&b[0]) {
        return Ok(None);
    }
    for place in (0..quotient.len()).rev() {
        control.check()?;
        let (factor, rest) = a[place + b.len() - 1].div_rem(&b[b.len() - 1]);
        if !rest.is_zero() {
            return Ok(None);
        }
        a[place..].iter_mut().zip(b).for_each(|(a, b)| *a -= &factor * b);
        quotient[place] = factor;
    }
    Ok(a.iter().all(Zero::is_zero).then_some(quotient))
}

/// A bound on the bits of any root's magnitude, after Fujiwara. It is negative for small roots.
pub(crate) fn root_bits(f: &[BigInt]) -> i64 {
    let (degree, lead) = (f.len() - 1, f[f.len() - 1].bits() as i64);
    let size = |k: usize| Integer::div_ceil(&(f[k].bits() as i64 - lead + 1), &((degree - k) as i64));
    1 + (0..degree).filter(|&k| !f[k].is_zero()).map(size).max().unwrap_or(0)
}

/// The irreducible factors of a primitive polynomial, or `None` if it seems not to be squarefree.
pub(super) fn factor(f: &[BigInt], rng: &mut Rng, control: &Control) -> Result<Option<Vec<Integral>>> {
    let (degree, mut images, mut failures) = (f.len() - 1, Vec::new(), 0);
    let mut possible = Degrees::any(degree);
    while images.len() < 5 {
        let p = (100 + degree as u64 + rng.below(200 << (3 * failures))..).find(|&n| is_prime(n)).unwrap_or(2);
        let field = PrimeField::new(p)?;
        let dense = UnivariateRing { field: &field, control };
        let image = dense.monic(&dense.trim(f.iter().map(|c| field.integer(c)).collect()))?;
        if image.len() <= degree || !dense.is_squarefree(&image)? {
            failures += 1;
            if failures > 12 { return Ok(None) } else { continue }
        }
        let parts = dense.distinct_degree_factors(&image)?;
        images.push((possible.restrict(&parts), field, image, parts));
        if possible.are_trivial() {
            return Ok(Some(vec![f.to_vec()]));
        }
    }
    let Some((_, field, image, parts)) = images.into_iter().min_by_key(|image| image.0) else { return Ok(None) };
    let (dense, prime) = (UnivariateRing { field: &field, control }, BigInt::from(field.modulus()));
    let with_inverse = |factor: Vec<u64>| {
        let inverse = dense.inv_mod(&dense.quotient(&image, &factor)?, &factor)?.unwrap_or_default();
        Ok([factor, inverse].map(|list| list.into_iter().map(BigInt::from).collect::<Integral>()).into())
    };
    let mut factors =
        dense.split_parts(parts, rng)?.into_iter().map(with_inverse).collect::<Result<Vec<(Integral, _)>>>()?;
    crate::base::sort::by_key(&mut factors, |factor| factor.0.len() as u64);
    recombine(Lifted { f, ring: Truncated(prime.clone()), prime, exponent: 1, factors, control }).map(Some)
}

fn recombine(mut lifted: Lifted) -> Result<Vec<Integral>> {
    let (f, count, control) = (lifted.f, lifted.factors.len(), lifted.control);
    let (degree, lead) = (f.len() - 1, &f[f.len() - 1]);
    // Mignotte's bound on a factor that is scaled to the leading coefficient.
    let bits = f.iter().map(BigInt::bits).max().unwrap_or(0) + degree as u64 + u64::from(f.len().ilog2()) + 64;
    let (mut exponent, mut knapsack) = ((bits / (lifted.prime.bits() - 1)) as u32 + 1, Knapsack::new(count));
    // The leading coefficient times any root is an algebraic integer of at most this many bits.
    let growth = (lead.bits() as i64 + root_bits(f)).max(1) as u64;
    for wanted in (40 + count as u64 / 2..).step_by(20) {
        lifted.raise(exponent)?;
        let (mut sums, mut scale) = (vec![Vec::new(); count], BigInt::one());
        for power in 1..=degree as u64 {
            if let Some(classes) = knapsack.classes()
                && let Some(factors) = lifted.assemble(&classes)?
            {
                return Ok(factors);
            }
            if power * growth + u64::from(f.len().ilog2()) + 2 + wanted > lifted.ring.0.bits() {
                break;
            }
            lifted.extend_power_sums(&mut sums);
            scale = lifted.ring.mul(&scale, lead);
            let fraction =
                |sums: &Vec<BigInt>| (lifted.ring.mul(&sums[sums.len() - 1], &scale) << wanted) / &lifted.ring.0;
            knapsack.require_integer_sum(&sums.iter().map(fraction).collect::<Vec<_>>(), wanted, control)?;
        }
        exponent = exponent.checked_mul(2).ok_or_else(super::hopeless)?;
    }
    Err(super::hopeless())
}
