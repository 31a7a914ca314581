//! Lifts images that the caller makes in a way of its own, and will check itself.

use hashbrown::HashSet;

use super::image::Image;
use super::journal::Journal;
use super::lifter::{Lifter, file};
use crate::algebra::fields::Rationals;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::base::config::Progress;
use crate::base::control::Control;
use crate::base::error::Result;

/// The polynomials of `target` with the images that `next` gives, once `confirmations` more images have agreed with them.
///
/// `None` if the images run out before that.
pub(crate) fn lift_stream(
    next: &mut dyn FnMut() -> Result<Option<Image>>,
    mut journal: Option<Journal>,
    mut confirmations: usize,
    target: &PolyRing<Rationals>,
    control: &Control,
) -> Result<Option<Vec<Polynomial<Rationals>>>> {
    let mut groups: Vec<Lifter> = Vec::new();
    let mut primes = HashSet::new();
    let mut received = Vec::new();
    let mut borrowed = 0;
    loop {
        let mut saved = None;
        if let Some(journal) = &mut journal {
            saved = journal.saved(&|_| true)?;
            if received.is_empty() {
                received = journal.received()?;
            }
        }
        let is_new = saved.is_none();
        let found = saved.or_else(|| received.pop());
        borrowed += usize::from(found.is_some());
        let Some(image) = found.map_or_else(&mut *next, |image| Ok(Some(image)))? else { return Ok(None) };
        if !primes.insert(image.prime) {
            continue;
        }
        if let Some(journal) = journal.as_mut().filter(|_| is_new) {
            journal.keep(&image)?;
        }
        let lifter = file(&mut groups, &image, control)?;
        lifter.advance(control)?;
        let (lifted, coefficients) = lifter.counts();
        control.report(Progress::Lift { primes: primes.len(), lifted, coefficients });
        if !lifter.is_complete() {
            continue;
        }
        if confirmations == 0 {
            if borrowed > 0 {
                control.explain(format_args!("{borrowed} images were saved earlier or computed elsewhere"));
            }
            control.explain(format_args!("lifted from {} primes", primes.len()));
            return groups.pop().map(|lifter| lifter.into_polynomials(target, control)).transpose();
        }
        confirmations -= 1;
    }
}
