//! Checks a basis that came from elsewhere.

use super::{Ideal, route};
use crate::error::Result;
use crate::modular;
use crate::poly::{Polynomial, sort_by_lead};
use crate::ring::{Field, Kind, Rationals, as_type};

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
        candidate.iter().try_for_each(|polynomial| self.ring.require_member(polynomial))?;
        let control = self.control()?.with(|config| config.max_degree = None);
        let monic = |polynomial: &Polynomial<F>| control.check().and_then(|()| polynomial.monic().sound());
        let mut candidate =
            candidate.iter().filter(|polynomial| !polynomial.is_zero()).map(monic).collect::<Result<Vec<_>>>()?;
        sort_by_lead(&mut candidate);
        if const { F::KIND.is(Kind::Rational) } {
            let ideal: &Ideal<Rationals> = as_type(self);
            modular::verify(ideal.ring(), ideal.generators(), as_type::<_, Vec<_>>(&candidate), &control)
        } else if self.config.max_degree.is_none() {
            Ok(self.basis()?[..] == candidate)
        } else {
            Ok(self.vouch(&self.ring, route::basis(&self.ring, &self.seed, &control)?)?[..] == candidate)
        }
    }
}
