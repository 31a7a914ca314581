//! Draws primes and gets the images for them: by learning, by replay, by audit, or from scratch.
//!
//! **Reinjection.** Most of a run's work can go into elements that end up short. In Cyclic n, for instance, the degree
//! *falls*: S-polynomials of a high degree reduce to elements of a low one, with few terms and small coefficients. These
//! appear late in the trace, but are lifted after a few primes. Once they are known over Q they can join the generators,
//! and a *shortcut* that is learned from there skips the matrices that led to them (Parisse 2013, section 3).

use hashbrown::HashSet;

use super::element::Lifted;
use super::evidence::long_primes;
use super::image::{Image, Integral, Prepared, Reduced};
use super::lifter::Lifter;
use super::recipe::{Fit, Recipe};
use super::replayer::{Part, Replayer, Round, joined};
use crate::algebra::poly::Polynomial;
use crate::base::arith::Rng;
use crate::base::control::{Control, Held, is_out_of_memory, join};
use crate::base::error::{Error, Result};
use crate::engine::f4::Trace;

/// So many unlucky random primes in a row mean that no prime will do.
const HOPELESS: usize = 200;
/// After audits have refuted so many traces, whole runs take their place.
const MOST_REFUTED: usize = 3;
/// Work that only saves time may fill one part in this many of the room in the memory budget.
const OPTIONAL_SHARE: usize = 3;
/// Learning a shortcut may take this many times the work of the trace that it is to replace.
const SHORTCUT_ALLOWANCE: u64 = 2;
/// A shortcut is kept if it has less than this share of that trace's entries.
const SHORT_ENOUGH: f64 = 2.0 / 3.0;

/// What a prime is drawn for. Checks take only random primes, and never use a shortcut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Lift,
    Check,
}

pub(super) struct Source<'a> {
    system: &'a Integral<'a>,
    recipe: &'a dyn Recipe,
    /// Randomized elimination suits every image, since a check follows.
    control: Control,
    rng: Rng,
    /// Primes that a test wants tried first.
    injected: std::vec::IntoIter<u32>,
    used: HashSet<u32>,
    /// Random primes that were drawn ahead for an input with long coefficients, and their entry in the ledger.
    prepared: Vec<Prepared>,
    prepared_held: Option<Held>,
    /// Whether any prime has given an image.
    has_fitted: bool,
    learned: Option<Replayer<'a>>,
    shortcut: Option<Replayer<'a>>,
    /// How many elements the last attempt at a shortcut had.
    tried: usize,
    /// Images for the check, from audits or from a run beside the learning run.
    early: Vec<Image>,
    /// How many traces have failed an audit.
    refuted: usize,
}

