//! Boolean polynomials. A monomial is a set of bits, one for each variable, and the product of two is their union.
//!
//! Polynomials with much the same monomials share one list of them, and each is a set of bits over that list.

use std::ops::Range;

use crate::algebra::fields::PrimeField;
use crate::algebra::monomial::{MonomialList, Packed, Packing};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::base::control::{Control, Held, allocated, work_of};
use crate::base::error::Result;
use crate::engine::f4::Columns;
use crate::engine::footprint;
use crate::linalg::bits::BitRows;
use crate::linalg::ones;

/// A row shares the list of its matrix if it has at least one monomial in this many of that list.
const DENSITY: usize = 12;

pub(in crate::engine) struct Store<'a> {
    pub packing: &'a Packing,
    /// The words of a set of variables.
    pub words: usize,
    /// The lists of monomials, each in decreasing order, end to end.
    monomials: Vec<u64>,
    clusters: Vec<Range<usize>>,
    /// For each element: its cluster, how much of the end of that list its tail spans, and its packed lead.
    pub elements: Vec<(u32, u32)>,
    leads: Vec<u64>,
    /// The lowest bit stands for the last monomial of the list.
    pub tails: Vec<Vec<u64>>,
    pub control: &'a Control,
    held: Held,
}

impl<'a> Store<'a> {
    pub fn new(packing: &'a Packing, control: &'a Control) -> Result<Self> {
        let words = packing.packed_variables().div_ceil(64).max(1);
        let held = control.hold(0)?;
        let (monomials, clusters, elements, leads, tails) = Default::default();
        Ok(Store { packing, words, monomials, clusters, elements, leads, tails, control, held })
    }

    pub fn lead(&self, element: u32) -> &[u64] {
        &self.leads[element as usize * self.packing.words()..][..self.packing.words()]
    }

    pub fn support(&self, cluster: u32) -> &[u64] {
        &self.monomials[self.clusters[cluster as usize].clone()]
    }

    /// The variables of a packed monomial.
    pub fn set_of(&self, monomial: &[u64]) -> Packed {
        let mut set: Packed = smallvec::smallvec![0; self.words];
        self.packing
            .exponents(monomial)
            .enumerate()
            .for_each(|(bit, e)| set[bit / 64] |= u64::from(e > 0) << (bit % 64));
        set
    }

    /// The packed product of a set of variables.
    pub fn packed(&self, set: &[u64]) -> Result<Packed> {
        self.packing.product_of_fields(
            set.iter().enumerate().flat_map(|(place, &word)| ones(word).map(move |bit| 64 * place + bit)),
        )
    }

