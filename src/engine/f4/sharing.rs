//! The monomials of a finished basis, unpacked into lists that its elements share.
//!
//! The tails of a reduced basis all lie under one staircase. If that is small, one list has each monomial once.
//! Otherwise, as under a fine grading, few monomials recur, and each cluster gets a list of its own.

use std::ops::Range;
use std::sync::Arc;

use super::shapes::{Element, Shapes};
use super::symbolic::Builder;
use crate::algebra::monomial::{MonomialList, MonomialTable};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::base::control::{Control, Held, allocated, block};
use crate::base::error::Result;
use crate::linalg::Row;

/// One list repays its hashing and sorting if a monomial is in so many clusters on average.
const LEAST_RECURRENCE: usize = 6;
/// One monomial in so many is counted to judge that.
const SAMPLING: u64 = 64;

/// The monomials of one element, as places in a shared list.
#[derive(Clone, Debug)]
pub(in crate::engine) struct SharedMonomials {
    pub(super) list: Arc<MonomialList>,
    pub(super) lead: u32,
    /// The places of many tails, and where this one's are among them. The tails of a cluster end together.
    pub(super) places: Arc<Vec<u32>>,
    pub(super) tail: Range<usize>,
}

impl SharedMonomials {
    /// The number of monomials.
    pub fn len(&self) -> usize {
        1 + self.tail.len()
    }

    /// The monic polynomial with this tail, less its zeros.
    pub fn polynomial<F: Field>(
        &self,
        ring: &PolyRing<F>,
        tail: impl ExactSizeIterator<Item = F::Elem>,
    ) -> Polynomial<F> {
        let mut coefficients = Vec::with_capacity(tail.len() + 1);
        let mut picks = Vec::with_capacity(tail.len() + 1);
        coefficients.push(ring.base().one());
        picks.push(self.lead);
        for (&pick, coefficient) in
            self.places[self.tail.clone()].iter().zip(tail).filter(|term| !ring.base().is_zero(&term.1))
        {
            coefficients.push(coefficient);
            picks.push(pick);
        }
        Polynomial::from_shared(ring, coefficients, self.list.clone(), picks)
    }
}

/// The monomials of `elements`, in a ring of `arity` variables. The lists are entered in `held`.
pub(super) fn share(
    shapes: &Shapes,
    elements: &[u32],
    arity: usize,
    held: &mut Held,
    control: &Control,
) -> Result<Vec<SharedMonomials>> {
    let mut members = vec![Vec::new(); shapes.clusters()];
    for &element in elements {
        members[shapes.element(element).cluster as usize].push(element);
    }
    let is_one_list = match control.config.eager {
        true => elements.len().is_multiple_of(2),
        false => monomials_recur(shapes, &members),
    };
    if is_one_list {
        in_one_list(shapes, elements, arity, held, control)
    } else {
        by_clusters(shapes, elements, &members, arity, held, control)
    }
}

/// Whether they do in the clusters that have `members`. A monomial is in the sample wherever it occurs, or nowhere.
fn monomials_recur(shapes: &Shapes, members: &[Vec<u32>]) -> bool {
    let words = shapes.packing.words();
    let mut sample = MonomialTable::new(words);
    let mut occurrences = 0;
    for (cluster, _) in (0..).zip(members).filter(|(_, members)| !members.is_empty()) {
        for monomial in shapes.support(cluster).chunks_exact(words) {
            if MonomialTable::is_sampled(monomial, SAMPLING) {
                sample.insert(monomial);
                occurrences += 1;
            }
        }
    }
    occurrences > LEAST_RECURRENCE * sample.len()
}

/// The list is that of the columns of a matrix whose rows are the elements.
fn in_one_list(
    shapes: &Shapes,
    elements: &[u32],
    arity: usize,
    held: &mut Held,
    control: &Control,
) -> Result<Vec<SharedMonomials>> {
    let mut builder = Builder::new(shapes, control)?;
    for &element in elements {
        let lead = builder.monomial(shapes.lead(element));
        builder.add_target(element, lead);
    }
    let (layout, mut columns) = builder.finish(&|_| None)?;
    let (list, _) = columns.unpack_free(shapes.packing, arity, &layout)?;
    drop(columns);
    held.add(list.bytes() + MonomialList::overhead(arity) + allocated(&layout.indices))?;
    let places = Arc::new(layout.indices);
    let shared = |row: &Row| {
        let end = layout.group_ends[row.group as usize];
        let tail = end - shapes.element(row.tail).length as usize..end;
        SharedMonomials { list: list.clone(), places: places.clone(), lead: row.lead, tail }
    };
    Ok(layout.targets.iter().map(shared).collect())
}

/// The list of a cluster has its support, and then the leads of its `members`.
fn by_clusters(
    shapes: &Shapes,
    elements: &[u32],
    members: &[Vec<u32>],
    arity: usize,
    held: &mut Held,
    control: &Control,
) -> Result<Vec<SharedMonomials>> {
    let packing = shapes.packing;
    let support = |cluster: u32| shapes.support(cluster).chunks_exact(packing.words());
    let mut monomials = 0;
    let mut longest = 0;
    for (cluster, members) in (0..).zip(members).filter(|(_, members)| !members.is_empty()) {
        let count = support(cluster).len() + members.len();
        held.add(block(count.saturating_mul(MonomialList::typical_bytes(arity))) + MonomialList::overhead(arity))?;
        monomials += count;
        longest = count.max(longest);
    }
    let lists = control.map(monomials * arity, members.iter().enumerate(), |(cluster, members)| {
        if members.is_empty() {
            return Ok(None);
        }
        let support = support(cluster as u32);
        let mut list = MonomialList::with_capacity(arity, support.len() + members.len());
        for monomial in support.chain(members.iter().map(|&element| shapes.lead(element))) {
            packing.unpack_onto(monomial, &mut list);
        }
        Ok(Some(Arc::new(list)))
    })?;
    let places = Arc::new((0..longest as u32).collect::<Vec<u32>>());
    held.add(allocated(&places))?;
    let mut leads_so_far = vec![0; members.len()];
    let mut shared = Vec::with_capacity(elements.len());
    for &element in elements {
        let Element { cluster, length } = shapes.element(element);
        let end = support(cluster).len();
        let list = lists[cluster as usize].clone().expect("the cluster of each element has a list");
        let lead = end as u32 + leads_so_far[cluster as usize];
        leads_so_far[cluster as usize] += 1;
        shared.push(SharedMonomials { list, places: places.clone(), lead, tail: end - length as usize..end });
    }
    Ok(shared)
}
