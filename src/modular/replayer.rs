//! A trace at work: how many primes a round takes, whether they share the lanes of a vector, and what that costs.

use std::time::{Duration, Instant};

use super::element::Lifted;
use super::image::Reduced;
use crate::control::{Control, Held};
use crate::engine::f4::{self, Learning, Trace};
use crate::engine::{Output, footprint};
use crate::error::Result;
use crate::ring::PrimeField;

/// A first guess at the time of one entry when eight primes share the lanes. Measurement then takes over.
const ENTRY: Duration = Duration::from_nanos(4);
/// Quick replays go several to a round of this length, so that the threads have enough to do between meetings.
const ROUND: f64 = 2e-3;
/// A shortcut must spare at least this much of a replay.
const SPARED: f64 = 0.7;

/// Each of `jobs` jobs takes `lanes` primes.
pub(super) struct Round {
    pub threads: usize,
    pub jobs: usize,
    pub lanes: usize,
}

pub(super) struct Replayer {
    trace: Trace,
    /// Elements of the basis that join the generators.
    lifted: Vec<Lifted>,
    /// The replays that fitted, less those that did not.
    credit: isize,
    /// The time of the learning run, and of all replays.
    learning: Duration,
    spent: Duration,
    patience: u32,
    /// The time for each prime, alone and among eight.
    alone: Option<Duration>,
    among_eight: Duration,
    /// The time from a replayed basis to its image, which a change of order can make the larger part.
    finishing: Duration,
    /// An estimate of the bytes that each prime of a round takes.
    bytes_per_prime: usize,
    /// The most primes that a round may take.
    most_primes: usize,
    _held: Held,
}

/// The system with the images of `lifted`, unless the prime divides a denominator.
pub(super) fn joined((ring, generators): &Reduced, lifted: &[Lifted]) -> Option<Reduced> {
    let images = lifted.iter().map(|element| element.modulo(ring));
    Some((ring.clone(), images.chain(generators.iter().cloned().map(Some)).collect::<Option<_>>()?))
}

impl Replayer {
    /// Learns from a system that `lifted` has [`joined`].
    pub fn learn(
        (ring, generators): &Reduced,
        lifted: Vec<Lifted>,
        control: &Control,
    ) -> Result<(Self, Output<PrimeField>)> {
        let start = Instant::now();
        let (output, trace) = f4::learn(ring, generators, Learning::Bare, control)?;
        let _held = control.hold(trace.bytes() + lifted.iter().map(Lifted::bytes).sum::<usize>())?;
        let (among_eight, learning) = (ENTRY.mul_f64(trace.work() as f64 / 8.0), start.elapsed());
        let [spent, finishing] = [Duration::ZERO; 2];
        let (credit, patience) = (2, 1);
        let bytes_per_prime = trace.replay_bytes() + 2 * footprint::of_clones(generators);
        Ok((
            Replayer {
                trace,
                lifted,
                credit,
                learning,
                spent,
                patience,
                alone: None,
                among_eight,
                finishing,
                bytes_per_prime,
                most_primes: usize::MAX,
                _held,
            },
            output,
        ))
    }

    /// Whether replays fail so often that the learning prime must have been unlucky.
    pub fn is_discredited(&self) -> bool {
        self.credit <= 0
    }

    pub fn learning(&self) -> Duration {
        self.learning
    }

    pub fn work(&self) -> usize {
        self.trace.work()
    }

    /// Whether to learn again with the first `count` elements among the generators, when they are the share `done` of
    /// all coefficients. The replays to come are judged by those so far.
    pub fn repays_a_shortcut(&self, count: usize, done: f64) -> bool {
        let spared = self.trace.share_of_work(count);
        spared >= SPARED
            && self.spent.mul_f64(spared * (2.0 - 2.0 * done).min(1.0))
                >= self.learning.mul_f64(1.2 - spared) * self.patience
    }

    /// Asks more of the next attempt at a shortcut.
    pub fn note_attempt(&mut self) {
        self.patience = self.patience.saturating_mul(8).min(1 << 16);
    }

    /// The next round, when about `expected` more primes will be needed.
    pub fn round(&self, expected: usize, control: &Control) -> Round {
        let most = control.affordable(self.bytes_per_prime).min(self.most_primes);
        let threads = control.threads(self.trace.work()).min(expected).min(most).max(1);
        // Primes beyond the need are wasted, and the estimate is rough, so the lanes must promise a clear gain.
        let each = (expected / threads).min(8) as u32;
        let alone = self.alone.map(|alone| alone + self.finishing);
        let lanes_pay = alone.is_some_and(|alone| self.among_eight * 12 + self.finishing * 8 < alone * each);
        let lanes = if lanes_pay && 8 * threads <= most { 8 } else { 1 };
        let quick = alone.map_or(1, |alone| (ROUND / alone.as_secs_f64()) as usize);
        let turns = quick.min(expected / (4 * threads * lanes)).min(most / (threads * lanes)).max(1);
        Round { threads, jobs: threads * turns, lanes }
    }

    /// Notes that the memory did not suffice for `round`. Tells whether a smaller one is left to try.
    pub fn narrow(&mut self, round: &Round) -> bool {
        self.most_primes = round.jobs * round.lanes / 2;
        self.most_primes > 0
    }

    /// The basis of each system that fits the trace. Eight share the lanes, unless one of them is unlucky.
    pub fn run(&self, systems: &[Reduced], control: &Control) -> Result<Vec<(Reduced, Output<PrimeField>)>> {
        let systems: Vec<Reduced> = systems.iter().filter_map(|system| joined(system, &self.lifted)).collect();
        if let Ok(eight) = systems[..].try_into()
            && let Some(outputs) = self.trace.replay_eight(eight, control)?
        {
            return Ok(systems.into_iter().zip(outputs).collect());
        }
        let replay = |system: Reduced| {
            let output = self.trace.replay(&system.0, &system.1, control).transpose()?;
            Some(output.map(|output| (system, output)))
        };
        systems.into_iter().filter_map(replay).collect()
    }

    /// Notes that `fitted` primes of a round did, and how long its quickest job took to replay and to finish.
    pub fn note(&mut self, round: &Round, fitted: usize, [time, finishing]: [Duration; 2]) {
        self.finishing = finishing / round.lanes as u32;
        self.credit += 2 * fitted as isize - (round.jobs * round.lanes) as isize;
        self.spent += time * round.jobs.div_ceil(round.threads) as u32;
        if round.lanes == 1 { self.alone = Some(time) } else { self.among_eight = time / round.lanes as u32 }
    }
}
