//! Maps out of a polynomial ring: evaluation, substitution, derivatives, and changes of variables or coefficients.

use std::borrow::Borrow;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use super::{PolyRing, Polynomial};
use crate::algebra::monomial::{Factor, MonomialList};
use crate::algebra::ring::{Ring, canonical, power};
use crate::algebra::tuned::Tuned;
use crate::base::control::Control;
use crate::base::error::{Error, Result};

impl<R: Ring> PolyRing<R> {
    fn require_same_base(&self, other: &Self) -> Result<()> {
        if self.base() == other.base() { Ok(()) } else { Err(Error::input("the rings have different coefficients")) }
    }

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
        self.require_sound()?;
        point.iter().try_for_each(|coordinate| base.tuned().require_sound(coordinate))?;
        let mut sum = base.zero();
        for (coefficient, factors) in self.sparse_terms() {
            let powers =
                factors.map(|(variable, exponent)| power(base, &canonical(base, &point[variable]), exponent.into()));
            let term = powers.fold(coefficient.clone(), |product, power| base.tuned().mul_canonical(&product, &power));
            sum = base.tuned().add_canonical(&sum, &term);
        }
        base.tuned().require_sound(&sum)?;
        Ok(sum)
    }

    /// This with polynomials put for the named variables, all at once.
    ///
    /// The polynomials must share a ring, which is that of the result. It may differ from this one's; the variables that
    /// stay are then matched by name, as by [`to_ring`](Self::to_ring). Fails if a name is unknown or repeated, and where
    /// `to_ring` or [`checked_mul`](Self::checked_mul) does.
    ///
    /// ```
    /// use escalier::{Order, PolyRing, Rationals};
    ///
    /// let plane = PolyRing::new(Rationals, ["x", "y"], Order::lex())?;
    /// let cusp = plane.parse("x^3 - y^2")?;
    /// assert_eq!(cusp.substitute([("y", plane.parse("x*y")?)])?, plane.parse("x^2*(x - y^2)")?);
    ///
    /// let t = PolyRing::new(Rationals, ["t"], Order::lex())?.variable("t")?;
    /// assert!(cusp.substitute([("x", t.pow(2)), ("y", t.pow(3))])?.is_zero());
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn substitute(&self, images: impl IntoIterator<Item = (impl AsRef<str>, impl Borrow<Self>)>) -> Result<Self> {
        let mut by_variable = HashMap::new();
        let mut target = self.ring().clone();
        for (name, image) in images {
            let name = name.as_ref();
            let image: &Self = image.borrow();
            if by_variable.is_empty() {
                target = image.ring().clone();
            }
            if by_variable.insert(self.ring().require_variable(name)?, image.clone()).is_some() {
                return Err(Error::input(format!("the variable `{name}` is given two substitutes")));
            }
            target.require_member(image)?;
        }
        self.ring().require_same_base(&target)?;
        self.require_sound()?;
        for (variable, _) in self.support().lcm() {
            if let Entry::Vacant(place) = by_variable.entry(variable as usize) {
                place.insert(target.variable(&self.ring().variables()[variable as usize])?);
            }
        }
        self.compose(&target, &by_variable)
    }

    /// The value at `images`, which lie in `target`. Only a variable that does not occur may lack one.
    fn compose(&self, target: &PolyRing<R>, images: &HashMap<usize, Self>) -> Result<Self> {
        let control = Control::default();
        let mut powers = HashMap::new();
        let mut terms = Vec::with_capacity(self.len());
        for (coefficient, factors) in self.sparse_terms() {
            let mut term = target.constant(coefficient.clone());
            for (variable, exponent) in factors {
                let power = match powers.entry((variable, exponent)) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(place) => place.insert(images[&variable].pow_under(exponent, &control)?),
                };
                term = term.mul_under(power, &control)?;
            }
            terms.push(term);
        }
        target.sum(terms)
    }

    /// The partial derivative by the variable called `name`. Fails if the ring has none.
    pub fn derivative(&self, name: &str) -> Result<Self> {
        self.require_sound()?;
        self.derivative_at(self.ring().require_variable(name)?).sound()
    }

    /// The one variable of the modulus of an extension.
    pub(crate) fn sole_variable(&self) -> Result<usize> {
        self.require_sound()?;
        match self.support().lcm()[..] {
            [(variable, _)] => Ok(variable as usize),
            _ => Err(Error::input(format!("the modulus of an extension needs exactly one variable, unlike {self}"))),
        }
    }

    pub(crate) fn derivative_at(&self, variable: usize) -> Self {
        let (ring, base) = (self.ring(), self.ring().base());
        let lower = |(other, exponent): Factor| (other, exponent - u32::from(other as usize == variable));
        let mut coefficients = Vec::new();
        let mut monomials = MonomialList::new(ring.arity());
        for (coefficient, monomial) in self.stored_terms() {
            let exponent = monomial.exponent(variable);
            if exponent > 0 {
                coefficients.push(base.tuned().mul_canonical(coefficient, &base.integer(&exponent.into())));
                monomials.push_factors(monomial.factors().map(lower));
            }
        }
        ring.collect_list(coefficients, monomials)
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
        self.require_sound()?;
        if ring == self.ring() {
            return Ok(self.clone());
        }
        self.ring().require_same_base(ring)?;
        let place = |variable: usize| ring.require_variable(&self.ring().variables()[variable]);
        let monomials = self.support().renamed(ring.arity(), &place)?;
        Ok(ring.collect_list(self.coefficients().to_vec(), monomials))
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
        self.require_sound()?;
        let base = ring.base();
        let images = self.coefficients().iter().map(|coefficient| canonical(base, &map(coefficient)));
        self.with_coefficients(&self.ring().with_base(base.clone()), images.collect()).to_ring(ring)
    }
}
