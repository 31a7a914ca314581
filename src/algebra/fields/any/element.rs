//! An element of a hidden field.
//!
//! Types are compared by [`Any`], where both are known to the compiler. So for the elements that are kept in place,
//! hiding and viewing come down to a move and one test of the variant.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use crate::algebra::fields::{GaloisElement, Hybrid, Residue};

const MISMATCH: &str = "an element is viewed as one of its own field";

/// Those whose arithmetic is cheaper than an allocation are kept in place.
#[derive(Clone, PartialEq)]
pub enum AnyElement {
    Residue(Residue),
    Galois(GaloisElement),
    Hybrid(Hybrid),
    Shared(Arc<dyn Element>),
}

/// What an element of any ring can do without its ring.
pub trait Element: Any + fmt::Debug + Send + Sync {
    fn equals(&self, other: &dyn Element) -> bool;
}

impl<E: Any + fmt::Debug + PartialEq + Send + Sync> Element for E {
    fn equals(&self, other: &dyn Element) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }
}

impl PartialEq for dyn Element {
    fn eq(&self, other: &Self) -> bool {
        self.equals(other)
    }
}

/// `value` itself, under the name `B` if that is its type.
#[inline]
fn try_cast<A: Any, B: Any>(value: A) -> Result<B, A> {
    let mut slot = Some(value);
    match (&mut slot as &mut dyn Any).downcast_mut::<Option<B>>().and_then(Option::take) {
        Some(same) => Ok(same),
        None => Err(slot.expect("it was not taken")),
    }
}

/// For callers that know `A` and `B` to be one type.
#[inline]
pub(crate) fn cast<A: Any, B: Any>(value: A) -> B {
    try_cast(value).ok().expect(MISMATCH)
}

impl AnyElement {
    #[inline]
    pub(crate) fn hide<E: Element>(a: E) -> Self {
        (try_cast(a).map(AnyElement::Residue))
            .or_else(|a| try_cast(a).map(AnyElement::Galois))
            .or_else(|a| try_cast(a).map(AnyElement::Hybrid))
            .unwrap_or_else(|a| AnyElement::Shared(Arc::new(a)))
    }

    /// For callers that know the hidden element to be an `E`.
    #[inline]
    pub(crate) fn view<E: Any>(&self) -> &E {
        let found = match self {
            AnyElement::Residue(a) => (a as &dyn Any).downcast_ref(),
            AnyElement::Galois(a) => (a as &dyn Any).downcast_ref(),
            AnyElement::Hybrid(a) => (a as &dyn Any).downcast_ref(),
            AnyElement::Shared(a) => (&**a as &dyn Any).downcast_ref(),
        };
        found.expect(MISMATCH)
    }

    /// The same by value.
    #[inline]
    pub(crate) fn reveal<E: Element + Clone>(self) -> E {
        match self {
            AnyElement::Residue(a) => cast(a),
            AnyElement::Galois(a) => cast(a),
            AnyElement::Hybrid(a) => cast(a),
            AnyElement::Shared(a) => {
                Arc::unwrap_or_clone((a as Arc<dyn Any + Send + Sync>).downcast().expect(MISMATCH))
            }
        }
    }

    #[inline]
    pub(super) fn residue_mut(&mut self) -> &mut Residue {
        let AnyElement::Residue(a) = self else { unreachable!("{MISMATCH}") };
        a
    }
}

/// As the hidden element shows itself.
impl fmt::Debug for AnyElement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            AnyElement::Residue(a) => a.fmt(f),
            AnyElement::Galois(a) => a.fmt(f),
            AnyElement::Hybrid(a) => a.fmt(f),
            AnyElement::Shared(a) => a.fmt(f),
        }
    }
}
