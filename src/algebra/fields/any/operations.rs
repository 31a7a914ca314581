//! The table of a hidden field's arithmetic.

use std::any::Any;
use std::fmt;
use std::hash::Hasher;

use num_bigint::{BigInt, BigUint};

use super::{AnyElement, AnyField};
use crate::algebra::ring::{Field, Ring};
use crate::algebra::tuned::Tuned;
use crate::base::arith::Rng;
use crate::base::error::Result;

/// After the first three, these are the methods of [`Ring`], [`Field`] and [`Tuned`] that have the same names.
pub(super) trait Operations: Send + Sync {
    fn hidden(&self) -> &dyn Any;
    fn equals(&self, other: &AnyField) -> bool;
    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;

    fn zero(&self) -> AnyElement;
    fn one(&self) -> AnyElement;
    fn integer(&self, n: &BigInt) -> AnyElement;
    fn add(&self, a: &AnyElement, b: &AnyElement) -> AnyElement;
    fn sub(&self, a: &AnyElement, b: &AnyElement) -> AnyElement;
    fn neg(&self, a: &AnyElement) -> AnyElement;
    fn mul(&self, a: &AnyElement, b: &AnyElement) -> AnyElement;
    fn inv(&self, a: &AnyElement) -> Option<AnyElement>;
    fn is_zero(&self, a: &AnyElement) -> bool;
    fn characteristic(&self) -> BigUint;
    fn write(&self, a: &AnyElement, out: &mut dyn fmt::Write) -> fmt::Result;
    fn symbol(&self, name: &str) -> Option<AnyElement>;
    fn indeterminates(&self) -> &[String];
    fn heap_size(&self, a: &AnyElement) -> usize;

    fn finite_generator(&self) -> Option<AnyElement>;
    fn finite_coordinates(&self, a: &AnyElement) -> Vec<u64>;

    fn require_sound(&self, a: &AnyElement) -> Result<()>;
    fn sub_product(&self, sum: &AnyElement, a: &AnyElement, b: &AnyElement) -> AnyElement;
    fn rational_quotient(&self, top: &BigInt, bottom: &BigInt) -> Option<AnyElement>;
    fn degree_in_parameters(&self, a: &AnyElement) -> u64;
    fn fingerprint_element(&self, a: &AnyElement, hasher: &mut dyn Hasher);
    fn degree_over_prime_field(&self) -> u32;
    fn draw_element(&self, rng: &mut Rng) -> AnyElement;
}

/// A ring, and the methods of [`Field`] if it has them.
pub(super) struct Hidden<R: Ring> {
    ring: R,
    finite_generator: fn(&R) -> Option<R::Elem>,
    finite_coordinates: fn(&R, &R::Elem) -> Vec<u64>,
}

impl<R: Ring> Hidden<R> {
    pub fn ring(ring: &R) -> Self {
        Hidden { ring: ring.clone(), finite_generator: |_| None, finite_coordinates: |_, _| Vec::new() }
    }
}

impl<F: Field> Hidden<F> {
    pub fn field(field: &F) -> Self {
        Hidden { ring: field.clone(), finite_generator: F::finite_generator, finite_coordinates: F::finite_coordinates }
    }
}

impl<R: Ring> Operations for Hidden<R> {
    fn hidden(&self) -> &dyn Any {
        &self.ring
    }

    fn equals(&self, other: &AnyField) -> bool {
        other.as_a() == Some(&self.ring)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.ring.fmt(f)
    }

    fn zero(&self) -> AnyElement {
        AnyElement::hide(self.ring.zero())
    }

    fn one(&self) -> AnyElement {
        AnyElement::hide(self.ring.one())
    }

    fn integer(&self, n: &BigInt) -> AnyElement {
        AnyElement::hide(self.ring.integer(n))
    }

    fn add(&self, a: &AnyElement, b: &AnyElement) -> AnyElement {
        AnyElement::hide(self.ring.add(a.view(), b.view()))
    }

    fn sub(&self, a: &AnyElement, b: &AnyElement) -> AnyElement {
        AnyElement::hide(self.ring.sub(a.view(), b.view()))
    }

    fn neg(&self, a: &AnyElement) -> AnyElement {
        AnyElement::hide(self.ring.neg(a.view()))
    }

    fn mul(&self, a: &AnyElement, b: &AnyElement) -> AnyElement {
        AnyElement::hide(self.ring.mul(a.view(), b.view()))
    }

    fn inv(&self, a: &AnyElement) -> Option<AnyElement> {
        self.ring.inv(a.view()).map(AnyElement::hide)
    }

    fn is_zero(&self, a: &AnyElement) -> bool {
        self.ring.is_zero(a.view())
    }

    fn characteristic(&self) -> BigUint {
        self.ring.characteristic()
    }

    fn write(&self, a: &AnyElement, out: &mut dyn fmt::Write) -> fmt::Result {
        self.ring.write(a.view(), out)
    }

    fn symbol(&self, name: &str) -> Option<AnyElement> {
        self.ring.symbol(name).map(AnyElement::hide)
    }

    fn indeterminates(&self) -> &[String] {
        self.ring.indeterminates()
    }

    fn heap_size(&self, a: &AnyElement) -> usize {
        self.ring.heap_size(a.view())
    }

    fn finite_generator(&self) -> Option<AnyElement> {
        (self.finite_generator)(&self.ring).map(AnyElement::hide)
    }

    fn finite_coordinates(&self, a: &AnyElement) -> Vec<u64> {
        (self.finite_coordinates)(&self.ring, a.view())
    }

    fn require_sound(&self, a: &AnyElement) -> Result<()> {
        self.ring.tuned().require_sound(a.view())
    }

    fn sub_product(&self, sum: &AnyElement, a: &AnyElement, b: &AnyElement) -> AnyElement {
        AnyElement::hide(self.ring.tuned().sub_product(sum.view(), a.view(), b.view()))
    }

    fn rational_quotient(&self, top: &BigInt, bottom: &BigInt) -> Option<AnyElement> {
        self.ring.tuned().rational_quotient(top, bottom).map(AnyElement::hide)
    }

    fn degree_in_parameters(&self, a: &AnyElement) -> u64 {
        self.ring.tuned().degree_in_parameters(a.view())
    }

    fn fingerprint_element(&self, a: &AnyElement, mut hasher: &mut dyn Hasher) {
        self.ring.tuned().fingerprint_element(a.view(), &mut hasher);
    }

    fn degree_over_prime_field(&self) -> u32 {
        self.ring.tuned().degree_over_prime_field()
    }

    fn draw_element(&self, rng: &mut Rng) -> AnyElement {
        AnyElement::hide(self.ring.tuned().draw_element(rng))
    }
}
