//! Lifts images that the caller makes in a way of its own, and will check itself.

use hashbrown::HashSet;

use super::image::Image;
use super::lifter::{Lifter, file};
use crate::config::Progress;
use crate::control::Control;
use crate::error::Result;
use crate::poly::{PolyRing, Polynomial};
use crate::ring::Rationals;

/// The polynomials of `target` with the images that `next` gives, once `confirmations` more images have agreed with them.
///
/// `None` if the images run out before that.
pub(crate) fn lift_stream(
    next: &mut dyn FnMut() -> Result<Option<Image>>,
    mut confirmations: usize,
    target: &PolyRing<Rationals>,
    control: &Control,
) -> Result<Option<Vec<Polynomial<Rationals>>>> {
    let mut groups: Vec<Lifter> = Vec::new();
    let mut primes = HashSet::new();
    while let Some(image) = next()? {
        if !primes.insert(image.prime) {
            continue;
        }
        let lifter = file(&mut groups, &image, control)?;
        lifter.advance(control)?;
        let (lifted, coefficients) = lifter.counts();
        control.report(Progress::Lift { primes: primes.len(), lifted, coefficients });
        if !lifter.is_complete() {
            continue;
        }
        if confirmations == 0 {
            control.explain(format_args!("lifted from {} primes", primes.len()));
            return groups.pop().map(|lifter| lifter.into_polynomials(target, control)).transpose();
        }
        confirmations -= 1;
    }
    Ok(None)
}
