//! Draws primes and computes the images for them: by learning, by replay, or from scratch.

use std::time::{Duration, Instant};

use hashbrown::HashSet;

use super::image::{Image, Integral, Reduced};
use crate::arith::Rng;
use crate::config::Engine;
use crate::control::{Control, Held};
use crate::engine::f4::{self, Learning, Trace};
use crate::engine::{Output, gvw};
use crate::error::{Error, Result};
use crate::poly::{PolyRing, Polynomial};
use crate::ring::PrimeField;

/// What is to be lifted, given the reduced basis modulo a prime: monic polynomials that have one preimage over Q for
/// all lucky primes. `None` marks the prime as unlucky.
pub(crate) type Finish<'a> = dyn Fn(&PolyRing<PrimeField>, Vec<Polynomial<PrimeField>>, &Control) -> Result<Option<Vec<Polynomial<PrimeField>>>>
    + Sync
    + 'a;

/// A first guess at the time of one entry when eight primes share the lanes. Measurement then takes over.
const ENTRY: Duration = Duration::from_nanos(2);
/// So many unlucky random primes in a row mean that no prime will do.
const HOPELESS: usize = 200;

struct Learned {
    trace: Trace,
    /// The replays that fitted, less those that did not.
    credit: isize,
    /// The time for each prime, alone and among eight.
    alone: Option<Duration>,
    among_eight: Duration,
    _held: Held,
}

pub(super) struct Source<'a> {
    system: &'a Integral<'a>,
    finish: &'a Finish<'a>,
    /// Randomized elimination suits every image, since a check follows.
    control: Control,
    rng: Rng,
    injected: std::vec::IntoIter<u32>,
    used: HashSet<u32>,
    learned: Option<Learned>,
}

impl<'a> Source<'a> {
    pub fn new(system: &'a Integral<'a>, finish: &'a Finish<'a>, rng: Rng, control: &Control) -> Self {
        let (injected, control) =
            (control.config.primes.clone().into_iter(), control.with(|config| config.certify = false));
        Source { system, finish, control, rng, injected, used: HashSet::new(), learned: None }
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
        Ok((self.finish)(ring, output.polynomials, control)?.map(|polynomials| Image { prime, polynomials, truncated }))
    }

    /// Repeats `attempt` until a prime is lucky.
    fn insist(&mut self, attempt: impl Fn(&mut Self) -> Result<Option<Image>>) -> Result<Image> {
        let found = (0..HOPELESS + self.injected.len()).find_map(|_| attempt(self).transpose());
        found.unwrap_or_else(|| Err(Error::limit("no lucky prime was found")))
    }

    /// An image at a random prime that owes nothing to the trace.
    pub fn untraced(&mut self) -> Result<Image> {
        self.insist(|this| {
            let ((ring, generators), quiet) = (this.draw(true), this.control.with(|config| config.on_progress = None));
            let engine = if quiet.config.engine == Engine::Gvw
                && ring.order().is_graded()
                && quiet.config.max_degree.is_none()
            {
                gvw::basis
            } else {
                f4::basis
            };
            this.image(&ring, engine(&ring, &generators, &quiet)?, &quiet)
        })
    }

    /// Replaces the trace, and returns the image at which the new one was learned.
    pub fn learn(&mut self) -> Result<Image> {
        self.insist(|this| {
            this.learned = None;
            let (ring, generators) = this.draw(false);
            let (output, trace) = f4::learn(&ring, &generators, Learning::Bare, &this.control)?;
            let (among_eight, _held) =
                (ENTRY.mul_f64(trace.sparse_work() as f64 / 8.0), this.control.hold(trace.bytes())?);
            this.learned = Some(Learned { trace, credit: 2, alone: None, among_eight, _held });
            this.image(&ring, output, &this.control)
        })
    }

    /// Whether replays fail so often that the learning prime must have been unlucky.
    pub fn needs_learning(&self) -> bool {
        self.learned.as_ref().is_none_or(|learned| learned.credit <= 0)
    }

    pub fn forget(&mut self) {
        self.learned = None;
    }

    /// One round of replays for each thread, of about `wanted` primes at most. Those that do not fit are left out.
    pub fn replay(&mut self, wanted: usize, for_check: bool) -> Result<Vec<Image>> {
        let Some(learned) = &self.learned else { return Ok(Vec::new()) };
        let threads = self.control.threads(learned.trace.sparse_work()).min(wanted).max(1);
        let lanes =
            if wanted >= 4 * threads && learned.alone.is_some_and(|alone| learned.among_eight < alone) { 8 } else { 1 };
        // Quick replays go several to a round, so that the threads have enough to do between meetings.
        let quick = learned.alone.map_or(1, |alone| (2e-3 / alone.as_secs_f64()) as usize);
        let rounds = quick.min(wanted / (threads * lanes)).max(1);
        let jobs: Vec<Vec<Reduced>> =
            (0..threads * rounds).map(|_| (0..lanes).map(|_| self.draw(for_check)).collect()).collect();
        let (Some(learned), tried) = (&self.learned, jobs.len() * lanes) else { return Ok(Vec::new()) };
        let inner = self.control.with(|config| (config.threads, config.on_progress) = (1, None));
        let results = self.control.with(|config| config.threads = threads).map(usize::MAX, &jobs, |systems| {
            let start = Instant::now();
            let outputs = replay_all(&learned.trace, systems, &inner)?;
            let time = start.elapsed() / lanes as u32;
            let images = systems
                .iter()
                .zip(outputs)
                .filter_map(|((ring, _), output)| self.image(ring, output?, &inner).transpose());
            Ok((time, images.collect::<Result<Vec<_>>>()?))
        })?;
        let time = results.iter().map(|result| result.0).min().unwrap_or_default();
        let images: Vec<Image> = results.into_iter().flat_map(|result| result.1).collect();
        if let Some(learned) = &mut self.learned {
            learned.credit += 2 * images.len() as isize - tried as isize;
            if lanes == 1 { learned.alone = Some(time) } else { learned.among_eight = time }
        }
        Ok(images)
    }
}

/// Eight systems share the lanes, unless one of them is unlucky.
fn replay_all(trace: &Trace, systems: &[Reduced], control: &Control) -> Result<Vec<Option<Output<PrimeField>>>> {
    if let Ok(eight) = systems.try_into()
        && let Some(outputs) = trace.replay_eight(eight, control)?
    {
        return Ok(outputs.into_iter().map(Some).collect());
    }
    systems.iter().map(|(ring, generators)| trace.replay(ring, generators, control)).collect()
}
