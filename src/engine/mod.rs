//! The algorithms that compute a reduced Gröbner basis, and what they share.

pub(crate) mod buchberger;
pub(crate) mod f4;
mod pairs;

use crate::arith::Rng;
use crate::control::Control;
use crate::linalg::Chance;
use crate::poly::{PolyRing, Polynomial};
use crate::ring::{Ring, downcast};

/// What an engine returns: monic, reduced polynomials in increasing order of their leads.
#[derive(Clone, Debug)]
pub(crate) struct Output<R: Ring> {
    pub polynomials: Vec<Polynomial<R>>,
    /// Whether the degree limit left out a generator or a pair.
    pub truncated: bool,
    pub check: Check,
}

/// What stands behind a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Check {
    /// It was computed exactly, or lifted and then proved. Chance has no part in its being right.
    Certified,
    /// It is right but for a small probability: 2^-40 for a randomized elimination, and
    /// [`Config::error_probability`](crate::Config::error_probability) for a lift to Q.
    Probabilistic,
}

impl Check {
    fn of(chance: Option<&Chance>) -> Self {
        if chance.is_some_and(Chance::was_used) { Check::Probabilistic } else { Check::Certified }
    }

    /// What stands behind a result that builds on another.
    pub(crate) fn and(self, other: Check) -> Check {
        if self == Check::Certified { other } else { self }
    }
}

/// Which variables occur in `polynomials`.
pub(crate) fn used_variables<'a, R: Ring>(
    ring: &PolyRing<R>,
    polynomials: impl IntoIterator<Item = &'a Polynomial<R>>,
) -> Vec<bool> {
    let mut used = vec![false; ring.arity()];
    polynomials.into_iter().for_each(|polynomial| polynomial.mark_variables(&mut used));
    used
}

/// A generator that depends on the seed and on the input, so that no input can be built to meet its choices.
pub(crate) fn input_rng<R: Ring>(polynomials: &[Polynomial<R>], control: &Control) -> Rng {
    let mut rng = Rng::new(control.config.seed);
    for (coefficient, monomial) in polynomials.iter().flat_map(Polynomial::terms) {
        rng.absorb(
            monomial.iter().fold(0, |hash: u64, &exponent| hash.wrapping_mul(0x1_0000_01b3) ^ u64::from(exponent)),
        );
        match downcast::<u64>(coefficient) {
            Some(&word) => rng.absorb(word),
            None => std::hash::Hash::hash(&format!("{coefficient:?}"), &mut rng),
        }
    }
    rng
}
