//! Decides which targets each wave of lanes combines, and when a randomized elimination may stop.
//!
//! The targets are taken in their order, one *window* of them at a time. A random combination
//! of the window that adds nothing to the span is a *miss*. While the span lacks `c` dimensions of the window, a miss
//! has probability `q^-c` for `q` possible weights, so `t` misses before the span is complete have probability below
//! `4 q^-t`. The `k`th window of a run is closed after enough misses to make this at most `2^-40 / (k (k + 1))`, and
//! these bounds add up to `2^-40`.
//!
//! For example, let a window have 100 targets of rank 11, and let two misses close it:
//!
//! ```text
//! wave   lanes   new rank   misses
//!  1       8        8         0       every lane was new, so there may be more
//!  2       8        3         5       closed, after 16 lanes and not 100
//! ```

use std::ops::Range;

use super::randomizer::Randomizer;
use crate::linalg::matrix::{Layout, TailLength};

// These numbers trade wasted lanes against further sweeps. None of them bears on the chance of a wrong result.

/// What a sweep pays for a row besides its entries, in entries.
const ROW_COST: usize = 12;
/// A matrix is expected to have this many times the rank of the last one.
const RANK_GROWTH: f64 = 1.5;
/// The most rank that is expected for each target.
const MOST_DENSITY: f64 = 0.9;
/// A window is expected to have this part of the density of the last one, since later targets add less.
const DENSITY_DECAY: f64 = 0.6;
/// The expected density falls by at most this factor from one window to the next.
const STEEPEST_FALL: f64 = 8.0;
/// A wave aims at one part in so many of the rank that is still expected.
const PARTS_OF_EXPECTED: usize = 2;
/// Once more was found than expected, it aims at one part in so many of what was found.
const PARTS_OF_FOUND: usize = 3;

/// Some lanes over some targets: one target in each if there are as many, and otherwise random combinations.
pub(super) struct Wave {
    pub targets: Range<usize>,
    pub lanes: usize,
}

impl Wave {
    pub fn is_exact(&self) -> bool {
        self.lanes == self.targets.len()
    }

    /// Adds to `useful` the targets in the lanes that raised the rank. If those were combinations, it becomes unknown.
    pub fn note_useful(&self, winners: &[usize], useful: &mut Option<Vec<usize>>) {
        if !self.is_exact() && !winners.is_empty() {
            *useful = None;
        }
        if let Some(useful) = useful {
            useful.extend(winners.iter().map(|lane| self.targets.start + lane));
        }
    }
}

/// What a sweep over the targets up to some one has to read.
#[derive(Clone, Copy)]
struct Reach {
    reducers: usize,
    targets: usize,
}

fn reaches(layout: &Layout, length: TailLength) -> Vec<Reach> {
    let mut reach = Reach { reducers: 1, targets: 0 };
    let mut reducers = layout.reducers.iter().rev().peekable();
    let mut reaches = Vec::with_capacity(layout.targets.len());
    for &target in &layout.targets {
        while let Some(&reducer) = reducers.next_if(|reducer| reducer.lead >= target.lead) {
            reach.reducers += ROW_COST + length(reducer);
        }
        reach.targets += ROW_COST + length(target);
        reaches.push(reach);
    }
    reaches
}

pub(super) struct Schedule {
    reaches: Vec<Reach>,
    /// Lanes come in multiples of `step`, up to `most`.
    step: usize,
    most: usize,
    entropy: f64,
    window: Range<usize>,
    /// The rank found in this window.
    found: usize,
    misses_left: usize,
    /// Whether the window has had a miss, so that little more is to be expected of it.
    closing: bool,
    /// The expected rank for each target.
    density: f64,
}

impl Schedule {
    pub fn new(
        layout: &Layout,
        length: TailLength,
        step: usize,
        most: usize,
        entropy: f64,
        randomizer: Option<&Randomizer>,
    ) -> Self {
        let reaches = reaches(layout, length);
        let density = match randomizer {
            Some(randomizer) => {
                (RANK_GROWTH * (randomizer.last_rank + 1) as f64 / reaches.len() as f64).min(MOST_DENSITY)
            }
            None => 1.0,
        };
        Schedule { reaches, step, most, entropy, window: 0..0, found: 0, misses_left: 0, closing: false, density }
    }

    /// A longer window makes each of its lanes dearer, and a shorter one wastes lanes on closing more often. The
    /// window ends where the two losses are equal.
    fn window_end(&self) -> usize {
        let start = self.window.start;
        let total = self.reaches.len();
        let cost = |last: usize| {
            (self.reaches[last].reducers + self.reaches[last].targets - self.reaches[start].targets) as f64
        };
        let loss = |last: usize| (cost(last) / cost(start) - 1.0) * self.density * (last - start) as f64;
        (start + self.step..total).find(|&last| loss(last) > (self.step + self.misses_left) as f64).unwrap_or(total)
    }

    pub fn next(&mut self, randomizer: Option<&mut Randomizer>) -> Option<Wave> {
        if self.window.start == self.reaches.len() {
            return None;
        }
        let Some(randomizer) = randomizer else {
            self.window.end = self.reaches.len().min(self.window.start + self.most);
            return Some(Wave { targets: self.window.clone(), lanes: self.window.len() });
        };
        if self.window.is_empty() {
            self.misses_left = randomizer.open_window(self.entropy);
            self.window.end = self.window_end();
        }
        let expected = (self.density * self.window.len() as f64) as usize;
        let hope = if self.closing {
            0
        } else if self.found <= expected {
            (expected - self.found) / PARTS_OF_EXPECTED
        } else {
            self.found / PARTS_OF_FOUND
        };
        let lanes = hope.max(self.misses_left).next_multiple_of(self.step);
        Some(Wave { targets: self.window.clone(), lanes: lanes.min(self.most).min(self.window.len()) })
    }

    /// Notes that `wave` added `rank` to the span.
    pub fn record(&mut self, wave: &Wave, rank: usize) {
        self.found += rank;
        self.misses_left = self.misses_left.saturating_sub(wave.lanes - rank);
        self.closing |= rank < wave.lanes;
        if wave.is_exact() || self.misses_left == 0 || self.found == self.window.len() {
            self.density =
                (DENSITY_DECAY * self.found as f64 / self.window.len() as f64).max(self.density / STEEPEST_FALL);
            self.window.start = self.window.end;
            self.found = 0;
            self.closing = false;
        }
    }
}
