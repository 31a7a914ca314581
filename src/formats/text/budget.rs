//! The limits on expansion. A text may use time and memory in proportion to its length, plus a fixed allowance.

use num_bigint::BigInt;
use num_traits::Zero;

use crate::algebra::monomial::MonomialList;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Ring;
use crate::algebra::tuned::Tuned;
use crate::base::arith::{fraction, gcd_work};
use crate::base::config::Config;
use crate::base::control::Control;
use crate::base::error::{Error, Result};

/// Work is counted in steps of about one operation on a machine word.
const BASE_WORK: u64 = 1 << 30;
const WORK_PER_BYTE: u64 = 1 << 10;
const BASE_MEMORY: usize = 512 << 20;
const MEMORY_PER_BYTE: usize = 64;
/// The most that one product of two sums may take, which bounds its terms.
const MAX_PRODUCT_MEMORY: usize = 128 << 20;
/// The largest coefficient that a power may produce. Numbers that are written out have no limit.
const MAX_POWER_BYTES: usize = 1 << 19;
/// How much dearer than numbers of the same size polynomials are to multiply.
const SYMBOLIC: u64 = 32;

/// Arithmetic that is paid for before it is done.
pub(super) struct Budget<'a, R: Ring> {
    ring: &'a PolyRing<R>,
    work: u64,
    memory: usize,
}

impl<'a, R: Ring> Budget<'a, R> {
    pub fn new(ring: &'a PolyRing<R>, text: &str) -> Self {
        let work = BASE_WORK.saturating_add(WORK_PER_BYTE.saturating_mul(text.len() as u64));
        Budget { ring, work, memory: BASE_MEMORY.saturating_add(MEMORY_PER_BYTE.saturating_mul(text.len())) }
    }

    pub fn spend(&mut self, work: u64) -> Result<()> {
        self.work = self.work.checked_sub(work).ok_or_else(too_much_work)?;
        Ok(())
    }

    /// Pays for one term with this coefficient and so many factors.
    #[inline]
    pub fn store(&mut self, coefficient: &R::Elem, factors: usize) -> Result<()> {
        let monomial = MonomialList::monomial_bytes(self.ring.arity(), factors);
        self.store_bytes(size_of::<R::Elem>() + self.ring.base().heap_size(coefficient) + monomial)
    }

    /// Pays for a copy of `f`.
    pub fn store_copy(&mut self, f: &Polynomial<R>) -> Result<()> {
        self.store_bytes(self.ring.heap_size(f))
    }

    #[inline]
    fn store_bytes(&mut self, bytes: usize) -> Result<()> {
        self.memory = self.memory.checked_sub(bytes).ok_or_else(too_much_memory)?;
        Ok(())
    }

    pub fn mul(&mut self, a: &R::Elem, b: &R::Elem) -> Result<R::Elem> {
        self.spend(self.size(a).product_cost(self.size(b)))?;
        Ok(self.ring.base().tuned().mul_canonical(a, b))
    }

    pub fn add(&mut self, a: &R::Elem, b: &R::Elem) -> Result<R::Elem> {
        let sizes = [self.size(a), self.size(b)];
        let is_fraction = sizes[0].is_fraction || sizes[1].is_fraction;
        self.spend(if is_fraction { sizes[0].product_cost(sizes[1]) } else { sizes[0].words + sizes[1].words })?;
        Ok(self.ring.base().tuned().add_canonical(a, b))
    }

    pub fn div(&mut self, a: &R::Elem, b: &R::Elem) -> Result<R::Elem> {
        let base = self.ring.base();
        // A fraction of two integers, as in every term of a basis over Q, needs only one gcd.
        if let (Some(top), Some(bottom)) = (base.tuned().as_big_rational(a), base.tuned().as_big_rational(b))
            && top.is_integer()
            && bottom.is_integer()
            && !base.is_zero(b)
        {
            let quadratic = (self.size(a).words + self.size(b).words).saturating_pow(2) / 8;
            self.spend(quadratic.min(gcd_work(top.numer().bits(), bottom.numer().bits()) as u64))?;
            if let Some(quotient) = base.tuned().rational_quotient(top.numer(), bottom.numer()) {
                return Ok(quotient);
            }
        }
        let inverse = base.inv(b).ok_or_else(|| match base.characteristic() {
            _ if !base.is_zero(b) => {
                base.tuned().require_sound(b).err().unwrap_or(Error::input("the denominator has no inverse"))
            }
            p if p.is_zero() => Error::input("division by zero"),
            p => Error::input(format!("the denominator is divisible by the characteristic {p}")),
        })?;
        self.mul(a, &inverse)
    }

