//! The multiplicities of solutions: the dimensions of the local rings of the quotient.

use super::Ideal;
use crate::algebra::fields::Rationals;
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Field;
use crate::algebra::univariate::UnivariateRing;
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::lift::modular;
use crate::solve::{Parametrization, characteristic_polynomial};

impl<F: Field> Ideal<F> {
    /// The multiplicity of a point with coordinates in the field, which is 0 if it is no solution.
    ///
    /// Fails with [`ErrorKind::Infinite`](crate::ErrorKind::Infinite) unless there are finitely many solutions.
    ///
    /// ```
    /// use escalier::{Ideal, Order, PolyRing, PrimeField};
    ///
    /// let ring = PolyRing::new(PrimeField::new(7)?, ["x", "y"], Order::grevlex())?;
    /// let ideal = Ideal::new(&ring, ring.parse_list("x^3*(x - 1), y^2")?)?;
    /// assert_eq!(ideal.multiplicity(&[0, 0])?, 6);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn multiplicity(&self, point: &[F::Elem]) -> Result<usize> {
        if point.len() != self.ring.arity() {
            return Err(Error::input("a point needs one coordinate for each variable"));
        }
        self.require_finite()?;
        let control = self.control()?;
        let vanishing = |(variable, a): (usize, &F::Elem)| {
            self.ring.variable_at(variable).checked_sub(&self.ring.constant(a.clone()))
        };
        let mut powers = point.iter().enumerate().map(vanishing).collect::<Result<Vec<_>>>()?;
        // Once higher powers leave the degree as it is, they vanish in the local ring, by Nakayama's lemma.
        let mut last = 0;
        loop {
            let degree = self.adjoin(powers.clone())?.degree()?;
            let degree = usize::try_from(degree).map_err(|_| Error::limit("the multiplicity is too large"))?;
            if degree == last {
                return Ok(degree);
            }
            last = degree;
            for power in &mut powers {
                *power = power.mul_under(power, &control)?;
            }
        }
    }
}

impl Ideal<Rationals> {
    /// The [`parametrization`](Self::parametrization), whose solutions also know their multiplicities.
    ///
    /// These add up to the [`degree`](Self::degree). If one is above 1, they take a basis over Q.
    ///
    /// ```
    /// use escalier::{Ideal, Order, PolyRing, Rationals};
    ///
    /// let ring = PolyRing::new(Rationals, ["x", "y"], Order::grevlex())?;
    /// let tangent = Ideal::new(&ring, ring.parse_list("x^2 + y^2 - 1, y - 1")?)?;
    /// let solutions = tangent.parametrization_with_multiplicities()?.real_solutions()?;
    /// assert_eq!(solutions[0].multiplicity(), Some(2));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn parametrization_with_multiplicities(&self) -> Result<Parametrization> {
        let found = self.parametrization()?;
        let minimal = found.minimal_polynomial().clone();
        if self.degree()? == minimal.degree().unwrap_or(0).into() {
            return Ok(found.with_multiplicities(vec![(minimal, 1)]));
        }
        let control = self.control()?;
        let factors: Vec<_> = minimal.factor_under(&control)?.into_iter().map(|factor| factor.0).collect();
        loop {
            if let Some(multiplicities) =
                self.multiplicities_modulo_a_prime(found.separating_form(), &factors, &control)?
            {
                return Ok(found.with_multiplicities(factors.into_iter().zip(multiplicities).collect()));
            }
        }
    }

    /// How often each of `factors` divides the characteristic polynomial of `form`, unless the prime is unlucky.
    ///
    /// The basis modulo the prime gives the image of that polynomial. If the factors stay coprime, the counts are exact.
    fn multiplicities_modulo_a_prime(
        &self,
        form: &Polynomial<Rationals>,
        factors: &[Polynomial<Rationals>],
        control: &Control,
    ) -> Result<Option<Vec<usize>>> {
        let basis = self.graded_basis()?;
        let mut polynomials = basis.to_vec();
        polynomials.push(form.to_ring(basis.ring())?);
        let (ring, mut images) = modular::random_image(basis.ring(), &polynomials, control)?;
        let form = images.remove(basis.len());
        let Some(factors) = modular::reduce(&factors[0].ring().with_base(*ring.base()), factors) else {
            return Ok(None);
        };
        let dense = UnivariateRing { field: ring.base(), control };
        let factors = factors.iter().map(|factor| dense.import(factor, 0)).collect::<Result<Vec<_>>>()?;
        if !dense.is_squarefree(&factors.iter().try_fold(vec![1], |product, factor| dense.mul(&product, factor))?)? {
            return Ok(None);
        }
        let image = Ideal::new(&ring, images)?.with_config(self.config.clone()).as_part_of(control);
        let mut rest = characteristic_polynomial(image.multiplication_matrix(&form)?, &dense)?;
        let mut multiplicities = vec![0; factors.len()];
        for (factor, multiplicity) in factors.iter().zip(&mut multiplicities) {
            loop {
                let (quotient, remainder) = dense.div_rem(rest.clone(), factor)?;
                if !remainder.is_empty() {
                    break;
                }
                rest = quotient;
                *multiplicity += 1;
            }
        }
        if rest.len() > 1 || multiplicities.contains(&0) {
            return Err(Error::limit("the basis and the parametrization disagree; certify them, or try another seed"));
        }
        Ok(Some(multiplicities))
    }
}
