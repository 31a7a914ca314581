//! The solutions of an ideal that has finitely many.

use super::Ideal;
use crate::algebra::fields::galois::Model;
use crate::algebra::fields::{BigPrimeField, GaloisField, PrimeField, Rationals};
use crate::algebra::ring::Field;
use crate::algebra::tuned::Task;
use crate::base::error::{Error, Result};
use crate::plan::{self, Question};
use crate::solve::{ComplexSolution, Parametrization, RealSolution};

/// The points over each finite field, sorted as its elements are.
struct SortedPoints;

impl Task for SortedPoints {
    type Input<'a, F: Field> = &'a Ideal<F>;
    type Output<'a, F: Field> = Result<Vec<Vec<F::Elem>>>;

    fn any_field<'a, F: Field>(ideal: Self::Input<'a, F>) -> Self::Output<'a, F> {
        let Some(model) = Model::of(ideal.ring.base())? else {
            return Err(Error::input(
                "points are listed over finite fields only; one of your own needs `finite_generator`",
            ));
        };
        let ring = ideal.ring.with_base(model.field.clone());
        let generators = ideal.generators().iter().map(|f| model.import(f, &ring)).collect::<Result<Vec<_>>>()?;
        let points = Self::galois(&Ideal::new(&ring, generators)?.with_config(ideal.config.clone()))?;
        Ok(points.iter().map(|point| point.iter().map(|a| model.export_element(a)).collect()).collect())
    }

    #[inline(never)]
    fn prime<'a>(ideal: Self::Input<'a, PrimeField>) -> Self::Output<'a, PrimeField> {
        let mut points = ideal.unsorted_points()?;
        points.sort_unstable();
        Ok(points)
    }

    #[inline(never)]
    fn big_prime<'a>(ideal: Self::Input<'a, BigPrimeField>) -> Self::Output<'a, BigPrimeField> {
        let mut points = ideal.unsorted_points()?;
        points.sort_by_cached_key(|point| point.iter().map(|a| ideal.ring.base().value(a)).collect::<Vec<_>>());
        Ok(points)
    }

    #[inline(never)]
    fn galois<'a>(ideal: Self::Input<'a, GaloisField>) -> Self::Output<'a, GaloisField> {
        let mut points = ideal.unsorted_points()?;
        let highest_first = |a| ideal.ring.base().coordinates(a).into_iter().rev();
        let keys: Vec<Vec<u64>> = points.iter().map(|point| point.iter().flat_map(highest_first).collect()).collect();
        crate::base::sort::permute(&mut points, crate::base::sort::order_by(keys.len(), &|a, b| keys[a].cmp(&keys[b])));
        Ok(points)
    }
}

impl<F: Field> Ideal<F> {
    /// All solutions with coordinates in a finite field, each once, in increasing order.
    ///
    /// Elements of an extension are ordered as numbers in base `p`. A field of your own must
    /// [opt in](Field::finite_generator), and over an infinite one this fails.
    ///
    /// Fails with [`ErrorKind::Infinite`](crate::ErrorKind::Infinite) if there are infinitely many over the algebraic
    /// closure. Add `x^q - x` for each variable, where the field has `q` elements, to list the points of such a system.
    ///
    /// ```
    /// use escalier::{Ideal, Order, PolyRing, PrimeField};
    ///
    /// let ring = PolyRing::new(PrimeField::new(13)?, ["x", "y"], Order::grevlex())?;
    /// let ideal = Ideal::new(&ring, ring.parse_list("x^2 + 1, y - x - 1")?)?;
    /// assert_eq!(ideal.points()?, [[5, 6], [8, 9]]);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn points(&self) -> Result<Vec<Vec<F::Elem>>> {
        F::specialize::<SortedPoints>(self)
    }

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
