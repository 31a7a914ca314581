//! What a plan works on.

use std::borrow::Cow;
use std::sync::Mutex;

use super::structure::Boldness;
use crate::algebra::fields::Translation;
use crate::algebra::monomial::Order;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::tape::Tape;
use crate::engine::{Answer, Check, Input};

/// A whole reduced basis, under any order, for the first of a problem's generators.
#[derive(Clone, Debug)]
pub(crate) struct Known<F: Field> {
    pub basis: Answer<F>,
    /// How many generators it accounts for.
    pub generators: usize,
}

impl<F: Field> Known<F> {
    pub fn translated<G: Field>(&self, translation: &Translation<F, G>) -> Known<G> {
        Known { basis: self.basis.clone().translated(translation), generators: self.generators }
    }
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
    /// What stands behind the generators and the field. No answer is more certain.
    pub premise: Check,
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
            premise: Check::Certified,
            targets: &[],
            eliminated: 0,
            simplified: Simplified::default(),
            found: None,
            tape: None,
        }
    }

    /// What the parts below see of this.
    pub(super) fn input(&self) -> Input<'a, F> {
        let Problem { ring, generators, targets, eliminated, tape, .. } = *self;
        Input { ring, generators, targets, eliminated, tape }
    }

    /// A problem that they hand back.
    pub(super) fn of(input: Input<'a, F>) -> Self {
        let Input { ring, generators, targets, eliminated, tape } = input;
        Problem { targets, eliminated, tape, ..Problem::new(ring, generators) }
    }

    /// The same question about other generators of the ideal.
    pub(super) fn with_generators(&self, generators: &'a [Polynomial<F>]) -> Self {
        Problem { generators, known: &[], ..*self }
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
