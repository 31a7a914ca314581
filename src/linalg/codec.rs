//! From a field to the [`Scalar`] that stands for it, and from its elements to coefficients and back.

use super::eliminator::Scalar;
use super::scalar::{Bytes, Finite, Generic, Half, Small, Wide};
use crate::algebra::fields::{BigPrimeField, GaloisElement, GaloisField, PrimeField, Residue, by_width};
use crate::algebra::ring::{Field, Kind};
use crate::algebra::tuned::Task;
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

/// Runs `job` with the fastest arithmetic for `field`.
pub(crate) fn dispatch<F: Field, J: Job<F>>(field: &F, job: J) -> J::Output {
    // The conditions are constants, so that `job` is compiled only for the scalars that `F` can take.
    if const { F::KIND.is(Kind::Prime) } {
        return match F::specialize::<Modulus>(field) {
            p @ ..0x1_0000 if has_vectors() => job.run(&Small::<i16>::new(p)),
            p @ ..0x8000_0000 => job.run(&Small::<i32>::new(p)),
            p => job.run(&Wide::new(p)),
        };
    }
    if const { F::KIND.is(Kind::BigPrime) } {
        by_width!(F::specialize::<AsBigPrimeField>(field), ring => return job.run(ring), {});
    }
    if const { F::KIND.is(Kind::Galois) } {
        let field = F::specialize::<AsGaloisField>(field);
        return match field.byte_tables() {
            Some(tables) => job.run(&Bytes(tables.clone())),
            None => job.run(&Finite(field.clone())),
        };
    }
    job.run(&Generic(field.clone()))
}

impl<F: Field, T: Half> Codec<F> for Small<T>
where
    Small<T>: Scalar<Coef = T>,
{
    #[inline]
    fn encode(&self, a: &F::Elem) -> T {
        self.balance(F::specialize::<ToWord>(a) as i64)
    }

    #[inline]
    fn decode(&self, a: &T) -> F::Elem {
        F::specialize::<FromWord>(self.residue(*a))
    }
}

impl<F: Field> Codec<F> for Wide {
    fn encode(&self, a: &F::Elem) -> u64 {
        F::specialize::<ToWord>(a)
    }

    fn decode(&self, a: &u64) -> F::Elem {
        F::specialize::<FromWord>(*a)
    }
}

impl<F: Field, const N: usize> Codec<F> for Montgomery<N> {
    fn encode(&self, a: &F::Elem) -> [u64; N] {
        self.encode_words(&F::specialize::<ToResidue>(a).words())
    }

    fn decode(&self, a: &[u64; N]) -> F::Elem {
        F::specialize::<FromResidue>(Residue::new(&self.decode_words(a)))
    }
}

impl<F: Field> Codec<F> for Bytes {
    #[inline]
    fn encode(&self, a: &F::Elem) -> u8 {
        F::specialize::<ToGalois>(a).word() as u8
    }

    #[inline]
    fn decode(&self, a: &u8) -> F::Elem {
        F::specialize::<FromGalois>(GaloisElement::from_word((*a).into()))
    }
}

impl<F: Field> Codec<F> for Finite {
    fn encode(&self, a: &F::Elem) -> GaloisElement {
        F::specialize::<ToGalois>(a).clone()
    }

    fn decode(&self, a: &GaloisElement) -> F::Elem {
        F::specialize::<FromGalois>(a.clone())
    }
}

impl<F: Field> Codec<F> for Generic<F> {
    fn encode(&self, a: &F::Elem) -> F::Elem {
        a.clone()
    }

    fn decode(&self, a: &F::Elem) -> F::Elem {
        a.clone()
    }
}

/// Declares a task that only one built-in field is ever given, since [`dispatch`] pairs each scalar with its own field.
///
/// The signature is written for any field `F`, and the body for the field that is named.
macro_rules! conversion {
    ($task:ident: $input:ty => $output:ty, $method:ident: $field:ty, |$value:ident| $body:expr) => {
        struct $task;

        impl Task for $task {
            type Input<'a, F: Field> = $input;
            type Output<'a, F: Field> = $output;

            fn any_field<'a, F: Field>(_: Self::Input<'a, F>) -> Self::Output<'a, F> {
                unreachable!("a scalar was paired with a field that it does not stand for")
            }

            #[inline]
            fn $method<'a>($value: Self::Input<'a, $field>) -> Self::Output<'a, $field> {
                $body
            }
        }
    };
}

conversion!(Modulus: &'a F => u64, prime: PrimeField, |field| field.modulus());
conversion!(ToWord: &'a F::Elem => u64, prime: PrimeField, |element| *element);
conversion!(FromWord: u64 => F::Elem, prime: PrimeField, |word| word);
conversion!(AsBigPrimeField: &'a F => &'a BigPrimeField, big_prime: BigPrimeField, |field| field);
conversion!(ToResidue: &'a F::Elem => &'a Residue, big_prime: BigPrimeField, |element| element);
conversion!(FromResidue: Residue => F::Elem, big_prime: BigPrimeField, |residue| residue);
conversion!(AsGaloisField: &'a F => &'a GaloisField, galois: GaloisField, |field| field);
conversion!(ToGalois: &'a F::Elem => &'a GaloisElement, galois: GaloisField, |element| element);
conversion!(FromGalois: GaloisElement => F::Elem, galois: GaloisField, |element| element);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::fields::Rationals;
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

    #[test]
    fn each_scalar_multiplies_as_its_field_does() {
        for p in [2, 32003, 2_147_483_647, u64::MAX - 58] {
            check(PrimeField::new(p).unwrap());
        }
        for (bits, gap) in [(127, 1u32), (255, 19), (384, 317), (521, 1)] {
            check(BigPrimeField::new((BigUint::from(1u32) << bits) - gap).unwrap());
        }
        check(Rationals);
    }
}
