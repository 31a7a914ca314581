//! Results whose coefficients depend on something: on parameters, or on the generator of a number field.
//!
//! Lifting to Q repeats a route modulo primes. Here it is repeated at *points*: values of the parameters, or roots of the
//! field's modulus, in a finite field. The field of the result is hidden, and `D` is its type.
//!
//! | part | job |
//! |---|---|
//! | `fields` | the three kinds of field, brought into one form |
//! | `family` | the system at a point, and the check at fresh points |
//! | `replay` | what is learned at one point, and repeated at many |
//! | `functions` | interpolation in parameters, and lifting to Q |
//! | `numbers` | images at the roots of a modulus; or else its root as one more variable |
//! | `job` | images in a checkpoint, and from and for other machines |

mod family;
mod fields;
mod functions;
mod job;
mod numbers;
mod replay;

use super::{Route, Solver};
use crate::algebra::fields::{AnyElement, AnyField};
use crate::algebra::monomial::Order;
use crate::base::control::{Control, is_out_of_memory};
use crate::base::error::{Error, Result};
use crate::engine::{Answer, Check, Input};
use family::Family;
pub(crate) use fields::Dependent;
pub(crate) use job::supply;

/// Exact arithmetic may get by with the memory that interpolation lacked.
fn leaving_room(error: Error) -> Error {
    if is_out_of_memory(&error) { error.into_dead_end() } else { error }
}

/// What `route` gives, and with `reduces` the remainders of the targets by that.
pub(crate) fn interpolate<D: Dependent>(
    route: &impl Route,
    reduces: bool,
    input: Input<AnyField>,
    control: &Control,
) -> Result<Answer<AnyField>> {
    let family = Family::of::<D>(input, reduces);
    let solve = if family.modulus.is_some() { numbers::by_roots } else { functions::by_interpolation };
    let found = solve(&family, route, control).map_err(leaving_room)?;
    Ok(Answer::whole(input.ring, fields::raise_all::<D>(found, input.ring)?, Check::Probabilistic))
}

/// Monomials that answer a `question` about the leads, or about membership.
pub(crate) fn vote<D: Dependent>(
    question: &impl Solver,
    input: Input<AnyField>,
    control: &Control,
) -> Result<Answer<AnyField>> {
    let leads = Family::of::<D>(input, true).vote(question, control)?;
    let ring = leads.ring.with_base(input.ring.base().clone());
    let monomials = leads.iter().map(|lead| ring.monomial_of(lead.factors(0))).collect();
    Ok(Answer::whole(&ring, monomials, Check::Probabilistic))
}

/// The coefficients that `route` divides by.
pub(crate) fn pivots<D: Dependent>(
    route: &impl Route,
    input: Input<AnyField>,
    control: &Control,
) -> Result<Vec<AnyElement>> {
    let pivots = functions::pivots(&Family::of::<D>(input, false), route, control).map_err(leaving_room)?;
    pivots.into_iter().map(|pivot| input.ring.base().hidden::<D>().raise(pivot).map(AnyElement::hide)).collect()
}

/// The basis, from one over Q with the generator as a variable. `basis_under` gives the way to that.
pub(crate) fn adjoin<D: Dependent, S: Solver>(
    basis_under: fn(Order) -> S,
    input: Input<AnyField>,
    control: &Control,
) -> Result<Answer<AnyField>> {
    let (basis, warrant) = numbers::by_adjoining(&Family::of::<D>(input, false), basis_under, control)?;
    Ok(Answer::whole(input.ring, fields::raise_all::<D>(basis, input.ring)?, warrant))
}
