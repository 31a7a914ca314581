//! Where random choices come from.
//!
//! The error bounds need choices that are independent of the input. A seed from the operating system gives that. A
//! seed from the user is no secret, so it is put through a one-way hash together with the input: to steer a prime, an
//! input would have to contain its own hash.

use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher, RandomState};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::base::arith::Rng;

/// A seed that no input can foresee. The standard library keys `RandomState` from the operating system.
pub(crate) fn seed_from_system() -> u64 {
    RandomState::new().hash_one(())
}

/// An endless supply of independent generators.
#[derive(Debug)]
pub(crate) struct Randomness {
    key: u64,
    drawn: AtomicU64,
}

impl Randomness {
    /// The supply that belongs to `seed` and to whatever `input` writes to the hasher.
    pub fn new(seed: u64, input: impl FnOnce(&mut DefaultHasher)) -> Self {
        let mut hasher = DefaultHasher::new();
        seed.hash(&mut hasher);
        input(&mut hasher);
        Randomness { key: hasher.finish(), drawn: AtomicU64::new(0) }
    }

    /// A generator that is independent of all earlier ones.
    pub fn rng(&self) -> Rng {
        let mut hasher = DefaultHasher::new();
        (self.key, self.drawn.fetch_add(1, Relaxed)).hash(&mut hasher);
        Rng::new(hasher.finish())
    }
}
