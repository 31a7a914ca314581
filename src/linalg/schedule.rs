//! Decides which targets each wave of lanes combines, and when a randomized elimination may stop.
//!
//! The targets are taken in their order, through a *window* that moves on as its rank is found. A random combination
//! of the window that adds nothing to the span is a *miss*. While the span lacks `c` dimensions of the window, a miss
//! has probability `q^-c` for `q` possible weights, so `t` misses before the span is complete have probability below
//! `4 q^-t`. The `k`th window of a run is closed after enough misses to make this at most `2^-40 / (k (k + 1))`, and
//! these bounds add up to `2^-40`.

use std::ops::Range;

use crate::arith::Rng;

/// The random state of one run.
#[derive(Debug)]
pub(crate) struct Chance {
    pub(super) rng: Rng,
    windows: u64,
    /// The rank that the last matrix had, as a guess at the next.
    pub(super) last_rank: usize,
}

impl Chance {
    pub fn new(rng: Rng) -> Self {
        Chance { rng, windows: 0, last_rank: 0 }
    }

    /// The misses that close a new window, when each weight has `entropy` bits.
    fn open_window(&mut self, entropy: f64) -> usize {
        self.windows += 1;
        ((42.0 + 2.0 * (self.windows as f64 + 1.0).log2()) / entropy).ceil() as usize
    }
}

/// Some lanes over some targets: one target in each if there are as many, and otherwise random combinations.
pub(super) struct Wave {
    pub targets: Range<usize>,
    pub lanes: usize,
}

impl Wave {
    pub fn is_exact(&self) -> bool {
        self.lanes == self.targets.len()
    }
}

pub(super) struct Schedule {
    total: usize,
    /// Lanes come in multiples of `step`, up to `most`.
    step: usize,
    most: usize,
    entropy: f64,
    window: Range<usize>,
    /// The rank found in this window.
    found: usize,
    misses: usize,
    misses_needed: usize,
    /// The expected rank for each target.
    density: f64,
}

impl Schedule {
    pub fn new(total: usize, step: usize, most: usize, entropy: f64, chance: Option<&Chance>) -> Self {
        let density = match chance {
            Some(chance) if chance.last_rank < most / 2 => 0.5 * chance.last_rank as f64 / total as f64,
            _ => 0.5,
        };
        Schedule { total, step, most, entropy, window: 0..0, found: 0, misses: 0, misses_needed: 0, density }
    }

    pub fn next(&mut self, chance: Option<&mut Chance>) -> Option<Wave> {
        let start = self.window.start;
        if start == self.total {
            return None;
        }
        let Some(chance) = chance else {
            self.window.end = self.total.min(start + self.most);
            return Some(Wave { targets: self.window.clone(), lanes: self.window.len() });
        };
        let (is_new, old_end) = (self.window.is_empty(), self.window.end);
        // Misses speak only of the window that they were drawn from, so one that has any stays as it is.
        if self.misses == 0 && old_end < self.total {
            self.misses_needed = chance.open_window(self.entropy);
            let wanted = 0.8 * self.most.max(2 * self.misses_needed) as f64;
            self.window.end = self.total.min(old_end.saturating_add((wanted / self.density.max(1e-9)).ceil() as usize));
        }
        let expected = match (is_new, self.misses) {
            (true, _) => (self.density * self.window.len() as f64) as usize,
            (false, 0) => self.found.max((self.density * (self.window.end - old_end) as f64) as usize),
            (false, _) => 0,
        };
        let lanes = expected.min(self.window.len() - self.found) + self.misses_needed - self.misses;
        Some(Wave {
            targets: self.window.clone(),
            lanes: lanes.next_multiple_of(self.step).min(self.most).min(self.window.len()),
        })
    }

    pub fn record(&mut self, wave: &Wave, rank: usize) {
        self.found += rank;
        self.misses += wave.lanes - rank;
        if wave.is_exact() || self.misses >= self.misses_needed || self.found == self.window.len() {
            self.density = (rank as f64 / wave.lanes as f64).max(0.1) * self.density.min(1.0);
            if self.found == 0 {
                self.density /= 10.0;
            }
            if rank == wave.lanes {
                self.density = 0.8;
            }
            (self.window.start, self.found, self.misses) = (self.window.end, 0, 0);
        } else if self.misses == 0 {
            self.density = (self.density * 1.2).max(self.found as f64 / self.window.len() as f64).min(1.0);
        }
    }
}
