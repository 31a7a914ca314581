//! Rational functions in parameters, from their values at points. Nothing here knows what the values are of.
//!
//! | part | job |
//! |---|---|
//! | [`quotient`] | coefficients that depend on parameters, and their values at a point |
//! | [`recorder`], [`program`], [`lanes`] | a computation as a straight-line program, which runs at 32 points at once |
//! | [`nodes`], [`line`](mod@line) | polynomials and rational functions in one variable, from their values |
//! | [`outline`] | the degrees of the functions, and which of them share a denominator |
//! | [`zippel`] | the functions themselves, one parameter at a time |
//!
//! Every step can be misled by chance, so the caller checks the result at fresh points.

#[allow(unsafe_code)]
mod lanes;
mod line;
mod nodes;
mod outline;
mod program;
mod quotient;
mod recorder;
mod zippel;

use crate::algebra::ring::{Field, Ring};
use crate::algebra::tuned::Tuned;
use crate::base::control::Control;
use crate::base::error::Result;
pub(crate) use nodes::Nodes;
pub(crate) use outline::Outline;
pub(crate) use program::Program;
pub(crate) use quotient::{Parametric, Point, Quotient};
pub(crate) use recorder::Recorder;
pub(crate) use zippel::Interpolant;

/// The coordinates of a point, or the value of each function there.
pub(crate) type Values<E> = Vec<<E as Ring>::Elem>;

/// Gives the values of all functions at each of some points, or `None` for a point that is unlucky.
pub(crate) type Sampler<'a, E> = &'a (dyn Fn(&[Values<E>], &Control) -> Result<Vec<Option<Values<E>>>> + Sync);

/// A point with so many random coordinates.
pub(crate) fn random_point<E: Field>(field: &E, count: usize, rng: &mut crate::base::arith::Rng) -> Values<E> {
    (0..count).map(|_| field.tuned().draw_element(rng)).collect()
}
