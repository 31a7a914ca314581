//! Results over fields whose numbers swell, from their images in finite fields.
//!
//! | module | job |
//! |---|---|
//! | [`modular`] | Results over Q from their images modulo primes; exact reduction over Q; the checks and the proof. |
//! | [`interpolation`] | Rational functions from their values at points. |
//! | [`parametric`] | Results over rational functions and number fields, from their images at points. |
//!
//! Nothing here chooses how an image is computed. The planner hands that in, as a [`Route`].

pub(crate) mod interpolation;
pub(crate) mod modular;
pub(crate) mod parametric;

use crate::algebra::ring::Field;
use crate::base::control::{Control, Side};
use crate::base::error::Result;
use crate::engine::{Answer, Input};

/// Answers one question about any system, over any native field.
pub(crate) trait Solver: Sync {
    fn solve<F: Field>(&self, input: Input<F>, control: &Control) -> Result<Answer<F>>;
}

/// A fixed way to a basis, which can be recorded on a tape.
pub(crate) trait Route: Solver {
    /// The way that is left when its races, outer ones first, have had these winners.
    fn after(&self, winners: &[Side]) -> &Self;

    /// Whether it is one run of an engine, and nothing else.
    fn is_one_run(&self) -> bool;
}
