//! Symbolic preprocessing in the Boolean ring, where squares never get a column.

use super::store::Store;
use crate::algebra::monomial::{MonomialTable, Packed, by_length};
use crate::base::control::{Held, allocated};
use crate::base::error::Result;
use crate::engine::f4::{Columns, number_columns};
use crate::linalg::{Layout, NONE, Row};

/// A matrix in the making. Until it is finished, the layout holds monomials' numbers in place of columns.
pub(in crate::engine) struct Builder<'a> {
    store: &'a Store<'a>,
    table: MonomialTable,
    layout: Layout,
    /// Each group, keyed by its multiplier followed by its cluster.
    groups: MonomialTable,
    /// How much of the end of each group's list is hashed.
    hashed: Vec<u32>,
    held: Held,
}

impl<'a> Builder<'a> {
    pub fn new(store: &'a Store<'a>) -> Result<Self> {
        let table = MonomialTable::new(store.words);
        let groups = MonomialTable::new(store.words + 1);
        Ok(Builder {
            store,
            table,
            layout: Layout::default(),
            groups,
            hashed: Vec::new(),
            held: store.control.hold(0)?,
        })
    }

    /// The multiple of `element` whose lead would be the packed monomial `lead` if squares were kept.
    fn row(&mut self, element: u32, lead: &[u64]) -> Result<Row> {
        let store = self.store;
        let (cluster, length) = self.store.elements[element as usize];
        let mut multiplier = store.packing.one();
        let support = store.support(cluster);
        let words = store.words;
        store.packing.divide(lead, store.lead(element), &mut multiplier);
        let mut key = store.set_of(&multiplier);
        key.push(cluster.into());
        let group = self.groups.insert(&key) as usize;
        if group == self.hashed.len() {
            self.hashed.push(0);
            self.held.reserve(&mut self.layout.indices, support.len() / words)?;
            self.layout.indices.resize(self.layout.indices.len() + support.len() / words, 0);
            self.layout.group_ends.push(self.layout.indices.len());
        }
        let end = self.layout.group_ends[group];
        let done = self.hashed[group] as usize;
        let ids = self.layout.indices[end - done.max(length as usize)..end - done].iter_mut().rev();
        let sets = support.rchunks_exact(words).skip(done);
        by_length!(words, N => ids.zip(sets).for_each(|(id, set)| *id = self.table.insert_union::<N>(&key, set)));
        self.hashed[group] = length.max(done as u32);
        Ok(Row { tail: element, group: group as u32, lead: self.table.insert(&store.set_of(lead)) })
    }

    /// Adds such a multiple as a target, or if `may_reduce` and its lead has no reducer yet, as that.
    pub fn add(&mut self, element: u32, lead: &[u64], may_reduce: bool) -> Result<()> {
        let row = self.row(element, lead)?;
        self.layout.reducer_at.resize(self.table.len(), NONE);
        if may_reduce && self.layout.reducer_at[row.lead as usize] == NONE {
            self.layout.reducer_at[row.lead as usize] = self.layout.reducers.len() as u32;
            self.layout.reducers.push(row);
        } else {
            self.layout.targets.push(row);
        }
        self.held.set(self.layout.bytes() + self.table.bytes() + self.groups.bytes() + allocated(&self.hashed))
    }

    /// Adds a reducer for every monomial for which `reducer` names an element, and numbers the columns.
    pub fn finish(mut self, reducer: impl Fn(&[u64]) -> Option<u32> + Sync) -> Result<(Layout, Columns)> {
        let store = self.store;
        let control = self.store.control;
        let mut packed = MonomialTable::new(store.packing.words());
        let mut held = control.hold(0)?;
        let mut ticker = control.ticker();
        while packed.len() < self.table.len() {
            let start = packed.len() as u32;
            let end = self.table.len().min(packed.len() + (1 << 16)) as u32;
            let count = (end - start) as usize;
            let found_bytes = count * (size_of::<(Packed, Option<u32>)>() + 8 * store.packing.words());
            held.set(packed.bytes() + packed.growth(count) + found_bytes)?;
            let found = control.map(200 * count, (start..end).step_by(1024), |first| {
                let search = |id: u32| -> Result<(Packed, _)> {
                    let monomial = store.packed(self.table.get(id))?;
                    let element = (self.layout.reducer_at[id as usize] == NONE).then(|| reducer(&monomial)).flatten();
                    Ok((monomial, element))
                };
                (first..end.min(first + 1024)).map(search).collect::<Result<Vec<_>>>()
            })?;
            for (monomial, element) in found.into_iter().flatten() {
                packed.insert(&monomial);
                if let Some(element) = element {
                    ticker.tick(100 + store.elements[element as usize].1 as usize)?;
                    self.add(element, &monomial, true)?;
                }
            }
        }
        drop((self.table, self.groups, self.hashed, self.held));
        number_columns(packed, self.layout, store.packing, held, control)
    }
}
