//! What a reduction asks of its coefficients: for any field, and with delayed reduction for Z/p.

use crate::algebra::fields::PrimeField;
use crate::algebra::ring::{Field, Ring, inverse};
use crate::base::arith::inv_mod;
use crate::base::control::Control;
use crate::base::error::{Error, Result};

/// Arithmetic in a domain whose fractions are [`Self::Field`]. Polynomials matter only up to a nonzero factor.
pub(crate) trait Arithmetic: Clone {
    type Field: Field;
    /// Never zero.
    type Coefficient: Clone;
    /// A sum of products, perhaps not yet in canonical form. The default is the empty sum.
    type Sum: Clone + Default;

    /// Whether every operation takes a few cycles and no coefficient owns memory.
    const IS_WORD: bool = false;

    fn one(&self) -> Self::Coefficient;

    fn mul(&self, a: &Self::Coefficient, b: &Self::Coefficient) -> Self::Coefficient;

    /// Adds `a * b` to `sum`, and tells whether that was its first product.
    fn add_product(&self, sum: &mut Self::Sum, a: &Self::Coefficient, b: &Self::Coefficient) -> bool;

    /// The value of `sum`, unless it is zero. The sum becomes empty.
    fn take(&self, sum: &mut Self::Sum) -> Option<Self::Coefficient>;

    /// `(scale, factor)` with `scale * coefficient + factor * lead = 0`, where `lead` leads a normalized polynomial.
    /// A scale of 1, the only one that a field needs, is `None`.
    fn cancel(
        &self,
        coefficient: &Self::Coefficient,
        lead: &Self::Coefficient,
    ) -> (Option<Self::Coefficient>, Self::Coefficient);

    /// Scales a nonzero polynomial to its canonical multiple: over a field, the monic one.
    fn normalize(&self, coefficients: &mut [Self::Coefficient], control: &Control) -> Result<()>;

    /// The coefficients of some nonzero multiple of a polynomial over the field.
    fn import(&self, coefficients: &[Scalar<Self>], control: &Control) -> Result<Vec<Self::Coefficient>>;

    /// The coefficients of the monic multiple of a normalized polynomial.
    fn export(&self, coefficients: &[Self::Coefficient], control: &Control) -> Result<Vec<Scalar<Self>>>;

    fn heap_size(&self, _: &Self::Coefficient) -> usize {
        0
    }

    /// A generous count of the simple operations in a product and sum with `a`; a gcd is quadratic.
    fn cost(&self, a: &Self::Coefficient) -> usize {
        (self.heap_size(a) + 4).saturating_pow(2)
    }
}

pub(crate) type Scalar<A> = <<A as Arithmetic>::Field as Ring>::Elem;

/// Any field, through its own operations.
#[derive(Clone, Debug)]
pub(crate) struct Direct<F>(pub F);

impl<F: Field> Arithmetic for Direct<F> {
    type Field = F;
    type Coefficient = F::Elem;
    type Sum = Option<F::Elem>;

    fn one(&self) -> F::Elem {
        self.0.one()
    }

    fn mul(&self, a: &F::Elem, b: &F::Elem) -> F::Elem {
        self.0.mul(a, b)
    }

    #[inline]
    fn add_product(&self, sum: &mut Self::Sum, a: &F::Elem, b: &F::Elem) -> bool {
        let product = self.0.mul(a, b);
        let total = match sum {
            Some(sum) => self.0.add(sum, &product),
            None => product,
        };
        sum.replace(total).is_none()
    }

    fn take(&self, sum: &mut Self::Sum) -> Option<F::Elem> {
        sum.take().filter(|sum| !self.0.is_zero(sum))
    }

    fn cancel(&self, coefficient: &F::Elem, _: &F::Elem) -> (Option<F::Elem>, F::Elem) {
        (None, self.0.neg(coefficient))
    }

    fn normalize(&self, coefficients: &mut [F::Elem], control: &Control) -> Result<()> {
        if coefficients[0] == self.0.one() {
            return Ok(());
        }
        let scale = inverse(&self.0, &coefficients[0])?;
        let mut ticker = control.ticker();
        coefficients.iter_mut().try_for_each(|coefficient| {
            *coefficient = self.0.mul(coefficient, &scale);
            ticker.tick(self.cost(coefficient).saturating_add(self.cost(&scale)))
        })
    }

