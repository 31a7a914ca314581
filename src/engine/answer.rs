//! What the engines and all above them hand on: polynomials that know their ring and what stands behind them.

use std::ops::Deref;
use std::sync::Arc;

use super::{Check, Output};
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
    output: Arc<Output<F>>,
}

impl<F: Field> Answer<F> {
    pub fn new(ring: &PolyRing<F>, output: Output<F>) -> Self {
        Answer { ring: ring.clone(), output: Arc::new(output) }
    }

    /// Polynomials that follow from a whole basis with this `check`.
    pub fn whole(ring: &PolyRing<F>, polynomials: Vec<Polynomial<F>>, check: Check) -> Self {
        Answer::new(ring, Output { polynomials, truncated: false, check })
    }

    pub fn check(&self) -> Check {
        self.output.check
    }

    pub fn is_truncated(&self) -> bool {
        self.output.truncated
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
        Ok(Some(Answer::whole(&ring, ring.import(self, control)?, self.check())))
    }

    /// The elements of this basis that are free of the first `count` variables. Its order eliminates those, so the leads
    /// decide.
    pub fn free_of(self, count: usize) -> Self {
        let free = self.partition_point(|f| f.factors(0).all(|(variable, _)| variable as usize >= count));
        if free == self.len() {
            return self;
        }
        let polynomials = self[..free].to_vec();
        Answer::new(&self.ring, Output { polynomials, truncated: self.is_truncated(), check: self.check() })
    }

    /// Whether one is a clone of the other.
    pub fn is_same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.output, &other.output)
    }

    /// The same over another type of field.
    #[inline(never)]
    pub fn translated<G: Field>(self, translation: &Translation<F, G>) -> Answer<G> {
        let translation = translation.within(&self.ring);
        let ring = translation.ring(&self.ring);
        let (truncated, check) = (self.is_truncated(), self.check());
        let polynomials = match Arc::try_unwrap(self.output) {
            Ok(output) => translation.polynomials(output.polynomials),
            Err(shared) => translation.copies(&shared.polynomials),
        };
        Answer::new(&ring, Output { polynomials, truncated, check })
    }

    pub fn into_output(self) -> Output<F> {
        Arc::unwrap_or_clone(self.output)
    }

    /// The same polynomials, with `check` in place of their own.
    pub fn with_check(mut self, check: Check) -> Self {
        if check != self.check() {
            Arc::make_mut(&mut self.output).check = check;
        }
        self
    }

    /// The same polynomials, which are no more certain than something with this `check`.
    pub fn resting_on(self, check: Check) -> Self {
        let both = self.check().and(check);
        self.with_check(both)
    }
}

impl<F: Field> Deref for Answer<F> {
    type Target = [Polynomial<F>];

    fn deref(&self) -> &[Polynomial<F>] {
        &self.output.polynomials
    }
}
