//! When a lifted result is proved, and what the certificate is given to work with.

use std::sync::OnceLock;

use super::{Claim, Homogenized, Poly};
use crate::algebra::fields::Rationals;
use crate::algebra::ring::Ring;
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::engine::quotient::is_zero_dimensional;
use crate::engine::{Answer, Check, Input, Warrant, footprint};

/// A result of at most this many bytes is proved without `certify`, if that takes no more work than finding it and [`GRACE`].
const SMALL: usize = 20_000;
/// A few milliseconds.
const GRACE: u64 = 4_000_000;

/// Long enough to slow the witness by less than a tenth, though a unit of work takes longer in the descent.
const REMOTE_ODDS: u64 = 64;

/// A candidate that must be proved is checked only so that a wrong one seldom wastes the proof. One prime does that.
const ERROR_BEFORE_A_PROOF: f64 = 1e-3;

/// How hard a proof is sought.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// Only for a small result, and for no more work than finding it took.
    IfQuick,
    Always,
}

/// The further bases that a proof may need.
pub(crate) trait Witnesses: Sync {
    /// The basis, which the certificate will test itself.
    fn lifted_basis(&self, input: Input<Rationals>, control: &Control) -> Result<Answer<Rationals>>;
    fn proved_grevlex_basis(&self, input: Input<Rationals>, control: &Control) -> Result<Answer<Rationals>>;
}

/// What became of an attempt to prove a lifted result.
pub(crate) enum Proof {
    Proved,
    Refuted,
    /// None was asked for, and none was quick.
    Skipped,
}

fn is_small<'a>(result: impl IntoIterator<Item = &'a Poly>) -> bool {
    let bytes = |f: &Poly| f.coefficients().iter().map(|c| size_of::<u64>() + Rationals.heap_size(c)).sum::<usize>();
    result.into_iter().map(bytes).sum::<usize>() <= SMALL
}

/// Runs `prove` on `result`, which took the work `spent` to find, if `effort` covers that.
pub(crate) fn with_effort<'a>(
    effort: Effort,
    result: impl IntoIterator<Item = &'a Poly>,
    spent: u64,
    prove: &dyn Fn(&Control) -> Result<bool>,
    control: &Control,
) -> Result<Proof> {
    let verdict = match effort {
        Effort::Always => Some(prove(&control.unexplained().metered())?),
        Effort::IfQuick if !is_small(result) => None,
        Effort::IfQuick => control.quiet().attempt(spent + GRACE, prove)?,
    };
    let (proof, news) = match verdict {
        Some(true) => (Proof::Proved, "the result is proved"),
        Some(false) => (Proof::Refuted, "the proof showed the result to be wrong, so it is lifted again"),
        None => (Proof::Skipped, "no proof was quick"),
    };
    control.explain(format_args!("{news}"));
    Ok(proof)
}

/// The basis that `find` lifts, again and again until it is proved or a proof would take more than `effort`.
///
/// A quick proof waits until the check is asked for, unless it is to be explained.
pub(crate) fn proved_basis(
    effort: Effort,
    input: Input<Rationals>,
    find: &dyn Fn(&Control) -> Result<Answer<Rationals>>,
    witnesses: &'static dyn Witnesses,
    control: &Control,
) -> Result<Answer<Rationals>> {
    let mut control = control.clone();
    if matches!(effort, Effort::Always) && control.config.max_degree.is_none() {
        crate::lift::modular::epsilon(&control)?;
        control.config = control.config.error_probability(ERROR_BEFORE_A_PROOF);
    }
    let control = &control;
    loop {
        let finding = control.metered();
        let basis = find(&finding)?;
        if basis.is_truncated() {
            return Ok(basis);
        }
        if effort == Effort::IfQuick && control.config.on_explain.is_none() && is_small(&*basis) {
            let warrant = pending_proof(input, basis.clone(), finding.work(), witnesses, control);
            return Ok(basis.with_warrant(warrant));
        }
        let prove = |control: &Control| is_the_basis(input, &basis, witnesses, control);
        match with_effort(effort, &*basis, finding.work(), &prove, control)? {
            Proof::Proved => return Ok(basis.with_warrant(Check::Certified)),
            Proof::Skipped => return Ok(basis),
            Proof::Refuted => {}
        }
    }
}

