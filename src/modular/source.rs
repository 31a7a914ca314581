//! Draws primes and computes the images for them: by learning, by replay, or from scratch.

use std::time::Instant;

use hashbrown::HashSet;

use super::evidence::long_primes;
use super::image::{Image, Integral, Reduced};
use super::lifter::Lifter;
use super::replayer::{Replayer, Round, joined};
use crate::arith::Rng;
use crate::config::Engine;
use crate::control::{Control, Held, is_out_of_memory, join};
use crate::engine::{Output, f4, footprint, gvw};
use crate::error::{Error, Result};
use crate::poly::{PolyRing, Polynomial};
use crate::ring::PrimeField;

/// What is to be lifted, given the reduced basis modulo a prime: monic polynomials that have one preimage over Q for
/// all lucky primes. `None` marks the prime as unlucky.
pub(crate) type Finish<'a> = dyn Fn(&PolyRing<PrimeField>, Vec<Polynomial<PrimeField>>, &Control) -> Result<Option<Vec<Polynomial<PrimeField>>>>
    + Sync
    + 'a;

/// So many unlucky random primes in a row mean that no prime will do.
const HOPELESS: usize = 200;
/// Work that only saves time may fill one part in this many of the room in the memory budget.
const OPTIONAL_SHARE: usize = 3;

pub(super) struct Source<'a> {
    system: &'a Integral<'a>,
    /// `None` to lift the basis itself.
    finish: Option<&'a Finish<'a>>,
    /// Randomized elimination suits every image, since a check follows.
    control: Control,
    rng: Rng,
    injected: std::vec::IntoIter<u32>,
    used: HashSet<u32>,
    learned: Option<Replayer>,
    /// A shorter trace, which starts from elements that are lifted already. Checks never use it.
    shortcut: Option<Replayer>,
    /// How many elements the last attempt at a shortcut had.
    tried: usize,
    /// A basis for the check, which was computed beside the learning run.
    early: Option<(PolyRing<PrimeField>, Output<PrimeField>)>,
    held_by_early: Option<Held>,
}

impl<'a> Source<'a> {
    pub fn new(system: &'a Integral<'a>, finish: Option<&'a Finish<'a>>, rng: Rng, control: &Control) -> Self {
        let (injected, control) =
            (control.config.primes.clone().into_iter(), control.with(|config| config.certify = false));
        Source {
            system,
            finish,
            control,
            rng,
            injected,
            used: HashSet::new(),
            learned: None,
            shortcut: None,
            tried: 0,
            early: None,
            held_by_early: None,
        }
    }

    pub fn primes_used(&self) -> usize {
        self.used.len()
    }

    /// The system modulo a new prime. Checks take only random ones.
    fn draw(&mut self, for_check: bool) -> Reduced {
        loop {
            let prime = if for_check { None } else { self.injected.next() }.unwrap_or_else(|| self.rng.prime());
            if let Some(system) = self.used.insert(prime).then(|| self.system.modulo(prime)).flatten() {
                return system;
            }
        }
    }

    fn image(
        &self,
        ring: &PolyRing<PrimeField>,
        output: Output<PrimeField>,
        control: &Control,
    ) -> Result<Option<Image>> {
        let (prime, truncated) = (ring.base().modulus() as u32, output.truncated);
        // The exponents of a basis belong to the trace.
        let mut held = control.hold(footprint::of_clones(&output.polynomials))?;
        let mut polynomials = output.polynomials;
        if let Some(finish) = self.finish {
            let Some(finished) = finish(ring, polynomials, control)? else { return Ok(None) };
            held.set(footprint::of(&finished))?;
            polynomials = finished;
        }
        Ok(Some(Image { prime, polynomials, truncated, _held: held }))
    }

    /// Repeats `attempt` until a prime is lucky.
    fn insist(&mut self, attempt: impl Fn(&mut Self) -> Result<Option<Image>>) -> Result<Image> {
        let found = (0..HOPELESS + self.injected.len()).find_map(|_| attempt(self).transpose());
        found.unwrap_or_else(|| Err(Error::limit("no lucky prime was found")))
    }

