//! Faugère's F4 (1999): the pairs of one degree are reduced together, as the rows of a matrix.
//!
//! The monomials of the polynomials ([`shapes`]) are kept apart from their coefficients ([`coefficients`]). Selection
//! ([`queue`]) and symbolic preprocessing ([`symbolic`]) see only the former, and elimination only the latter.
//! Start reading at the main loop, in [`run`].

mod ancestry;
mod audit;
mod clusters;
mod coefficients;
mod grading;
mod hypersurface;
mod keeping;
mod observer;
mod pattern;
mod preview;
mod queue;
mod reduce;
mod reducers;
mod regular;
mod reuse;
mod run;
mod screen;
mod series;
mod shapes;
mod sharing;
mod simplify;
mod store;
mod symbolic;
#[cfg(test)]
mod tests;
mod trace;

use super::keeper::{Keeper, Waiting};
use super::{Check, Output, used_variables};
use crate::algebra::monomial::{Numerator, Packing};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::algebra::tuned::{Kind, Tuned};
use crate::base::bytes::Writer;
use crate::base::config::Engine;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::routes;
use crate::formats::binary::Format;
use crate::linalg::{Codec, Job, Randomizer};
pub(super) use ancestry::Cofactors;
pub(crate) use ancestry::{Lineage, cofactors};
use hypersurface::Hypersurface;
pub(crate) use pattern::Pattern;
pub(super) use queue::{Queue, Selection};
pub(super) use reduce::Reduce;
pub(crate) use reduce::{is_basis, normal_forms};
use regular::RegularBound;
use run::Run;
use series::KnownSeries;
use sharing::SharedMonomials;
use simplify::Simplifier;
pub(super) use store::Store;
pub(super) use symbolic::{Builder, Columns, number_columns, sort_targets};
use trace::Recording;
pub(super) use trace::Replay;
pub(crate) use trace::{Learning, Rest, Supplier, Trace, TracedMatrix};

/// The reduced basis of the ideal of `generators`.
pub(crate) fn basis<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    control: &Control,
) -> Result<Output<F>> {
    extend(ring, &[], generators, control)
}

/// What is known and wanted of a basis, beyond its generators.
#[derive(Clone, Copy, Default)]
pub(crate) struct Goal<'a> {
    /// The Hilbert series of homogeneous generators, which shows when a degree is complete (Traverso 1996).
    pub series: Option<&'a Numerator>,
    /// Only the elements that are free of this many first variables are wanted. The order eliminates those.
    pub eliminated: usize,
    /// Whether the ideal is homogeneous and prime, of height `eliminated + 1`, so that one equation may be all.
    pub may_be_hypersurface: bool,
}

impl Goal<'_> {
    /// A run that may end early skips pairs for good, so no other may take up its state.
    fn engine_name(&self) -> &'static str {
        if self.may_be_hypersurface { "F4 up to a hypersurface" } else { "F4" }
    }
}

/// Whether runs over `field` keep their state in a checkpoint.
fn is_kept<F: Field>(field: &F) -> bool {
    matches!(field.tuned().kind(), Kind::Prime | Kind::BigPrime | Kind::Galois)
}

#[inline(never)]
fn compute<F: Field>(job: BasisJob<F>) -> Result<(Output<F>, Trace)> {
    let (output, trace) = routes::f4(job.ring.base(), job)?;
    Ok((output, trace.unwrap_or_default()))
}

/// The reduced basis of the ideal of `generators` and `known`, which is a Gröbner basis.
pub(crate) fn extend<F: Field>(
    ring: &PolyRing<F>,
    known: &[Polynomial<F>],
    generators: &[Polynomial<F>],
    control: &Control,
) -> Result<Output<F>> {
    Ok(compute(BasisJob { ring, known, generators, learning: None, goal: Goal::default(), control })?.0)
}

/// The part of the reduced basis that `goal` asks for.
pub(crate) fn basis_for<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    goal: Goal,
    control: &Control,
) -> Result<Output<F>> {
    Ok(compute(BasisJob { ring, known: &[], generators, learning: None, goal, control })?.0)
}

/// The same, and a trace of the work that led to it.
pub(crate) fn learn<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    goal: Goal,
    learning: Learning,
    control: &Control,
) -> Result<(Output<F>, Trace)> {
    compute(BasisJob { ring, known: &[], generators, learning: Some(learning), goal, control })
}

pub(in crate::engine) struct BasisJob<'a, F: Field> {
    ring: &'a PolyRing<F>,
    /// A Gröbner basis, whose pairs need no work.
    known: &'a [Polynomial<F>],
    generators: &'a [Polynomial<F>],
    learning: Option<Learning>,
    goal: Goal<'a>,
    control: &'a Control,
}

/// The random state for eliminations, unless they must be exact.
fn randomizer<F: Field>(scalar: &impl Codec<F>, control: &Control) -> Option<Randomizer> {
    (!control.config.certify && scalar.entropy() > 0.0).then(|| Randomizer::new(control.rng()))
}

