//! Normal forms, and the questions that come down to them.

use super::{Basis, Ideal};
use crate::control::Control;
use crate::engine::f4;
use crate::error::Result;
use crate::modular;
use crate::monomial::Order;
use crate::poly::{PolyRing, Polynomial, split_minimal};
use crate::ring::{Field, Kind, Rationals, as_type, inverse, same_type};

/// The remainders of nonzero `polynomials` by `basis`.
pub(super) fn remainders<F: Field>(
    basis: &Basis<F>,
    polynomials: Vec<Polynomial<F>>,
    control: &Control,
) -> Result<Vec<Polynomial<F>>> {
    if const { F::KIND.is(Kind::Rational) } {
        let (basis, polynomials): (&Basis<Rationals>, Vec<_>) = (as_type(basis), same_type(polynomials));
        return modular::normal_forms(basis.ring(), basis, &polynomials, control).map(same_type);
    }
    f4::normal_forms(basis.ring(), basis, &polynomials, control)?.into_iter().map(Polynomial::sound).collect()
}

impl<F: Field> Ideal<F> {
    /// The nonzero ones of `polynomials`, moved to `ring`. Fails if one is not of the ideal's ring.
    pub(super) fn nonzero_in(&self, ring: &PolyRing<F>, polynomials: &[Polynomial<F>]) -> Result<Vec<Polynomial<F>>> {
        polynomials.iter().try_for_each(|polynomial| self.ring.require_member(polynomial))?;
        let mut moved = ring.import(polynomials, &self.control()?)?;
        moved.retain(|polynomial| !polynomial.is_zero());
        Ok(moved)
    }

    /// The remainder of each polynomial by the basis. One matrix reduces them all, so ask for many at once.
    ///
    /// ```
    /// use escalier::{Ideal, Order, PolyRing, Rationals};
    ///
    /// let ring = PolyRing::new(Rationals, ["x", "y"], Order::grevlex())?;
    /// let ideal = Ideal::new(&ring, ring.parse_list("2x^2 - y, y^2 - 3")?)?;
    /// assert_eq!(ideal.normal_forms(&ring.parse_list("x^4, 5x^3")?)?, ring.parse_list("3/4, 5/2*x*y")?);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn normal_forms(&self, polynomials: &[Polynomial<F>]) -> Result<Vec<Polynomial<F>>> {
        let nonzero = self.nonzero_in(&self.ring, polynomials)?;
        let mut forms = remainders(self.whole_basis()?, nonzero, &self.control()?)?.into_iter();
        let form = |f: &Polynomial<F>| (!f.is_zero()).then(|| forms.next()).flatten().unwrap_or_else(|| f.clone());
        Ok(polynomials.iter().map(form).collect())
    }

    /// The remainder of `polynomial` by the basis. For many, [`normal_forms`](Self::normal_forms) is faster.
    pub fn normal_form(&self, polynomial: &Polynomial<F>) -> Result<Polynomial<F>> {
        Ok(self.normal_forms(std::slice::from_ref(polynomial))?.remove(0))
    }

    /// Whether `polynomial` lies in the ideal.
    pub fn contains(&self, polynomial: &Polynomial<F>) -> Result<bool> {
        self.contains_all(std::slice::from_ref(polynomial))
    }

    /// Whether all of `other` lies in the ideal.
    pub fn contains_ideal(&self, other: &Self) -> Result<bool> {
        self.require_sibling(other)?;
        self.contains_all(other.generators())
    }

    /// Whether the two are the same ideal, whatever their generators. Both bases are computed under this ideal's
    /// limits, and are as certain as its options ask.
    pub fn equals(&self, other: &Self) -> Result<bool> {
        self.require_sibling(other)?;
        Ok(self.graded_basis()? == other.on_behalf_of(self).graded_basis()?)
    }

    /// Whether the ideal contains 1, so that its equations have no solution in any extension of the field.
    pub fn is_unit(&self) -> Result<bool> {
        Ok(self.any_basis()?.first().is_some_and(Polynomial::is_constant))
    }

    /// Whether some power of `polynomial` lies in the ideal, so that it vanishes on all solutions in every extension.
    ///
    /// ```
    /// use escalier::{Ideal, Order, PolyRing, Rationals};
    ///
    /// let ring = PolyRing::new(Rationals, ["x", "y"], Order::grevlex())?;
    /// let (ideal, f) = (Ideal::new(&ring, ring.parse_list("x^2, y^3")?)?, ring.parse("x + y")?);
    /// assert!(ideal.radical_contains(&f)? && !ideal.contains(&f)?);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn radical_contains(&self, polynomial: &Polynomial<F>) -> Result<bool> {
        self.ring.require_member(polynomial)?;
        // The basis of the ideal itself may be far harder to find than the answer.
        if self.cache.basis.get().or(self.cache.graded.get()).is_some() && self.contains(polynomial)? {
            return Ok(true);
        }
        self.localized(std::slice::from_ref(polynomial), Order::grevlex())?.is_unit()
    }

    /// Whether the generators, as they were given, are a Gröbner basis under the ring's order. No basis is computed.
    pub fn is_groebner_basis(&self) -> Result<bool> {
        let (ring, control) = (&self.ring, self.control()?);
        let [minimal, rest] = split_minimal(self.nonzero_in(ring, self.generators())?, &control)?;
        if const { F::KIND.is(Kind::Rational) } {
            let [minimal, rest]: [Vec<_>; 2] = same_type([minimal, rest]);
            return modular::reduce_to_zero(as_type(ring), &minimal, &rest, true, &control);
        }
        f4::is_basis(ring, &minimal, &rest, &control)
    }

    /// The basis at hand, or else the cheapest.
    fn any_basis(&self) -> Result<&Basis<F>> {
        if self.cache.basis.get().is_some() || self.ring.order().is_graded() {
            self.whole_basis()
        } else {
            self.graded_basis()
        }
    }

    pub(super) fn contains_all(&self, polynomials: &[Polynomial<F>]) -> Result<bool> {
        let (basis, control) = (self.any_basis()?, self.control()?);
        let (ring, polynomials) = (basis.ring(), self.nonzero_in(basis.ring(), polynomials)?);
        if const { F::KIND.is(Kind::Rational) } {
            let (basis, polynomials): (&Basis<Rationals>, Vec<_>) = (as_type(basis), same_type(polynomials));
            return modular::reduce_to_zero(basis.ring(), basis, &polynomials, false, &control);
        }
        let forms = f4::normal_forms(ring, basis, &polynomials, &control)?;
        let Some((lead, _)) = forms.iter().find_map(Polynomial::leading_term) else { return Ok(true) };
        // A spoilt coefficient may stand for zero; one that has an inverse does not.
        inverse(ring.base(), lead)?;
        Ok(false)
    }
}
