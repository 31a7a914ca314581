//! What a plan works on, and what it returns.

use std::borrow::Cow;
use std::ops::Deref;
use std::sync::{Arc, Mutex};

use super::tape::{Move, Tape};
use crate::algebra::monomial::Order;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::engine::f4::Goal;
use crate::engine::{Check, Output};
use crate::plan::structure::Boldness;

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

/// A whole reduced basis, under any order, for the first of a problem's generators.
#[derive(Clone, Debug)]
pub(crate) struct Known<F: Field> {
    pub basis: Answer<F>,
    /// How many generators it accounts for.
    pub generators: usize,
}

/// What has been tried on the generators already, and would lead in a circle if it were tried again.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Simplified {
    pub(super) substituted: Option<Boldness>,
    pub(super) is_reduced: bool,
}

/// An ideal, as far as it is known.
pub(crate) struct Problem<'a, F: Field> {
    pub ring: &'a PolyRing<F>,
    pub generators: &'a [Polynomial<F>],
    pub known: &'a [Known<F>],
    /// The nonzero polynomials that the question is about, if any.
    pub targets: &'a [Polynomial<F>],
    /// Elements of the basis in which one of this many first variables occurs are not wanted, and may be left out.
    pub eliminated: usize,
    pub simplified: Simplified,
    /// Where to leave bases of this ideal that are found on the way, for the ideal to keep.
    pub found: Option<&'a Mutex<Vec<Answer<F>>>>,
    /// Where to record what is done, for other primes.
    pub tape: Option<&'a Tape>,
}

impl<F: Field> Clone for Problem<'_, F> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<F: Field> Copy for Problem<'_, F> {}

impl<'a, F: Field> Problem<'a, F> {
    /// An ideal of which nothing is known yet.
    pub fn new(ring: &'a PolyRing<F>, generators: &'a [Polynomial<F>]) -> Self {
        Problem {
            ring,
            generators,
            known: &[],
            targets: &[],
            eliminated: 0,
            simplified: Simplified::default(),
            found: None,
            tape: None,
        }
    }

    /// What the question wants of a run of F4.
    pub(super) fn goal(&self) -> Goal<'static> {
        Goal { eliminated: self.eliminated, ..Goal::default() }
    }

    /// The same question about other generators of the ideal.
    pub(super) fn with_generators(&self, generators: &'a [Polynomial<F>]) -> Self {
        Problem { generators, known: &[], ..*self }
    }

    pub(super) fn record(&self, next: impl FnOnce() -> Move) {
        if let Some(tape) = self.tape {
            tape.push(next());
        }
    }

    /// The known basis under `order` that accounts for the most generators.
    pub fn known_under(&self, order: &Order) -> Option<&'a Known<F>> {
        self.known.iter().filter(|known| known.basis.ring.order() == order).max_by_key(|known| known.generators)
    }

    /// The known basis under `order` that accounts for all generators.
    pub fn basis_under(&self, order: &Order) -> Option<&'a Answer<F>> {
        self.known_under(order).filter(|known| known.generators == self.generators.len()).map(|known| &known.basis)
    }
}

/// `polynomials` in `ring`, without a copy if they are there already.
pub(super) fn moved<'a, F: Field>(
    ring: &PolyRing<F>,
    polynomials: &'a [Polynomial<F>],
    control: &Control,
) -> Result<Cow<'a, [Polynomial<F>]>> {
    if polynomials.first().is_none_or(|first| first.ring() == ring) {
        return Ok(Cow::Borrowed(polynomials));
    }
    ring.import(polynomials, control).map(Cow::Owned)
}
