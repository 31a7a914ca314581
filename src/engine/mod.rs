//! The algorithms that compute a reduced Gröbner basis, and what they share.

pub(crate) mod buchberger;
mod pairs;

use crate::poly::{PolyRing, Polynomial};
use crate::ring::Ring;

/// What an engine returns: monic, reduced polynomials in increasing order of their leads.
#[derive(Clone, Debug)]
pub(crate) struct Output<R: Ring> {
    pub polynomials: Vec<Polynomial<R>>,
    /// Whether the degree limit left out a generator or a pair.
    pub truncated: bool,
}

/// Which variables occur in `polynomials`.
pub(crate) fn used_variables<'a, R: Ring>(
    ring: &PolyRing<R>,
    polynomials: impl IntoIterator<Item = &'a Polynomial<R>>,
) -> Vec<bool> {
    let mut used = vec![false; ring.arity()];
    polynomials.into_iter().for_each(|polynomial| polynomial.mark_variables(&mut used));
    used
}
