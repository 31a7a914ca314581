//! How much the probabilistic check must see. `docs/rationals.md` gives the argument and what it assumes.

use crate::base::control::Control;
use crate::base::error::{Error, Result};

/// A lower bound on the number of primes between 2^30 and 2^31. There are 50,697,537, and the difference covers the
/// chance that an audit's random form misses a row.
const PRIMES: f64 = 5.0e7;

/// A run of at most this much work takes a few milliseconds, even modulo a long prime.
const CHEAP_RUN: u64 = 1 << 22;
/// One of this much is over in a fraction of a millisecond.
const TINY_RUN: u64 = 1 << 18;
/// A trace with at most this many entries has so little arithmetic that long primes cost no more than short ones.
const FEW_ENTRIES: usize = 1 << 20;

/// How many primes of 62 bits must agree as well, after a run of this `work` whose trace has so many `entries`.
/// `bezout` is the product of the generators' degrees, and saturates.
///
/// High powers can build a number with far more prime factors than the assumption allows. For instance `p` divides
/// `a^n - 1` whenever `p - 1` divides `n`, and for a long prime that is far rarer than for a short one.
pub(super) fn long_primes(work: u64, entries: usize, bezout: usize) -> usize {
    let has_high_powers = bezout == usize::MAX;
    if work <= TINY_RUN || (has_high_powers && entries <= FEW_ENTRIES) { 2 } else { usize::from(work <= CHEAP_RUN) }
}

/// How many images at random primes must agree with a candidate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Evidence {
    pub images: usize,
    /// How many of them must not rest on the trace.
    pub untraced: usize,
}

impl Evidence {
    /// What is left for short primes if so many long ones follow, without the trace. Each is worth two short ones.
    pub fn beside_long_primes(self, count: usize) -> Self {
        let spared = self.untraced.min(2 * count);
        Evidence { images: self.images - spared, untraced: self.untraced - spared }
    }

    /// For the `attempt`th candidate, from 1, where the input and the candidate have `bits` bits between them.
    pub fn needed(bits: u64, attempt: usize, control: &Control) -> Result<Self> {
        let epsilon = epsilon(control)?;
        let misleads = ((4.0 + bits as f64 / 30.0) / PRIMES).min(0.5);
        // Half of the allowance is for a wrong lift and half for a wrong trace, and each attempt gets a part of it.
        let allowance = epsilon.log2() - (2.0 * attempt as f64 * (attempt as f64 + 1.0)).log2();
        let primes = (allowance / misleads.log2()).ceil() as usize;
        // A wrong trace already took one misleading prime, at which it was learned.
        Ok(Evidence { images: primes, untraced: (primes - 1).max(1) })
    }
}

pub(crate) fn epsilon(control: &Control) -> Result<f64> {
    match control.config.epsilon() {
        epsilon if epsilon > 0.0 && epsilon < 1.0 => Ok(epsilon),
        epsilon => Err(Error::input(format!("the error probability must be above 0 and below 1, not {epsilon}"))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::config::Config;

    #[test]
    fn smaller_bounds_take_more_primes() {
        // With 1380 bits, one prime in a million misleads.
        let needed = |epsilon| Evidence::needed(1380, 1, &Control::new(&Config::new().error_probability(epsilon)));
        assert_eq!(needed(1e-3), Ok(Evidence { images: 1, untraced: 1 }));
        assert_eq!(needed(1e-11), Ok(Evidence { images: 2, untraced: 1 }));
        assert_eq!(needed(1e-28), Ok(Evidence { images: 5, untraced: 4 }));
        assert!([0.0, 1.0, -1.0, f64::NAN].into_iter().all(|epsilon| needed(epsilon).is_err()));
    }
}
