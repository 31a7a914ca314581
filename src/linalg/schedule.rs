//! Decides which targets each wave of lanes combines, and when a randomized elimination may stop.
//!
//! The targets are taken in their order, one *window* of them at a time. A random combination
//! of the window that adds nothing to the span is a *miss*. While the span lacks `c` dimensions of the window, a miss
//! has probability `q^-c` for `q` possible weights, so `t` misses before the span is complete have probability below
//! `4 q^-t`. The `k`th window of a run is closed after enough misses to make this at most `2^-40 / (k (k + 1))`, and
//! these bounds add up to `2^-40`.

use std::ops::Range;

use super::matrix::{Layout, Row};
use super::scout::Patience;
use crate::arith::Rng;

/// The random state of one run.
#[derive(Debug)]
pub(crate) struct Chance {
    pub(super) rng: Rng,
    windows: u64,
    /// The rank that the last matrix had, as a guess at the next.
    pub(super) last_rank: usize,
    pub(super) scouts: Patience,
}

impl Chance {
    pub fn new(rng: Rng) -> Self {
        Chance { rng, windows: 0, last_rank: 0, scouts: Patience::default() }
    }

    /// Whether any result so far rests on random combinations.
    pub fn was_used(&self) -> bool {
        self.windows > 0
    }

    /// The misses that close a new window, when each weight has `entropy` bits.
    pub(super) fn open_window(&mut self, entropy: f64) -> usize {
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

/// What a sweep over the targets up to some one has to read.
#[derive(Clone, Copy)]
struct Reach {
    reducers: usize,
    targets: usize,
}

fn reaches(layout: &Layout, length: impl Fn(&Row) -> usize) -> Vec<Reach> {
    let (mut reach, mut reducers) = (Reach { reducers: 1, targets: 0 }, layout.reducers.iter().rev().peekable());
    let size = |row: &Row| 12 + length(row);
    let next = |target: &Row| {
        reach.reducers +=
            std::iter::from_fn(|| reducers.next_if(|row| row.lead >= target.lead)).map(size).sum::<usize>();
        reach.targets += size(target);
        reach
    };
    layout.targets.iter().map(next).collect()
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
        length: impl Fn(&Row) -> usize,
        step: usize,
        most: usize,
        entropy: f64,
        chance: Option<&Chance>,
    ) -> Self {
        let reaches = reaches(layout, length);
        let density =
            chance.map_or(1.0, |chance| (1.5 * (chance.last_rank + 1) as f64 / reaches.len() as f64).min(0.9));
        Schedule { reaches, step, most, entropy, window: 0..0, found: 0, misses_left: 0, closing: false, density }
    }

    /// A longer window makes each of its lanes dearer, and a shorter one wastes lanes on closing more often. The
    /// window ends where the two losses are equal.
    fn window_end(&self) -> usize {
        let (start, total) = (self.window.start, self.reaches.len());
        let cost = |last: usize| {
            (self.reaches[last].reducers + self.reaches[last].targets - self.reaches[start].targets) as f64
        };
        let loss = |last: usize| (cost(last) / cost(start) - 1.0) * self.density * (last - start) as f64;
        (start + self.step..total).find(|&last| loss(last) > (self.step + self.misses_left) as f64).unwrap_or(total)
    }

    pub fn next(&mut self, chance: Option<&mut Chance>) -> Option<Wave> {
        if self.window.start == self.reaches.len() {
            return None;
        }
        let Some(chance) = chance else {
            self.window.end = self.reaches.len().min(self.window.start + self.most);
            return Some(Wave { targets: self.window.clone(), lanes: self.window.len() });
        };
        if self.window.is_empty() {
            self.misses_left = chance.open_window(self.entropy);
            self.window.end = self.window_end();
        }
        let expected = (self.density * self.window.len() as f64) as usize;
        let hope = expected.checked_sub(self.found).map_or(self.found / 3, |rest| rest / 2);
        let lanes = if self.closing { 0 } else { hope }.max(self.misses_left).next_multiple_of(self.step);
        Some(Wave { targets: self.window.clone(), lanes: lanes.min(self.most).min(self.window.len()) })
    }

    pub fn record(&mut self, wave: &Wave, rank: usize) {
        (self.found, self.misses_left) = (self.found + rank, self.misses_left.saturating_sub(wave.lanes - rank));
        self.closing |= rank < wave.lanes;
        if wave.is_exact() || self.misses_left == 0 || self.found == self.window.len() {
            self.density = (0.6 * self.found as f64 / self.window.len() as f64).max(self.density / 8.0);
            (self.window.start, self.found, self.closing) = (self.window.end, 0, false);
        }
    }
}
