//! Coefficients. Over Q, those of a circuit are nearly all integers of one word, which need no allocation.

use std::borrow::Cow;

use num_traits::ToPrimitive;

use crate::algebra::ring::{Field, Ring};
use crate::algebra::tuned::{Kind, Tuned};
use crate::base::control::owned;

/// A field's elements as the engine keeps them.
pub(super) trait Numbers {
    type Field: Field;
    type Number: Clone + PartialEq;

    fn import(&self, a: &Element<Self>) -> Self::Number;
    fn export(&self, a: &Self::Number) -> Element<Self>;
    fn add(&self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    fn mul(&self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    fn neg(&self, a: &Self::Number) -> Self::Number;
    /// The memory that `a` owns.
    fn bytes(&self, a: &Self::Number) -> usize;

    /// The estimated work of adding a product of numbers that own so much memory to a sum.
    fn work(a: usize, b: usize) -> usize {
        // A fraction pays for greatest common divisors too.
        let per_pair_of_words = if Kind::of::<Self::Field>().is(Kind::Rational) { 4 } else { 1 };
        (1 + a / 8).saturating_mul(1 + b / 8).saturating_mul(per_pair_of_words)
    }
}

type Element<N> = <<N as Numbers>::Field as Ring>::Elem;

/// The field's own elements.
pub(super) struct Plain<F>(pub F);

impl<F: Field> Numbers for Plain<F> {
    type Field = F;
    type Number = F::Elem;

    fn import(&self, a: &F::Elem) -> F::Elem {
        a.clone()
    }

    fn export(&self, a: &F::Elem) -> F::Elem {
        a.clone()
    }

    fn add(&self, a: &F::Elem, b: &F::Elem) -> F::Elem {
        self.0.tuned().add_canonical(a, b)
    }

    fn mul(&self, a: &F::Elem, b: &F::Elem) -> F::Elem {
        self.0.tuned().mul_canonical(a, b)
    }

    fn neg(&self, a: &F::Elem) -> F::Elem {
        self.0.tuned().neg_canonical(a)
    }

    fn bytes(&self, a: &F::Elem) -> usize {
        owned(self.0.heap_size(a))
    }
}

/// Q, with short integers in place.
pub(super) struct MostlyWords<F>(pub F);

/// A number that fits a word is always kept as one, so equal numbers compare equal.
#[derive(Clone, PartialEq)]
pub(super) enum Rational<E> {
    Word(i64),
    Other(Box<E>),
}

impl<F: Field> MostlyWords<F> {
    fn narrow(&self, a: F::Elem) -> Rational<F::Elem> {
        let integer = self.0.tuned().as_big_rational(&a).filter(|a| a.is_integer());
        match integer.and_then(|a| a.numer().to_i64()) {
            Some(word) => Rational::Word(word),
            None => Rational::Other(Box::new(a)),
        }
    }

    fn widen<'a>(&self, a: &'a Rational<F::Elem>) -> Cow<'a, F::Elem> {
        match a {
            Rational::Word(word) => Cow::Owned(self.0.integer(&(*word).into())),
            Rational::Other(a) => Cow::Borrowed(a),
        }
    }
}

impl<F: Field> Numbers for MostlyWords<F> {
    type Field = F;
    type Number = Rational<F::Elem>;

    fn import(&self, a: &F::Elem) -> Self::Number {
        self.narrow(a.clone())
    }

    fn export(&self, a: &Self::Number) -> F::Elem {
        self.widen(a).into_owned()
    }

    fn add(&self, a: &Self::Number, b: &Self::Number) -> Self::Number {
        if let (Rational::Word(a), Rational::Word(b)) = (a, b)
            && let Some(sum) = a.checked_add(*b)
        {
            return Rational::Word(sum);
        }
        self.narrow(self.0.tuned().add_canonical(&self.widen(a), &self.widen(b)))
    }

    fn mul(&self, a: &Self::Number, b: &Self::Number) -> Self::Number {
        if let (Rational::Word(a), Rational::Word(b)) = (a, b)
            && let Some(product) = a.checked_mul(*b)
        {
            return Rational::Word(product);
        }
        self.narrow(self.0.tuned().mul_canonical(&self.widen(a), &self.widen(b)))
    }

    fn neg(&self, a: &Self::Number) -> Self::Number {
        self.mul(a, &Rational::Word(-1))
    }

    fn bytes(&self, a: &Self::Number) -> usize {
        match a {
            Rational::Word(_) => 0,
            Rational::Other(a) => size_of::<F::Elem>() + owned(self.0.heap_size(a)),
        }
    }
}
