//! What the engines and all above them hand on: polynomials that know their ring and what stands behind them.

use std::ops::Deref;
use std::sync::Arc;

use super::{Check, Output, Warrant};
use crate::algebra::fields::Translation;
use crate::algebra::monomial::Order;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::base::control::Control;
use crate::base::error::{Error, Result};

/// Polynomials in their ring, with what stands behind them. Clones are cheap.
#[derive(Clone, Debug)]
pub(crate) struct Answer<F: Field> {
    pub ring: PolyRing<F>,
    shared: Arc<Shared<F>>,
}

#[derive(Clone, Debug)]
struct Shared<F: Field> {
    polynomials: Vec<Polynomial<F>>,
    truncated: bool,
    warrant: Warrant,
}

impl<F: Field> Answer<F> {
    pub fn new(ring: &PolyRing<F>, output: Output<F>) -> Self {
        Answer::of(ring, output.polynomials, output.truncated, output.check.into())
    }

    #[inline(never)]
    fn of(ring: &PolyRing<F>, polynomials: Vec<Polynomial<F>>, truncated: bool, warrant: Warrant) -> Self {
        Answer { ring: ring.clone(), shared: Arc::new(Shared { polynomials, truncated, warrant }) }
    }

    /// Polynomials that follow from a whole basis with this `warrant`.
    pub fn whole(ring: &PolyRing<F>, polynomials: Vec<Polynomial<F>>, warrant: impl Into<Warrant>) -> Self {
        Answer::of(ring, polynomials, false, warrant.into())
    }

    /// The check without the proofs that wait. What builds on this answer takes its [`warrant`](Self::warrant).
    pub fn check(&self) -> Check {
        self.shared.warrant.so_far()
    }

    pub fn warrant(&self) -> Warrant {
        self.shared.warrant.clone()
    }

    pub fn is_truncated(&self) -> bool {
        self.shared.truncated
    }

    /// Fails if the degree limit left something out.
    pub fn require_whole(&self) -> Result<()> {
        if self.is_truncated() {
            return Err(Error::limit("this needs a whole basis, but the degree limit left something out"));
        }
        Ok(())
    }

    /// This basis in the variables of `ring`, if it is plainly one there. `ring` has all variables that occur in it.
    pub fn in_variables_of(&self, ring: &PolyRing<F>, control: &Control) -> Result<Option<Self>> {
        if self.ring.variables() == ring.variables() {
            return Ok(Some(self.clone()));
        }
        let keeps_sequence = self.ring.variables().iter().filter_map(|name| ring.position(name)).is_sorted();
        if !keeps_sequence || *self.ring.order() != Order::grevlex() {
            return Ok(None);
        }
        let ring = ring.with_order(Order::grevlex())?;
        Ok(Some(Answer::whole(&ring, ring.import(self, control)?, self.warrant())))
    }

    /// The elements of this basis that are free of the first `count` variables. Its order eliminates those, so the leads
    /// decide.
    pub fn free_of(self, count: usize) -> Self {
        let free = self.partition_point(|f| f.factors(0).all(|(variable, _)| variable as usize >= count));
        if free == self.len() {
            return self;
        }
        Answer::of(&self.ring, self[..free].to_vec(), self.is_truncated(), self.warrant())
    }

    /// Whether one is a clone of the other.
    pub fn is_same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
    }

    /// The same over another type of field.
    #[inline(never)]
    pub fn translated<G: Field>(self, translation: &Translation<F, G>) -> Answer<G> {
        let translation = translation.within(&self.ring);
        let ring = translation.ring(&self.ring);
        let (truncated, warrant) = (self.is_truncated(), self.warrant());
        let polynomials = match Arc::try_unwrap(self.shared) {
            Ok(own) => translation.polynomials(own.polynomials),
            Err(shared) => translation.copies(&shared.polynomials),
        };
        Answer::of(&ring, polynomials, truncated, warrant)
    }

    #[inline(never)]
    pub fn into_output(self) -> Output<F> {
        let Shared { polynomials, truncated, warrant } = Arc::unwrap_or_clone(self.shared);
        Output { polynomials, truncated, check: warrant.so_far() }
    }

    /// The same polynomials, with `warrant` in place of their own.
    pub fn with_warrant(self, warrant: impl Into<Warrant>) -> Self {
        self.changing_to(warrant.into())
    }

    /// The same polynomials, which are no more certain than something with this `warrant`.
    pub fn resting_on(self, warrant: impl Into<Warrant>) -> Self {
        let both = self.warrant().and(warrant.into());
        self.changing_to(both)
    }

    /// Polynomials that are shared are copied only if the warrant differs.
    #[inline(never)]
    fn changing_to(mut self, warrant: Warrant) -> Self {
        if !warrant.is_same_as(&self.shared.warrant) {
            Arc::make_mut(&mut self.shared).warrant = warrant;
        }
        self
    }
}

impl<F: Field> Deref for Answer<F> {
    type Target = [Polynomial<F>];

    fn deref(&self) -> &[Polynomial<F>] {
        &self.shared.polynomials
    }
}
