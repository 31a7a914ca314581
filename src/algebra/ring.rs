//! Coefficient rings. A ring is an object that holds its context, such as a modulus; its elements are plain data.
//!
//! Arithmetic on elements returns no errors. Where it has no value to give, as when an exponent in a rational function
//! overflows, it gives a *spoilt* element. That is not zero, and whatever is computed from it is spoilt too unless the
//! ring still knows the right value. Operations that can fail look for one with [`Tuned::require_sound`].

use std::fmt;

use num_bigint::{BigInt, BigUint};

use crate::algebra::tuned::{Tuned, Untuned};

/// A commutative ring with 1, for use as coefficients.
///
/// `examples/custom_field.rs` implements it for GF(2^8).
///
/// ```
/// use escalier::{PrimeField, Ring};
///
/// let field = PrimeField::new(7)?;
/// assert_eq!(field.mul(&3, &5), field.one());
/// # Ok::<(), escalier::Error>(())
/// ```
pub trait Ring: Clone + fmt::Debug + PartialEq + Send + Sync + 'static {
    /// An element. Equal elements must compare equal.
    type Elem: Clone + fmt::Debug + PartialEq + Send + Sync + 'static;

    /// The additive identity.
    fn zero(&self) -> Self::Elem;

    /// The multiplicative identity.
    fn one(&self) -> Self::Elem;

    /// The image of an integer.
    fn integer(&self, n: &BigInt) -> Self::Elem;

    /// `a + b`.
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;

    /// `-a`.
    fn neg(&self, a: &Self::Elem) -> Self::Elem;

    /// `a * b`.
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;

    /// `1 / a`, if `a` is a unit.
    fn inv(&self, a: &Self::Elem) -> Option<Self::Elem>;

    /// The least positive integer whose image is zero, or 0 if there is none.
    fn characteristic(&self) -> BigUint;

    /// Writes `a`. A printed polynomial puts it in parentheses if it has a sign after its first character.
    fn write(&self, a: &Self::Elem, out: &mut dyn fmt::Write) -> fmt::Result;

    /// `a - b`.
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.add(a, &self.neg(b))
    }

    /// Whether `a` is zero.
    fn is_zero(&self, a: &Self::Elem) -> bool {
        *a == self.zero()
    }

    /// The element that `name` stands for in a text, such as the generator of an extension field.
    fn symbol(&self, name: &str) -> Option<Self::Elem> {
        let _ = name;
        None
    }

    /// The indeterminates among the names that [`symbol`](Self::symbol) knows. A printed ideal or basis declares them after
    /// its variables.
    fn indeterminates(&self) -> &[String] {
        &[]
    }

    /// The bytes that `a` owns on the heap, for memory budgets and limits on expansion.
    fn heap_size(&self, a: &Self::Elem) -> usize {
        let _ = a;
        0
    }

    /// The door to what is tuned for a built-in ring. It cannot be overridden outside, and is not stable.
    #[doc(hidden)]
    #[inline]
    fn tuned(&self) -> impl Tuned<Self> {
        Untuned(self)
    }
}

/// A [`Ring`] in which [`inv`](Ring::inv) succeeds on every nonzero element. Bases are computed over fields.
pub trait Field: Ring {
    /// For a finite field of your own: an element `g` whose powers `1, g, …, g^(k-1)` are a basis over the prime field.
    ///
    /// With this and [`finite_coordinates`](Self::finite_coordinates), the field opts in to gcds, factors and
    /// [`points`](crate::Ideal::points), and so [`components`](crate::Ideal::components) splits all that it can. The
    /// characteristic must be below 2^64. A prime field gives 1.
    fn finite_generator(&self) -> Option<Self::Elem> {
        None
    }

    /// The `k` coordinates of `a` in that basis, zeros included.
    fn finite_coordinates(&self, a: &Self::Elem) -> Vec<u64> {
        let _ = a;
        Vec::new()
    }
}

/// A caller's element in the form that the ring itself gives it, such as lowest terms.
pub(crate) fn canonical<R: Ring>(ring: &R, a: &R::Elem) -> R::Elem {
    ring.add(&ring.zero(), a)
}

/// The canonical `base` to the power `exponent`.
pub(crate) fn power<R: Ring>(ring: &R, base: &R::Elem, exponent: u64) -> R::Elem {
    let Some(top) = exponent.checked_ilog2() else { return ring.one() };
    (0..top).rev().fold(base.clone(), |power, bit| {
        let square = ring.tuned().mul_canonical(&power, &power);
        if exponent >> bit & 1 == 1 { ring.tuned().mul_canonical(&square, base) } else { square }
    })
}

/// The element whose p-th power is `a`, in a finite field of characteristic p.
pub(crate) fn frobenius_root<R: Ring>(ring: &R, a: &R::Elem, p: u32) -> R::Elem {
    (1..ring.tuned().degree_over_prime_field()).fold(a.clone(), |conjugate, _| power(ring, &conjugate, p.into()))
}

/// `1 / a`, or an error for a ring that has no such element.
pub(crate) fn inverse<R: Ring>(ring: &R, a: &R::Elem) -> crate::Result<R::Elem> {
    if let Some(inverse) = ring.inv(a) {
        return Ok(inverse);
    }
    ring.tuned().require_sound(a)?;
    Err(crate::Error::input(format!("the coefficient {a:?} has no inverse")))
}