    /// An image at a random prime that owes nothing to the trace.
    pub fn untraced(&mut self) -> Result<Image> {
        self.insist(|this| {
            let quiet = this.control.with(|config| config.on_progress = None);
            this.held_by_early = None;
            let (ring, output) = this.early.take().map_or_else(|| from_scratch(this.draw(true), &quiet), Ok)?;
            this.image(&ring, output, &quiet)
        })
    }

    /// How many long primes the check can afford, judging by the learning run.
    pub fn affordable_long_primes(&self) -> usize {
        self.learned.as_ref().map_or(0, |learned| long_primes(learned.work()))
    }

    /// Whether monic `candidate` agrees with an image at a new prime of 62 bits, computed without the trace.
    pub fn agrees_at_long_prime(&mut self, candidate: &Integral) -> Result<bool> {
        let quiet = self.control.with(|config| config.on_progress = None);
        loop {
            quiet.check()?;
            let prime = self.rng.long_prime();
            let Some((system, (_, claimed))) = self.system.modulo_long(prime).zip(candidate.modulo_long(prime)) else {
                continue;
            };
            let (ring, output) = from_scratch(system, &quiet)?;
            let image = match self.finish {
                Some(finish) => finish(&ring, output.polynomials, &quiet)?,
                None => Some(output.polynomials),
            };
            return Ok(image.is_some_and(|image| claimed.iter().map(Polynomial::monic).eq(image)));
        }
    }

    /// Replaces the trace, and returns the image at which the new one was learned.
    pub fn learn(&mut self) -> Result<Image> {
        self.insist(|this| {
            this.forget();
            let system = this.draw(false);
            let (learned, output) = this.learn_beside_check(&system)?;
            this.learned = Some(learned);
            this.image(&system.0, output, &this.control)
        })
    }

    /// Two runs share threads better than the steps of one do, but they take twice the memory. So the check
    /// gives up once the two have filled a share of the room, and a learning run that fails beside it is repeated alone.
    fn learn_beside_check(&mut self, system: &Reduced) -> Result<(Replayer, Output<PrimeField>)> {
        let threads = self.control.threads(self.system.bezout().saturating_pow(2));
        if threads == 1 || self.early.is_some() {
            return Replayer::learn(system, Vec::new(), &self.control);
        }
        let fresh = self.draw(true);
        let learner = self.control.with(|config| config.threads = threads.div_ceil(2));
        let checker = self.control.with(|config| (config.threads, config.on_progress) = (threads / 2, None));
        let checker = checker.within(self.control.room() / OPTIONAL_SHARE);
        let (learned, early) = join(|| Replayer::learn(system, Vec::new(), &learner), || from_scratch(fresh, &checker));
        if learned.as_ref().is_err_and(is_out_of_memory) {
            drop(early);
            return Replayer::learn(system, Vec::new(), &self.control);
        }
        // A failure of its own will show again when the check is due.
        if let Ok(early) = early
            && let Ok(held) = checker.hold(footprint::of(&early.1.polynomials))
        {
            self.early = Some(early);
            self.held_by_early = Some(held);
        }
        learned
    }

    /// Learns a shorter trace from the elements that have dropped out (Parisse's reinjection), if that promises to pay.
    pub fn shorten(&mut self, lifter: &Lifter) -> Result<Option<Image>> {
        let ((count, done), eager) = (lifter.confirmed(), self.control.config.eager);
        let Some(current) = self.shortcut.as_mut().or(self.learned.as_mut()) else { return Ok(None) };
        if self.finish.is_some()
            || lifter.truncated
            || count <= self.tried
            || !(eager || current.repays_a_shortcut(count, done))
        {
            return Ok(None);
        }
        current.note_attempt();
        let spare = self.control.within(self.control.room() / OPTIONAL_SHARE);
        let Ok(held) = spare.hold(lifter.lifted_bytes()) else { return Ok(None) };
        let (work, end, lifted) = (current.work(), Instant::now() + 2 * current.learning(), lifter.lifted());
        let (system, brief) = (self.draw(false), spare.until(end).with(|config| config.on_progress = None));
        self.tried = count;
        let Some(system) = joined(&system, &lifted) else { return Ok(None) };
        drop(held);
        let Ok((shortcut, output)) = Replayer::learn(&system, lifted, &brief) else { return Ok(None) };
        let image = self.image(&system.0, output, &self.control)?.filter(|image| lifter.fits(image));
        if image.is_some() && (eager || shortcut.work() < work / 3 * 2) {
            self.shortcut = Some(shortcut);
        }
        Ok(image)
    }

