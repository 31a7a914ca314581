//! Faugère's F4 (1999): the pairs of one degree are reduced together, as the rows of a matrix.
//!
//! The monomials of the polynomials ([`shapes`]) are kept apart from their coefficients ([`store`]). Selection
//! ([`queue`]) and symbolic preprocessing ([`symbolic`]) see only the former, and elimination only the latter.

mod ancestry;
mod carry;
mod clusters;
mod grading;
mod pattern;
mod queue;
mod reduce;
mod run;
mod shapes;
mod simplify;
mod store;
mod symbolic;
mod trace;

use super::{Check, Output, used_variables};
use crate::control::Control;
use crate::error::Result;
use crate::linalg::{Chance, Codec, Job, dispatch};
use crate::monomial::{Numerator, Packing};
use crate::poly::{PolyRing, Polynomial};
use crate::ring::Field;
pub(crate) use ancestry::{Lineage, cofactors};
pub(crate) use pattern::Pattern;
pub(super) use queue::{Queue, Selection};
pub(crate) use reduce::{is_basis, normal_forms};
use run::Run;
pub(super) use store::Store;
pub(super) use symbolic::{Builder, Columns, number_columns, sort_targets};
use trace::Recording;
pub(crate) use trace::{Learning, Trace};

/// The reduced basis of the ideal of `generators`.
pub(crate) fn basis<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    control: &Control,
) -> Result<Output<F>> {
    extend(ring, &[], generators, control)
}

/// The reduced basis of the ideal of `generators` and `known`, which is a Gröbner basis.
#[inline(never)]
pub(crate) fn extend<F: Field>(
    ring: &PolyRing<F>,
    known: &[Polynomial<F>],
    generators: &[Polynomial<F>],
    control: &Control,
) -> Result<Output<F>> {
    Ok(dispatch(ring.base(), BasisJob { ring, known, generators, learning: None, series: None, control })?.0)
}

/// The reduced basis of homogeneous generators whose Hilbert series is known, which shows when a degree is complete
/// (Traverso 1996).
#[inline(never)]
pub(crate) fn hilbert_driven<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    series: &Numerator,
    control: &Control,
) -> Result<Output<F>> {
    Ok(dispatch(ring.base(), BasisJob { ring, known: &[], generators, learning: None, series: Some(series), control })?
        .0)
}

/// The reduced basis, and a trace of the work that led to it.
#[inline(never)]
pub(crate) fn learn<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    learning: Learning,
    control: &Control,
) -> Result<(Output<F>, Trace)> {
    let (output, trace) = dispatch(
        ring.base(),
        BasisJob { ring, known: &[], generators, learning: Some(learning), series: None, control },
    )?;
    Ok((output, trace.unwrap_or_default()))
}

struct BasisJob<'a, F: Field> {
    ring: &'a PolyRing<F>,
    /// A Gröbner basis, whose pairs need no work.
    known: &'a [Polynomial<F>],
    generators: &'a [Polynomial<F>],
    learning: Option<Learning>,
    series: Option<&'a Numerator>,
    control: &'a Control,
}

/// The random state for eliminations, unless they must be exact.
fn chance<F: Field>(scalar: &impl Codec<F>, control: &Control) -> Option<Chance> {
    (!control.config.certify && scalar.entropy() > 0.0).then(|| Chance::new(control.rng()))
}

impl<F: Field> Job<F> for BasisJob<'_, F> {
    type Output = Result<(Output<F>, Option<Trace>)>;

    fn run<S: Codec<F>>(self, scalar: &S) -> Self::Output {
        let BasisJob { ring, known, generators, learning, series, control } = self;
        Packing::widening(ring.order(), &used_variables(ring, known.iter().chain(generators)), |packing| {
            let mut run = Run::new(scalar, packing, chance(scalar, control), control)?;
            run.recording = learning.map(|_| Recording::new(generators, control)).transpose()?;
            run.series = series;
            run.simplifier = (control.config.simplify && learning.is_none()).then(Default::default);
            let known = run.store.import_clustered(known)?;
            run.add_known(known);
            let inputs = run.store.import_all(generators)?;
            inputs.iter().for_each(|&element| run.add_generator(element));
            let truncated = run.complete()?;
            let elements = run.inter_reduce()?;
            let outlines = run.store.outlines(&elements, ring.arity())?;
            let guard = (learning == Some(Learning::Guarded))
                .then(|| run.test_matrix(&elements, &inputs, true))
                .transpose()?
                .map(|(layout, _)| layout);
            let lists = run.store.outline_bytes();
            let trace =
                run.recording.take().map(|recording| recording.finish(&elements, &outlines, lists, guard, truncated));
            let _held = control.hold(trace.as_ref().map_or(0, |trace| trace.bytes() - lists))?;
            let check = Check::of(run.chance.as_ref());
            Ok((Output { polynomials: run.store.export(ring, &elements, &outlines)?, truncated, check }, trace))
        })
    }
}
