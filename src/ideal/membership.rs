//! Normal forms, and the questions that come down to them.

use super::Ideal;
use crate::algebra::monomial::Order;
use crate::algebra::poly::{PolyRing, Polynomial, split_minimal};
use crate::algebra::ring::Field;
use crate::base::error::Result;
use crate::engine::Warrant;
use crate::plan::{Problem, Question, queries};

impl<F: Field> Ideal<F> {
    /// The nonzero ones of `polynomials`, moved to `ring`. Fails if one is not of the ideal's ring.
    pub(super) fn nonzero_in(&self, ring: &PolyRing<F>, polynomials: &[Polynomial<F>]) -> Result<Vec<Polynomial<F>>> {
        for polynomial in polynomials {
            self.ring.require_member(polynomial)?;
        }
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
        let mut forms = self.ask(&Question::NormalForms, &nonzero)?.into_output().polynomials.into_iter();
        let form = |f: &Polynomial<F>| if f.is_zero() { Some(f.clone()) } else { forms.next() };
        Ok(polynomials.iter().filter_map(form).collect())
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
        Ok(self.leads()?.first().is_some_and(Polynomial::is_constant))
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
        Ok(self.radical_membership(polynomial)?.0)
    }

    /// The same, and what stands behind the answer.
    pub(super) fn radical_membership(&self, polynomial: &Polynomial<F>) -> Result<(bool, Warrant)> {
        self.ring.require_member(polynomial)?;
        // The basis of the ideal itself may be far harder to find than the answer.
        if let Some(basis) = self.cache.basis.get().or(self.cache.graded.get())
            && self.contains(polynomial)?
        {
            return Ok((true, basis.0.warrant()));
        }
        let leads = self.localized(std::slice::from_ref(polynomial), Order::grevlex())?.leads()?;
        Ok((leads.first().is_some_and(Polynomial::is_constant), leads.warrant()))
    }

    /// Whether the generators, as they were given, are a Gröbner basis under the ring's order. No basis is computed.
    pub fn is_groebner_basis(&self) -> Result<bool> {
        let control = self.control()?;
        let [minimal, rest] = split_minimal(self.nonzero_in(&self.ring, self.generators())?, &control)?;
        queries::is_basis(&Problem { targets: &rest, ..Problem::new(&self.ring, &minimal) }, &control)
    }

    pub(super) fn contains_all(&self, polynomials: &[Polynomial<F>]) -> Result<bool> {
        Ok(self.ask(&Question::Membership, &self.nonzero_in(&self.ring, polynomials)?)?.is_empty())
    }
}