impl<F: Field> Job<F> for BasisJob<'_, F> {
    type Output = Result<(Output<F>, Option<Trace>)>;

    fn run<S: Codec<F>>(self, scalar: &S) -> Self::Output {
        let BasisJob { ring, known, generators, learning, goal, control } = self;
        let write = |coefficient: &S::Coef, out: &mut Writer| {
            (Format::<F>::of().write)(ring.base(), &scalar.decode(coefficient), out)
        };
        Packing::widening(ring.order(), &used_variables(ring, known.iter().chain(generators)), |packing| {
            let recording = learning.map(|learning| Recording::new(generators, learning, control)).transpose()?;
            let mut store = Store::new(scalar, packing, control)?;
            let mut keeper = None;
            let mut saved = None;
            // A trace cannot begin in the middle of a run, and an inter-reduction has no steps.
            if is_kept(ring.base()) && learning.is_none() && !generators.is_empty() {
                keeper = Keeper::new(goal.engine_name(), ring, &[known, generators], control)?;
                store.tails.writer = Some(&write);
                if let Some((elements, waiting)) =
                    keeper.as_ref().map(|keeper| keeper.load(ring)).transpose()?.flatten()
                {
                    saved = Some((store.import_each(&elements)?, waiting));
                }
            }
            let known = store.import_clustered(known)?;
            let inputs = store.import_all(generators)?;
            let guarded = learning == Some(Learning::Guarded);
            let randomizer = randomizer(scalar, control);
            let start = Start { known, inputs, keeper, saved, recording, guarded, goal, randomizer };
            let Finished { elements, monomials, truncated, check, trace } = start.finish(&mut store, ring.arity())?;
            let lists = store.erased().shared_bytes();
            let _held = control.hold(trace.as_ref().map_or(0, |trace| trace.bytes() - lists))?;
            let polynomials = store.export(ring, &elements, &monomials)?;
            Ok((Output { polynomials, truncated, check }, trace))
        })
    }
}

/// A [`BasisJob`] whose polynomials are in a store. From here on, nothing depends on the field.
struct Start<'a> {
    known: Vec<u32>,
    inputs: Vec<u32>,
    keeper: Option<Keeper<'a>>,
    /// The elements of a saved run, and what waited in it.
    saved: Option<(Vec<u32>, Waiting)>,
    recording: Option<Recording>,
    /// Whether the trace gets a guard.
    guarded: bool,
    goal: Goal<'a>,
    randomizer: Option<Randomizer>,
}

/// A reduced basis that is still in the store.
struct Finished {
    elements: Vec<u32>,
    monomials: Vec<SharedMonomials>,
    truncated: bool,
    check: Check,
    trace: Option<Trace>,
}

impl Start<'_> {
    fn finish(mut self, store: &mut Store, arity: usize) -> Result<Finished> {
        let control = store.control;
        let mut series = self.goal.series.map(|series| KnownSeries::new(series, store.shapes.packing, control));
        let mut hypersurface = Hypersurface::new(self.goal.eliminated, store.shapes.packing);
        let mut simplifier = Simplifier::default();
        let mut regular = None;
        // The bound knows no surplus for the elements of a known basis or a saved run, nor for those that Simplify adds.
        let is_resumed = self.saved.is_some();
        if control.config.engine == Engine::Auto && self.known.is_empty() && !is_resumed && !control.config.simplify {
            regular = RegularBound::new(&store.shapes, &self.inputs, control)?;
        }
        let mut run = Run::new(store, self.randomizer)?;
        if let Some(regular) = &mut regular {
            run.watch(regular);
        }
        if let Some(series) = &mut series {
            run.watch(series);
        }
        if self.goal.may_be_hypersurface {
            run.watch(&mut hypersurface);
        }
        if let Some(recording) = &mut self.recording {
            run.watch(recording);
        } else if control.config.simplify {
            run.watch(&mut simplifier);
        }
        if let Some((elements, waiting)) = self.saved {
            run.resume(elements, waiting, &self.inputs)?;
        } else {
            run.add_known(self.known);
            run.add_generators(&self.inputs);
        }
        if let Some(keeper) = self.keeper {
            run.keep_with(keeper, &self.inputs);
        }
        let truncated = run.complete()?;
        let minimal = run.minimal_free_of(self.goal.eliminated);
        let elements = run.inter_reduce(minimal.clone())?;
        let mut guard = None;
        if self.guarded {
            guard = Some(run.test_matrix(&elements, &self.inputs, true)?.0);
        }
        let check = run.check().and(Check::of_saved(is_resumed, control));
        drop(run);
        let monomials = store.share_monomials(&elements, arity)?;
        let mut trace = None;
        if let Some(mut recording) = self.recording {
            recording.note_minimal(minimal);
            trace = Some(recording.finish(&elements, &monomials, store.shared_bytes(), guard, truncated));
        }
        Ok(Finished { elements, monomials, truncated, check, trace })
    }
}
