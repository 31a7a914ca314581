//! Counts the solutions of an ideal that need not be radical, and finds a form for them, from one basis modulo a prime.
//!
//! Let `m` be the minimal polynomial of a form `t`, and `w` its squarefree part. A random linear functional on the
//! quotient turns the powers of `t`, and their multiples by a variable, into two fractions over `m`. At a root of `w`, the
//! ratio of their numerators is that variable's value, provided that two things hold.
//!
//! 1. The form separates the solutions: the degree of `w` is their number. A random form gives that number.
//! 2. Each variable acts on the multiples of `m / w` as a polynomial in `t` does. Then, and only then, the ratio does not
//!    depend on the functional. Modulo `x^2, y^2` this fails for `y`, as `x*y` is not 0, and holds for `x + y`.
//!
//! Almost all forms have both properties. The second does not imply the first: where two solutions share a value of `t`,
//! the ratio shows only the one at which `t` has the higher multiplicity.

use super::forms::Multiplications;
use super::image::{Form, Position, numerators};
use super::parametrization::form_coefficients;
use crate::algebra::fields::PrimeField;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::univariate::UnivariateRing;
use crate::base::control::Control;
use crate::base::error::Result;

/// The quotient modulo a long prime.
pub(crate) struct Survey {
    multiplications: Multiplications,
    arity: usize,
}

impl Survey {
    /// For the reduced basis of a zero-dimensional ideal.
    pub fn new(ring: &PolyRing<PrimeField>, basis: &[Polynomial<PrimeField>], control: &Control) -> Result<Self> {
        let arity = ring.arity();
        Ok(Survey { multiplications: Multiplications::new(ring, basis, (0..arity).collect(), control)?, arity })
    }

    /// The number of values of a random form. It is at most the number of distinct solutions.
    pub fn count(&self, control: &Control) -> Result<usize> {
        let field = self.multiplications.field();
        let mut rng = control.rng();
        let form: Vec<i64> = (0..self.arity).map(|_| rng.below(field.modulus()) as i64).collect();
        let minimal = self.multiplications.powers(&form, &mut rng, control)?.minimal;
        Ok(UnivariateRing { field, control }.squarefree_part(&minimal)?.len() - 1)
    }

    /// A bound on the chance that [`count`](Self::count) falls short: two solutions get one value, or the functional
    /// vanishes on one, or the recurrence seems complete too soon.
    pub fn chance_of_a_short_count(&self) -> f64 {
        (self.multiplications.size() as f64 + 2.0).powi(2) / self.multiplications.field().modulus() as f64
    }

    /// How the `attempt`th form gives all of `count` solutions, if it does.
    pub fn position(&self, attempt: u32, count: usize, control: &Control) -> Result<Option<Position>> {
        let dense = UnivariateRing { field: self.multiplications.field(), control };
        let mut rng = control.rng();
        let coefficients = form_coefficients(self.arity, attempt);
        let first = self.multiplications.powers(&coefficients, &mut rng, control)?;
        if first.is_shape_position {
            return Ok(Some(Position::Shape));
        }
        let squarefree = dense.squarefree_part(&first.minimal)?;
        let form = Form { attempt, degree: first.minimal.len() - 1, values: squarefree.len() - 1 };
        if form.values < count {
            return Ok(None);
        }
        let second = self.multiplications.powers(&coefficients, &mut rng, control)?;
        let is_steady = first.minimal == second.minimal
            && numerators(&first, &squarefree, &dense)? == numerators(&second, &squarefree, &dense)?;
        Ok(is_steady.then_some(Position::Surveyed(form)))
    }
}
