//! A trace at work: how many primes a round takes, whether they share the lanes of a vector, and what that costs.
//!
//! All costs are counted work and never time, so that one seed always draws the same primes.

use super::element::Lifted;
use super::image::{Image, Reduced};
use super::lifter::Lifter;
use super::recipe::{Cost, Fit, Recipe, Replay, Replayed};
use crate::base::control::{Control, Held};
use crate::base::error::Result;
use crate::engine::f4::{Rest, Supplier, Trace};
use crate::engine::{Output, footprint};

/// How many primes can share a vector.
const LANES: usize = 8;
/// A first guess at the work of one entry in all lanes, measured on Katsura 9 to 11. The count then takes over.
const WORK_OF_AN_ENTRY: u64 = 4;
/// Primes beyond the need are wasted, and the estimate is rough, so lanes must promise to be this much faster.
const CLEAR_GAIN: f64 = 1.5;
/// Quick replays go several to a round of this much work, so that the threads have enough to do between meetings.
const WORK_OF_A_ROUND: u64 = 2_000_000;
/// A round takes at most one part in this many of the primes that are still expected.
const ROUND_SHARE: usize = 4;

/// A shortcut must spare at least this share of a replay.
const LEAST_SPARED: f64 = 0.7;
/// Learning a shortcut costs about this share of the first learning run, less what it spares.
const RELEARNING: f64 = 1.2;
/// Each attempt at a shortcut makes the next wait for this many times the gain, up to [`MOST_CAUTION`].
const CAUTION_GROWTH: u32 = 8;
const MOST_CAUTION: u32 = 1 << 16;
/// A trace is given up once its failures outnumber its successes by this many.
const INITIAL_CREDIT: isize = 2;

/// Each of `jobs` jobs takes `lanes` primes.
pub(super) struct Round {
    pub threads: usize,
    pub jobs: usize,
    pub lanes: usize,
}

/// What is left of a trace once the first elements of `lifter` have dropped out.
pub(super) struct Part<'a> {
    pub rest: Rest,
    pub lifter: &'a Lifter,
}

impl Part<'_> {
    fn run(&self, trace: &Trace, systems: &[Reduced], control: &Control) -> Result<Vec<Image>> {
        let supplier: Supplier = &|index, support| self.lifter.residues_on(index, support, control);
        let mut images = Vec::new();
        for ((ring, _), basis) in systems.iter().zip(trace.replay_rest(systems, (&self.rest, supplier), control)?) {
            if let Some(Output { polynomials, truncated, .. }) = basis {
                let _held = control.hold(footprint::of_clones(&polynomials))?;
                images.push(Image {
                    prime: ring.base().modulus(),
                    polynomials,
                    truncated,
                    finished: self.lifter.confirmed().0,
                    _held,
                });
            }
        }
        Ok(images)
    }
}

/// The counted work of one job.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct JobWork {
    shared: u64,
    unshared: u64,
}

pub(super) struct Replayer<'a> {
    replay: Box<dyn Replay + 'a>,
    cost: Cost,
    /// Elements of the basis that join the generators.
    lifted: Vec<Lifted>,
    /// The replays that fitted, less those that did not.
    credit: isize,
    /// The work of the learning run, and of all replays that ran one after the other.
    learning: u64,
    spent: u64,
    caution: u32,
    /// For each prime: the work that lanes can share, alone and among eight, and the rest.
    alone: Option<u64>,
    among_eight: u64,
    unshared: u64,
    /// The most primes that a round may take.
    most_primes: usize,
    _held: Held,
}

/// The system with the images of `lifted`, unless the prime divides a denominator.
pub(super) fn joined((ring, generators): &Reduced, lifted: &[Lifted]) -> Option<Reduced> {
    let mut all = lifted.iter().map(|element| element.modulo(ring)).collect::<Option<Vec<_>>>()?;
    all.extend_from_slice(generators);
    Some((ring.clone(), all))
}

fn first_guess_among_eight(cost: Cost) -> u64 {
    WORK_OF_AN_ENTRY * cost.entries as u64 / LANES as u64
}

impl<'a> Replayer<'a> {
    /// Learns from a system that `lifted` has [`joined`].
    pub fn learn(
        recipe: &'a dyn Recipe,
        system: &Reduced,
        lifted: Vec<Lifted>,
        for_audits: bool,
        control: &Control,
    ) -> Result<Fit<(Self, Image)>> {
        let control = control.metered();
        let learned =
            if for_audits { recipe.learn_for_audits(system, &control) } else { recipe.learn(system, &control) };
        let (image, replay) = match learned? {
            Ok(learned) => learned,
            Err(misfit) => return Ok(Err(misfit)),
        };
        let mut cost = replay.cost();
        cost.bytes_per_prime += 2 * footprint::of_clones(&system.1);
        let replayer = Replayer {
            _held: control.hold(lifted.iter().map(Lifted::bytes).sum::<usize>())?,
            replay,
            cost,
            lifted,
            credit: INITIAL_CREDIT,
            learning: control.work(),
            spent: 0,
            caution: 1,
            alone: None,
            among_eight: first_guess_among_eight(cost),
            unshared: 0,
            most_primes: usize::MAX,
        };
        Ok(Ok((replayer, image)))
    }

