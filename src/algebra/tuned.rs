//! What the built-in rings do better than [`Ring`] can say, and the one door from generic code to their tuned paths.
//!
//! [`Tuned`] has the further operations on elements, and `ring.tuned()` leads to it. It is sealed: users cannot name it,
//! so a ring of their own gets the defaults.
//!
//! A [`Task`] is work that differs from field to field. Code that knows its field only as `F` calls
//! `SomeTask::over::<F>(input)`, and arrives in the method that bears the field's name, where the types are concrete.
//! No type is tested at run time, and no code is made for a method that the field never takes.
//!
//! # Who compiles what
//!
//! Above the inner loops, code is made for three fields only. Those are *native*:
//!
//! | field | compiled |
//! |---|---|
//! | [`PrimeField`], [`Rationals`] | with this crate |
//! | [`AnyField`], behind which all others hide | by a dependent that uses it, or with this crate under the feature `all-fields` |
//!
//! A function without type parameters is compiled with this crate, and so is all that it calls. So one that leads to
//! [`AnyField`] or to a rarer field must stand in [`on_demand!`].

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::ops::Deref;

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::algebra::fields::{
    AnyField, BigPrimeField, FractionField, GaloisField, HybridField, NumberField, PrimeField, Rationals,
};
use crate::algebra::ring::{Field, Ring};
use crate::base::arith::Rng;
use crate::base::error::Result;

/// Which ring a ring is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// One that has no tuned path, such as a user's.
    Other,
    Prime,
    BigPrime,
    Rational,
    Hybrid,
    /// Rational functions over Q or a prime below 2^64.
    Parametric,
    Galois,
    /// A number field.
    Algebraic,
    /// A field that writes down its arithmetic.
    Recording,
    /// The type [`AnyField`]. Each value of it has the [`kind`](Tuned::kind) of the field that it hides.
    Erased,
}

impl Kind {
    /// The kind of a type. A branch on it in a `const` block keeps code from being made for fields that never take it.
    pub(crate) const fn of<R: Ring>() -> Kind {
        const fn of_tuned<'a, R: Ring, T: Tuned<R>>(_: fn(&'a R) -> T) -> Kind {
            T::KIND
        }
        of_tuned(R::tuned)
    }

    pub(crate) const fn is(self, other: Kind) -> bool {
        self as u8 == other as u8
    }

    /// Whether code above the inner loops is made for this type.
    pub(crate) const fn is_native(self) -> bool {
        matches!(self, Kind::Prime | Kind::Rational | Kind::Erased)
    }
}

/// Whether `F` is Q, whose matrices are reduced modulo primes and so need no code of their own.
pub(crate) const fn is_rational<F: Field>() -> bool {
    Kind::of::<F>().is(Kind::Rational)
}

/// Further operations of the ring `R`, with defaults that serve any ring. A built-in ring implements this for `&R`.
///
/// An element is *canonical* if the ring itself made it. A caller's need not be, as a fraction need not be in lowest terms.
pub trait Tuned<R: Ring>: Deref<Target = R> + Sized {
    const KIND: Kind = Kind::Other;

    /// Calls the method of the task that is named after this field.
    #[inline]
    fn specialize<'a, T: Task>(input: T::Input<'a, R>) -> T::Output<'a, R>
    where
        R: Field,
    {
        T::any_field::<R>(input)
    }

    /// The kind of the ring that does the arithmetic.
    #[inline]
    fn kind(&self) -> Kind {
        Self::KIND
    }

    /// Whether an element may own memory.
    #[inline]
    fn allocates(&self) -> bool {
        std::mem::needs_drop::<R::Elem>()
    }

    /// Fails, with the cause, if `a` is spoilt.
    #[inline]
    fn require_sound(&self, _a: &R::Elem) -> Result<()> {
        Ok(())
    }

    #[inline]
    fn add_canonical(&self, a: &R::Elem, b: &R::Elem) -> R::Elem {
        self.add(a, b)
    }

    #[inline]
    fn neg_canonical(&self, a: &R::Elem) -> R::Elem {
        self.neg(a)
    }

    #[inline]
    fn mul_canonical(&self, a: &R::Elem, b: &R::Elem) -> R::Elem {
        self.mul(a, b)
    }

    fn write_canonical(&self, a: &R::Elem, out: &mut dyn fmt::Write) -> fmt::Result {
        self.write(a, out)
    }

    /// `sum - a * b`.
    #[inline]
    fn sub_product(&self, sum: &R::Elem, a: &R::Elem, b: &R::Elem) -> R::Elem {
        self.add_canonical(sum, &self.mul_canonical(&self.neg_canonical(a), b))
    }

    /// The sum of the products of corresponding entries.
    fn dot(&self, a: &[R::Elem], b: &[R::Elem]) -> R::Elem {
        a.iter().zip(b).fold(self.zero(), |sum, (a, b)| self.add_canonical(&sum, &self.mul_canonical(a, b)))
    }

    /// Subtracts `factor * b` from the start of `a`.
    fn sub_scaled(&self, a: &mut [R::Elem], factor: &R::Elem, b: &[R::Elem]) {
        let minus_factor = self.neg_canonical(factor);
        for (a, b) in a.iter_mut().zip(b) {
            *a = self.add_canonical(a, &self.mul_canonical(&minus_factor, b));
        }
    }

    /// `a` as a fraction, if this is Q.
    #[inline]
    fn as_big_rational<'a>(&self, _a: &'a R::Elem) -> Option<&'a BigRational> {
        None
    }

    /// The quotient of two integers, the second not zero, if this ring keeps it as one number, as Q does.
    fn rational_quotient(&self, _top: &BigInt, _bottom: &BigInt) -> Option<R::Elem> {
        None
    }

    /// The degree of `a` in the parameters, if it is a rational function.
    fn degree_in_parameters(&self, _a: &R::Elem) -> u64 {
        0
    }

    /// Feeds `a` to a hasher, so that random choices can depend on it.
    fn fingerprint_element(&self, a: &R::Elem, hasher: &mut impl Hasher) {
        format!("{a:?}").hash(hasher);
    }

    /// The degree over the prime field, for the finite fields that factoring works in.
    fn degree_over_prime_field(&self) -> u32 {
        1
    }

    /// A random element of such a field: one of at least 2^64, or of all.
    fn draw_element(&self, rng: &mut Rng) -> R::Elem {
        self.integer(&rng.next().into())
    }
}

