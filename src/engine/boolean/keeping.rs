//! The state of a Boolean run, for a checkpoint.

use std::sync::Arc;

use super::{Run, Store};
use crate::algebra::fields::PrimeField;
use crate::algebra::monomial::MonomialList;
use crate::algebra::poly::Polynomial;
use crate::base::bytes::Writer;
use crate::base::error::Result;
use crate::engine::keeper::{Standing, Waiting};
use crate::formats::binary::ListWriter;

impl Store<'_> {
    fn terms(&self, element: u32) -> usize {
        1 + self.tails[element as usize].iter().map(|word| word.count_ones() as usize).sum::<usize>()
    }

    fn write(&self, elements: &[u32], arity: usize, out: &mut Writer) -> Result<()> {
        let mut list = ListWriter::new(elements.len(), out);
        for &element in elements {
            let cluster = self.elements[element as usize].0;
            let sets = self.support(cluster).chunks_exact(self.words);
            let table = || {
                let mut table = MonomialList::with_capacity(arity, sets.len());
                for set in sets.clone() {
                    self.packing.unpack_onto(&self.packed(set)?, &mut table);
                }
                Ok(Arc::new(table))
            };
            let bits = &self.tails[element as usize];
            let is_set = |bit: usize| bits.get(bit / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1);
            let picks: Vec<usize> = (0..sets.len()).filter(|place| is_set(sets.len() - 1 - place)).collect();
            let mut lead = MonomialList::new(arity);
            self.packing.unpack_onto(self.lead(element), &mut lead);
            list.monomials(lead.get(0), &picks, (cluster as usize, &table), out)?;
            for _ in 0..=picks.len() {
                out.number(1);
            }
        }
        Ok(())
    }
}

impl Run<'_, '_> {
    /// Shows `keep` the run, whose first leads are so many field `equations`.
    pub(super) fn stand(&self, equations: usize, arity: usize, keep: &mut dyn FnMut(&Standing)) {
        let elements = &self.members[equations..];
        keep(&Standing {
            leads: &self.leads,
            saved: equations..self.members.len(),
            queue: &self.queue,
            first_generator: 0,
            terms: elements.iter().map(|&element| self.store.terms(element)).sum(),
            write: &|out| self.store.write(elements, arity, out),
        });
    }

    /// Takes up a saved run on these `generators`.
    pub(super) fn resume(
        &mut self,
        elements: Vec<Polynomial<PrimeField>>,
        waiting: Waiting,
        generators: &[u32],
    ) -> Result<()> {
        let first = self.members.len();
        for element in elements {
            self.members.push(self.store.import(&element)?);
        }
        let leads = self.members[first..].iter().map(|&element| self.store.lead(element));
        self.leads.restore(&mut leads.zip(waiting.surpluses.iter().copied()), self.store.control)?;
        waiting.enqueue(&self.leads, generators, &mut self.queue)
    }
}
