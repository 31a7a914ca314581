//! Chooses the element whose multiple reduces a monomial.
//!
//! Old elements reach the fewest new monomials. So the oldest in force whose lead divides the monomial is taken, and a
//! newer one only over one without a cluster, and only if it is much shorter. Since elements tend to grow with time,
//! most pages of the divisor index have none that is short enough, and are not searched.

use super::shapes::Shapes;
use crate::algebra::monomial::DivisorIndex;
use crate::base::control::allocated;
use crate::engine::pairs::Leads;

/// A newer reducer must be shorter by one part in so many, to make up for the new monomials that it reaches.
const SAVING: u32 = 3;
/// The length that stands for an element which is no longer in force.
const SUPERSEDED: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Entry {
    element: u32,
    length: u32,
    /// A newer element must be shorter than this to be preferred.
    to_beat: u32,
}

/// The least length and the least degree among the elements in force on one page of the index.
#[derive(Clone, Copy)]
struct Page {
    length: u32,
    degree: u64,
}

/// What the choice needs to know of the element behind each lead.
#[derive(Default)]
pub(super) struct Reducers {
    entries: Vec<Entry>,
    pages: Vec<Page>,
}

impl Reducers {
    /// `members` has the element behind each of `leads`.
    pub fn new(leads: &Leads, members: &[u32], shapes: &Shapes) -> Self {
        let mut entries = Vec::with_capacity(members.len());
        let empty = Page { length: SUPERSEDED, degree: u64::MAX };
        let mut pages = vec![empty; members.len().div_ceil(DivisorIndex::PAGE)];
        for (lead, &element) in members.iter().enumerate() {
            if leads.is_superseded(lead) {
                entries.push(Entry { element, length: SUPERSEDED, to_beat: SUPERSEDED });
                continue;
            }
            let shape = shapes.element(element);
            let length = shape.length;
            let is_final = length <= 1 || shapes.is_shared(shape.cluster);
            entries.push(Entry { element, length, to_beat: if is_final { 0 } else { length - length / SAVING } });
            let page = &mut pages[lead / DivisorIndex::PAGE];
            page.length = page.length.min(length);
            page.degree = page.degree.min(shapes.packing.degree(leads.get(lead)));
        }
        Reducers { entries, pages }
    }

    pub fn bytes(&self) -> usize {
        allocated(&self.entries) + allocated(&self.pages)
    }

    /// An element in force whose lead divides `monomial`. `index` is that of the leads.
    pub fn choose(&self, index: &DivisorIndex, monomial: &[u64]) -> Option<u32> {
        let packing = index.packing();
        let degree = packing.degree(monomial);
        let summary = index.summary(monomial);
        let mut best = None;
        let mut to_beat = SUPERSEDED;
        for (number, page) in self.pages.iter().enumerate() {
            if page.length >= to_beat || page.degree > degree {
                continue;
            }
            index.find_on_page(number, summary, |lead| {
                let entry = self.entries[lead];
                if entry.length < to_beat && packing.divides(index.get(lead), monomial) {
                    best = Some(entry.element);
                    to_beat = entry.to_beat;
                }
                page.length >= to_beat
            });
        }
        best
    }
}
