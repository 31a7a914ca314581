//! Faugère's F4 (1999): the pairs of one degree are reduced together, as the rows of a matrix.
//!
//! The monomials of the polynomials ([`shapes`]) are kept apart from their coefficients ([`store`]). Selection
//! ([`queue`]) and symbolic preprocessing ([`symbolic`]) see only the former, and elimination only the latter.

mod clusters;
mod queue;
mod run;
mod shapes;
mod store;
mod symbolic;

use super::{Output, input_rng, used_variables};
use crate::control::Control;
use crate::error::Result;
use crate::linalg::{Chance, Codec, Job, dispatch};
use crate::monomial::Packing;
use crate::poly::{PolyRing, Polynomial};
use crate::ring::Field;
use run::Run;

/// The reduced basis of the ideal of `generators`.
pub(crate) fn basis<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    control: &Control,
) -> Result<Output<F>> {
    dispatch(ring.base(), BasisJob { ring, known: &[], generators, control })
}

/// The reduced form of a Gröbner basis.
pub(crate) fn inter_reduce<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    control: &Control,
) -> Result<Vec<Polynomial<F>>> {
    Ok(dispatch(ring.base(), BasisJob { ring, known: basis, generators: &[], control })?.polynomials)
}

struct BasisJob<'a, F: Field> {
    ring: &'a PolyRing<F>,
    /// A Gröbner basis, whose pairs need no work.
    known: &'a [Polynomial<F>],
    generators: &'a [Polynomial<F>],
    control: &'a Control,
}

impl<F: Field> Job<F> for BasisJob<'_, F> {
    type Output = Result<Output<F>>;

    fn run<S: Codec<F>>(self, scalar: &S) -> Result<Output<F>> {
        let BasisJob { ring, known, generators, control } = self;
        Packing::widening(ring.order(), &used_variables(ring, known.iter().chain(generators)), |packing| {
            let randomized = !control.config.certify && scalar.entropy() > 0.0;
            let chance = randomized.then(|| Chance::new(input_rng(generators, control)));
            let mut run = Run::new(scalar, packing, chance, control)?;
            let known = run.store.import_all(known)?;
            run.add_known(known);
            run.store.import_all(generators)?.into_iter().for_each(|element| run.add_generator(element));
            let truncated = run.complete()?;
            let elements = run.inter_reduce()?;
            Ok(Output { polynomials: run.store.export(ring, &elements)?, truncated })
        })
    }
}
