//! The probabilistic check: a candidate over Q against images at primes that took no part in it.

use super::evidence::Evidence;
use super::image::{Image, Integral};
use super::lifter::Lifter;
use super::source::{Purpose, Source};
use crate::algebra::fields::Rationals;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::footprint;

pub(super) enum Verdict {
    Right,
    /// Some element was lifted too soon, and has been withdrawn.
    Premature,
    /// The trace, or an element that has dropped out, is contradicted.
    Wrong,
}

/// `spare` is a replayed image that had no part in the lift.
pub(super) fn check_at_short_primes(
    lifter: &mut Lifter,
    source: &mut Source,
    spare: Option<Image>,
    evidence: Evidence,
    control: &Control,
) -> Result<Verdict> {
    // Replays come first, since they find a premature lift at less cost.
    let missing = evidence.images.saturating_sub(evidence.untraced.max(source.at_hand()));
    let replayed = match spare {
        Some(image) => vec![image],
        None if missing > 0 => source.replay(missing, Purpose::Check, None)?,
        None => Vec::new(),
    };
    let count = evidence.images.max(replayed.len() + evidence.untraced);
    let mut replayed = replayed.into_iter();
    for _ in 0..count {
        let image = replayed.next().map_or_else(|| source.untraced(), Ok)?;
        if !lifter.is_consistent(&image, control)? {
            return Ok(Verdict::Wrong);
        }
        lifter.absorb(&image, control)?;
        if !lifter.is_complete() {
            return Ok(Verdict::Premature);
        }
    }
    Ok(Verdict::Right)
}

pub(super) fn agrees_at_long_primes(
    count: usize,
    source: &mut Source,
    ring: &PolyRing<Rationals>,
    candidate: &[Polynomial<Rationals>],
    control: &Control,
) -> Result<bool> {
    if count == 0 {
        return Ok(true);
    }
    let _held = control.hold(footprint::of(candidate))?;
    let candidate = Integral::new(ring, candidate, control)?;
    for _ in 0..count {
        if !source.agrees_at_long_prime(&candidate)? {
            return Ok(false);
        }
    }
    Ok(true)
}
