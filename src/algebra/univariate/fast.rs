//! The way from generic code to the quasi-linear algorithms, which are compiled once for small primes and once for large ones.

use std::borrow::Cow;

use super::newton::Divisor;
use super::{Dense, UnivariateRing};
use crate::algebra::fields::{AnyElement, AnyField, BigPrimeField, PrimeField, Residue};
use crate::algebra::ring::{Field, Ring};
use crate::algebra::tuned::{Kind, Task, Tuned};
use crate::base::error::Result;

/// A prime field, whose elements can be written as equally many words.
pub(super) trait Words: Field {
    fn to_words<'a>(&self, elements: &'a [Self::Elem]) -> Cow<'a, [u64]>;
    fn to_elements(&self, words: Vec<u64>) -> Dense<Self>;
}

impl Words for PrimeField {
    fn to_words<'a>(&self, elements: &'a [u64]) -> Cow<'a, [u64]> {
        elements.into()
    }

    fn to_elements(&self, words: Vec<u64>) -> Vec<u64> {
        words
    }
}

/// One that hides a large prime.
impl Words for AnyField {
    fn to_words<'a>(&self, elements: &'a [AnyElement]) -> Cow<'a, [u64]> {
        let width = self.hidden::<BigPrimeField>().modulus().iter_u64_digits().len();
        let mut words = vec![0; elements.len() * width];
        for (words, element) in words.chunks_exact_mut(width).zip(elements) {
            for (word, &digit) in words.iter_mut().zip(element.view::<Residue>().digits()) {
                *word = digit;
            }
        }
        words.into()
    }

    fn to_elements(&self, words: Vec<u64>) -> Vec<AnyElement> {
        let field = self.hidden::<BigPrimeField>();
        let width = field.modulus().iter_u64_digits().len();
        words.chunks_exact(width).map(|digits| AnyElement::hide(field.residue(digits))).collect()
    }
}

/// The length of operands from which each fast algorithm beats the schoolbook, as measured with AVX-512.
pub(super) struct Cutoffs {
    /// For the shorter factor.
    pub product: usize,
    /// For the shorter of divisor and quotient.
    pub division: usize,
    /// For a modulus that is used many times.
    pub modulus: usize,
    /// For Euclid's algorithm and its relatives.
    pub gcd: usize,
    /// For the shorter of a polynomial and a list of points to evaluate it at.
    pub points: usize,
    /// The fall in degree within which the half-gcd takes Euclid's steps.
    pub steps: usize,
}

impl Cutoffs {
    pub const fn of<F: Field>() -> Cutoffs {
        if Kind::of::<F>().is(Kind::Prime) {
            Cutoffs { product: 40, division: 400, modulus: 44, gcd: 512, points: 96, steps: 32 }
        } else {
            Cutoffs { product: 24, division: 80, modulus: 20, gcd: 160, points: 64, steps: 16 }
        }
    }
}

/// The quasi-linear forms of the methods of [`UnivariateRing`].
pub(super) trait Fast<F: Field> {
    fn mul(&self, a: &[F::Elem], b: &[F::Elem]) -> Result<Dense<F>>;
    /// Prepares for quotients of this many coefficients at a time.
    fn divisor(&self, b: &[F::Elem], reach: usize) -> Result<Divisor>;
    /// The product of two remainders.
    fn mul_remainders(&self, a: &[F::Elem], b: &[F::Elem], divisor: &Divisor) -> Result<Dense<F>>;
    fn div_rem(&self, a: Dense<F>, divisor: &Divisor) -> Result<(Dense<F>, Dense<F>)>;
    /// Consecutive remainders of Euclid's algorithm, the second of at most half the degree of `a`, which exceeds `b`'s.
    fn halve(&self, a: &[F::Elem], b: &[F::Elem]) -> Result<[Dense<F>; 2]>;
    /// The same for the last remainder within `fall` of the degree of `a` and the next, and then their cofactors of `b`.
    fn descend(&self, a: &[F::Elem], b: &[F::Elem], fall: usize) -> Result<[[Dense<F>; 2]; 2]>;
    fn evaluate_many(&self, a: &[F::Elem], points: &[F::Elem]) -> Result<Dense<F>>;
}

impl<F: Words> Fast<F> for UnivariateRing<'_, F> {
    fn mul(&self, a: &[F::Elem], b: &[F::Elem]) -> Result<Dense<F>> {
        self.mul_by_transforms(a, b)
    }

    fn divisor(&self, b: &[F::Elem], reach: usize) -> Result<Divisor> {
        self.prepare_divisor(b, reach)
    }

    fn mul_remainders(&self, a: &[F::Elem], b: &[F::Elem], divisor: &Divisor) -> Result<Dense<F>> {
        self.cyclic_product(&divisor.quotient_plan, a, b, a.len() + b.len() - 1)
    }

    fn div_rem(&self, a: Dense<F>, divisor: &Divisor) -> Result<(Dense<F>, Dense<F>)> {
        self.div_rem_by_newton(a, divisor)
    }

    fn halve(&self, a: &[F::Elem], b: &[F::Elem]) -> Result<[Dense<F>; 2]> {
        self.apply(&self.half_gcd(a, b, a.len() / 2)?, a, b)
    }

    fn descend(&self, a: &[F::Elem], b: &[F::Elem], fall: usize) -> Result<[[Dense<F>; 2]; 2]> {
        let matrix = self.half_gcd(a, b, fall)?;
        let remainders = self.apply(&matrix, a, b)?;
        Ok([remainders, matrix.map(|[_, cofactor]| cofactor)])
    }

    fn evaluate_many(&self, a: &[F::Elem], points: &[F::Elem]) -> Result<Dense<F>> {
        self.evaluate_by_tree(a, points)
    }
}

struct FindFast;

impl Task for FindFast {
    type Input<'a, F: Field> = &'a UnivariateRing<'a, F>;
    type Output<'a, F: Field> = Option<&'a dyn Fast<F>>;

    fn any_field<'a, F: Field>(_: Self::Input<'a, F>) -> Self::Output<'a, F> {
        None
    }

    #[inline(never)]
    fn prime<'a>(ring: Self::Input<'a, PrimeField>) -> Self::Output<'a, PrimeField> {
        Some(ring)
    }

    #[inline(never)]
    fn erased<'a>(ring: Self::Input<'a, AnyField>) -> Self::Output<'a, AnyField> {
        if ring.field.tuned().kind() == Kind::BigPrime { Some(ring) } else { None }
    }
}

impl<F: Field> UnivariateRing<'_, F> {
    pub(super) const CUTOFFS: Cutoffs = Cutoffs::of::<F>();

    /// The fast algorithms, if the field has them and `length` reaches `cutoff`.
    #[inline]
    pub(super) fn fast(&self, length: usize, cutoff: usize) -> Option<&dyn Fast<F>> {
        if length < cutoff { None } else { FindFast::over::<F>(self) }
    }
}
