//! Products of prime fields (Melenk, Möller and Neun 1988, 2.6.3).

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use num_bigint::{BigInt, BigUint};

use crate::algebra::fields::PrimeField;
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::{Field, Ring};
use crate::base::error::{Error, Result};

/// Several prime fields at once: an element has a residue in each *lane*.
///
/// When an element that is zero in some lanes is inverted, those lanes are dropped as unlucky, for this ring and its
/// clones. In the others, a basis is the basis modulo their primes. Make a new product for each system.
///
/// ```
/// use escalier::{Ideal, Order, PolyRing, PrimeProduct};
///
/// let field = PrimeProduct::new([5, 7, 11])?;
/// let ring = PolyRing::new(field.clone(), ["s", "t"], Order::grevlex())?;
/// let ideal = Ideal::new(&ring, ring.parse_list("s + t, s*t + 6t^2 - t")?)?;
/// let images = field.images(&ideal.basis()?[1]);
/// assert_eq!(field.lucky_primes(), [7, 11]);
/// assert_eq!(format!("{images:?}"), "[t^2+4*t, t^2+2*t]");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone)]
pub struct PrimeProduct(Arc<[(PrimeField, AtomicBool)]>);

impl fmt::Debug for PrimeProduct {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let primes: Vec<u64> = self.0.iter().map(|(field, _)| field.modulus()).collect();
        f.debug_struct("PrimeProduct").field("primes", &primes).field("lucky", &self.lucky_primes()).finish()
    }
}

/// Only clones are equal, since two products can lose different lanes.
impl PartialEq for PrimeProduct {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for PrimeProduct {}

impl PrimeProduct {
    /// Fails unless there is at least one number, and all are distinct primes.
    pub fn new(primes: impl IntoIterator<Item = u64>) -> Result<Self> {
        let primes: Vec<u64> = primes.into_iter().collect();
        if primes.is_empty() || primes.iter().collect::<hashbrown::HashSet<_>>().len() < primes.len() {
            return Err(Error::input("a product of prime fields needs distinct primes, at least one"));
        }
        Ok(PrimeProduct(
            primes.into_iter().map(|p| Ok((PrimeField::new(p)?, AtomicBool::new(true)))).collect::<Result<_>>()?,
        ))
    }

    fn lucky(&self) -> impl Iterator<Item = (usize, PrimeField)> {
        self.0.iter().enumerate().filter(|lane| lane.1.1.load(Relaxed)).map(|(index, lane)| (index, lane.0))
    }

    /// The primes whose lanes were not dropped.
    pub fn lucky_primes(&self) -> Vec<u64> {
        self.lucky().map(|lane| lane.1.modulus()).collect()
    }

    /// A polynomial modulo each of the [`lucky_primes`](Self::lucky_primes).
    pub fn images(&self, polynomial: &Polynomial<Self>) -> Vec<Polynomial<PrimeField>> {
        let image = |(index, field)| {
            polynomial.with_coefficients(
                &polynomial.ring().with_base(field),
                polynomial.coefficients().iter().map(|a| at(a, index)).collect(),
            )
        };
        self.lucky().map(image).collect()
    }

    /// Dropped lanes get zero.
    fn each(&self, value: impl Fn(usize, PrimeField) -> u64) -> Vec<u64> {
        let mut lanes = vec![0; self.0.len()];
        self.lucky().for_each(|(index, field)| lanes[index] = value(index, field));
        lanes
    }
}

fn at(a: &[u64], lane: usize) -> u64 {
    a.get(lane).copied().unwrap_or(0)
}

impl Ring for PrimeProduct {
    type Elem = Vec<u64>;

    fn zero(&self) -> Vec<u64> {
        vec![0; self.0.len()]
    }

    fn one(&self) -> Vec<u64> {
        self.each(|_, _| 1)
    }

    fn integer(&self, n: &BigInt) -> Vec<u64> {
        self.each(|_, field| field.integer(n))
    }

    fn add(&self, a: &Vec<u64>, b: &Vec<u64>) -> Vec<u64> {
        self.each(|lane, field| field.add(&at(a, lane), &at(b, lane)))
    }

    fn neg(&self, a: &Vec<u64>) -> Vec<u64> {
        // Dropped lanes are kept here, so that the negative of a nonzero term is never zero.
        self.0.iter().enumerate().map(|(lane, (field, _))| field.neg(&at(a, lane))).collect()
    }

    fn mul(&self, a: &Vec<u64>, b: &Vec<u64>) -> Vec<u64> {
        self.each(|lane, field| field.mul(&at(a, lane), &at(b, lane)))
    }

    fn inv(&self, a: &Vec<u64>) -> Option<Vec<u64>> {
        let inverse = self.each(|lane, field| field.inv(&at(a, lane)).unwrap_or(0));
        if self.is_zero(&inverse) {
            return None;
        }
        self.0.iter().zip(&inverse).filter(|lane| *lane.1 == 0).for_each(|(lane, _)| lane.1.store(false, Relaxed));
        Some(inverse)
    }

    fn characteristic(&self) -> BigUint {
        self.lucky().map(|lane| lane.1.characteristic()).product()
    }

    /// Writes the integer that has these residues.
    fn write(&self, a: &Vec<u64>, out: &mut dyn fmt::Write) -> fmt::Result {
        let (mut value, mut modulus) = (BigInt::ZERO, BigInt::from(1));
        for (lane, field) in self.lucky() {
            let gap = field.sub(&at(a, lane), &field.integer(&value));
            value += &modulus * field.mul(&gap, &field.inv(&field.integer(&modulus)).unwrap_or(0));
            modulus *= field.modulus();
        }
        write!(out, "{value}")
    }

    fn is_zero(&self, a: &Vec<u64>) -> bool {
        a.iter().all(|&residue| residue == 0)
    }

    fn heap_size(&self, a: &Vec<u64>) -> usize {
        8 * a.len()
    }
}

impl Field for PrimeProduct {}
