//! Members of an ideal as combinations of its generators.

use super::Ideal;
use crate::algebra::monomial::Order;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::plan::{Problem, queries};

impl<F: Field> Ideal<F> {
    fn cofactor_ring(&self) -> Result<PolyRing<F>> {
        if self.ring.order().is_graded() { Ok(self.ring.clone()) } else { self.ring.with_order(Order::grevlex()) }
    }

    /// Fails unless one of `polynomials` is outside the ideal, as their remainders suggest. Over rational functions a
    /// remainder may be spoilt rather than nonzero.
    fn confirm_outsider(&self, polynomials: &[Polynomial<F>], control: &Control) -> Result<()> {
        if self.ring.base().indeterminates().is_empty() {
            return Ok(());
        }
        if self.clone().with_config(control.config.clone()).contains_all(polynomials)? {
            return Err(Error::limit("the cofactors pass a limit of the arithmetic on rational functions"));
        }
        Ok(())
    }

    /// For each of `members`, one cofactor for each generator, such that the products add up to it. `None` if any of
    /// them is not in the ideal. Pass the [`basis`](Self::basis) for the matrix that makes it from the generators.
    ///
    /// Cofactors can be far larger than the basis.
    ///
    /// ```
    /// use escalier::{Ideal, Order, PolyRing, Rationals};
    ///
    /// let ring = PolyRing::new(Rationals, ["x", "y"], Order::grevlex())?;
    /// let ideal = Ideal::new(&ring, ring.parse_list("x*y - 1, y^2 - 2")?)?;
    /// let member = ring.parse("2x - y")?;
    /// let cofactors = &ideal.cofactors(&[member.clone()])?.unwrap()[0];
    /// assert_eq!(&cofactors[0] * &ideal.generators()[0] + &cofactors[1] * &ideal.generators()[1], member);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn cofactors(&self, members: &[Polynomial<F>]) -> Result<Option<Vec<Vec<Polynomial<F>>>>> {
        let ring = self.cofactor_ring()?;
        let control = self.control()?.with(|config| config.max_degree = None);
        let generators = ring.import(self.generators(), &control)?;
        let nonzero = self.nonzero_in(&ring, members)?;
        let problem = Problem { targets: &nonzero, ..Problem::new(&ring, &generators) };
        let Some(found) = queries::cofactors(&problem, &control)? else {
            self.confirm_outsider(members, &control)?;
            return Ok(None);
        };
        let mut found = found.into_iter();
        let mut rows = Vec::with_capacity(members.len());
        for member in members {
            let row = if member.is_zero() { None } else { found.next() };
            rows.push(match row {
                Some(row) => self.ring.import(&row, &control)?,
                None => vec![self.ring.zero(); self.generators().len()],
            });
        }
        Ok(Some(rows))
    }

    /// For an ideal that contains 1, the places of the generators that took part in showing it. They conflict on their
    /// own, though fewer may too. `None` for any other ideal.
    ///
    /// ```
    /// use escalier::{Ideal, Order, PolyRing, Rationals};
    ///
    /// let ring = PolyRing::new(Rationals, ["x", "y", "z"], Order::grevlex())?;
    /// let ideal = Ideal::new(&ring, ring.parse_list("x*y - 1, z^2 - 5, y")?)?;
    /// assert_eq!(ideal.conflict()?, Some(vec![0, 2]));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn conflict(&self) -> Result<Option<Vec<usize>>> {
        if !self.is_unit()? {
            return Ok(None);
        }
        let ring = self.cofactor_ring()?;
        let control = self.control()?.with(|config| config.max_degree = None);
        let generators = ring.import(self.generators(), &control)?;
        let part = queries::involved(&Problem::new(&ring, &generators), &control)?;
        // A prime may have misled.
        let subset = self.sibling(&ring, part.iter().map(|&place| generators[place].clone()).collect(), self.check);
        Ok(Some(if subset.is_unit()? { part } else { (0..generators.len()).collect() }))
    }
}
