//! Results over Q from their images modulo many primes (Parisse 2013), and the checks that follow.
//!
//! [`lift`] repeats any [`Recipe`] modulo primes, and knows nothing of what it computes. No prime is trusted. Images are
//! grouped by their leading monomials, a trace that few primes fit is learned anew, and a candidate is returned only
//! after primes that took no part in it agree with all of it.
//!
//! | part | job |
//! |---|---|
//! | [`taped`], [`cofactors`](mod@cofactors) | the recipes for a basis and for cofactors |
//! | [`source`], [`replayer`] | draw primes and get their images |
//! | [`lifter`], [`element`], [`probe`] | turn residues into fractions |
//! | [`stream`] | the same for images that are made elsewhere |
//! | [`journal`], [`supply`](mod@supply) | images in a checkpoint, and from and for other machines |
//! | [`padic`] | solve the traced matrices over Z, in place of more primes |
//! | [`check`], [`evidence`] | the probabilistic check |
//! | [`vote`](mod@vote) | answers that need no lifting |
//! | [`certificate`], [`reduction`] | the proof, and exact reduction over Q |

pub(crate) mod certificate;
mod check;
mod cofactors;
mod element;
mod evidence;
mod image;
mod journal;
mod lifter;
mod padic;
mod probe;
mod recipe;
mod reduction;
mod replayer;
mod source;
mod stream;
mod supply;
mod taped;
mod vote;

use crate::algebra::fields::Rationals;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::base::bytes::Writer;
use crate::base::config::Progress;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::{Check, Output};
use crate::formats::binary::{write_plain_list, write_ring};
use check::{Verdict, agrees_at_long_primes, check_at_short_primes};
pub(crate) use cofactors::cofactors;
use element::Lifted;
use evidence::Evidence;
pub(crate) use evidence::epsilon;
use image::Integral;
pub(crate) use image::{Image, Reduced, random_image, reduce};
pub(crate) use journal::{Journal, PRIME_BOUND, message};
use lifter::Lifter;
pub(crate) use recipe::{Afresh, Cost, Fit, Misfit, Recipe, Replay, Replayed};
pub(crate) use reduction::{normal_forms, reduce_to_zero};
use source::{Purpose, Source};
pub(crate) use stream::lift_stream;
pub(crate) use supply::{AT_POINTS, Demand, OVER_RATIONALS, Sink, supply};
pub(crate) use taped::{Ending, Finished, FreeOf, Taped};
pub(crate) use vote::{verify, vote};

/// The images of audits wait in memory until the lift is complete, so there are at most this many.
const MOST_AUDITS: usize = 4;

/// The polynomials of `target` whose images `recipe` makes from those of `generators`, after the probabilistic check.
pub(crate) fn lift(
    ring: &PolyRing<Rationals>,
    generators: &[Polynomial<Rationals>],
    recipe: &dyn Recipe,
    target: &PolyRing<Rationals>,
    control: &Control,
) -> Result<Fit<Output<Rationals>>> {
    let system = Integral::new(ring, generators, control)?;
    let describe = || {
        let mut out = Writer::default();
        if !recipe.describe(&mut out) {
            return Ok(None);
        }
        write_ring(ring, &mut out);
        write_plain_list(generators, &mut out)?;
        Ok(Some(out))
    };
    let mut lift = Lift {
        journal: Journal::open(&describe, target, control)?,
        ring,
        source: Source::new(&system, recipe, control.rng(), control),
        groups: Vec::new(),
        spare: None,
        height: system.height(),
        candidates: 0,
        borrowed: 0,
        padic: padic::Attempts::new(control),
        control,
    };
    loop {
        let lifter = match lift.until_checked()? {
            Ok(Some(lifter)) => lifter,
            Ok(None) => match lift.by_digits(generators, target)? {
                Some(basis) => return Ok(Ok(basis)),
                None => continue,
            },
            Err(misfit) => return Ok(Err(misfit)),
        };
        let long_primes = lift.long_primes();
        lift.source.forget();
        let truncated = lifter.truncated;
        let polynomials = lifter.into_polynomials(target, control)?;
        if agrees_at_long_primes(long_primes, &mut lift.source, target, &polynomials, control)? {
            if lift.borrowed > 0 {
                control.explain(format_args!("{} images were saved earlier or computed elsewhere", lift.borrowed));
            }
            let short_primes = lift.source.primes_used();
            control.explain(format_args!("lifted and checked with {short_primes} short and {long_primes} long primes"));
            return Ok(Ok(Output { truncated, polynomials, check: Check::Probabilistic }));
        }
        lift.start_over()?;
    }
}

struct Lift<'a> {
    ring: &'a PolyRing<Rationals>,
    source: Source<'a>,
    journal: Option<Journal<'a>>,
    /// One lifter for each set of leading monomials that an image has had. The last took the latest image.
    groups: Vec<Lifter>,
    /// The last image of a round is kept back, in case the others complete the lift and it can serve the check.
    spare: Option<Image>,
    /// The bits of the input's longest coefficient.
    height: u64,
    /// How many candidates have been put to the check, or traces refuted.
    candidates: usize,
    /// How many images were saved by an earlier run, or sent by another machine.
    borrowed: usize,
    padic: padic::Attempts,
    control: &'a Control,
}

