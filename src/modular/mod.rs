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
use crate::control::{Control, Randomness};
use crate::engine::{Check, Output, footprint};
use crate::error::Result;
use crate::poly::{PolyRing, Polynomial, fingerprint};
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

/// A result of at most this many bytes is certified unasked, if that takes no longer than finding it and [`GRACE`].
const SMALL: usize = 20_000;
const GRACE: Duration = Duration::from_millis(20);

/// What became of an attempt to prove a lifted result.
pub(crate) enum Proof {
    Proved,
    Refuted,
    /// None was asked for, and none was quick.
    Skipped,
}

/// Runs `prove` on `result`, whose search began at `start`, if the options ask for a proof or it costs little.
pub(crate) fn prove_if_wanted_or_quick<'a>(
    result: impl IntoIterator<Item = &'a Polynomial<Rationals>>,
    start: Instant,
    prove: impl FnOnce(&Control) -> Result<bool>,
    control: &Control,
) -> Result<Proof> {
    let verdict = |proved| if proved { Proof::Proved } else { Proof::Refuted };
    if control.config.certify {
        return prove(control).map(verdict);
    }
    let coefficients = result.into_iter().flat_map(Polynomial::coefficients);
    if coefficients.map(|c| 8 + Rationals.heap_size(c)).sum::<usize>() > SMALL {
        return Ok(Proof::Skipped);
    }
    let brief = control.until(Instant::now() + start.elapsed() + GRACE).with(|config| config.on_progress = None);
    Ok(prove(&brief).map_or(Proof::Skipped, verdict))
}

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
    let start = Instant::now();
    loop {
        let output = find(control)?;
        if output.truncated {
            return Ok(output);
        }
        let prove = |control: &Control| prove(ring, generators, &output.polynomials, control);
        match prove_if_wanted_or_quick(&output.polynomials, start, prove, control)? {
            Proof::Proved => return Ok(Output { check: Check::Certified, ..output }),
            Proof::Skipped => return Ok(output),
            Proof::Refuted => {}
        }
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
    let mut source = Source::new(&system, finish, control.rng(), control);
    let mut attempts = 0;
    loop {
        let lifter = lift_until_checked(&mut source, system.height(), &mut attempts, control)?;
        let long_primes = if control.config.certify { 0 } else { source.affordable_long_primes() };
        source.forget();
        let truncated = lifter.truncated;
        let polynomials = lifter.into_polynomials(target, control)?;
        if agrees_at_long_primes(long_primes, &mut source, target, &polynomials, control)? {
            return Ok(Output { truncated, polynomials, check: Check::Probabilistic });
        }
    }
}

fn agrees_at_long_primes(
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

/// Takes in images until a lift has passed the check at short primes. The input's coefficients have `height` bits.
fn lift_until_checked(source: &mut Source, height: u64, attempts: &mut usize, control: &Control) -> Result<Lifter> {
    let mut groups = Vec::<Lifter>::new();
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
        *attempts += 1;
        let evidence = Evidence::needed(height + lifter.bits(), *attempts, control)?;
        match check(lifter, source, spare.take(), evidence, control)? {
            Verdict::Right => break,
            Verdict::Premature => {}
            Verdict::Wrong => {
                groups.pop();
                source.forget();
            }
        }
    }
    Ok(groups.swap_remove(groups.len() - 1))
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
    // The candidate is input too, and may come from someone who knows the seed.
    let rng = Randomness::new(control.rng().next(), |hasher| fingerprint(candidate, hasher)).rng();
    let mut source = Source::new(&system, None, rng, control);
    // An unlucky prime can mislead either way, so either answer needs its full count of votes.
    let mut votes = [0, 0];
    while !votes.contains(&needed) {
        let image = if source.needs_learning() { source.learn()? } else { source.untraced()? };
        if let Some((_, reduced)) = claimed.modulo(image.prime) {
            votes[usize::from(reduced.iter().map(Polynomial::monic).eq(image.polynomials))] += 1;
        }
    }
    let long_primes = source.affordable_long_primes();
    Ok(votes[1] == needed && agrees_at_long_primes(long_primes, &mut source, ring, candidate, control)?)
}
