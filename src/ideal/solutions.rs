//! The solutions of an ideal that has finitely many.

use super::Ideal;
use crate::error::Result;
use crate::plan::{self, Question};
use crate::ring::{BigPrimeField, Field, PrimeField, Rationals, Residue};
use crate::solve::{ComplexSolution, Parametrization, RealSolution};

impl Ideal<PrimeField> {
    /// All solutions with coordinates in the field, each once, in increasing order.
    ///
    /// Fails with [`ErrorKind::Infinite`](crate::ErrorKind::Infinite) if there are infinitely many over the algebraic
    /// closure. Add `x^p - x` for each variable to list the points of such a system.
    ///
    /// ```
    /// use escalier::{Ideal, Order, PolyRing, PrimeField};
    ///
    /// let ring = PolyRing::new(PrimeField::new(13)?, ["x", "y"], Order::grevlex())?;
    /// let ideal = Ideal::new(&ring, ring.parse_list("x^2 + 1, y - x - 1")?)?;
    /// assert_eq!(ideal.points()?, [[5, 6], [8, 9]]);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn points(&self) -> Result<Vec<Vec<u64>>> {
        let mut points = self.unsorted_points()?;
        points.sort_unstable();
        Ok(points)
    }
}

impl Ideal<BigPrimeField> {
    /// All solutions with coordinates in the field, as [over a smaller one](Ideal::<PrimeField>::points).
    pub fn points(&self) -> Result<Vec<Vec<Residue>>> {
        let mut points = self.unsorted_points()?;
        points.sort_by_cached_key(|point| point.iter().map(|a| self.ring().base().value(a)).collect::<Vec<_>>());
        Ok(points)
    }
}

impl<F: Field> Ideal<F> {
    pub(crate) fn unsorted_points(&self) -> Result<Vec<Vec<F::Elem>>> {
        let plan = self.prepare(&Question::Points, &[])?;
        // A graded basis tells sooner than a lex basis that there are infinitely many.
        if plan.kept_basis().is_some() {
            self.require_finite()?;
        }
        plan::points(&plan, &self.problem(&self.known(), &[]), &self.control()?)
    }
}

impl Ideal<Rationals> {
    /// A rational univariate representation of the solutions, each counted once.
    ///
    /// It is checked by putting it into the generators modulo a new prime. Under
    /// [`Config::certify`](crate::Config::certify), or if it is small, that is done exactly, with a proof that no
    /// solution is missing. It does not depend on the seed.
    /// Fails with [`ErrorKind::Infinite`](crate::ErrorKind::Infinite) unless there are finitely many solutions.
    pub fn parametrization(&self) -> Result<Parametrization> {
        let plan = self.prepare(&Question::Parametrization, &[])?;
        let control = self.control()?.with(|config| config.max_degree = None);
        let found = plan::parametrization(&plan, &self.problem(&self.known(), &[]), &control)?;
        let check = self.check.and(found.check());
        Ok(found.with_check(check))
    }

    /// Every real solution once; short for [`Parametrization::real_solutions`] on the
    /// [`parametrization`](Self::parametrization).
    pub fn real_solutions(&self) -> Result<Vec<RealSolution>> {
        self.parametrization()?.real_solutions()
    }

    /// Every complex solution once; short for [`Parametrization::complex_solutions`] on the
    /// [`parametrization`](Self::parametrization).
    pub fn complex_solutions(&self) -> Result<Vec<ComplexSolution>> {
        self.parametrization()?.complex_solutions()
    }
}
