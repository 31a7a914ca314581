//! Z/p for a prime below 2^64.

use std::fmt;
use std::hash::{Hash, Hasher};

use num_bigint::{BigInt, BigUint};

use crate::algebra::ring::{Field, Ring};
use crate::algebra::tuned::{Tuned, built_in};
use crate::base::arith::{Rng, inv_mod, is_prime, mul_mod, residue, word_inverse};
use crate::base::error::{Error, Result};

/// The integers modulo a prime below 2^64. Elements are `u64` residues, and results lie in `0..p`.
///
/// ```
/// use escalier::{PrimeField, Ring};
///
/// let field = PrimeField::new(32003)?;
/// assert_eq!(field.inv(&2), Some(16002));
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PrimeField {
    p: u64,
}

impl PrimeField {
    /// Modulo 2^31 − 1.
    pub(crate) const MERSENNE: Self = PrimeField { p: (1 << 31) - 1 };

    /// The field with `p` elements. Fails unless `p` is prime.
    pub fn new(p: u64) -> Result<Self> {
        if is_prime(p) {
            Ok(PrimeField { p })
        } else {
            Err(Error::input(format!("the characteristic {p} is not a prime")))
        }
    }

    /// The prime.
    pub fn modulus(&self) -> u64 {
        self.p
    }

    /// Callers may hand in any `u64`.
    #[inline]
    fn reduce(&self, a: u64) -> u64 {
        if a < self.p { a } else { a % self.p }
    }
}

/// Adds `factor * b` to the start of `a`, modulo an odd `p` that leaves no spare bits in its word.
fn add_scaled_by_montgomery(p: u64, a: &mut [u64], factor: u64, b: &[u64]) {
    let form = ((u128::from(factor) << 64) % u128::from(p)) as u64;
    let quotient = form.wrapping_mul(word_inverse(p));
    let high = |x: u64, y: u64| ((u128::from(x) * u128::from(y)) >> 64) as u64;
    let sub = |x: u64, y: u64| x.wrapping_sub(y).wrapping_add(std::hint::select_unpredictable(x < y, p, 0));
    for (a, &b) in a.iter_mut().zip(b) {
        *a = sub(*a, sub(high(quotient.wrapping_mul(b), p), high(form, b)));
    }
}

impl Ring for PrimeField {
    type Elem = u64;

    #[inline]
    fn zero(&self) -> u64 {
        0
    }

    #[inline]
    fn one(&self) -> u64 {
        1
    }

    fn integer(&self, n: &BigInt) -> u64 {
        residue(n, self.p)
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        let (sum, carry) = self.reduce(*a).overflowing_add(self.reduce(*b));
        if carry || sum >= self.p { sum.wrapping_sub(self.p) } else { sum }
    }

    #[inline]
    fn neg(&self, a: &u64) -> u64 {
        self.reduce(self.p - self.reduce(*a))
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        mul_mod(*a, *b, self.p)
    }

    fn inv(&self, a: &u64) -> Option<u64> {
        inv_mod(*a, self.p)
    }

    fn characteristic(&self) -> BigUint {
        self.p.into()
    }

    fn write(&self, a: &u64, out: &mut dyn fmt::Write) -> fmt::Result {
        write!(out, "{}", self.reduce(*a))
    }

    #[inline]
    fn is_zero(&self, a: &u64) -> bool {
        self.reduce(*a) == 0
    }

    #[inline]
    fn tuned(&self) -> impl Tuned<Self> {
        self
    }
}

impl Field for PrimeField {}

impl Tuned<PrimeField> for &PrimeField {
    built_in!(PrimeField: Prime => prime);

    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        let (mut low, mut high) = (0u128, 0u64);
        for (&a, &b) in a.iter().zip(b) {
            let carry;
            (low, carry) = low.overflowing_add(u128::from(a) * u128::from(b));
            high += u64::from(carry);
        }
        let p = u128::from(self.p);
        (if high == 0 { low } else { ((u128::from(high) << 64 | low >> 64) % p) << 64 | u128::from(low as u64) } % p)
            as u64
    }

    fn sub_scaled(&self, a: &mut [u64], factor: &u64, b: &[u64]) {
        let (p, factor) = (self.p, self.neg(factor));
        if p >> 62 != 0 {
            return add_scaled_by_montgomery(p, a, factor, b);
        }
        // Shoup's product, which is below 2p.
        let quotient = (u128::from(factor) << 64) / u128::from(p);
        for (a, &b) in a.iter_mut().zip(b) {
            let estimate = ((u128::from(quotient as u64) * u128::from(b)) >> 64) as u64;
            let product = factor.wrapping_mul(b).wrapping_sub(estimate.wrapping_mul(p));
            let sum = *a + product.min(product.wrapping_sub(p));
            *a = sum.min(sum.wrapping_sub(p));
        }
    }

    fn fingerprint_element(&self, a: &u64, hasher: &mut impl Hasher) {
        a.hash(hasher);
    }

    fn draw_element(&self, rng: &mut Rng) -> u64 {
        rng.below(self.modulus())
    }
}
