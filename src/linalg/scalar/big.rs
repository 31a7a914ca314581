//! Primes of several words, in Montgomery's form.

use super::Arithmetic;
use crate::base::arith::{Columns, Montgomery, Rng};
use crate::base::error::{Error, Result};

impl<const N: usize> Arithmetic for Montgomery<N> {
    type Coef = [u64; N];
    /// Minus the value.
    type Sum = Columns<N>;

    fn zero(&self) -> [u64; N] {
        [0; N]
    }

    fn one(&self) -> [u64; N] {
        self.one
    }

    #[inline]
    fn is_zero(&self, a: &[u64; N]) -> bool {
        a.iter().fold(0, |any, word| any | word) == 0
    }

    fn mul(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        Montgomery::mul(self, a, b)
    }

    fn inv(&self, a: &[u64; N]) -> Result<[u64; N]> {
        Montgomery::inv(self, a).ok_or_else(|| Error::input("division by zero"))
    }

    #[inline]
    fn load(&self, a: &[u64; N]) -> Columns<N> {
        Columns::of(&self.neg(a))
    }

    fn sub_product(&self, sum: &mut Columns<N>, a: &[u64; N], b: &[u64; N]) {
        if !self.is_zero(a) && !self.is_zero(b) {
            sum.add(a, b);
        }
    }

    fn settle(&self, sum: &mut Columns<N>) -> [u64; N] {
        if *sum == Columns::ZERO {
            return [0; N];
        }
        let value = self.neg(&self.reduce(sum));
        *sum = Columns::ZERO;
        value
    }

    fn entropy(&self) -> f64 {
        if self.modulus[1..].iter().any(|&word| word != 0) { 64.0 } else { (self.modulus[0] as f64).log2() }
    }

    fn random(&self, rng: &mut Rng) -> [u64; N] {
        let word =
            if self.modulus[1..].iter().all(|&word| word == 0) { rng.below(self.modulus[0]) } else { rng.next() };
        std::array::from_fn(|i| if i == 0 { word } else { 0 })
    }

    fn cost(&self, _: &[u64; N]) -> usize {
        N * N
    }

    fn sub(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        Montgomery::sub(self, a, b)
    }
}
