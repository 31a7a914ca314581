//! Extensions of prime fields: bytes for GF(2^k) up to k = 8, and the field's own elements for all others.

use std::sync::Arc;

use super::Arithmetic;
use crate::algebra::fields::galois::ByteTables;
use crate::algebra::fields::{GaloisElement, GaloisField};
use crate::algebra::ring::{Ring, inverse};
use crate::algebra::tuned::Tuned;
use crate::base::arith::Rng;
use crate::base::control::owned;
use crate::base::error::{Error, Result};

#[derive(Clone)]
pub(crate) struct Bytes(pub Arc<ByteTables>);

impl Arithmetic for Bytes {
    type Coef = u8;
    type Sum = u8;

    #[inline]
    fn zero(&self) -> u8 {
        0
    }

    #[inline]
    fn one(&self) -> u8 {
        1
    }

    #[inline]
    fn is_zero(&self, a: &u8) -> bool {
        *a == 0
    }

    #[inline]
    fn mul(&self, a: &u8, b: &u8) -> u8 {
        self.0.products[usize::from(*a)][usize::from(*b)]
    }

    fn inv(&self, a: &u8) -> Result<u8> {
        if *a == 0 { Err(Error::input("division by zero")) } else { Ok(self.0.inverses[usize::from(*a)]) }
    }

    #[inline]
    fn load(&self, a: &u8) -> u8 {
        *a
    }

    #[inline]
    fn sub_product(&self, sum: &mut u8, a: &u8, b: &u8) {
        *sum ^= self.mul(a, b);
    }

    #[inline]
    fn settle(&self, sum: &mut u8) -> u8 {
        std::mem::take(sum)
    }

    fn entropy(&self) -> f64 {
        self.0.degree.into()
    }

    #[inline]
    fn random(&self, rng: &mut Rng) -> u8 {
        (rng.next() >> (u64::BITS - self.0.degree)) as u8
    }
}

#[derive(Clone)]
pub(crate) struct Finite(pub GaloisField);

impl Arithmetic for Finite {
    type Coef = GaloisElement;
    type Sum = GaloisElement;

    fn zero(&self) -> GaloisElement {
        self.0.zero()
    }

    fn one(&self) -> GaloisElement {
        self.0.one()
    }

    fn is_zero(&self, a: &GaloisElement) -> bool {
        self.0.is_zero(a)
    }

    fn mul(&self, a: &GaloisElement, b: &GaloisElement) -> GaloisElement {
        self.0.mul(a, b)
    }

    fn inv(&self, a: &GaloisElement) -> Result<GaloisElement> {
        inverse(&self.0, a)
    }

    fn load(&self, a: &GaloisElement) -> GaloisElement {
        a.clone()
    }

    fn sub_product(&self, sum: &mut GaloisElement, a: &GaloisElement, b: &GaloisElement) {
        if !self.is_zero(b) {
            *sum = self.0.tuned().sub_product(sum, a, b);
        }
    }

    fn settle(&self, sum: &mut GaloisElement) -> GaloisElement {
        std::mem::replace(sum, self.0.zero())
    }

    fn entropy(&self) -> f64 {
        self.0.bits()
    }

    fn random(&self, rng: &mut Rng) -> GaloisElement {
        self.0.tuned().draw_element(rng)
    }

    fn bytes(&self, coefficients: &[GaloisElement]) -> usize {
        size_of_val(coefficients) + coefficients.iter().map(|a| owned(self.0.heap_size(a))).sum::<usize>()
    }

    fn cost(&self, _: &GaloisElement) -> usize {
        self.0.cost()
    }
}
