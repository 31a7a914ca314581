//! The elements of a run, as a checkpoint keeps them.

use std::sync::Arc;

use super::store::Store;
use crate::algebra::monomial::MonomialList;
use crate::base::bytes::Writer;
use crate::base::error::Result;
use crate::formats::binary::ListWriter;

impl Store<'_> {
    /// The stored coefficients of `elements`.
    pub(super) fn terms(&self, elements: &[u32]) -> usize {
        elements.iter().map(|&element| 1 + self.shapes.element(element).length as usize).sum()
    }

    /// Writes `elements` as a list whose tables are the clusters. No limit cuts this short.
    pub(super) fn write(&self, elements: &[u32], out: &mut Writer) -> Result<()> {
        let shapes = &self.shapes;
        let unpacked = |monomials: &[u64]| {
            let mut list = MonomialList::new(shapes.packing.variables());
            for monomial in monomials.chunks_exact(shapes.packing.words()) {
                shapes.packing.unpack_onto(monomial, &mut list);
            }
            list
        };
        let mut list = ListWriter::new(elements.len(), out);
        for &element in elements {
            let shape = shapes.element(element);
            let support = shapes.support(shape.cluster);
            let end = support.len() / shapes.packing.words();
            let picks = Vec::from_iter(end - shape.length as usize..end);
            let table = || Ok(Arc::new(unpacked(support)));
            list.monomials(unpacked(shapes.lead(element)).get(0), &picks, (shape.cluster as usize, &table), out)?;
            self.tails.write(element, out)?;
        }
        Ok(())
    }
}