impl Lift<'_> {
    /// Takes in images until a lift has passed the check at short primes, or p-adic lifting is to take over.
    fn until_checked(&mut self) -> Result<Fit<Option<Lifter>>> {
        let control = self.control;
        loop {
            if let Some(image) = self.saved_image()? {
                lifter::file(&mut self.groups, &image, control)?;
            } else {
                match self.next_images()? {
                    Ok(images) => images.iter().try_for_each(|image| self.take_in(image))?,
                    Err(misfit) => return Ok(Err(misfit)),
                }
            }
            if self.turns_to_digits() {
                return Ok(Ok(None));
            }
            let Some(mut lifter) = self.groups.pop() else { continue };
            lifter.advance(control)?;
            let (lifted, coefficients) = lifter.counts();
            control.report(Progress::Lift { primes: self.source.primes_used(), lifted, coefficients });
            if !lifter.is_complete() {
                self.groups.push(lifter);
                continue;
            }
            self.candidates += 1;
            let evidence = Evidence::needed(self.height + lifter.bits(), self.candidates, control)?;
            let evidence = evidence.beside_long_primes(self.long_primes());
            match check_at_short_primes(&mut lifter, &mut self.source, self.spare.take(), evidence, control)? {
                Verdict::Right => {
                    self.groups.clear();
                    return Ok(Ok(Some(lifter)));
                }
                Verdict::Premature => self.groups.push(lifter),
                Verdict::Wrong => self.start_over()?,
            }
        }
    }

    /// Gives up the trace and the saved images, after a check has refuted what they led to.
    fn start_over(&mut self) -> Result<()> {
        self.source.forget();
        self.journal.as_mut().map_or(Ok(()), Journal::discard)
    }

    fn take_in(&mut self, image: &Image) -> Result<()> {
        if let Some(journal) = &mut self.journal {
            journal.keep(image)?;
        }
        lifter::file(&mut self.groups, image, self.control).map(drop)
    }

    /// The next image of an earlier run. One that leaves out finished elements waits until they are finished again.
    fn saved_image(&mut self) -> Result<Option<Image>> {
        // The check needs the trace in any case.
        let Some(journal) = self.journal.as_mut().filter(|_| !self.source.needs_learning()) else { return Ok(None) };
        let finished = |image: &Image| {
            self.groups.iter().find(|lifter| lifter.fits(image)).map_or(0, |lifter| lifter.confirmed().0)
        };
        while let Some(image) = journal.saved(&|image| image.finished <= finished(image))? {
            if self.source.claim(image.short_prime()) {
                self.borrowed += 1;
                return Ok(Some(image));
            }
        }
        Ok(None)
    }

    /// At how many long primes a candidate is checked. A certificate makes them needless.
    fn long_primes(&self) -> usize {
        if self.control.config.certify { 0 } else { self.source.affordable_long_primes() }
    }

    /// Learns a trace, and audits it at as many primes as any check will take, unless long primes will do that work.
    fn learn(&mut self) -> Result<Fit<Image>> {
        loop {
            let image = self.source.learn_for_audits()?;
            let fewest = Evidence::needed(self.height, self.candidates + 1, self.control)?.images;
            let audits = if self.long_primes() == 0 { fewest.min(MOST_AUDITS) } else { 0 };
            if image.is_err() || self.source.audit(audits)? {
                return Ok(image);
            }
            self.candidates += 1;
        }
    }

    fn next_images(&mut self) -> Result<Fit<Vec<Image>>> {
        if self.source.needs_learning() {
            self.spare = None;
            return Ok(self.learn()?.map(|image| vec![image]));
        }
        let announce = |lifted: &[Lifted]| match &self.journal {
            Some(journal) => journal.announce(&|| lifted.iter().map(|element| element.over(self.ring)).collect()),
            None => Ok(()),
        };
        let part = self.groups.last().and_then(|lifter| self.source.part(lifter));
        if let Some(lifter) = self.groups.last()
            && let Some(image) = self.source.shorten(lifter, part.as_ref(), &announce)?
        {
            return Ok(Ok(vec![image]));
        }
        let mut received = self.journal.as_ref().map(Journal::received).transpose()?.unwrap_or_default();
        received.retain(|image| image.finished == 0 && self.source.claim(image.short_prime()));
        // Images of another machine's unlucky trace must not keep this one from its own.
        let is_helpful = |image: &Image| self.groups.last().is_some_and(|lifter| lifter.fits(image));
        received.retain(is_helpful);
        if !received.is_empty() {
            self.borrowed += received.len();
            return Ok(Ok(received));
        }
        let is_impartial = self.source.is_impartial();
        if is_impartial && let Some(image) = self.spare.take() {
            return Ok(Ok(vec![image]));
        }
        let expected = self.groups.last().map_or(2, Lifter::expected_primes);
        let mut images = self.source.replay(expected, Purpose::Lift, part.as_ref())?;
        if is_impartial && part.is_none() && images.len() > 1 {
            self.spare = images.pop();
        }
        Ok(Ok(images))
    }
}