    pub fn can_be_audited(&self) -> bool {
        self.replay.can_be_audited()
    }

    /// The images of `systems`, as sure as those of whole runs, unless one of them departs from the trace.
    pub fn audit(&self, systems: &[Reduced], control: &Control) -> Result<Option<Vec<Image>>> {
        let team = control.with_affordable_threads(self.cost.bytes_per_prime);
        let threads = (team.threads(self.cost.entries) / systems.len().max(1)).max(1);
        let each = team.quiet().with(|config| config.threads = threads);
        let images = team.map(self.cost.entries, systems, |system| self.replay.audit(system, &each))?;
        Ok(images.into_iter().collect())
    }

    pub fn end_audits(&mut self) {
        self.replay.end_audits();
        self.cost.entries = self.replay.cost().entries;
        self.among_eight = first_guess_among_eight(self.cost);
    }

    /// Whether replays fail so often that the learning prime must have been unlucky.
    pub fn is_discredited(&self) -> bool {
        self.credit <= 0
    }

    /// The work of the learning run.
    pub fn learning(&self) -> u64 {
        self.learning
    }

    pub fn sole_trace(&self) -> Option<&Trace> {
        self.replay.sole_trace()
    }

    pub fn entries(&self) -> usize {
        self.cost.entries
    }

    /// Whether to learn again with the first `count` elements among the generators, when they are the share `done` of
    /// all coefficients. Replays skip the share `skipped` of their work even so. Those to come are judged by those so far.
    pub fn repays_a_shortcut(&self, count: usize, done: f64, skipped: f64) -> bool {
        let spared = self.replay.share_of_work(count);
        let gain = spared - skipped;
        let to_come = self.spent as f64 * (2.0 - 2.0 * done).min(1.0);
        let price = self.learning as f64 * (RELEARNING - spared);
        gain >= LEAST_SPARED * (1.0 - skipped) && gain * to_come >= price * f64::from(self.caution)
    }

    /// Asks more of the next attempt at a shortcut.
    pub fn note_attempt(&mut self) {
        self.caution = (self.caution * CAUTION_GROWTH).min(MOST_CAUTION);
    }

    /// The next round, when about `expected` more primes will be needed.
    pub fn round(&self, expected: usize, control: &Control) -> Round {
        let most = control.affordable(self.cost.bytes_per_prime).min(self.most_primes);
        let work = self.cost.entries.max(self.unshared as usize);
        let threads = control.threads(work).min(expected).min(most).max(1);
        let Some(alone) = self.alone.map(|alone| alone + self.unshared) else {
            return Round { threads, jobs: threads, lanes: 1 };
        };
        let in_lanes = LANES as f64 * (CLEAR_GAIN * self.among_eight as f64 + self.unshared as f64);
        let one_by_one = alone as f64 * (expected / threads).min(LANES) as f64;
        let lanes = if in_lanes < one_by_one && LANES * threads <= most { LANES } else { 1 };
        let at_once = threads * lanes;
        let quick = (WORK_OF_A_ROUND / alone.max(1)) as usize;
        let turns = quick.min(expected / (ROUND_SHARE * at_once)).min(most / at_once).max(1);
        Round { threads, jobs: threads * turns, lanes }
    }

    /// Notes that the memory did not suffice for `round`. Tells whether a smaller one is left to try.
    pub fn narrow(&mut self, round: &Round) -> bool {
        self.most_primes = round.jobs * round.lanes / 2;
        self.most_primes > 0
    }

    /// The image of each system that fits the trace. With `part`, the finished elements have only their leads.
    pub fn run(&self, systems: &[Reduced], part: Option<&Part>, control: &Control) -> Result<(Vec<Image>, JobWork)> {
        let control = control.metered();
        let systems: Vec<Reduced> = systems.iter().filter_map(|system| joined(system, &self.lifted)).collect();
        let Replayed { images, unshared_work } = match part.zip(self.sole_trace()) {
            Some((part, trace)) => Replayed { images: part.run(trace, &systems, &control)?, unshared_work: 0 },
            None => self.replay.run(&systems, &control)?,
        };
        Ok((images, JobWork { shared: control.work() - unshared_work, unshared: unshared_work }))
    }

    /// Notes that `fitted` primes of a round did, and the work of one of its jobs.
    pub fn note(&mut self, round: &Round, fitted: usize, work: JobWork) {
        let failed = round.jobs * round.lanes - fitted;
        self.credit += fitted as isize - failed as isize;
        self.spent += work.shared * round.jobs.div_ceil(round.threads) as u64;
        self.unshared = work.unshared / round.lanes as u64;
        if round.lanes == 1 {
            self.alone = Some(work.shared);
        } else {
            self.among_eight = work.shared / round.lanes as u64;
        }
    }
}
