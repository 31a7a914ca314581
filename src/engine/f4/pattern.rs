//! Matrices without coefficients, for callers that fill them in with an arithmetic of their own.

use std::sync::Arc;

use super::run::Run;
use super::store::Store;
use crate::algebra::fields::PrimeField;
use crate::algebra::monomial::{MonomialList, Packing};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Ring;
use crate::base::control::{Control, allocated};
use crate::base::error::Result;
use crate::engine::{footprint, used_variables};
use crate::linalg::{Layout, NONE, Wide};

/// A prime above the number of any term.
const PRIME: u64 = (1 << 61) - 1;

/// A matrix whose reducers are multiples of a basis.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub layout: Layout,
    /// For each tail: which polynomial it is, counting the basis first and then the others.
    pub sources: Vec<usize>,
    /// For each entry of each tail: the number of its term in that polynomial, or 0 for padding.
    pub terms: Vec<Vec<u64>>,
    /// The column of each basis element's lead, or [`NONE`].
    pub leads: Vec<u32>,
    /// The exponents of the columns without a reducer, end to end, and each such column's place among them.
    pub free: (Arc<MonomialList>, Vec<u32>),
}

impl Pattern {
    /// The targets are `others` and, if `pairs` is set, enough S-polynomials to decide whether `basis` is a Gröbner
    /// basis. All polynomials are nonzero, and `basis` is in increasing order with no lead that divides another.
    pub fn new<R: Ring>(
        ring: &PolyRing<R>,
        basis: &[Polynomial<R>],
        others: &[Polynomial<R>],
        pairs: bool,
        control: &Control,
    ) -> Result<Self> {
        // Numbering the terms in place of their coefficients shows where each ends up.
        let bytes = basis.iter().chain(others).map(|f| footprint::of_picked::<PrimeField>(f.len()));
        let _held = control.hold(bytes.sum())?;
        let numbers = ring.with_base(PrimeField::new(PRIME)?);
        let number = |f: &Polynomial<R>| f.with_coefficients(&numbers, (0..f.len() as u64).map(|n| n.max(1)).collect());
        let basis: Vec<_> = basis.iter().map(number).collect();
        let others: Vec<_> = others.iter().map(number).collect();
        let scalar = Wide::new(PRIME);
        Packing::widening(ring.order(), &used_variables(&numbers, basis.iter().chain(&others)), |packing| {
            let mut store = Store::new(&scalar, packing, control)?;
            let members = store.import_clustered(&basis)?;
            let targets = store.import_all(&others)?;
            let (layout, mut columns) = Run::new(&mut store, None)?.test_matrix(&members, &targets, pairs)?;
            let mut sources = vec![0; members.len() + targets.len()];
            for (source, &tail) in members.iter().chain(&targets).enumerate() {
                sources[tail as usize] = source;
            }
            let column = |&member: &u32| columns.find(packing, store.shapes.lead(member)).unwrap_or(NONE);
            let leads = members.iter().map(column).collect();
            Ok(Pattern {
                free: columns.unpack_free(packing, ring.arity(), &layout)?,
                layout,
                sources,
                terms: std::mem::take(&mut store.tails.all),
                leads,
            })
        })
    }

    pub fn bytes(&self) -> usize {
        let terms = allocated(&self.terms) + self.terms.iter().map(allocated).sum::<usize>();
        self.layout.bytes() + terms + self.free.0.bytes() + allocated(&self.free.1)
    }

    /// The tails, where `entries` makes the entries of a polynomial's terms, by their numbers.
    pub fn fill<C: Clone>(&self, zero: C, mut entries: impl FnMut(usize) -> Result<Vec<C>>) -> Result<Vec<Vec<C>>> {
        let tail = |(&source, terms): (&usize, &Vec<u64>)| {
            let mut entries = entries(source)?;
            entries[0] = zero.clone();
            Ok(terms.iter().map(|&term| entries[term as usize].clone()).collect())
        };
        self.sources.iter().zip(&self.terms).map(tail).collect()
    }
}
