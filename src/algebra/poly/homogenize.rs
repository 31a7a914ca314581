//! Rings with one more variable, and homogenization.

use super::{PolyRing, Polynomial};
use crate::algebra::monomial::{Factor, MonomialList, Order};
use crate::algebra::ring::Ring;
use crate::base::error::{Error, Result};

impl<R: Ring> PolyRing<R> {
    /// A name that starts with `stem` and is not yet in use.
    pub(crate) fn fresh_name(&self, stem: &str) -> String {
        let mut name = stem.to_owned();
        while self.position(&name).is_some() || self.base().symbol(&name).is_some() {
            name.push('_');
        }
        name
    }

    /// The ring with one more variable, the first, under `order`.
    pub(crate) fn with_first_variable(&self, order: Order) -> Result<Self> {
        PolyRing::new(self.base().clone(), [&self.fresh_name("t")].into_iter().chain(self.variables()), order)
    }

    /// The ring with a homogenizing variable. Dehomogenizing a basis of a homogeneous ideal there gives a basis here.
    pub(crate) fn homogenized(&self) -> Result<Self> {
        self.homogenized_under(self.order().homogenized())
    }

    /// The same under `order`, which homogenizes this ring's by any weights.
    pub(crate) fn homogenized_under(&self, order: Order) -> Result<Self> {
        let names = self.variables().iter().cloned().chain([self.fresh_name("h")]);
        PolyRing::new(self.base().clone(), names, order)
    }
}

impl<R: Ring> Polynomial<R> {
    /// Whether all terms have one degree, in the grading of the ring's order.
    pub(crate) fn is_homogeneous(&self) -> bool {
        self.support().is_homogeneous(self.ring().order())
    }

    /// The largest weight of a term, unless this is zero.
    pub(crate) fn weighted_degree(&self, weights: &[u32]) -> Option<u128> {
        let weigh = |(variable, exponent): Factor| u128::from(weights[variable as usize]) * u128::from(exponent);
        (0..self.len()).map(|term| self.factors(term).map(weigh).sum()).max()
    }

    /// `ring` is [`PolyRing::homogenized`], where the terms keep their order.
    pub(crate) fn homogenize(&self, ring: &PolyRing<R>) -> Result<Self> {
        let top = self.support().iter().map(|monomial| monomial.degree(ring.order())).max().unwrap_or(0);
        let last = self.ring().arity() as u32;
        let mut monomials = MonomialList::with_capacity(ring.arity(), self.len());
        for monomial in self.support().iter() {
            let lack = u32::try_from(top - monomial.degree(ring.order())).map_err(|_| Error::overflow())?;
            monomials.push_factors(monomial.factors().chain([(last, lack)]));
        }
        Ok(Polynomial::from_list(ring, self.coefficients().to_vec(), monomials))
    }

    /// Sets the last variable of a homogeneous polynomial to 1.
    pub(crate) fn dehomogenize(&self, ring: &PolyRing<R>) -> Self {
        let mut monomials = MonomialList::with_capacity(ring.arity(), self.len());
        for monomial in self.support().iter() {
            monomials.push(monomial);
        }
        Polynomial::from_list(ring, self.coefficients().to_vec(), monomials)
    }
}
