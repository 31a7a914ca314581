//! A field with its type erased, so that all the rarer fields share one copy of the code above the inner loops.
//!
//! ```text
//! Ideal<BigPrimeField> ──Veil──▶ planner, reader, components over AnyField ──routes──▶ loops on Montgomery's form
//! ```
//!
//! A [`Veil`] takes polynomials to [`AnyField`] and back. Arithmetic there costs one call through a table. The inner
//! loops cannot afford that, so the parts above attach *routes* to the field: tables of their loops, made for its type.

mod element;
mod operations;
mod veil;

use std::any::Any;
use std::fmt;
use std::hash::Hasher;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};

use super::BigPrimeField;
use crate::algebra::ring::{Field, Ring};
use crate::algebra::tuned::{Kind, Tuned, built_in};
use crate::base::arith::Rng;
use crate::base::error::Result;
pub use element::AnyElement;
pub(crate) use element::cast;
use operations::{Hidden, Operations};
pub(crate) use veil::{Translation, Veil};

/// A table that a part above attaches to a field, and finds again by its type.
pub(crate) type Table = &'static (dyn Any + Send + Sync);

/// Stands for another field. The reader also hides rings behind it, and then divides only where they can.
#[derive(Clone)]
pub struct AnyField(Arc<Parts<dyn Operations>>);

struct Parts<O: ?Sized> {
    kind: Kind,
    allocates: bool,
    routes: Vec<Table>,
    operations: O,
}

impl AnyField {
    pub(crate) fn new<F: Field>(field: &F, routes: Vec<Table>) -> Self {
        Self::with(field, Hidden::field(field), routes)
    }

    pub(crate) fn of_ring<R: Ring>(ring: &R) -> Self {
        Self::with(ring, Hidden::ring(ring), Vec::new())
    }

    fn with<R: Ring>(ring: &R, operations: Hidden<R>, routes: Vec<Table>) -> Self {
        AnyField(Arc::new(Parts { kind: ring.tuned().kind(), allocates: ring.tuned().allocates(), routes, operations }))
    }

    /// The hidden field, if it is an `R`.
    pub(crate) fn as_a<R: Ring>(&self) -> Option<&R> {
        self.0.operations.hidden().downcast_ref()
    }

    /// The hidden field, for callers that know it to be an `R`.
    pub(crate) fn hidden<R: Ring>(&self) -> &R {
        self.as_a().expect("routes are attached to the field that they were made for")
    }

    /// The table of this type, for callers that know it to be attached.
    pub(crate) fn routes<T: Any>(&self) -> &'static T {
        let find = |&routes: &Table| (routes as &dyn Any).downcast_ref();
        self.0.routes.iter().find_map(find).expect("a field is hidden with the routes of the parts that it enters")
    }

    #[inline]
    fn as_big_prime(&self) -> Option<&BigPrimeField> {
        if self.0.kind == Kind::BigPrime { self.as_a() } else { None }
    }
}

impl PartialEq for AnyField {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.operations.equals(other)
    }
}

impl fmt::Debug for AnyField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.operations.describe(f)
    }
}

/// Methods that only call their namesakes in the table.
macro_rules! forward {
    ($(fn $method:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[inline]
        fn $method(&self, $($argument: $type),*) -> $result {
            self.0.operations.$method($($argument),*)
        }
    )*};
}

impl Ring for AnyField {
    type Elem = AnyElement;

    forward! {
        fn zero() -> AnyElement;
        fn one() -> AnyElement;
        fn integer(n: &BigInt) -> AnyElement;
        fn add(a: &AnyElement, b: &AnyElement) -> AnyElement;
        fn sub(a: &AnyElement, b: &AnyElement) -> AnyElement;
        fn neg(a: &AnyElement) -> AnyElement;
        fn mul(a: &AnyElement, b: &AnyElement) -> AnyElement;
        fn inv(a: &AnyElement) -> Option<AnyElement>;
        fn is_zero(a: &AnyElement) -> bool;
        fn characteristic() -> BigUint;
        fn write(a: &AnyElement, out: &mut dyn fmt::Write) -> fmt::Result;
        fn symbol(name: &str) -> Option<AnyElement>;
        fn indeterminates() -> &[String];
        fn heap_size(a: &AnyElement) -> usize;
    }

