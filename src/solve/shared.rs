//! What the solutions of one parametrization share, and what the factors of its minimal polynomial tell about each.
//!
//! The roots of an irreducible factor are conjugate. So they have one multiplicity, and a coordinate that is rational at
//! one of them has that value at all: modulo the factor, its numerator is that multiple of the denominator.

use std::sync::OnceLock;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::One;

use super::Parametrization;
use super::integers::{add_multiple, divides, integral};
use crate::algebra::fields::{PrimeField, Rationals};
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::{Ring, inverse};
use crate::algebra::univariate::UnivariateRing;
use crate::base::arith::{fraction, reconstruct};
use crate::base::config::Config;
use crate::base::control::Control;
use crate::base::error::Result;

/// The bits by which a root is first narrowed to tell which factor it belongs to. They double until that is clear.
const FIRST_BITS: i64 = 16;

/// Whether a polynomial may vanish at a root, once that is narrowed by so many bits.
pub(super) type MayVanish<'a> = &'a mut dyn FnMut(&[BigInt], i64) -> Result<bool>;

/// A primitive factor of the minimal polynomial, and what holds at all its roots.
type Factor<T> = (Vec<BigInt>, T);

/// A parametrization over the integers.
#[derive(Debug)]
pub(super) struct IntegerParametrization {
    /// Has the parameters of the solutions as roots, but for those that were found exactly.
    pub deflated: Vec<BigInt>,
    /// The denominator, and then each numerator: integers, and the number that they were multiplied by.
    pub parts: Vec<(Vec<BigInt>, BigInt)>,
    pub config: Config,
    #[cfg(feature = "serde")]
    pub source: Parametrization,
    minimal: Polynomial<Rationals>,
    multiplicities: Option<Vec<Factor<usize>>>,
    rational_coordinates: OnceLock<Vec<Factor<Vec<Option<BigRational>>>>>,
}

impl IntegerParametrization {
    pub fn new(found: &Parametrization, deflated: Vec<BigInt>, control: &Control) -> Result<Self> {
        let parts = [found.denominator()].into_iter().chain(found.numerators());
        let mut multiplicities = None;
        if let Some(factors) = &found.multiplicities {
            let list = multiplicities.insert(Vec::new());
            for (factor, multiplicity) in factors {
                list.push((integral(factor, control)?.0, *multiplicity));
            }
        }
        Ok(IntegerParametrization {
            deflated,
            parts: parts.map(|part| integral(part, control)).collect::<Result<_>>()?,
            config: found.config.clone(),
            #[cfg(feature = "serde")]
            source: found.clone(),
            minimal: found.minimal_polynomial().clone(),
            multiplicities,
            rational_coordinates: OnceLock::new(),
        })
    }

    /// The multiplicity of the solution at a root, if the parametrization has them.
    pub fn multiplicity(&self, root: MayVanish) -> Result<Option<usize>> {
        self.multiplicities.as_ref().map(|factors| at_root(factors, root).copied()).transpose()
    }

    /// Those coordinates of the solution at a root that are rational.
    pub fn rational_coordinates(&self, root: MayVanish, control: &Control) -> Result<Vec<Option<BigRational>>> {
        if let Some(factors) = self.rational_coordinates.get() {
            return at_root(factors, root).cloned();
        }
        let (denominator, scale) = &self.parts[0];
        let mut factors = Vec::new();
        for (factor, _) in self.minimal.factor_under(control)? {
            let factor = integral(&factor, control)?.0;
            let mut coordinates = Vec::new();
            for (numerator, own) in &self.parts[1..] {
                let ratio = constant_ratio(numerator, denominator, &factor, control)?;
                coordinates.push(ratio.map(|(top, bottom)| fraction(&(top * scale), &(bottom * own))));
            }
            factors.push((factor, coordinates));
        }
        at_root(self.rational_coordinates.get_or_init(|| factors), root).cloned()
    }
}

/// What holds for the one factor that vanishes at a root.
fn at_root<'a, T>(factors: &'a [Factor<T>], may_vanish: MayVanish) -> Result<&'a T> {
    let mut candidates: Vec<_> = factors.iter().collect();
    let mut bits = FIRST_BITS;
    while candidates.len() > 1 {
        for factor in std::mem::take(&mut candidates) {
            if may_vanish(&factor.0, bits)? {
                candidates.push(factor);
            }
        }
        bits *= 2;
    }
    Ok(&candidates[0].1)
}

/// The fraction that `top / bottom` equals modulo `factor`, if there is one. `bottom` is coprime to `factor`.
///
/// One prime at which the remainders are not proportional proves that there is none. Otherwise their ratio is lifted
/// until an exact division proves it.
fn constant_ratio(
    top: &[BigInt],
    bottom: &[BigInt],
    factor: &[BigInt],
    control: &Control,
) -> Result<Option<(BigInt, BigInt)>> {
    let mut rng = control.rng();
    let mut residue = BigUint::ZERO;
    let mut modulus = BigUint::one();
    let mut primes = 0u64;
    loop {
        control.check()?;
        let field = PrimeField::new(rng.long_prime())?;
        let dense = UnivariateRing { field: &field, control };
        let image = |f: &[BigInt]| dense.trim(f.iter().map(|c| field.integer(c)).collect());
        let divisor = image(factor);
        let known = field.integer(&modulus.clone().into());
        if divisor.len() < factor.len() || known == 0 {
            continue;
        }
        let above = dense.rem(image(top), &divisor)?;
        let below = dense.rem(image(bottom), &divisor)?;
        let Some(lead) = below.last() else { continue };
        let ratio = field.mul(above.get(below.len() - 1).unwrap_or(&0), &inverse(&field, lead)?);
        if !dense.sub_scaled(above, &ratio, &below).is_empty() {
            return Ok(None);
        }
        let missing = field.sub(&ratio, &field.integer(&residue.clone().into()));
        residue += &modulus * field.mul(&missing, &inverse(&field, &known)?);
        modulus *= field.modulus();
        primes += 1;
        if primes.is_power_of_two()
            && let Some((numerator, denominator)) = reconstruct(&residue, &modulus)
        {
            let denominator = BigInt::from(denominator);
            let mut difference = Vec::new();
            add_multiple(&mut difference, &denominator, 0, top, control)?;
            add_multiple(&mut difference, &-&numerator, 0, bottom, control)?;
            if divides(factor, difference, control)? {
                return Ok(Some((numerator, denominator)));
            }
        }
    }
}
