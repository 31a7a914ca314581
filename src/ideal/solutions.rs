//! The solutions of an ideal that has finitely many.

use super::Ideal;
use crate::algebra::fields::galois::Model;
use crate::algebra::fields::{AnyElement, AnyField, BigPrimeField, PrimeField, Rationals};
use crate::algebra::ring::Field;
use crate::algebra::tuned::{Kind, Task, on_demand};
use crate::base::error::{Error, Result};
use crate::base::sort;
use crate::engine::hidden;
use crate::plan::{self, Question};
use crate::solve::{ComplexSolution, Parametrization, RealSolution};

/// The points over each finite field, sorted as its elements are.
struct SortedPoints;

impl Task for SortedPoints {
    type Input<'a, F: Field> = &'a Ideal<F>;
    type Output<'a, F: Field> = Result<Vec<Vec<F::Elem>>>;

    fn any_field<'a, F: Field>(ideal: Self::Input<'a, F>) -> Self::Output<'a, F> {
        if const { matches!(Kind::of::<F>(), Kind::BigPrime | Kind::Galois) } {
            ideal.while_hidden(|hidden, veil| {
                Ok(Self::erased(hidden)?.into_iter().map(|point| veil.reveal.elements(point)).collect())
            })
        } else if const { Kind::of::<F>().is(Kind::Other) } {
            points_in_model(ideal)
        } else {
            Err(not_finite())
        }
    }

    #[inline(never)]
    fn prime<'a>(ideal: Self::Input<'a, PrimeField>) -> Self::Output<'a, PrimeField> {
        let mut points = ideal.unsorted_points()?;
        points.sort_unstable();
        Ok(points)
    }

    on_demand! {
        /// The field hides a large prime or GF(p^k).
        fn erased<'a>(ideal: Self::Input<'a, AnyField>) -> Self::Output<'a, AnyField> {
            let mut points = ideal.unsorted_points()?;
            let digits = |a| highest_digits_first(ideal.ring.base(), a);
            let keys: Vec<Vec<u64>> = points.iter().map(|point| point.iter().flat_map(digits).collect()).collect();
            sort::permute(&mut points, sort::order_by(keys.len(), &|a, b| keys[a].cmp(&keys[b])));
            Ok(points)
        }
    }
}

/// Equally many for each element.
fn highest_digits_first(field: &AnyField, a: &AnyElement) -> Vec<u64> {
    let mut digits = field.finite_coordinates(a);
    if let Some(field) = field.as_a::<BigPrimeField>() {
        digits = field.value(a.view()).to_u64_digits();
        digits.resize(field.modulus().iter_u64_digits().len(), 0);
    }
    digits.reverse();
    digits
}

fn not_finite() -> Error {
    Error::input("points are listed over finite fields only; one of your own needs `finite_generator`")
}

/// For a finite field of the user's own.
fn points_in_model<F: Field>(ideal: &Ideal<F>) -> Result<Vec<Vec<F::Elem>>> {
    let model = Model::of(ideal.ring.base())?.ok_or_else(not_finite)?;
    let ring = ideal.ring.with_base(hidden(&model.field, None));
    let generators = ideal.generators().iter().map(|f| model.import(f, &ring)).collect::<Result<Vec<_>>>()?;
    let points = SortedPoints::erased(&Ideal::new(&ring, generators)?.with_config(ideal.config.clone()))?;
    Ok(points.iter().map(|point| point.iter().map(|a| model.export_element(a)).collect()).collect())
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
        SortedPoints::over::<F>(self)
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