    fn import(&self, coefficients: &[F::Elem], _: &Control) -> Result<Vec<F::Elem>> {
        Ok(coefficients.to_vec())
    }

    fn export(&self, coefficients: &[F::Elem], _: &Control) -> Result<Vec<F::Elem>> {
        Ok(coefficients.to_vec())
    }

    fn heap_size(&self, a: &F::Elem) -> usize {
        self.0.heap_size(a)
    }
}

/// Defines Z/p on residues of type `$word`, whose products pile up in a `$double` and are divided by p only at the end.
///
/// A carry out of the sum is replaced by its residue. A sum of products is thus never 0, which marks the empty sum.
macro_rules! delayed {
    ($(#[$doc:meta])* $name:ident, $word:ty, $double:ty) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct $name {
            p: $word,
            /// The residue of a carry, in `1..=p`.
            carry: $word,
        }

        impl $name {
            pub fn new(p: $word) -> Self {
                $name { p, carry: (<$double>::MAX % <$double>::from(p)) as $word + 1 }
            }
        }

        impl Arithmetic for $name {
            type Field = PrimeField;
            type Coefficient = $word;
            type Sum = $double;

            const IS_WORD: bool = true;

            fn one(&self) -> $word {
                1
            }

            #[inline]
            fn mul(&self, a: &$word, b: &$word) -> $word {
                (<$double>::from(*a) * <$double>::from(*b) % <$double>::from(self.p)) as $word
            }

            #[inline(always)]
            fn add_product(&self, sum: &mut $double, a: &$word, b: &$word) -> bool {
                let (total, carried) = sum.overflowing_add(<$double>::from(*a) * <$double>::from(*b));
                let carry = std::hint::select_unpredictable(carried, self.carry, 0);
                std::mem::replace(sum, total + <$double>::from(carry)) == 0
            }

            #[inline]
            fn take(&self, sum: &mut $double) -> Option<$word> {
                Some((std::mem::take(sum) % <$double>::from(self.p)) as $word).filter(|&value| value != 0)
            }

            #[inline]
            fn cancel(&self, coefficient: &$word, _: &$word) -> (Option<$word>, $word) {
                (None, self.p - coefficient)
            }

            fn normalize(&self, coefficients: &mut [$word], _: &Control) -> Result<()> {
                if coefficients[0] != 1 {
                    let scale = inv_mod(coefficients[0].into(), self.p.into());
                    let scale = scale.ok_or_else(|| Error::input("a leading coefficient has no inverse"))? as $word;
for coefficient in coefficients.iter_mut() { *coefficient = self.mul(coefficient, &scale); }
                }
                Ok(())
            }

            fn import(&self, coefficients: &[u64], _: &Control) -> Result<Vec<$word>> {
                Ok(coefficients.iter().map(|coefficient| (coefficient % u64::from(self.p)) as $word).collect())
            }

            fn export(&self, coefficients: &[$word], _: &Control) -> Result<Vec<u64>> {
                Ok(coefficients.iter().map(|&coefficient| coefficient.into()).collect())
            }
        }
    };
}

delayed!(
    /// Z/p for a prime below 2^32.
    Prime32, u32, u64
);
delayed!(
    /// Z/p for a prime below 2^64.
    Prime64, u64, u128
);

#[cfg(test)]
mod tests {
    use super::*;

    /// Since (p - 1)^2 = 1, a sum of n such products is n.
    fn counts_largest_products<A: Arithmetic<Field = PrimeField>>(arithmetic: A, p: u64) {
        let control = Control::default();
        let minus_one = arithmetic.import(&[p - 1], &control).unwrap().remove(0);
        let mut sum = A::Sum::default();
        for n in 1..100 {
            assert_eq!(arithmetic.add_product(&mut sum, &minus_one, &minus_one), n == 1);
            assert_eq!(
                arithmetic.take(&mut sum.clone()).map_or(0, |value| arithmetic.export(&[value], &control).unwrap()[0]),
                n % p
            );
        }
    }

    #[test]
    fn delayed_sums_survive_carries() {
        for p in [2, 3, 65521, (1 << 31) - 1, u32::MAX - 4] {
            counts_largest_products(Prime32::new(p), p.into());
        }
        for p in [(1 << 32) + 15, (1 << 61) - 1, u64::MAX - 58] {
            counts_largest_products(Prime64::new(p), p);
        }
    }
}
