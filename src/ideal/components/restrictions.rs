//! Which solutions a user wants (Melenk, Möller and Neun 1988, 2.5.3).

use std::sync::Arc;

use num_traits::Signed;

use crate::algebra::fields::{AnyField, HybridField, Rationals, Veil};
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Field;
use crate::base::config::Callback;

/// What a [hook](Restrictions::hook) makes of a polynomial that vanishes on a branch.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict<F: Field> {
    /// Go on.
    Keep,
    /// It has no wanted zero, so the branch ends.
    Cancel,
    /// At each wanted zero, all the polynomials of one of these lists vanish. Each list opens a branch.
    Split(Vec<Vec<Polynomial<F>>>),
}

type Hook<F> = dyn Fn(&Polynomial<F>) -> Verdict<F> + Send + Sync;

/// Which solutions [`Ideal::components`](crate::Ideal::components) may leave out. By default none.
///
/// The components hold every wanted solution, and only solutions; some unwanted ones may be among them.
///
/// ```
/// use escalier::{Ideal, Order, PolyRing, Rationals, Restrictions};
///
/// let ring = PolyRing::new(Rationals, ["x", "y"], Order::grevlex())?;
/// let ideal = Ideal::new(&ring, ring.parse_list("x^3*y - x*y")?)?;
/// let parts = ideal.components(&Restrictions::new().nonnegative().nonzero(ring.parse_list("y")?))?;
/// assert_eq!(parts.iter().map(|part| part.generators()[0].to_string()).collect::<Vec<_>>(), ["x", "x-1"]);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Restrictions<F: Field> {
    pub(crate) nonzero: Vec<Polynomial<F>>,
    hooks: Vec<Callback<Hook<F>>>,
}

impl<F: Field> Default for Restrictions<F> {
    fn default() -> Self {
        Restrictions { nonzero: Vec::new(), hooks: Vec::new() }
    }
}

impl<F: Field> Restrictions<F> {
    /// No restrictions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Wants only solutions at which none of these polynomials is zero.
    pub fn nonzero(mut self, polynomials: impl IntoIterator<Item = Polynomial<F>>) -> Self {
        self.nonzero.extend(polynomials);
        self
    }

    /// Shows `judge` the monic polynomials that turn up, possibly on a worker thread. They are in the ideal's ring.
    pub fn hook(mut self, judge: impl Fn(&Polynomial<F>) -> Verdict<F> + Send + Sync + 'static) -> Self {
        self.hooks.push(Callback(Arc::new(judge)));
        self
    }

    /// The same over the hidden field. The hooks still see the user's own.
    pub(crate) fn hidden(&self, veil: &Veil<F>) -> Restrictions<AnyField> {
        let hidden = Restrictions { nonzero: veil.hide_foreign(&self.nonzero), hooks: Vec::new() };
        if !self.has_hooks() {
            return hidden;
        }
        let own = Restrictions { nonzero: Vec::new(), hooks: self.hooks.clone() };
        let veil = veil.clone();
        hidden.hook(move |f| match own.verdict(&veil.reveal.polynomial(f.clone())) {
            Verdict::Keep => Verdict::Keep,
            Verdict::Cancel => Verdict::Cancel,
            Verdict::Split(lists) => Verdict::Split(lists.iter().map(|list| veil.hide_foreign(list)).collect()),
        })
    }

    pub(crate) fn has_hooks(&self) -> bool {
        !self.hooks.is_empty()
    }

    /// The first verdict that is not to go on.
    pub(crate) fn judge(&self, polynomial: impl FnOnce() -> crate::Result<Polynomial<F>>) -> crate::Result<Verdict<F>> {
        Ok(if self.has_hooks() { self.verdict(&polynomial()?) } else { Verdict::Keep })
    }

    fn verdict(&self, polynomial: &Polynomial<F>) -> Verdict<F> {
        let mut verdicts = self.hooks.iter().map(|hook| (hook.0)(polynomial));
        verdicts.find(|verdict| !matches!(verdict, Verdict::Keep)).unwrap_or(Verdict::Keep)
    }
}

/// A [`Field`] of real numbers, over which solutions can be asked to be nonnegative.
pub trait RealField: Field {
    /// Whether `a` is certainly above zero.
    fn is_positive(&self, a: &Self::Elem) -> bool;
}

impl RealField for Rationals {
    fn is_positive(&self, a: &Self::Elem) -> bool {
        a.is_positive()
    }
}

/// The relative error up to which the sign of a hybrid number is trusted.
const TRUSTED_ERROR: f64 = 1e-4;

impl RealField for HybridField {
    fn is_positive(&self, a: &Self::Elem) -> bool {
        a.to_f64() > 0.0 && a.relative_error() < TRUSTED_ERROR
    }
}

impl<F: RealField> Restrictions<F> {
    /// Wants only real solutions with no negative coordinate.
    pub fn nonnegative(self) -> Self {
        // A sum of positive terms vanishes at a nonnegative point only if each term does.
        self.hook(|f| {
            let ring = f.ring();
            let field = f.ring().base();
            let monomial = |monomial: &[u32]| Polynomial::from_sorted(ring, vec![field.one()], monomial.to_vec());
            match f.len() > 1 && f.coefficients().iter().all(|coefficient| field.is_positive(coefficient)) {
                false => Verdict::Keep,
                true if f.monomial(f.len() - 1).iter().all(|&exponent| exponent == 0) => Verdict::Cancel,
                true => Verdict::Split(vec![f.monomials().map(monomial).collect()]),
            }
        })
    }
}