    pub fn needs_learning(&self) -> bool {
        self.learned.as_ref().is_none_or(Replayer::is_discredited)
    }

    pub fn forget(&mut self) {
        (self.learned, self.shortcut, self.tried) = (None, None, 0);
    }

    /// Whether the next replays for the lift would do for a check as well.
    pub fn is_impartial(&self) -> bool {
        self.shortcut.is_none() && self.injected.len() == 0
    }

    fn replayer(&mut self, for_check: bool) -> Option<&mut Replayer> {
        self.shortcut.as_mut().filter(|_| !for_check).or(self.learned.as_mut())
    }

    /// Gives up something that only saves time, after the memory did not suffice for `round`. Tells whether it could.
    fn economize(&mut self, round: &Round, for_check: bool) -> bool {
        self.held_by_early = None;
        self.early.take().is_some()
            || self.replayer(for_check).is_some_and(|replayer| replayer.narrow(round))
            || self.shortcut.take().is_some()
    }

    /// One round of replays, when about `expected` more are needed. Those that do not fit are left out.
    pub fn replay(&mut self, expected: usize, for_check: bool) -> Result<Vec<Image>> {
        let control = self.control.clone();
        let Some(round) = self.replayer(for_check).map(|replayer| replayer.round(expected, &control)) else {
            return Ok(Vec::new());
        };
        let jobs: Vec<Vec<Reduced>> =
            (0..round.jobs).map(|_| (0..round.lanes).map(|_| self.draw(for_check)).collect()).collect();
        let replayer = self.shortcut.as_ref().filter(|_| !for_check).or(self.learned.as_ref());
        let inner = control.with(|config| (config.threads, config.on_progress) = (1, None));
        let results = control.with(|config| config.threads = round.threads).map(usize::MAX, &jobs, |systems| {
            let start = Instant::now();
            let outputs = replayer.map_or(Ok(Vec::new()), |replayer| replayer.run(systems, &inner))?;
            let time = start.elapsed();
            let mut waiting = inner.hold(footprint::of_clones(outputs.iter().flat_map(|pair| &pair.1.polynomials)))?;
            let mut images = Vec::new();
            for (system, output) in outputs {
                waiting.release(footprint::of_clones(&output.polynomials));
                images.extend(self.image(&system.0, output, &inner)?);
            }
            Ok(([time, start.elapsed() - time], images))
        });
        if results.as_ref().is_err_and(is_out_of_memory) && self.economize(&round, for_check) {
            return self.replay(expected, for_check);
        }
        let results = results?;
        let time = results.iter().map(|result| result.0).min().unwrap_or_default();
        let images: Vec<Image> = results.into_iter().flat_map(|result| result.1).collect();
        self.replayer(for_check).into_iter().for_each(|replayer| replayer.note(&round, images.len(), time));
        self.shortcut.take_if(|shortcut| shortcut.is_discredited());
        Ok(images)
    }
}

fn from_scratch((ring, generators): Reduced, control: &Control) -> Result<(PolyRing<PrimeField>, Output<PrimeField>)> {
    let config = &control.config;
    let by_signatures = config.engine == Engine::Gvw && ring.order().is_graded() && config.max_degree.is_none();
    let output = if by_signatures { gvw::basis } else { f4::basis }(&ring, &generators, control)?;
    Ok((ring, output))
}
