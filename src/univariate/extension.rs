//! Extensions of small prime fields, for when a prime field has too few points to evaluate at.

use std::fmt;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};

use super::UnivariateRing;
use crate::arith::Rng;
use crate::control::Control;
use crate::error::Result;
use crate::ring::{Field, PrimeField, Ring};

/// Polynomials over a prime field, modulo an irreducible one.
#[derive(Clone, Debug)]
pub(crate) struct Extension {
    base: PrimeField,
    modulus: Arc<[u64]>,
    /// Sets no limits: no single operation is long.
    control: Arc<Control>,
}

impl PartialEq for Extension {
    fn eq(&self, other: &Self) -> bool {
        (self.base, &self.modulus) == (other.base, &other.modulus)
    }
}

impl Extension {
    pub fn new(base: PrimeField, degree: usize, rng: &mut Rng, control: &Control) -> Result<Self> {
        let dense = UnivariateRing { field: &base, control };
        loop {
            let modulus: Vec<u64> = (0..degree).map(|_| rng.below(base.modulus())).chain([1]).collect();
            if dense.is_squarefree(&modulus)? && dense.distinct_degree_factors(&modulus)?[0].1 == degree {
                return Ok(Extension { base, modulus: modulus.into(), control: Arc::default() });
            }
        }
    }

    fn dense(&self) -> UnivariateRing<'_, PrimeField> {
        UnivariateRing { field: &self.base, control: &self.control }
    }

    pub fn embed(&self, a: u64) -> Vec<u64> {
        self.dense().trim(vec![a])
    }
}

impl Ring for Extension {
    type Elem = Vec<u64>;

    fn zero(&self) -> Vec<u64> {
        Vec::new()
    }

    fn one(&self) -> Vec<u64> {
        vec![1]
    }

    fn integer(&self, n: &BigInt) -> Vec<u64> {
        self.embed(self.base.integer(n))
    }

    fn add(&self, a: &Vec<u64>, b: &Vec<u64>) -> Vec<u64> {
        self.dense().sub_scaled(a.clone(), &self.base.neg(&1), b)
    }

    fn neg(&self, a: &Vec<u64>) -> Vec<u64> {
        self.dense().sub(Vec::new(), a)
    }

    fn mul(&self, a: &Vec<u64>, b: &Vec<u64>) -> Vec<u64> {
        self.dense().mul_mod(a, b, &self.modulus).expect("the modulus is monic, and no limit is set")
    }

    fn inv(&self, a: &Vec<u64>) -> Option<Vec<u64>> {
        self.dense().inv_mod(a, &self.modulus).ok()?
    }

    fn characteristic(&self) -> BigUint {
        self.base.characteristic()
    }

    fn write(&self, a: &Vec<u64>, out: &mut dyn fmt::Write) -> fmt::Result {
        write!(out, "{a:?}")
    }

    fn degree_over_prime_field(&self) -> u32 {
        self.modulus.len() as u32 - 1
    }

    fn draw_element(&self, rng: &mut Rng) -> Vec<u64> {
        self.dense().trim((1..self.modulus.len()).map(|_| self.base.draw_element(rng)).collect())
    }
}

impl Field for Extension {}

/// The number of elements of a prime field or an [`Extension`].
pub(crate) fn field_size<F: Field>(field: &F) -> BigUint {
    field.characteristic().pow(field.degree_over_prime_field())
}

/// One of at least 2^64 elements of such a field, or of all.
pub(crate) fn random_element<F: Field>(field: &F, rng: &mut Rng) -> F::Elem {
    field.draw_element(rng)
}
