//! From a field to the [`Scalar`] that stands for it, and from its elements to coefficients and back.

use std::marker::PhantomData;

use super::eliminator::Scalar;
use super::scalar::{Bytes, Finite, Generic, Half, Small, Wide};
use crate::algebra::fields::{
    AnyElement, AnyField, BigPrimeField, GaloisElement, GaloisField, PrimeField, Residue, by_width, cast,
};
use crate::algebra::ring::Field;
use crate::algebra::tuned::Kind;
use crate::base::arith::Montgomery;
use crate::base::machine::has_vectors;

/// A [`Scalar`] that stands for the field `F`.
pub(crate) trait Codec<F: Field>: Scalar {
    fn encode(&self, a: &F::Elem) -> Self::Coef;
    fn decode(&self, a: &Self::Coef) -> F::Elem;
}

/// Work that is generic over the arithmetic.
pub(crate) trait Job<F: Field> {
    type Output;
    fn run<S: Codec<F>>(self, scalar: &S) -> Self::Output;
}

/// Runs `job` with the fastest arithmetic for a prime of one word, and otherwise with the field's own.
pub(crate) fn dispatch<F: Field, J: Job<F>>(field: &F, job: J) -> J::Output {
    // The condition is a constant, so that `job` is compiled only for the scalars that `F` can take.
    if const { Kind::of::<F>().is(Kind::Prime) } {
        match cast::<F, PrimeField>(field.clone()).modulus() {
            p @ ..0x1_0000 if has_vectors() => job.run(&Small::<i16>::new(p)),
            p @ ..0x8000_0000 => job.run(&Small::<i32>::new(p)),
            p => job.run(&Wide::new(p)),
        }
    } else {
        job.run(&Generic(field.clone()))
    }
}

/// The scalars for a field that is hidden.
pub(crate) trait Scalars {
    /// Runs `job` with the one that suits `field`.
    fn run<J: Job<AnyField>>(field: &AnyField, job: J) -> J::Output;
}

/// Hidden elements as they are. All fields that take these share one copy of each job.
pub(crate) struct SharedElements;

impl Scalars for SharedElements {
    fn run<J: Job<AnyField>>(field: &AnyField, job: J) -> J::Output {
        job.run(&Generic(field.clone()))
    }
}

/// The elements of `F` itself.
pub(crate) struct OwnElements<F>(PhantomData<F>);

impl<F: Field> Scalars for OwnElements<F> {
    fn run<J: Job<AnyField>>(field: &AnyField, job: J) -> J::Output {
        job.run(&Generic(field.hidden::<F>().clone()))
    }
}

impl Scalars for BigPrimeField {
    fn run<J: Job<AnyField>>(field: &AnyField, job: J) -> J::Output {
        by_width!(field.hidden::<Self>(), ring => job.run(ring), SharedElements::run(field, job))
    }
}

impl Scalars for GaloisField {
    fn run<J: Job<AnyField>>(field: &AnyField, job: J) -> J::Output {
        let field = field.hidden::<Self>();
        match field.byte_tables() {
            Some(tables) => job.run(&Bytes(tables.clone())),
            None => job.run(&Finite(field.clone())),
        }
    }
}

/// `F` is a prime field, here and for [`Wide`].
impl<F: Field, T: Half> Codec<F> for Small<T>
where
    Small<T>: Scalar<Coef = T>,
{
    #[inline]
    fn encode(&self, a: &F::Elem) -> T {
        self.balance(cast::<_, u64>(a.clone()) as i64)
    }

    #[inline]
    fn decode(&self, a: &T) -> F::Elem {
        cast::<u64, _>(self.residue(*a))
    }
}

impl<F: Field> Codec<F> for Wide {
    fn encode(&self, a: &F::Elem) -> u64 {
        cast(a.clone())
    }

    fn decode(&self, a: &u64) -> F::Elem {
        cast(*a)
    }
}

impl<const N: usize> Codec<AnyField> for Montgomery<N> {
    fn encode(&self, a: &AnyElement) -> [u64; N] {
        self.encode_words(&a.view::<Residue>().words())
    }

    fn decode(&self, a: &[u64; N]) -> AnyElement {
        AnyElement::hide(Residue::new(&self.decode_words(a)))
    }
}

impl Codec<AnyField> for Bytes {
    #[inline]
    fn encode(&self, a: &AnyElement) -> u8 {
        a.view::<GaloisElement>().word() as u8
    }

    #[inline]
    fn decode(&self, a: &u8) -> AnyElement {
        AnyElement::hide(GaloisElement::from_word((*a).into()))
    }
}

impl Codec<AnyField> for Finite {
    fn encode(&self, a: &AnyElement) -> GaloisElement {
        a.view::<GaloisElement>().clone()
    }

    fn decode(&self, a: &GaloisElement) -> AnyElement {
        AnyElement::hide(a.clone())
    }
}

/// `F` is `G`, or else hides it.
impl<F: Field, G: Field> Codec<F> for Generic<G> {
    fn encode(&self, a: &F::Elem) -> G::Elem {
        if const { Kind::of::<F>().is(Kind::of::<G>()) } {
            cast(a.clone())
        } else {
            cast::<_, AnyElement>(a.clone()).reveal()
        }
    }

    fn decode(&self, a: &G::Elem) -> F::Elem {
        if const { Kind::of::<F>().is(Kind::of::<G>()) } { cast(a.clone()) } else { cast(AnyElement::hide(a.clone())) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::fields::{PrimeProduct, Rationals};
    use crate::algebra::ring::Ring;
    use crate::{BigInt, BigUint};

    /// The product of two elements, taken in the scalar.
    struct Product<F: Field>(F::Elem, F::Elem);

    impl<F: Field> Job<F> for Product<F> {
        type Output = F::Elem;

        fn run<S: Codec<F>>(self, scalar: &S) -> F::Elem {
            scalar.decode(&scalar.mul(&scalar.encode(&self.0), &scalar.encode(&self.1)))
        }
    }

    fn check<F: Field>(field: F) {
        let [a, b, product] = [-1001, 999, -999_999].map(|number| field.integer(&BigInt::from(number)));
        assert_eq!(dispatch(&field, Product(a, b)), product);
    }

    fn check_hidden<S: Scalars>(field: impl Field) {
        let field = AnyField::new(&field, Vec::new());
        let [a, b, product] = [-1001, 999, -999_999].map(|number| field.integer(&BigInt::from(number)));
        assert_eq!(S::run(&field, Product(a, b)), product);
    }

    #[test]
    fn each_scalar_multiplies_as_its_field_does() {
        for p in [2, 32003, 2_147_483_647, u64::MAX - 58] {
            check(PrimeField::new(p).unwrap());
        }
        for (bits, gap) in [(127, 1u32), (255, 19), (384, 317), (521, 1)] {
            check_hidden::<BigPrimeField>(BigPrimeField::new((BigUint::from(1u32) << bits) - gap).unwrap());
        }
        for (p, degree) in [(2, 8), (5, 2)] {
            check_hidden::<GaloisField>(GaloisField::new(p, degree, "a").unwrap());
        }
        check_hidden::<OwnElements<PrimeProduct>>(PrimeProduct::new([5, 7]).unwrap());
        check(Rationals);
    }
}
