//! The algorithms that compute a reduced Gröbner basis in the field's own arithmetic, and what is done with one.
//!
//! | module | job |
//! |---|---|
//! | [`f4`] | F4. Its loop is `f4/run`; traces, cofactors, Hilbert series and Simplify are its observers. |
//! | [`buchberger`], [`gvw`] | Buchberger's algorithm, and the signature-based one of Gao, Volny and Wang. |
//! | [`boolean`], [`binomial`], [`sparse`] | Engines for the Boolean ring, for binomials, and for many variables. |
//! | [`pairs`], [`keeper`] | Critical pairs, and the state of a run in a checkpoint. |
//! | [`division`] | Remainders by a basis. |
//! | [`quotient`], [`conversion`] | The quotient as a vector space, and changes of order. |
//! | [`tape`] | A record of all that was done to a system, to be done again modulo other primes. |
//! | [`input`], [`answer`], [`footprint`] | What goes in, what comes out, and the memory that it takes. |
//! | [`warrant`] | What stands behind an answer, with the proofs that wait until they are asked for. |
//! | [`routes`] | The inner loops for a field whose type is hidden. |

mod answer;
pub(crate) mod binomial;
pub(crate) mod boolean;
pub(crate) mod buchberger;
pub(crate) mod conversion;
pub(crate) mod division;
pub(crate) mod f4;
pub(crate) mod footprint;
pub(crate) mod gvw;
mod input;
mod keeper;
mod pairs;
pub(crate) mod quotient;
mod routes;
pub(crate) mod sparse;
pub(crate) mod tape;
mod warrant;

use crate::algebra::monomial::{DivisorIndex, Packing};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Ring;
use crate::base::config::Progress;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::linalg::{Layout, Randomizer};
pub(crate) use answer::Answer;
pub(crate) use input::Input;
pub(crate) use routes::hidden;
pub(crate) use warrant::Warrant;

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
    fn of(randomizer: Option<&Randomizer>) -> Self {
        if randomizer.is_some_and(Randomizer::was_used) { Check::Probabilistic } else { Check::Certified }
    }

    /// What stands behind the part of a run that was saved, if any was. Only an exact run takes up an exact one.
    fn of_saved(is_resumed: bool, control: &Control) -> Self {
        if is_resumed && !control.config.certify { Check::Probabilistic } else { Check::Certified }
    }

    /// What stands behind a result that builds on another.
    pub(crate) fn and(self, other: Check) -> Check {
        if self == Check::Certified { other } else { self }
    }
}

/// What F4 says of a matrix.
fn step_report(degree: u64, pairs: usize, layout: &Layout, rank: usize) -> Progress {
    let rows = layout.reducers.len() + layout.targets.len();
    let columns = layout.columns();
    Progress::Step { degree, pairs, rows, columns, rank, zeros: layout.targets.len() - rank }
}

/// Which variables occur in `polynomials`.
pub(crate) fn used_variables<'a, R: Ring>(
    ring: &PolyRing<R>,
    polynomials: impl IntoIterator<Item = &'a Polynomial<R>>,
) -> Vec<bool> {
    let mut used = vec![false; ring.arity()];
    for polynomial in polynomials {
        polynomial.mark_variables(&mut used);
    }
    used
}

/// The estimated work of a search for a lead that divides a monomial.
const WORK_PER_SEARCH: usize = 100;

/// Whether no lead of the nonzero `polynomials` divides any other of their terms.
pub(crate) fn is_reduced<R: Ring>(
    ring: &PolyRing<R>,
    polynomials: &[Polynomial<R>],
    control: &Control,
) -> Result<bool> {
    Packing::widening(ring.order(), &used_variables(ring, polynomials), |packing| {
        let mut leads = DivisorIndex::new(packing);
        let mut words = Vec::new();
        let mut ticker = control.ticker();
        for polynomial in polynomials {
            words.clear();
            packing.pack_view(polynomial.support().get(0), &mut words)?;
            leads.push(&words);
        }
        for (index, polynomial) in polynomials.iter().enumerate() {
            for (term, monomial) in polynomial.support().iter().enumerate() {
                ticker.tick(WORK_PER_SEARCH + packing.packed_variables())?;
                words.clear();
                packing.pack_view(monomial, &mut words)?;
                if leads.find(&words, 0, |other| (other, 0) != (index, term)).is_some() {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    })
}
