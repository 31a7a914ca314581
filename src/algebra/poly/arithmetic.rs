//! Sums, products and powers. A product holds only its distinct monomials, never one entry for each pair of terms.

use std::borrow::Borrow;
use std::cmp::Ordering;

use super::products::{Products, additive_hash};
use super::{PolyRing, Polynomial};
use crate::algebra::monomial::MonomialList;
use crate::algebra::ring::{Field, Ring, canonical};
use crate::algebra::tuned::Tuned;
use crate::base::control::Control;
use crate::base::error::{Error, Result};

impl<R: Ring> PolyRing<R> {
    /// The sum of any number of polynomials, which is 0 for none. Fails if one belongs to another ring.
    ///
    /// ```
    /// use escalier::{Order, PolyRing, Rationals};
    ///
    /// let ring = PolyRing::new(Rationals, ["x", "y"], Order::lex())?;
    /// let variables = ring.parse_list("x, y")?;
    /// assert_eq!(ring.sum(variables.iter().map(|v| v.pow(2)))?, ring.parse("x^2 + y^2")?);
    /// assert_eq!(ring.product(&variables[..0])?, ring.one());
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn sum(&self, summands: impl IntoIterator<Item = impl Borrow<Polynomial<R>>>) -> Result<Polynomial<R>> {
        self.add_all(summands)?.sound()
    }

    /// The product of any number of polynomials, which is 1 for none. Fails as [`Polynomial::checked_mul`] does.
    pub fn product(&self, factors: impl IntoIterator<Item = impl Borrow<Polynomial<R>>>) -> Result<Polynomial<R>> {
        self.mul_all(factors)?.sound()
    }

    /// Adds sums of like length, as a merge sort does, so that no term is copied more than logarithmically often.
    pub(super) fn add_all(
        &self,
        summands: impl IntoIterator<Item = impl Borrow<Polynomial<R>>>,
    ) -> Result<Polynomial<R>> {
        let mut partial_sums: Vec<Polynomial<R>> = Vec::new();
        for summand in summands {
            let mut sum = summand.borrow().clone();
            while let Some(earlier) = partial_sums.pop_if(|earlier| earlier.len() <= 2 * sum.len()) {
                sum = earlier.plus(&sum)?;
            }
            partial_sums.push(sum);
        }
        partial_sums.iter().rev().try_fold(self.zero(), |total, sum| total.plus(sum))
    }

    pub(super) fn mul_all(
        &self,
        factors: impl IntoIterator<Item = impl Borrow<Polynomial<R>>>,
    ) -> Result<Polynomial<R>> {
        factors.into_iter().try_fold(self.one(), |product, factor| product.times(factor.borrow()))
    }
}

impl<R: Ring> Polynomial<R> {
    /// `self + other`. Fails if their rings differ, or a coefficient is spoilt.
    pub fn checked_add(&self, other: &Self) -> Result<Self> {
        self.checked(other, Self::plus)
    }

    /// `self - other`. Fails if their rings differ, or a coefficient is spoilt.
    pub fn checked_sub(&self, other: &Self) -> Result<Self> {
        self.checked(other, Self::minus)
    }

    /// `self * other`. Fails if their rings differ, an exponent would pass 2^32 − 1, or a coefficient is spoilt.
    pub fn checked_mul(&self, other: &Self) -> Result<Self> {
        self.checked(other, Self::times)
    }

    /// `self` to a power, where 0^0 is 1. Fails if an exponent would pass 2^32 − 1, or a coefficient is spoilt.
    pub fn checked_pow(&self, exponent: u32) -> Result<Self> {
        self.require_sound()?;
        self.pow_under(exponent, &Control::default())?.sound()
    }

    fn checked(&self, other: &Self, operation: fn(&Self, &Self) -> Result<Self>) -> Result<Self> {
        self.require_sound()?;
        other.require_sound()?;
        operation(self, other)?.sound()
    }

    /// The sum. Like the difference and the product below, it carries a spoilt coefficient along.
    pub(super) fn plus(&self, other: &Self) -> Result<Self> {
        self.merge(other, false)
    }

    pub(super) fn minus(&self, other: &Self) -> Result<Self> {
        self.merge(other, true)
    }

    pub(super) fn times(&self, other: &Self) -> Result<Self> {
        self.mul_under(other, &Control::default())
    }

    /// `factor * self`.
    #[must_use]
    pub fn scale(&self, factor: &R::Elem) -> Self {
        let base = self.ring().base();
        if self.is_zero() && base.tuned().require_sound(factor).is_err() {
            return self.ring().constant(factor.clone());
        }
        self.scale_canonical(&canonical(base, factor))
    }

    /// [`scale`](Self::scale) by an element that the ring itself made.
    pub(super) fn scale_canonical(&self, factor: &R::Elem) -> Self {
        self.map_terms(|coefficient| self.ring().base().tuned().mul_canonical(coefficient, factor))
    }

    /// The largest exponent of each variable.
    pub(crate) fn degrees(&self) -> Vec<u32> {
        self.support().degrees()
    }

