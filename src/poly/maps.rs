//! Maps out of a polynomial ring: evaluation, derivatives, and changes of variables or coefficients.

use super::{PolyRing, Polynomial};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::ring::{Ring, power};

impl<R: Ring> PolyRing<R> {
    /// [`Polynomial::to_ring`] for each.
    pub(crate) fn import(&self, polynomials: &[Polynomial<R>], control: &Control) -> Result<Vec<Polynomial<R>>> {
        let mut ticker = control.ticker();
        polynomials.iter().map(|f| ticker.tick(100 + 100 * f.len()).and_then(|()| f.to_ring(self))).collect()
    }
}

impl<R: Ring> Polynomial<R> {
    /// The value at `point`. Fails unless it has one coordinate for each variable.
    pub fn evaluate(&self, point: &[R::Elem]) -> Result<R::Elem> {
        let (base, found, wanted) = (self.ring().base(), point.len(), self.ring().arity());
        if found != wanted {
            return Err(Error::input(format!(
                "the point has {found} coordinates, but the ring has {wanted} variables"
            )));
        }
        Ok(self.terms().fold(base.zero(), |sum, (coefficient, monomial)| {
            let factors = point.iter().zip(monomial).filter(|factor| *factor.1 > 0);
            let powers = factors.map(|(value, &exponent)| power(base, value, exponent.into()));
            base.add(&sum, &powers.fold(coefficient.clone(), |product, power| base.mul(&product, &power)))
        }))
    }

    /// The partial derivative by the variable called `name`. Fails if the ring has none.
    pub fn derivative(&self, name: &str) -> Result<Self> {
        Ok(self.derivative_at(self.ring().require_variable(name)?))
    }

    pub(crate) fn derivative_at(&self, variable: usize) -> Self {
        let (ring, base) = (self.ring(), self.ring().base());
        let (mut coefficients, mut exponents) = (Vec::new(), Vec::new());
        for (coefficient, monomial) in self.terms().filter(|term| term.1[variable] > 0) {
            coefficients.push(base.mul(coefficient, &base.integer(&monomial[variable].into())));
            exponents
                .extend(monomial.iter().enumerate().map(|(other, exponent)| exponent - u32::from(other == variable)));
        }
        ring.collect_canonical(coefficients, exponents)
    }

    /// Each exponent replaced, by a map of the variable and the exponent that keeps the order of the terms.
    pub(crate) fn map_exponents(&self, map: impl Fn(usize, u32) -> u32) -> Self {
        let exponents = self.monomials().flat_map(|monomial| monomial.iter().enumerate().map(|(v, &e)| map(v, e)));
        Self::from_sorted(self.ring(), self.coefficients().to_vec(), exponents.collect())
    }

    /// The same polynomial in `ring`, which may have another order and other variables. They are matched by name.
    ///
    /// Fails if the rings of coefficients differ, or if `ring` lacks a variable that occurs.
    pub fn to_ring(&self, ring: &PolyRing<R>) -> Result<Self> {
        if ring == self.ring() {
            return Ok(self.clone());
        }
        if ring.base() != self.ring().base() {
            return Err(Error::input("the rings have different coefficients"));
        }
        let mut exponents = vec![0; self.len() * ring.arity()];
        for (source, _) in self.degrees().into_iter().enumerate().filter(|variable| variable.1 > 0) {
            let target = ring.require_variable(&self.ring().variables()[source])?;
            for (term, monomial) in self.monomials().enumerate() {
                exponents[term * ring.arity() + target] = monomial[source];
            }
        }
        Ok(ring.collect_canonical(self.coefficients().to_vec(), exponents))
    }

    /// The polynomial of `ring` whose coefficients are the images of these under `map`.
    ///
    /// Variables are matched as by [`to_ring`](Self::to_ring), and it fails likewise if one is missing.
    ///
    /// ```
    /// use escalier::{Order, PolyRing, PrimeField, Rationals, Ring};
    ///
    /// let ring = PolyRing::new(Rationals, ["x"], Order::lex())?;
    /// let field = PrimeField::new(7)?;
    /// let image = ring.parse("7x^2 + 9x - 1")?.map_coefficients(&ring.with_base(field), |c| field.integer(c.numer()))?;
    /// assert_eq!(image.to_string(), "2*x+6");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn map_coefficients<S: Ring>(
        &self,
        ring: &PolyRing<S>,
        mut map: impl FnMut(&R::Elem) -> S::Elem,
    ) -> Result<Polynomial<S>> {
        let base = ring.base();
        // Adding zero brings a caller's element into its canonical form.
        let images = self.coefficients().iter().map(|coefficient| base.add(&base.zero(), &map(coefficient)));
        self.with_coefficients(&self.ring().with_base(base.clone()), images.collect()).to_ring(ring)
    }
}
