//! Questions to a known basis, each answered by one matrix: normal forms, and whether it is a Gröbner basis.

use super::randomizer;
use super::run::Run;
use super::store::Store;
use crate::algebra::monomial::Packing;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::base::control::{Control, work_of};
use crate::base::error::Result;
use crate::engine::{footprint, routes, used_variables};
use crate::linalg::{self, Codec, Job, SparseRow};

/// The remainders of nonzero `polynomials` by `basis`, which is sorted and has no lead that divides another.
#[inline(never)]
pub(crate) fn normal_forms<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    polynomials: &[Polynomial<F>],
    control: &Control,
) -> Result<Vec<Polynomial<F>>> {
    routes::reduce(ring.base(), Reduce { ring, basis, polynomials, pairs: false, control })
}

/// Whether such a `basis` is a Gröbner basis of an ideal that holds `polynomials`.
#[inline(never)]
pub(crate) fn is_basis<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    polynomials: &[Polynomial<F>],
    control: &Control,
) -> Result<bool> {
    Ok(routes::reduce(ring.base(), Reduce { ring, basis, polynomials, pairs: true, control })?.is_empty())
}

pub(in crate::engine) struct Reduce<'a, F: Field> {
    ring: &'a PolyRing<F>,
    basis: &'a [Polynomial<F>],
    polynomials: &'a [Polynomial<F>],
    /// Whether the S-polynomials are targets too. The result is then empty if all targets reduce to zero.
    pairs: bool,
    control: &'a Control,
}

impl<F: Field> Job<F> for Reduce<'_, F> {
    type Output = Result<Vec<Polynomial<F>>>;

    fn run<S: Codec<F>>(self, scalar: &S) -> Self::Output {
        let Reduce { ring, basis, polynomials, pairs, control } = self;
        Packing::widening(ring.order(), &used_variables(ring, basis.iter().chain(polynomials)), |packing| {
            let mut store = Store::new(scalar, packing, control)?;
            let members = store.import_clustered(basis)?;
            let targets = store.import_all(polynomials)?;
            let (layout, mut columns) = Run::new(&mut store, None)?.test_matrix(&members, &targets, pairs)?;
            let matrix = store.tails.matrix(&layout);
            if pairs {
                let rank =
                    linalg::echelonize(scalar, matrix, randomizer(scalar, control).as_mut(), control)?.rows.len();
                return Ok(vec![ring.one(); rank.min(1)]);
            }
            let (list, picks) = columns.unpack_free(packing, ring.arity(), &layout)?;
            let mut forms = vec![ring.zero(); polynomials.len()];
            let rows = linalg::remainders(scalar, matrix, control)?;
            let mut held = SparseRow::hold(&rows, scalar, control)?;
            for (target, row) in layout.targets.iter().zip(rows) {
                control.count(work_of([row.len(), scalar.cost(&scalar.one())]));
                control.check()?;
                let index = (target.tail - targets[0]) as usize;
                let lead = scalar.encode(&polynomials[index].coefficients()[0]);
                let coefficients = row.coefficients.iter().map(|c| scalar.decode(&scalar.mul(c, &lead))).collect();
                let picks = row.columns.iter().map(|&column| picks[column as usize]).collect();
                forms[index] = Polynomial::from_shared(ring, coefficients, list.clone(), picks);
                held.add(footprint::of_clones([&forms[index]]))?;
                held.release(row.bytes(scalar));
            }
            Ok(forms)
        })
    }
}