    pub fn pow(&mut self, a: &R::Elem, exponent: u32) -> Result<R::Elem> {
        let base = self.ring.base();
        (0..u32::BITS - exponent.leading_zeros()).rev().try_fold(base.one(), |power, bit| {
            if base.heap_size(&power) > MAX_POWER_BYTES / 2 {
                return Err(Error::limit("this power is above the limit of 2^22 bits for a coefficient"));
            }
            self.spend(self.expansion_cost(self.size(&power), self.size(&power)))?;
            let square = base.tuned().mul_canonical(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, a) } else { Ok(square) }
        })
    }

    pub fn product(&mut self, f: &Polynomial<R>, g: &Polynomial<R>) -> Result<Polynomial<R>> {
        let pairs = (f.len() as u64).saturating_mul(g.len() as u64);
        let pair_cost = self.pair_cost(self.largest(f), self.largest(g), f.product_monomial_bytes(g));
        self.spend(pairs.saturating_mul(pair_cost))?;
        let mut memory = self.memory;
        if f.len().min(g.len()) > 1 {
            // Fractions with different denominators grow as like terms are added, up to their common denominator.
            let sum = Size { words: self.common_denominator(f) + self.common_denominator(g), is_fraction: true };
            self.spend(pairs.saturating_mul(sum.product_cost(sum) / 4))?;
            memory = memory.min(MAX_PRODUCT_MEMORY);
        }
        f.mul_under(g, &Control::new(&Config::new().threads(1).memory_budget(memory))).map_err(|error| match error {
            _ if error.is_overflow() => error,
            _ if memory == self.memory => too_much_memory(),
            _ => Error::limit("this product has too many terms: the limit is 128 MiB, about a million of them"),
        })
    }

    pub fn power(&mut self, f: &Polynomial<R>, exponent: u32) -> Result<Polynomial<R>> {
        if f.len() > 1 {
            self.foresee_power(f, exponent)?;
            // For sums, one factor at a time is cheaper than squaring unless they are dense in one variable.
            return (0..exponent).try_fold(self.ring.one(), |power, _| self.product(&power, f));
        }
        let Some(coefficient) = f.coefficients().first() else { return f.checked_pow(exponent) };
        let factors: Option<Vec<_>> =
            f.factors(0).map(|(variable, e)| Some((variable, e.checked_mul(exponent)?))).collect();
        let factors = factors.ok_or_else(Error::overflow)?;
        Ok(self.ring.term(self.pow(coefficient, exponent)?, &factors))
    }

    /// Refuses a power of a sum before any of it is expanded, if the terms it can have would cost too much.
    fn foresee_power(&self, f: &Polynomial<R>, exponent: u32) -> Result<()> {
        let degrees: Vec<f64> = f.support().lcm().into_iter().map(|(_, degree)| f64::from(degree)).collect();
        let (terms, degree, size) = (f.len() as f64, f.degree().unwrap_or(0) as f64, self.largest(f));
        let pair_cost = self.pair_cost(size, size, f.product_monomial_bytes(f)) as f64;
        let (mut multisets, mut work) = (1.0, 0.0);
        for k in (1..exponent).map(f64::from) {
            multisets *= (terms + k - 1.0) / k;
            let in_box: f64 = degrees.iter().map(|degree| k * degree + 1.0).product();
            let in_simplex: f64 = (1..=degrees.len()).map(|i| k * degree / i as f64 + 1.0).product();
            work += multisets.min(in_box).min(in_simplex) * terms * pair_cost;
            if work > self.work as f64 {
                return Err(too_much_work());
            }
        }
        Ok(())
    }

    /// The cost of multiplying two terms and adding the result to a sum.
    fn pair_cost(&self, a: Size, b: Size, monomial_bytes: usize) -> u64 {
        self.expansion_cost(a, b).saturating_add(32 + monomial_bytes as u64 / 2)
    }

    /// The cost of a product of coefficients that the text does not spell out.
    fn expansion_cost(&self, a: Size, b: Size) -> u64 {
        a.product_cost(b).saturating_mul(if self.ring.base().indeterminates().is_empty() { 1 } else { SYMBOLIC })
    }

    fn size(&self, a: &R::Elem) -> Size {
        let is_fraction = self.ring.base().tuned().as_big_rational(a).is_some_and(|a| !a.is_integer());
        let allocates = self.ring.base().tuned().allocates();
        Size { words: self.ring.base().heap_size(a) as u64 / 8 + if allocates { 8 } else { 1 }, is_fraction }
    }

    fn largest(&self, f: &Polynomial<R>) -> Size {
        let sizes = f.coefficients().iter().map(|coefficient| self.size(coefficient));
        sizes.fold(Size::default(), |a, b| Size {
            words: a.words.max(b.words),
            is_fraction: a.is_fraction || b.is_fraction,
        })
    }

    /// The words in a common denominator of `f`, or some number that no budget covers.
    fn common_denominator(&self, f: &Polynomial<R>) -> u64 {
        let mut common = BigInt::from(1);
        for denominator in
            f.coefficients().iter().filter_map(|a| Some(self.ring.base().tuned().as_big_rational(a)?.denom()))
        {
            if (common.bits() / 64).saturating_pow(2).saturating_mul(f.len() as u64) > self.work / 8 {
                return u32::MAX.into();
            }
            common *= fraction(&common, denominator).denom();
        }
        common.bits() / 64
    }
}

/// What the cost of arithmetic on a coefficient depends on.
#[derive(Clone, Copy, Default)]
struct Size {
    words: u64,
    /// Arithmetic on fractions takes gcds, which cost far more than products.
    is_fraction: bool,
}

impl Size {
    fn product_cost(self, other: Size) -> u64 {
        if self.is_fraction || other.is_fraction {
            let words = self.words + other.words;
            let bits = words.saturating_mul(64);
            words.saturating_pow(2).saturating_mul(8).min((gcd_work(bits, bits) as u64).saturating_mul(2))
        } else {
            self.words.saturating_mul(other.words) / 4 + 4 * (self.words + other.words)
        }
    }
}

#[cold]
fn too_much_work() -> Error {
    Error::limit("expanding this would pass the limit on work: 2^30 steps, and 1024 more for each byte of text")
}

#[cold]
fn too_much_memory() -> Error {
    Error::limit("the expanded terms would pass the limit on memory: 512 MiB, and 64 bytes more for each byte of text")
}