/// A quick proof, for later, of a `basis` that took the work `spent` to find.
fn pending_proof(
    input: Input<Rationals>,
    basis: Answer<Rationals>,
    spent: u64,
    witnesses: &'static dyn Witnesses,
    control: &Control,
) -> Warrant {
    let generators = input.generators.to_vec();
    let attempt = move |control: &Control| {
        let prove = |control: &Control| is_the_basis(Input::new(&basis.ring, &generators), &basis, witnesses, control);
        Ok(control.attempt(spent + GRACE, prove)? == Some(true))
    };
    Warrant::pending(Box::new(attempt), &control.config)
}

/// Whether `candidate`, which is monic and sorted, is the reduced basis. `true` is proved.
pub(crate) fn is_the_basis(
    input: Input<Rationals>,
    candidate: &[Poly],
    witnesses: &dyn Witnesses,
    control: &Control,
) -> Result<bool> {
    let ring = input.ring;
    let generators: Vec<_> = input.generators.iter().filter(|f| !f.is_zero()).cloned().collect();
    let _held = control.hold(footprint::of(candidate) + footprint::of_clones(&generators))?;
    let claim = Claim { ring, generators: &generators, candidate };
    if let Some(verdict) = claim.at_a_glance(control)? {
        return Ok(verdict);
    }
    if !control.config.certify {
        return by_witness(&claim, witnesses, control);
    }

    let verdict = OnceLock::new();
    let announce = |found: bool| {
        verdict.get_or_init(|| found);
    };
    let witness = |control: &Control| by_witness(&claim, witnesses, control).map(announce);
    let descent = |control: &Control| claim.by_descent(control)?.map(announce).map_or_else(|| witness(control), Ok);
    control.race(odds_against_descent(&claim), &witness, &descent)?;
    Ok(verdict.get() == Some(&true))
}

/// How many times the work of the proof by descent the witness gets.
fn odds_against_descent(claim: &Claim) -> u64 {
    // A small basis of many generators comes from falls in degree, which make the witness large.
    let terms = |polynomials: &[Poly]| polynomials.iter().map(Poly::len).sum::<usize>();
    if terms(claim.candidate) <= terms(claim.generators) { 1 } else { REMOTE_ODDS }
}

/// The verdict from a basis of the homogenized generators.
fn by_witness(claim: &Claim, witnesses: &dyn Witnesses, control: &Control) -> Result<bool> {
    let Claim { ring, generators, candidate } = *claim;
    if !ring.order().is_graded() {
        let graded = witnesses.proved_grevlex_basis(Input::new(ring, generators), control)?;
        return claim.by_graded_basis(&graded.ring, &graded, control);
    }

    let _held = control.hold(footprint::of_copies(generators))?;
    let homogenized = Homogenized::of(ring, generators, control)?;
    // If no degree falls, the homogenized candidate is a witness. Otherwise the homogenized generators' basis is.
    let lifted_basis = || {
        let basis = witnesses.lifted_basis(Input::new(&homogenized.ring, &homogenized.generators), control)?;
        Ok::<_, Error>(basis.into_output().polynomials)
    };
    let mut guess = Homogenized::of(ring, candidate, control)?.generators;
    // In a square system with finitely many solutions, degrees fall exactly if some are missing from Bézout's count.
    let is_square = generators.len() == ring.arity() && is_zero_dimensional(ring, candidate);
    if is_square && homogenized.is_complete_intersection(&guess, control)? == Some(false) {
        guess = lifted_basis()?;
    }
    loop {
        if let Some(witness) = homogenized.witness(guess, control)? {
            return claim.by_witness(&homogenized, &witness, control);
        }
        guess = lifted_basis()?;
    }
}
