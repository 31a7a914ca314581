//! Checks a basis that came from elsewhere.

use super::Ideal;
use crate::algebra::poly::{Polynomial, sort_by_lead};
use crate::algebra::ring::Field;
use crate::base::error::Result;
use crate::plan::queries;

impl<F: Field> Ideal<F> {
    /// Whether `candidate` is this ideal's reduced Gröbner basis, up to scaling and the order of its elements.
    ///
    /// Over Q this is the probabilistic check, which needs only a few primes however long the coefficients are, or
    /// under [`Config::certify`](crate::Config::certify) a proof.
    ///
    /// ```
    /// use escalier::{Config, Ideal, Order, PolyRing, Rationals};
    ///
    /// let ring = PolyRing::new(Rationals, ["s", "t"], Order::grevlex())?;
    /// let ideal = Ideal::new(&ring, ring.parse_list("s + t, s*t + 6t^2 - t")?)?.with_config(Config::new().certify(true));
    /// assert!(ideal.verify(&ring.parse_list("s + t, 5t^2 - t")?)?);
    /// assert!(!ideal.verify(&ring.parse_list("s, t")?)?);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn verify(&self, candidate: &[Polynomial<F>]) -> Result<bool> {
        for polynomial in candidate {
            self.ring.require_member(polynomial)?;
        }
        let control = self.control()?.with(|config| config.max_degree = None);
        let monic = |polynomial: &Polynomial<F>| control.check().and_then(|()| polynomial.monic().sound());
        let mut candidate =
            candidate.iter().filter(|polynomial| !polynomial.is_zero()).map(monic).collect::<Result<Vec<_>>>()?;
        sort_by_lead(&mut candidate);
        if let Some(verdict) = queries::verify(&self.problem(&[], &[]), &candidate, &control)? {
            return Ok(verdict);
        }
        if self.config.max_degree.is_none() {
            return Ok(self.basis()?[..] == candidate);
        }
        Ok(self.compute_basis(self.ring.order(), &control)?[..] == candidate)
    }
}