type Learner<'a> = fn(&mut Source<'a>, &Reduced) -> Result<Fit<(Replayer<'a>, Image)>>;

fn no_lucky_prime() -> Error {
    Error::limit("no lucky prime was found")
}

impl<'a> Source<'a> {
    pub fn new(system: &'a Integral<'a>, recipe: &'a dyn Recipe, rng: Rng, control: &Control) -> Self {
        Source {
            system,
            recipe,
            control: control.unsaved().with(|config| config.certify = false),
            rng,
            injected: control.config.primes.clone().into_iter(),
            used: HashSet::new(),
            prepared: Vec::new(),
            prepared_held: None,
            has_fitted: false,
            learned: None,
            shortcut: None,
            tried: 0,
            early: Vec::new(),
            refuted: 0,
        }
    }

    pub fn primes_used(&self) -> usize {
        self.used.len()
    }

    /// Notes that an image from elsewhere has this prime. Tells whether it is a new one.
    pub fn claim(&mut self, prime: u32) -> bool {
        self.used.insert(prime)
    }

    /// The system modulo a new prime.
    fn draw(&mut self, purpose: Purpose) -> Reduced {
        loop {
            let injected = if purpose == Purpose::Lift { self.injected.next() } else { None };
            if injected.is_none()
                && let Some(prepared) = self.prepared.pop()
            {
                self.control.count(self.system.work_of_a_prepared_image());
                if self.used.insert(prepared.prime)
                    && let Some(system) = self.system.modulo_prepared(&prepared)
                {
                    return system;
                }
                continue;
            }
            let prime = injected.unwrap_or_else(|| self.rng.prime());
            self.control.count(self.system.work_of_an_image());
            if self.used.insert(prime)
                && let Some(system) = self.system.modulo(prime)
            {
                return system;
            }
        }
    }

    /// Draws a batch of primes ahead, if the last is used up, a remainder tree pays, and there is room.
    fn prepare(&mut self) -> Result<()> {
        if !self.prepared.is_empty() {
            return Ok(());
        }
        self.prepared_held = None;
        if let Some((count, bytes)) = self.system.batch(self.used.len())
            && bytes <= self.control.room() / OPTIONAL_SHARE
        {
            self.prepared_held = Some(self.control.hold(bytes)?);
            let primes: Vec<u32> = (0..count).map(|_| self.rng.prime()).collect();
            self.prepared = self.system.prepare(&primes, &self.control)?;
        }
        Ok(())
    }

    /// An image at a random prime that does not rest on the trace: from an audit, or else from a whole run.
    pub fn untraced(&mut self) -> Result<Image> {
        if let Some(image) = self.early.pop() {
            return Ok(image);
        }
        for _ in 0..HOPELESS {
            let system = self.draw(Purpose::Check);
            if let Ok(image) = self.recipe.compute(&system, &self.control.quiet())? {
                return Ok(image);
            }
        }
        Err(no_lucky_prime())
    }

    /// How many long primes the check can afford, judging by the learning run.
    pub fn affordable_long_primes(&self) -> usize {
        self.learned
            .as_ref()
            .map_or(0, |learned| long_primes(learned.learning(), learned.entries(), self.system.bezout()))
    }

    /// Whether monic `candidate` agrees with an image at a new prime of 62 bits, computed without the trace.
    pub fn agrees_at_long_prime(&mut self, candidate: &Integral) -> Result<bool> {
        loop {
            self.control.check()?;
            let prime = self.rng.long_prime();
            let Some((system, (_, claimed))) = self.system.modulo_long(prime).zip(candidate.modulo_long(prime)) else {
                continue;
            };
            let image = self.recipe.compute(&system, &self.control.quiet())?;
            return Ok(image.is_ok_and(|image| claimed.iter().map(Polynomial::monic).eq(image.polynomials)));
        }
    }

    /// Replaces the trace, and returns the image at which the new one was learned. No check follows.
    pub fn learn_alone(&mut self) -> Result<Fit<Image>> {
        self.learn_anew(|source, system| Replayer::learn(source.recipe, system, Vec::new(), false, &source.control))
    }

    /// The same, where [`audit`](Self::audit) follows.
    pub fn learn_for_audits(&mut self) -> Result<Fit<Image>> {
        self.learn_anew(if self.refuted < MOST_REFUTED { Self::learn_with_archive } else { Self::learn_beside_check })
    }

    fn learn_anew(&mut self, learn: Learner<'a>) -> Result<Fit<Image>> {
        self.forget();
        for failures in 1..HOPELESS + self.injected.len() {
            let system = self.draw(Purpose::Lift);
            match learn(self, &system)? {
                Ok((learned, image)) => {
                    self.learned = Some(learned);
                    self.has_fitted = true;
                    return Ok(Ok(image));
                }
                Err(misfit) if !self.has_fitted && failures >= misfit.patience() => return Ok(Err(misfit)),
                Err(_) => {}
            }
        }
        Err(no_lucky_prime())
    }

    /// A run that fails for want of memory is repeated without what audits need.
    fn learn_with_archive(&mut self, system: &Reduced) -> Result<Fit<(Replayer<'a>, Image)>> {
        let learn = |for_audits| Replayer::learn(self.recipe, system, Vec::new(), for_audits, &self.control);
        match learn(true) {
            Err(error) if is_out_of_memory(&error) => learn(false),
            learned => learned,
        }
    }

    /// Two runs share threads better than the steps of one do, but they take twice the memory. So the check
    /// gives up once the two have filled a share of the room, and a learning run that fails beside it is repeated alone.
    fn learn_beside_check(&mut self, system: &Reduced) -> Result<Fit<(Replayer<'a>, Image)>> {
        let recipe = self.recipe;
        let learn = |control: &Control| Replayer::learn(recipe, system, Vec::new(), false, control);
        let threads = self.control.threads(self.system.bezout().saturating_pow(2));
        if threads == 1 {
            return learn(&self.control);
        }
        let fresh = self.draw(Purpose::Check);
        let learner = self.control.with(|config| config.threads = threads.div_ceil(2));
        let checker = self.control.quiet().with(|config| config.threads = threads / 2);
        let checker = checker.within(self.control.room() / OPTIONAL_SHARE);
        let (learned, early) = join(|| learn(&learner), || recipe.compute(&fresh, &checker));
        if learned.as_ref().is_err_and(is_out_of_memory) {
            drop(early);
            return learn(&self.control);
        }
        // A failure of its own will show again when the check is due.
        self.early.extend(early.ok().and_then(Fit::ok));
        learned
    }

    /// Audits a new trace at `count` random primes, if it allows that, and keeps their images for the check. Tells
    /// whether the trace stands.
    pub fn audit(&mut self, count: usize) -> Result<bool> {
        let Some(mut learned) = self.learned.take() else { return Ok(false) };
        if count > 0 && learned.can_be_audited() {
            let systems: Vec<Reduced> = (0..count).map(|_| self.draw(Purpose::Check)).collect();
            match learned.audit(&systems, &self.control) {
                Ok(Some(images)) => {
                    self.control.explain(format_args!("audits that the trace passed: {count}"));
                    self.early = images;
                }
                Ok(None) => {
                    self.refuted += 1;
                    return Ok(false);
                }
                Err(error) if is_out_of_memory(&error) => {}
                Err(error) => return Err(error),
            }
        }
        learned.end_audits();
        self.learned = Some(learned);
        Ok(true)
    }

    /// How many images [`untraced`](Self::untraced) has at hand.
    pub fn at_hand(&self) -> usize {
        self.early.len()
    }

    /// Learns a shortcut from the elements that have dropped out, if that promises to pay. Returns its first image.
    ///
    /// `part` is what would be replayed without it. `announce` hears of those elements first, so that other machines can learn at the same time.
    pub fn shorten(
        &mut self,
        lifter: &Lifter,
        part: Option<&Part>,
        announce: &dyn Fn(&[Lifted]) -> Result<()>,
    ) -> Result<Option<Image>> {
        let (count, done) = lifter.confirmed();
        let eager = self.control.config.eager;
        let skipped = part.map_or(0.0, |part| part.rest.skipped_share);
        let Some(current) = self.shortcut.as_mut().or(self.learned.as_mut()) else { return Ok(None) };
        let is_possible = self.recipe.gives_basis() && !lifter.truncated && count > self.tried;
        if !(is_possible && (eager || current.repays_a_shortcut(count, done, skipped))) {
            return Ok(None);
        }
        current.note_attempt();
        let entries = current.entries();
        let allowance = SHORTCUT_ALLOWANCE * current.learning();
        self.tried = count;

        let spare = self.control.quiet().within(self.control.room() / OPTIONAL_SHARE);
        if spare.require_room(lifter.lifted_bytes()).is_err() {
            return Ok(None);
        }
        let lifted = lifter.lifted();
        announce(&lifted)?;
        let Some(system) = joined(&self.draw(Purpose::Lift), &lifted) else { return Ok(None) };
        let learned =
            spare.attempt(allowance, |control| Replayer::learn(self.recipe, &system, lifted, false, control))?;
        let Some(Ok((shortcut, image))) = learned else { return Ok(None) };
        if !lifter.fits(&image) {
            return Ok(None);
        }
        if eager || (shortcut.entries() as f64) < SHORT_ENOUGH * entries as f64 {
            self.shortcut = Some(shortcut);
        }
        Ok(Some(image))
    }

    /// The trace that was learned from the generators, if replaying it is all that makes an image.
    pub fn trace(&self) -> Option<&Trace> {
        self.learned.as_ref()?.sole_trace()
    }

    pub fn needs_learning(&self) -> bool {
        self.learned.as_ref().is_none_or(Replayer::is_discredited)
    }

    pub fn forget(&mut self) {
        self.learned = None;
        self.shortcut = None;
        self.tried = 0;
        self.early.clear();
    }

    /// Whether the next replays for the lift would do for a check as well.
    pub fn is_impartial(&self) -> bool {
        self.shortcut.is_none() && self.injected.len() == 0
    }

    fn slot(&mut self, purpose: Purpose) -> &mut Option<Replayer<'a>> {
        if purpose == Purpose::Lift && self.shortcut.is_some() { &mut self.shortcut } else { &mut self.learned }
    }

    /// Gives up something that only saves time, after the memory did not suffice for `round`. Tells whether it could.
    fn economize(&mut self, round: &Round, purpose: Purpose) -> bool {
        self.early.pop().is_some()
            || self.slot(purpose).as_mut().is_some_and(|replayer| replayer.narrow(round))
            || self.shortcut.take().is_some()
    }

    /// The part of the trace that `lifter` still needs, if that is clearly less than all.
    pub fn part<'l>(&self, lifter: &'l Lifter) -> Option<Part<'l>> {
        let trace = self.shortcut.as_ref().or(self.learned.as_ref())?.sole_trace()?;
        let mut prices = lifter.work_of_residues();
        if prices.is_empty() || !self.recipe.gives_basis() {
            return None;
        }
        if self.control.config.eager {
            prices.fill(0);
        }
        Some(Part { rest: trace.rest(&prices)?, lifter })
    }

    /// One round of replays, when about `expected` more are needed. Those that do not fit are left out.
    pub fn replay(&mut self, expected: usize, purpose: Purpose, part: Option<&Part>) -> Result<Vec<Image>> {
        self.prepare()?;
        let control = self.control.clone();
        let Some(round) = self.slot(purpose).as_ref().map(|replayer| replayer.round(expected, &control)) else {
            return Ok(Vec::new());
        };
        let mut draw_job = |_| (0..round.lanes).map(|_| self.draw(purpose)).collect();
        let jobs: Vec<Vec<Reduced>> = (0..round.jobs).map(&mut draw_job).collect();
        let Some(replayer) = self.slot(purpose) else { return Ok(Vec::new()) };

        let single = control.quiet().with(|config| config.threads = 1);
        let team = control.with(|config| config.threads = round.threads);
        let results = match team.map(usize::MAX, &jobs, |systems| replayer.run(systems, part, &single)) {
            Ok(results) => results,
            Err(error) if is_out_of_memory(&error) && self.economize(&round, purpose) => {
                // The part may be that of a shortcut which is gone.
                return self.replay(expected, purpose, None);
            }
            Err(error) => return Err(error),
        };
        // A job that ended early at an unlucky prime says nothing of the others.
        let work = results.iter().map(|(_, work)| *work).max().unwrap_or_default();
        let images: Vec<Image> = results.into_iter().flat_map(|(images, _)| images).collect();
        replayer.note(&round, images.len(), work);
        self.shortcut.take_if(|shortcut| shortcut.is_discredited());
        Ok(images)
    }
}
