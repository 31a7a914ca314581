//! Learning and replay as users meet them.

use super::{Basis, Ideal};
use crate::algebra::monomial::Order;
use crate::algebra::ring::Field;
use crate::base::control::Control;
use crate::base::error::{Error, ErrorKind, Result};
use crate::engine::f4;
use crate::plan::queries;

/// A record of the useful work in one run of F4, which makes systems of the same shape cheaper to solve.
///
/// A system fits if it has the same monomials, or fewer with the same leads, and its computation takes the same
/// course. Its coefficients may differ, and so may its field. Learn from a system with random coefficients, which most
/// others will fit. A replay checks its result, so a misfit is an error and never a wrong basis.
///
/// Traces compute directly in the field, under the ring's order. Over Q, [`Ideal::basis`] is usually much faster.
///
/// ```
/// use escalier::{ErrorKind, Ideal, Order, PolyRing, PrimeField, Trace};
///
/// let ring = PolyRing::new(PrimeField::new(32003)?, ["x", "y"], Order::grevlex())?;
/// let ideal = |text| Ideal::new(&ring, ring.parse_list(text)?);
/// let (_, trace) = Trace::learn(&ideal("x^2 + 3y - 5, x*y + 7x + 2")?)?;
///
/// let next = ideal("x^2 + 8y - 1, x*y + 4x + 9")?;
/// assert_eq!(&trace.replay(&next)?, next.basis()?);
/// let misfit = ideal("x^2 + y^2, x*y + 1")?;
/// assert_eq!(trace.replay(&misfit).unwrap_err().kind(), ErrorKind::TraceMismatch);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Trace {
    pub(super) variables: usize,
    pub(super) order: Order,
    pub(super) steps: f4::Trace,
}

fn control<F: Field>(ideal: &Ideal<F>) -> Result<Control> {
    if ideal.config.max_degree.is_some() {
        return Err(Error::input("a trace is for a whole basis, so it cannot be used with a degree limit"));
    }
    let control = ideal.control()?;
    control.check().map(|()| control)
}

impl Trace {
    /// Computes the basis of `ideal` with F4, and records how.
    pub fn learn<F: Field>(ideal: &Ideal<F>) -> Result<(Basis<F>, Trace)> {
        let ring = ideal.ring();
        let (basis, steps) = queries::learn(&ideal.problem(&[], &[]), &control(ideal)?)?;
        Ok((ideal.adopt(basis)?, Trace { variables: ring.arity(), order: ring.order().clone(), steps }))
    }

    /// The basis of `ideal`, or an error of the kind [`ErrorKind::TraceMismatch`].
    pub fn replay<F: Field>(&self, ideal: &Ideal<F>) -> Result<Basis<F>> {
        let ring = ideal.ring();
        let control = control(ideal)?;
        let mismatch =
            |cause: &str| Error::new(ErrorKind::TraceMismatch, format!("the system does not fit the trace: {cause}"));
        if ring.arity() != self.variables || *ring.order() != self.order {
            return Err(mismatch("its ring has other variables or another order"));
        }
        let basis = queries::replay(&self.steps, &ideal.problem(&[], &[]), &control)?;
        ideal.adopt(basis.ok_or_else(|| mismatch("its monomials differ, or its computation takes another course"))?)
    }
}