    /// The power within the limits of `control`. It carries a spoilt coefficient along.
    pub(crate) fn pow_under(&self, exponent: u32, control: &Control) -> Result<Self> {
        if exponent == 0 && self.is_spoilt() {
            return Ok(self.clone());
        }
        if self.support().lcm().iter().any(|(_, degree)| degree.checked_mul(exponent).is_none()) {
            return Err(Error::overflow());
        }
        (0..u32::BITS - exponent.leading_zeros()).rev().try_fold(self.ring().one(), |power, bit| {
            let square = power.mul_under(&power, control)?;
            if exponent >> bit & 1 == 1 { square.mul_under(self, control) } else { Ok(square) }
        })
    }

    /// The product within the limits of `control`. It carries a spoilt coefficient along.
    pub(crate) fn mul_under(&self, other: &Self, control: &Control) -> Result<Self> {
        let ring = self.ring();
        ring.require_same(other.ring())?;
        for (zero, factor) in [(self, other), (other, self)] {
            if zero.is_zero() && factor.is_spoilt() {
                return Ok(factor.scale_canonical(&ring.base().zero()));
            }
        }
        self.support().require_product_fits(other.support())?;
        let (base, arity) = (ring.base(), ring.arity());
        if let Some((term, rest)) = [(self, other), (other, self)]
            .into_iter()
            .find(|pair| pair.0.len() == 1 && pair.1.len() < 1000 && base.heap_size(&pair.0.coefficients()[0]) < 200)
        {
            let scaled = rest.scale_canonical(&term.coefficients()[0]);
            if term.is_constant() {
                return Ok(scaled);
            }
            let shifted = scaled.support().shifted(term.support().get(0));
            return Ok(Self::from_list(ring, scaled.coefficients().to_vec(), shifted));
        }
        let monomial_size = self.product_monomial_bytes(other);
        let term_size = size_of::<R::Elem>() + size_of::<(u64, usize)>() + monomial_size;
        let mut ticker = control.ticker();
        let mut held = control.hold(0)?;
        let mut monomials = Products::new(arity);
        let mut coefficients = Vec::new();
        let other_hashes: Vec<u64> = other.support().iter().map(additive_hash).collect();
        for (a, a_monomial) in self.stored_terms() {
            let a_hash = additive_hash(a_monomial);
            for ((b, b_monomial), &b_hash) in other.stored_terms().zip(&other_hashes) {
                let product = base.tuned().mul_canonical(a, b);
                let heap = base.heap_size(&product);
                ticker.tick(term_size + heap.saturating_mul(1 + heap / 64))?;
                let term = monomials.number(a_monomial, b_monomial, a_hash.wrapping_add(b_hash));
                if let Some(sum) = coefficients.get_mut(term) {
                    *sum = base.tuned().add_canonical(sum, &product);
                } else {
                    // Sorting copies each term once.
                    held.add(2 * (term_size + heap))?;
                    coefficients.push(product);
                }
            }
        }
        Ok(ring.collect_list(coefficients, monomials.list))
    }

    /// The bytes that a monomial of the product with `other` takes on average, at most.
    pub(crate) fn product_monomial_bytes(&self, other: &Self) -> usize {
        let one = MonomialList::monomial_bytes(self.ring().arity(), 0);
        (self.support().mean_bytes() + other.support().mean_bytes()).saturating_sub(one)
    }

    pub(super) fn map_terms(&self, map: impl FnMut(&R::Elem) -> R::Elem) -> Self {
        self.with_coefficients(self.ring(), self.coefficients().iter().map(map).collect())
    }

    /// The sum of `self` and `other`, or their difference.
    fn merge(&self, other: &Self, subtracts: bool) -> Result<Self> {
        let ring = self.ring();
        let sign = |b: &R::Elem| if subtracts { ring.base().tuned().neg_canonical(b) } else { b.clone() };
        ring.require_same(other.ring())?;
        let mut coefficients = Vec::new();
        let mut monomials = MonomialList::new(ring.arity());
        let (mut left, mut right) = (self.stored_terms().peekable(), other.stored_terms().peekable());
        loop {
            let lead = match (left.peek(), right.peek()) {
                (Some(a), Some(b)) => ring.compare(a.1, b.1),
                (Some(_), None) => Ordering::Greater,
                (None, _) => Ordering::Less,
            };
            let (coefficient, monomial) = match (left.next_if(|_| lead.is_ge()), right.next_if(|_| lead.is_le())) {
                (Some(a), Some(b)) => (ring.base().tuned().add_canonical(a.0, &sign(b.0)), a.1),
                (Some(a), None) => (a.0.clone(), a.1),
                (None, Some(b)) => (sign(b.0), b.1),
                (None, None) => return Ok(Self::from_list(ring, coefficients, monomials)),
            };
            if !ring.base().is_zero(&coefficient) {
                coefficients.push(coefficient);
                monomials.push(monomial);
            }
        }
    }
}

impl<F: Field> Polynomial<F> {
    /// The multiple of `self` whose leading coefficient is 1. Zero stays zero.
    #[must_use]
    pub fn monic(&self) -> Self {
        match self.coefficients().first().and_then(|lead| self.ring().base().inv(lead)) {
            Some(inverse) => self.scale_canonical(&inverse),
            None => self.clone(),
        }
    }
}