/// A ring with the defaults.
pub struct Untuned<'a, R>(pub(crate) &'a R);

impl<R> Deref for Untuned<'_, R> {
    type Target = R;

    #[inline]
    fn deref(&self) -> &R {
        self.0
    }
}

impl<R: Ring> Tuned<R> for Untuned<'_, R> {}

/// Work that may be done differently over each built-in field.
pub trait Task: Sized {
    /// The arguments, over the field `F`.
    type Input<'a, F: Field>;
    /// The result, over the field `F`.
    type Output<'a, F: Field>;

    /// Does the work by the method that is named after `F`.
    #[inline]
    fn over<'a, F: Field>(input: Self::Input<'a, F>) -> Self::Output<'a, F> {
        #[inline]
        fn through<'a, 'r, T: Task, F: Field, X: Tuned<F>>(
            _: fn(&'r F) -> X,
            input: T::Input<'a, F>,
        ) -> T::Output<'a, F> {
            X::specialize::<T>(input)
        }
        through::<Self, F, _>(F::tuned, input)
    }

    /// What is done over a field that has no method of its own.
    fn any_field<'a, F: Field>(input: Self::Input<'a, F>) -> Self::Output<'a, F>;

    /// Over a prime field of one word.
    fn prime<'a>(input: Self::Input<'a, PrimeField>) -> Self::Output<'a, PrimeField> {
        Self::any_field::<PrimeField>(input)
    }

    /// Over Q.
    fn rationals<'a>(input: Self::Input<'a, Rationals>) -> Self::Output<'a, Rationals> {
        Self::any_field::<Rationals>(input)
    }

    /// Over a hidden field.
    fn erased<'a>(input: Self::Input<'a, AnyField>) -> Self::Output<'a, AnyField> {
        Self::any_field::<AnyField>(input)
    }

    /// Over a prime field of any size.
    fn big_prime<'a>(input: Self::Input<'a, BigPrimeField>) -> Self::Output<'a, BigPrimeField> {
        Self::any_field::<BigPrimeField>(input)
    }

    /// Over GF(p^k).
    fn galois<'a>(input: Self::Input<'a, GaloisField>) -> Self::Output<'a, GaloisField> {
        Self::any_field::<GaloisField>(input)
    }

    /// Over hybrid numbers.
    fn hybrid<'a>(input: Self::Input<'a, HybridField>) -> Self::Output<'a, HybridField> {
        Self::any_field::<HybridField>(input)
    }

    /// Over a number field.
    fn numbers<'a>(input: Self::Input<'a, NumberField>) -> Self::Output<'a, NumberField> {
        Self::any_field::<NumberField>(input)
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

/// The task `T` over rational functions, seen as a task over their coefficients.
pub(super) struct OverFunctions<T>(PhantomData<T>);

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

/// Within an `impl Tuned`: the field has this [`Kind`], and leads to this method of a [`Task`].
macro_rules! built_in {
    ($field:ty: $kind:ident => $method:ident) => {
        const KIND: $crate::algebra::tuned::Kind = $crate::algebra::tuned::Kind::$kind;

        #[inline]
        fn specialize<'a, T: $crate::algebra::tuned::Task>(input: T::Input<'a, $field>) -> T::Output<'a, $field> {
            T::$method(input)
        }
    };
}
pub(super) use built_in;

/// These functions, and all that they call, are compiled by a dependent that uses them, unless `all-fields` is on.
macro_rules! on_demand {
    ($($function:item)*) => {$(
        #[cfg_attr(feature = "all-fields", inline(never))]
        #[cfg_attr(not(feature = "all-fields"), inline)]
        $function
    )*};
}
pub(crate) use on_demand;

/// Within an `impl Task`: each native field calls `$work`, in one copy that all callers share.
macro_rules! compiled_once {
    ($work:path) => {
        #[inline(never)]
        fn prime<'a>(input: Self::Input<'a, $crate::PrimeField>) -> Self::Output<'a, $crate::PrimeField> {
            $work(input)
        }

        #[inline(never)]
        fn rationals<'a>(input: Self::Input<'a, $crate::Rationals>) -> Self::Output<'a, $crate::Rationals> {
            $work(input)
        }

        $crate::algebra::tuned::on_demand! {
            fn erased<'a>(
                input: Self::Input<'a, $crate::algebra::fields::AnyField>,
            ) -> Self::Output<'a, $crate::algebra::fields::AnyField> {
                $work(input)
            }
        }
    };
}
pub(crate) use compiled_once;
