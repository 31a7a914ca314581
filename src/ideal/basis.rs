//! A reduced Gröbner basis as users receive it.

use std::ops::Deref;

use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::engine::{Answer, Check};

/// A reduced Gröbner basis: monic polynomials in increasing order of their leading monomials.
///
/// It dereferences to a slice of them. The zero ideal has none, and the unit ideal has the polynomial 1. Clones
/// are cheap.
///
/// ```
/// use escalier::{Ideal, Order, PolyRing, Rationals};
///
/// let ring = PolyRing::new(Rationals, ["x", "y"], Order::lex())?;
/// let ideal = Ideal::new(&ring, ring.parse_list("x*y - 1, 2x - 2y")?)?;
/// let basis = ideal.basis()?;
/// assert_eq!(basis.len(), 2);
/// assert_eq!(basis[0], ring.parse("y^2 - 1")?);
/// assert_eq!(basis.to_string(), "x,y\n0\ny^2-1,\nx-y");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Basis<F: Field>(pub(super) Answer<F>);

impl<F: Field> Basis<F> {
    /// The ring of the polynomials.
    pub fn ring(&self) -> &PolyRing<F> {
        &self.0.ring
    }

    /// Whether the basis is certain, or passed a probabilistic check.
    ///
    /// For a small basis over Q, the first call tries a proof. That takes at most as much work as the basis did, and a
    /// few milliseconds more, and is subject to no limit.
    pub fn check(&self) -> Check {
        self.0.warrant().settled()
    }

    /// Whether [`Config::max_degree`](crate::Config::max_degree) left something out, so that this may be no basis.
    pub fn is_truncated(&self) -> bool {
        self.0.is_truncated()
    }
}

impl<F: Field> Deref for Basis<F> {
    type Target = [Polynomial<F>];

    fn deref(&self) -> &[Polynomial<F>] {
        &self.0
    }
}

impl<'a, F: Field> IntoIterator for &'a Basis<F> {
    type Item = &'a Polynomial<F>;
    type IntoIter = std::slice::Iter<'a, Polynomial<F>>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<F: Field> IntoIterator for Basis<F> {
    type Item = Polynomial<F>;
    type IntoIter = std::vec::IntoIter<Polynomial<F>>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_output().polynomials.into_iter()
    }
}

/// Bases are equal when their rings and polynomials are, however they were found.
impl<F: Field> PartialEq for Basis<F> {
    fn eq(&self, other: &Self) -> bool {
        self.ring() == other.ring() && **self == **other
    }
}
