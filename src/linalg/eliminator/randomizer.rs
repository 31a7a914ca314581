//! What a run remembers, from one matrix to the next, of its random choices and how they went.

use crate::base::arith::Rng;

/// 40 bits for the bound of `2^-40` on a wrong result, and 2 for the factor 4 in the bound for one window. The schedule
/// derives both.
const CERTAINTY_BITS: f64 = 42.0;

/// The random state of one run.
#[derive(Debug)]
pub(crate) struct Randomizer {
    pub(crate) rng: Rng,
    windows: u64,
    /// The rank that the last matrix had, as a guess at the next.
    pub(super) last_rank: usize,
    pub(super) scouts: Patience,
}

impl Randomizer {
    pub fn new(rng: Rng) -> Self {
        Randomizer { rng, windows: 0, last_rank: 0, scouts: Patience::default() }
    }

    /// Whether any result so far rests on random combinations.
    pub fn was_used(&self) -> bool {
        self.windows > 0
    }

    /// The misses that close a new window, when each weight has `entropy` bits.
    pub(crate) fn open_window(&mut self, entropy: f64) -> usize {
        self.windows += 1;
        let bits = CERTAINTY_BITS + 2.0 * (self.windows as f64 + 1.0).log2();
        (bits / entropy).ceil() as usize
    }
}

/// Lets twice as many matrices pass after each scouting that came to nothing.
#[derive(Debug, Default)]
pub(super) struct Patience {
    pause: usize,
    left: usize,
}

impl Patience {
    pub fn may_try(&mut self) -> bool {
        let left = self.left;
        self.left = left.saturating_sub(1);
        left == 0
    }

    pub fn note_failure(&mut self) {
        self.left = self.pause;
        self.pause = 2 * self.pause + 1;
    }
}