    fn add_cluster<'m>(&mut self, monomials: impl Iterator<Item = &'m [u64]>) -> Result<u32> {
        let start = self.monomials.len();
        for monomial in monomials {
            self.held.reserve(&mut self.monomials, self.words)?;
            self.monomials.extend(self.set_of(monomial));
        }
        self.held.reserve(&mut self.clusters, 1)?;
        self.clusters.push(start..self.monomials.len());
        Ok(self.clusters.len() as u32 - 1)
    }

    fn add_element(&mut self, lead: &[u64], cluster: u32, tail: Vec<u64>) -> Result<u32> {
        self.held.add(allocated(&tail))?;
        self.held.reserve(&mut self.leads, lead.len())?;
        self.held.reserve(&mut self.elements, 1)?;
        self.held.reserve(&mut self.tails, 1)?;
        self.leads.extend_from_slice(lead);
        self.elements.push((cluster, tail.last().map_or(0, |word| 64 * tail.len() as u32 - word.leading_zeros())));
        self.tails.push(tail);
        Ok(self.tails.len() as u32 - 1)
    }

    /// Adds a polynomial with a list of its own, from its packed monomials in decreasing order.
    fn add_alone(&mut self, monomials: &[&[u64]]) -> Result<u32> {
        let cluster = self.add_cluster(monomials[1..].iter().copied())?;
        let tail = monomials[1..].chunks(64).map(|part| u64::MAX >> (64 - part.len())).collect();
        self.add_element(monomials[0], cluster, tail)
    }

    /// Adds a nonzero polynomial in which no exponent is above 1.
    pub fn import(&mut self, polynomial: &Polynomial<PrimeField>) -> Result<u32> {
        let mut words = Vec::new();
        self.control.count(work_of([polynomial.len(), polynomial.ring().arity()]));
        self.control.check()?;
        for monomial in polynomial.support().iter() {
            self.packing.pack_view(monomial, &mut words)?;
        }
        self.add_alone(&words.chunks_exact(self.packing.words()).collect::<Vec<_>>())
    }

    /// Adds these of `rows`, none of which is zero, and returns their numbers.
    pub fn absorb(&mut self, rows: &BitRows, chosen: &[usize], columns: &Columns) -> Result<Vec<u32>> {
        let mut used = vec![0u64; rows.names.len().div_ceil(64)];
        for &row in chosen {
            let mut is_lead = true;
            for (all, word) in used.iter_mut().zip(rows.matrix.row(row)).filter(|pair| pair.1 != 0) {
                *all |= if std::mem::take(&mut is_lead) { word & (word - 1) } else { word };
            }
        }
        let support: Vec<usize> =
            (0..rows.names.len()).filter(|place| used[place / 64] >> (place % 64) & 1 == 1).collect();
        let mut bit_of = vec![0u32; rows.names.len()];
        for (&place, bit) in support.iter().rev().zip(0..) {
            bit_of[place] = bit;
        }
        let tails = self.control.map(work_of([chosen.len(), support.len()]), chosen, |&row| {
            let count = rows.matrix.row(row).map(u64::count_ones).sum::<u32>() as usize - 1;
            let first = rows.matrix.ones(row).nth(1).map_or(0, |place| bit_of[place] as usize + 1);
            if count < 2 * DENSITY || count * DENSITY < first {
                return Ok(None);
            }
            let mut tail = vec![0u64; first.div_ceil(64)];
            rows.matrix
                .ones(row)
                .skip(1)
                .for_each(|place| tail[bit_of[place] as usize / 64] |= 1 << (bit_of[place] % 64));
            Ok(Some(tail))
        })?;
        let shared = tails.iter().any(Option::is_some);
        let cluster =
            self.add_cluster(support.iter().filter(|_| shared).map(|&place| columns.monomial(rows.names[place])))?;
        let add = |(&row, tail): (&usize, Option<Vec<u64>>)| {
            let mut monomials = rows.columns(row).map(|column| columns.monomial(column));
            match tail {
                Some(tail) => self.add_element(monomials.next().unwrap_or_default(), cluster, tail),
                None => self.add_alone(&monomials.collect::<Vec<_>>()),
            }
        };
        chosen.iter().zip(tails).map(add).collect()
    }

    /// The polynomial of `element`, which stays in the ledger as long as the store does.
    pub fn export(&mut self, ring: &PolyRing<PrimeField>, element: u32) -> Result<Polynomial<PrimeField>> {
        let bits = &self.tails[element as usize];
        let count = 1 + bits.iter().map(|word| word.count_ones() as usize).sum::<usize>();
        self.held.add(footprint::of_unshared(ring, count))?;
        let support = self.support(self.elements[element as usize].0);
        let mut monomials = MonomialList::with_capacity(ring.arity(), count);
        self.control.count(work_of([count, ring.arity()]));
        self.control.check()?;
        self.packing.unpack_onto(self.lead(element), &mut monomials);
        for (set, bit) in support.chunks_exact(self.words).zip((0..support.len() / self.words).rev()) {
            if bits.get(bit / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1) {
                self.packing.unpack_onto(&self.packed(set)?, &mut monomials);
            }
        }
        Ok(Polynomial::from_list(ring, vec![1; count], monomials))
    }
}