    #[inline]
    fn tuned(&self) -> impl Tuned<Self> {
        self
    }
}

impl Field for AnyField {
    forward! {
        fn finite_generator() -> Option<AnyElement>;
        fn finite_coordinates(a: &AnyElement) -> Vec<u64>;
    }
}

impl Tuned<AnyField> for &AnyField {
    built_in!(AnyField: Erased => erased);

    forward! {
        fn require_sound(a: &AnyElement) -> Result<()>;
        fn sub_product(sum: &AnyElement, a: &AnyElement, b: &AnyElement) -> AnyElement;
        fn rational_quotient(top: &BigInt, bottom: &BigInt) -> Option<AnyElement>;
        fn degree_in_parameters(a: &AnyElement) -> u64;
        fn degree_over_prime_field() -> u32;
        fn draw_element(rng: &mut Rng) -> AnyElement;
    }

    #[inline]
    fn kind(&self) -> Kind {
        self.0.kind
    }

    #[inline]
    fn allocates(&self) -> bool {
        self.0.allocates
    }

    fn dot(&self, a: &[AnyElement], b: &[AnyElement]) -> AnyElement {
        let pairs = a.iter().zip(b);
        match self.as_big_prime() {
            Some(field) => AnyElement::hide(field.sum_of_products(pairs.map(|(a, b)| (a.view(), b.view())))),
            None => pairs.fold(self.zero(), |sum, (a, b)| self.add(&sum, &self.mul(a, b))),
        }
    }

    fn sub_scaled(&self, a: &mut [AnyElement], factor: &AnyElement, b: &[AnyElement]) {
        let pairs = a.iter_mut().zip(b);
        match self.as_big_prime() {
            Some(field) => field.sub_multiples(factor.view(), pairs.map(|(a, b)| (a.residue_mut(), b.view()))),
            None => pairs.for_each(|(a, b)| *a = self.sub_product(a, factor, b)),
        }
    }

    fn fingerprint_element(&self, a: &AnyElement, hasher: &mut impl Hasher) {
        self.0.operations.fingerprint_element(a, hasher);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::fields::{FractionField, GaloisField, HybridField, Rationals};

    /// With a = (3, -5) and b = (7, 2): a·b is 11, and a - 4b is (-25, -13).
    fn computes_as_integers_do<F: Field>(field: F) {
        let any = AnyField::new(&field, Vec::new());
        let numbers = |numbers: [i64; 2]| numbers.map(|n| any.integer(&n.into()));
        let is = |a: &AnyElement, n: i64| field.is_zero(&field.sub(a.view(), &field.integer(&n.into())));
        let mut a = numbers([3, -5]);
        let b = numbers([7, 2]);
        assert!(is(&any.tuned().dot(&a, &b), 11));
        any.tuned().sub_scaled(&mut a, &any.integer(&4.into()), &b);
        assert!(is(&a[0], -25) && is(&a[1], -13));
        assert_eq!(any.tuned().kind(), Kind::of::<F>());
        assert_eq!(any, AnyField::new(&field, Vec::new()));
        assert_ne!(any, AnyField::of_ring(&crate::Integers));
    }

    #[test]
    fn each_form_of_element_computes_as_its_field_does() {
        computes_as_integers_do(BigPrimeField::new((BigUint::from(1u32) << 255) - 19u32).unwrap());
        computes_as_integers_do(BigPrimeField::new((BigUint::from(1u32) << 521) - 1u32).unwrap());
        computes_as_integers_do(GaloisField::new(101, 3, "a").unwrap());
        computes_as_integers_do(HybridField::new(0));
        computes_as_integers_do(FractionField::new(Rationals, ["a"]).unwrap());
    }
}
