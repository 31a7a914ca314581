//! The one door from generic code to what is tuned for the built-in fields.
//!
//! Code that knows its field only as `F` calls `F::specialize::<Task>(input)`. Each built-in field answers by calling
//! the method of [`Task`] that bears its name, where the types are concrete, and any other field calls
//! [`Task::any_field`]. No type is tested at run time, and no code is made for a branch that the field never takes.
//!
//! A method with concrete types is compiled once, with this crate, however many programs and tests call it.
//!
//! The door is sealed: users can name neither the trait nor, therefore, the method that they would have to override.

use std::marker::PhantomData;

use crate::algebra::fields::{
    BigPrimeField, FractionField, GaloisField, HybridField, NumberField, PrimeField, Rationals,
};
use crate::algebra::ring::Field;

/// Work that may be done differently over each built-in field.
pub trait Task {
    /// The arguments, over the field `F`.
    type Input<'a, F: Field>;
    /// The result, over the field `F`.
    type Output<'a, F: Field>;

    /// What is done over a field that has no method of its own.
    fn any_field<'a, F: Field>(input: Self::Input<'a, F>) -> Self::Output<'a, F>;

    /// Over a prime field of one word.
    fn prime<'a>(input: Self::Input<'a, PrimeField>) -> Self::Output<'a, PrimeField> {
        Self::any_field::<PrimeField>(input)
    }

    /// Over a prime field of any size.
    fn big_prime<'a>(input: Self::Input<'a, BigPrimeField>) -> Self::Output<'a, BigPrimeField> {
        Self::any_field::<BigPrimeField>(input)
    }

    /// Over Q.
    fn rationals<'a>(input: Self::Input<'a, Rationals>) -> Self::Output<'a, Rationals> {
        Self::any_field::<Rationals>(input)
    }

    /// Over GF(p^k).
    fn galois<'a>(input: Self::Input<'a, GaloisField>) -> Self::Output<'a, GaloisField> {
        Self::any_field::<GaloisField>(input)
    }

    /// Over a number field.
    fn numbers<'a>(input: Self::Input<'a, NumberField>) -> Self::Output<'a, NumberField> {
        Self::any_field::<NumberField>(input)
    }

    /// Over hybrid numbers.
    fn hybrid<'a>(input: Self::Input<'a, HybridField>) -> Self::Output<'a, HybridField> {
        Self::any_field::<HybridField>(input)
    }

    /// Over rational functions with coefficients in Q.
    fn functions_over_rationals<'a>(
        input: Self::Input<'a, FractionField<Rationals>>,
    ) -> Self::Output<'a, FractionField<Rationals>> {
        Self::any_field::<FractionField<Rationals>>(input)
    }

    /// Over rational functions with coefficients in a prime field of one word.
    fn functions_over_prime<'a>(
        input: Self::Input<'a, FractionField<PrimeField>>,
    ) -> Self::Output<'a, FractionField<PrimeField>> {
        Self::any_field::<FractionField<PrimeField>>(input)
    }
}

/// Implements [`Field`] for a built-in field, which leads to the method of [`Task`] that is named.
macro_rules! built_in {
    ($field:ty => $method:ident) => {
        impl Field for $field {
            #[inline]
            fn specialize<'a, T: Task>(input: T::Input<'a, Self>) -> T::Output<'a, Self> {
                T::$method(input)
            }
        }
    };
}

built_in!(PrimeField => prime);
built_in!(BigPrimeField => big_prime);
built_in!(Rationals => rationals);
built_in!(HybridField => hybrid);
built_in!(NumberField => numbers);

impl<B: Field> Field for FractionField<B> {
    #[inline]
    fn specialize<'a, T: Task>(input: T::Input<'a, Self>) -> T::Output<'a, Self> {
        B::specialize::<OverFunctions<T>>(input)
    }
}

/// The task `T` over rational functions, seen as a task over their coefficients.
struct OverFunctions<T>(PhantomData<T>);

impl<T: Task> Task for OverFunctions<T> {
    type Input<'a, B: Field> = T::Input<'a, FractionField<B>>;
    type Output<'a, B: Field> = T::Output<'a, FractionField<B>>;

    fn any_field<'a, B: Field>(input: Self::Input<'a, B>) -> Self::Output<'a, B> {
        T::any_field::<FractionField<B>>(input)
    }

    fn prime<'a>(input: Self::Input<'a, PrimeField>) -> Self::Output<'a, PrimeField> {
        T::functions_over_prime(input)
    }

    fn rationals<'a>(input: Self::Input<'a, Rationals>) -> Self::Output<'a, Rationals> {
        T::functions_over_rationals(input)
    }
}

/// Within an `impl Task`: the named methods call `any_field`, but are compiled with this crate and not by each caller.
macro_rules! compiled_once {
    ($($method:ident),*) => { $(crate::algebra::tuned::compiled_once!(@ $method);)* };
    (@ prime) => { crate::algebra::tuned::compiled_once!(@ prime: crate::PrimeField); };
    (@ big_prime) => { crate::algebra::tuned::compiled_once!(@ big_prime: crate::BigPrimeField); };
    (@ rationals) => { crate::algebra::tuned::compiled_once!(@ rationals: crate::Rationals); };
    (@ galois) => { crate::algebra::tuned::compiled_once!(@ galois: crate::GaloisField); };
    (@ hybrid) => { crate::algebra::tuned::compiled_once!(@ hybrid: crate::HybridField); };
    (@ functions) => {
        crate::algebra::tuned::compiled_once!(@ functions_over_rationals: crate::FractionField<crate::Rationals>);
        crate::algebra::tuned::compiled_once!(@ functions_over_prime: crate::FractionField<crate::PrimeField>);
    };
    (@ $method:ident: $field:ty) => {
        #[inline(never)]
        fn $method<'a>(input: Self::Input<'a, $field>) -> Self::Output<'a, $field> {
            Self::any_field::<$field>(input)
        }
    };
}
pub(crate) use compiled_once;
