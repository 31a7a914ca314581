//! A [`Check`] that may still improve, since its proofs wait until someone asks.
//!
//! A proof costs several times as much as a small basis over Q, and most callers never look at the check.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};

use super::Check;
use crate::base::config::Config;
use crate::base::control::Control;
use crate::base::error::Result;

/// Tells whether it has proved its result, which it tries for a bounded amount of work.
type Attempt = dyn Fn(&Control) -> Result<bool> + Send + Sync;

struct Proof {
    attempt: AssertUnwindSafe<Box<Attempt>>,
    /// The options of the run that found the result, without its limits.
    config: Config,
    has_succeeded: OnceLock<bool>,
}

impl fmt::Debug for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Proof").field("has_succeeded", &self.has_succeeded).finish_non_exhaustive()
    }
}

impl Proof {
    /// Without `limits` it takes one thread. An attempt that they cut short may be made again.
    fn succeeds(&self, limits: Option<&Control>) -> Result<bool> {
        if let Some(&known) = self.has_succeeded.get() {
            return Ok(known);
        }
        let control = match limits {
            Some(limits) => limits.with(|config| *config = self.config.limited_by(config.clone())).quiet(),
            None => Control::new(&self.config),
        };
        let outcome = (self.attempt)(&control)?;
        Ok(*self.has_succeeded.get_or_init(|| outcome))
    }
}

/// What stands behind a result.
#[derive(Clone, Debug)]
pub(crate) struct Warrant {
    /// If there are proofs, this is probabilistic, and the result is certain once all have succeeded.
    check: Check,
    proofs: Vec<Arc<Proof>>,
}

impl From<Check> for Warrant {
    fn from(check: Check) -> Self {
        Warrant { check, proofs: Vec::new() }
    }
}

impl Warrant {
    /// For a result that was found under `config`, and that `attempt` may prove.
    pub fn pending(attempt: Box<Attempt>, config: &Config) -> Self {
        let config = Config { checkpoint: None, scheduler: None, ..config.limited_by(Config::default().threads(1)) };
        let proof = Proof { attempt: AssertUnwindSafe(attempt), config, has_succeeded: OnceLock::new() };
        Warrant { check: Check::Probabilistic, proofs: vec![Arc::new(proof)] }
    }

    /// What stands behind a result that builds on another.
    pub fn and(mut self, other: Warrant) -> Self {
        if !self.may_be_certain() || !other.may_be_certain() {
            return Check::Probabilistic.into();
        }
        self.proofs.extend(other.proofs);
        Warrant { check: self.check.and(other.check), proofs: self.proofs }
    }

    pub fn is_same_as(&self, other: &Warrant) -> bool {
        self.check == other.check && self.proofs.iter().map(Arc::as_ptr).eq(other.proofs.iter().map(Arc::as_ptr))
    }

    fn may_be_certain(&self) -> bool {
        self.check == Check::Certified || !self.proofs.is_empty()
    }

    /// The check without any of the proofs.
    pub fn so_far(&self) -> Check {
        self.check
    }

    /// The check once the proofs have been tried, under the limits of `control`.
    pub fn settle(&self, control: &Control) -> Result<Check> {
        self.try_proofs(Some(control))
    }

    /// The same, bounded only by the work that each proof is allowed.
    pub fn settled(&self) -> Check {
        self.try_proofs(None).unwrap_or(self.check)
    }

    fn try_proofs(&self, limits: Option<&Control>) -> Result<Check> {
        for proof in &self.proofs {
            if !proof.succeeds(limits)? {
                return Ok(self.check);
            }
        }
        Ok(if self.may_be_certain() { Check::Certified } else { self.check })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    use std::time::Instant;

    use super::*;

    #[test]
    fn a_result_is_certain_only_if_all_that_it_rests_on_is() {
        let pending = |outcome| Warrant::pending(Box::new(move |_| Ok(outcome)), &Config::new());
        let all = [
            (Check::Certified.into(), true),
            (Check::Probabilistic.into(), false),
            (pending(true), true),
            (pending(false), false),
        ];
        for (a, is_a_certain) in &all {
            for (b, is_b_certain) in &all {
                assert_eq!(a.clone().and(b.clone()).settled() == Check::Certified, *is_a_certain && *is_b_certain);
            }
        }
    }

    #[test]
    fn a_proof_waits_until_it_is_asked_for_and_ends_once() {
        static ENDED: AtomicUsize = AtomicUsize::new(0);
        let attempt = |control: &Control| control.check().map(|()| ENDED.fetch_add(1, Relaxed) == 0);
        let late = Config::new().deadline(Instant::now());
        let warrant = Warrant::pending(Box::new(attempt), &late);
        assert_eq!((warrant.so_far(), ENDED.load(Relaxed)), (Check::Probabilistic, 0));
        assert!(warrant.settle(&Control::new(&late)).is_err());
        assert_eq!([warrant.clone().settled(), warrant.settled()], [Check::Certified; 2]);
    }
}
