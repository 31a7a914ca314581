//! The monomials of every polynomial in a run.
//!
//! Polynomials with nearly the same monomials form a *cluster* with one decreasing list of them, its support. An
//! element's tail is an end of that list, with zero coefficients where it lacks a monomial.

use std::ops::Range;

use crate::algebra::monomial::Packing;
use crate::base::control::{Held, allocated};
use crate::base::error::Result;

#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Element {
    pub cluster: u32,
    /// The length of its tail.
    pub length: u32,
}

#[derive(Clone, Debug)]
struct Cluster {
    support: Range<usize>,
    members: u32,
}

#[derive(Clone, Debug)]
pub(in crate::engine) struct Shapes<'a> {
    pub packing: &'a Packing,
    clusters: Vec<Cluster>,
    supports: Vec<u64>,
    elements: Vec<Element>,
    leads: Vec<u64>,
}

impl<'a> Shapes<'a> {
    pub fn new(packing: &'a Packing) -> Self {
        Shapes { packing, clusters: Vec::new(), supports: Vec::new(), elements: Vec::new(), leads: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.elements.len()
    }

    pub fn clusters(&self) -> usize {
        self.clusters.len()
    }

    pub fn bytes(&self) -> usize {
        allocated(&self.clusters) + allocated(&self.supports) + allocated(&self.elements) + allocated(&self.leads)
    }

    /// Makes room for supports with this many monomials, and enters the growth in `held`.
    pub fn reserve(&mut self, monomials: usize, held: &mut Held) -> Result<()> {
        held.reserve(&mut self.supports, monomials * self.packing.words())
    }

    #[inline]
    pub fn element(&self, element: u32) -> Element {
        self.elements[element as usize]
    }

    #[inline]
    pub fn lead(&self, element: u32) -> &[u64] {
        &self.leads[element as usize * self.packing.words()..][..self.packing.words()]
    }

    /// The monomials of a cluster, end to end.
    #[inline]
    pub fn support(&self, cluster: u32) -> &[u64] {
        &self.supports[self.clusters[cluster as usize].support.clone()]
    }

    #[inline]
    pub fn is_shared(&self, cluster: u32) -> bool {
        self.clusters[cluster as usize].members > 1
    }

    /// The monomials of a tail, end to end.
    pub fn packed_tail(&self, element: u32) -> &[u64] {
        let Element { cluster, length } = self.element(element);
        let support = self.support(cluster);
        &support[support.len() - length as usize * self.packing.words()..]
    }

    pub fn tail(&self, element: u32) -> impl Iterator<Item = &[u64]> {
        self.packed_tail(element).chunks_exact(self.packing.words())
    }

    pub fn add_cluster<'m>(&mut self, support: impl IntoIterator<Item = &'m [u64]>) -> u32 {
        let start = self.supports.len();
        for monomial in support {
            self.supports.extend_from_slice(monomial);
        }
        self.clusters.push(Cluster { support: start..self.supports.len(), members: 0 });
        self.clusters.len() as u32 - 1
    }

    pub fn add_element(&mut self, lead: &[u64], element: Element) -> u32 {
        self.clusters[element.cluster as usize].members += 1;
        self.leads.extend_from_slice(lead);
        self.elements.push(element);
        self.elements.len() as u32 - 1
    }
}
