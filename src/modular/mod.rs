//! Bases over Q from their images modulo many primes (Parisse 2013), and the checks that follow.
//!
//! No prime is trusted. Images are grouped by their leading monomials, a trace that few primes fit is learned anew,
//! and a candidate is returned only after primes that took no part in it agree with all of it.

mod certificate;
mod cofactors;
mod element;
mod evidence;
mod image;
mod lifter;
mod probe;
mod reduction;
mod replayer;
mod source;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

use crate::config::Progress;
use crate::control::Control;
use crate::engine::{Check, Output, input_rng};
use crate::error::Result;
use crate::poly::{PolyRing, Polynomial};
use crate::ring::{Rationals, Ring};
use certificate::prove;
pub(crate) use cofactors::cofactors;
use evidence::Evidence;
use image::{Image, Integral};
pub(crate) use image::{random_image, reduce};
use lifter::Lifter;
pub(crate) use reduction::{normal_forms, reduce_to_zero};
pub(crate) use source::Finish;
use source::Source;

/// A basis of at most this many bytes is certified unasked, if that takes no longer than finding it and [`GRACE`].
const SMALL: usize = 20_000;
const GRACE: Duration = Duration::from_millis(20);

/// The reduced basis, with the check that the options ask for.
pub(crate) fn basis(
    ring: &PolyRing<Rationals>,
    generators: &[Polynomial<Rationals>],
    control: &Control,
) -> Result<Output<Rationals>> {
    checked(ring, generators, |control| lifted_basis(ring, generators, control), control)
}

/// The basis that `find` lifts, proved if the options ask for that or it costs little.
pub(crate) fn checked(
    ring: &PolyRing<Rationals>,
    generators: &[Polynomial<Rationals>],
    find: impl Fn(&Control) -> Result<Output<Rationals>>,
    control: &Control,
) -> Result<Output<Rationals>> {
    let (start, mut control) = (Instant::now(), control.clone());
    loop {
        let output = find(&control)?;
        let bytes = output.polynomials.iter().flat_map(Polynomial::coefficients).map(|c| 8 + Rationals.heap_size(c));
        let proved = if control.config.certify {
            prove(ring, generators, &output.polynomials, &control)?
        } else if !output.truncated && bytes.sum::<usize>() <= SMALL {
            let brief =
                control.until(Instant::now() + start.elapsed() + GRACE).with(|config| config.on_progress = None);
            match prove(ring, generators, &output.polynomials, &brief) {
                Ok(proved) => proved,
                Err(_) => return Ok(output),
            }
        } else {
            return Ok(output);
        };
        if proved {
            return Ok(Output { check: Check::Certified, ..output });
        }
        control.config.seed = control.config.seed.wrapping_add(1);
    }
}

/// The reduced basis, after the probabilistic check.
pub(crate) fn lifted_basis(
    ring: &PolyRing<Rationals>,
    generators: &[Polynomial<Rationals>],
    control: &Control,
) -> Result<Output<Rationals>> {
    lift(ring, generators, ring, None, control)
}

/// The polynomials of `target` whose images `finish` makes from the bases modulo primes, after the probabilistic check.
pub(crate) fn lift(
    ring: &PolyRing<Rationals>,
    generators: &[Polynomial<Rationals>],
    target: &PolyRing<Rationals>,
    finish: Option<&Finish>,
    control: &Control,
) -> Result<Output<Rationals>> {
    evidence::epsilon(control)?;
    let system = Integral::new(ring, generators, control)?;
    let mut source = Source::new(&system, finish, input_rng(generators, control), control);
    let (mut groups, mut attempts) = (Vec::<Lifter>::new(), 0);
    // The last image of a round is kept back, in case the others complete the lift and it can serve the check.
    let mut spare = None;
    loop {
        let images = if source.needs_learning() {
            spare = None;
            vec![source.learn()?]
        } else if let Some(image) = groups.last().map(|lifter| source.shorten(lifter)).transpose()?.flatten() {
            vec![image]
        } else if let Some(image) = spare.take_if(|_| source.is_impartial()) {
            vec![image]
        } else {
            let impartial = source.is_impartial();
            let mut images = source.replay(groups.last().map_or(2, Lifter::expected_primes), false)?;
            if impartial && images.len() > 1 {
                spare = images.pop();
            }
            images
        };
        images.into_iter().try_for_each(|image| file(&mut groups, &image, control))?;
        let Some(lifter) = groups.last_mut() else { continue };
        lifter.advance(control)?;
        let (lifted, coefficients) = lifter.counts();
        control.report(Progress::Lift { primes: source.primes_used(), lifted, coefficients });
        if !lifter.is_complete() {
            continue;
        }
        attempts += 1;
        let evidence = Evidence::needed(system.height() + lifter.bits(), attempts, control)?;
        match check(lifter, &mut source, spare.take(), evidence, control)? {
            Verdict::Right => break,
            Verdict::Premature => {}
            Verdict::Wrong => {
                groups.pop();
                source.forget();
            }
        }
    }
    drop(source);
    let lifter = groups.swap_remove(groups.len() - 1);
    Ok(Output {
        truncated: lifter.truncated,
        polynomials: lifter.into_polynomials(target, control)?,
        check: Check::Probabilistic,
    })
}

/// Gives `image` to the group with its leading monomials, which becomes the last.
fn file(groups: &mut Vec<Lifter>, image: &Image, control: &Control) -> Result<()> {
    let mut lifter = match groups.iter().position(|lifter| lifter.fits(image)) {
        Some(index) => groups.remove(index),
        None => Lifter::new(image, control)?,
    };
    lifter.absorb(image, control)?;
    groups.push(lifter);
    Ok(())
}

enum Verdict {
    Right,
    /// Some element was lifted too soon, and has been withdrawn.
    Premature,
    /// The trace, or an element that has dropped out, is contradicted.
    Wrong,
}

/// `spare` is a replayed image that had no part in the lift.
fn check(
    lifter: &mut Lifter,
    source: &mut Source,
    spare: Option<Image>,
    evidence: Evidence,
    control: &Control,
) -> Result<Verdict> {
    // Replays come first, since they find a premature lift at less cost.
    let mut replayed = match spare {
        None if evidence.images > evidence.untraced => source.replay(evidence.images - evidence.untraced, true)?,
        spare => spare.into_iter().collect(),
    }
    .into_iter();
    for _ in 0..evidence.images.max(replayed.len() + evidence.untraced) {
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

/// Whether `candidate`, which is monic and sorted, is the reduced basis, by the check that the options ask for.
pub(crate) fn verify(
    ring: &PolyRing<Rationals>,
    generators: &[Polynomial<Rationals>],
    candidate: &[Polynomial<Rationals>],
    control: &Control,
) -> Result<bool> {
    if control.config.certify {
        return prove(ring, generators, candidate, control);
    }
    let (system, claimed) = (Integral::new(ring, generators, control)?, Integral::new(ring, candidate, control)?);
    let needed = Evidence::needed(system.height() + 2 * claimed.height(), 1, control)?.images;
    let mut rng = input_rng(generators, control);
    rng.absorb(input_rng(candidate, control).next());
    let mut source = Source::new(&system, None, rng, control);
    // An unlucky prime can mislead either way, so either answer needs its full count of votes.
    let mut votes = [0, 0];
    while !votes.contains(&needed) {
        let image = source.untraced()?;
        if let Some((_, reduced)) = claimed.modulo(image.prime) {
            votes[usize::from(reduced.iter().map(Polynomial::monic).eq(image.polynomials))] += 1;
        }
    }
    Ok(votes[1] == needed)
}
