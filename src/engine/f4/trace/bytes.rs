//! Guarded traces as bytes. Reading checks all that a replay relies on, so that none can leave its matrices.

use std::sync::Arc;

use super::{Step, Trace};
use crate::algebra::monomial::{MonomialList, MonomialView, Order};
use crate::base::bytes::{Reader, Writer, malformed};
use crate::base::error::Result;
use crate::engine::f4::clusters::Placement;
use crate::engine::f4::shapes::Element;
use crate::engine::f4::sharing::SharedMonomials;
use crate::formats::binary::{read_monomial, write_monomial};
use crate::linalg::{Layout, NONE, Regime, Row};

fn require(holds: bool) -> Result<()> {
    if holds { Ok(()) } else { Err(malformed("the trace is not consistent")) }
}

/// `lengths` has that of each element's tail.
fn write_layout(layout: &Layout, lengths: &[usize], out: &mut Writer) {
    let mut reached = vec![0; layout.group_ends.len()];
    for row in layout.reducers.iter().chain(&layout.targets) {
        reached[row.group as usize] = lengths[row.tail as usize].max(reached[row.group as usize]);
    }
    out.size(layout.columns());
    out.size(reached.len());
    for (&end, reached) in layout.group_ends.iter().zip(reached) {
        out.increasing(&layout.indices[end - reached..end]);
    }
    for rows in [&layout.reducers, &layout.targets] {
        out.size(rows.len());
        for row in rows {
            out.number(row.tail.into());
            out.number(row.group.into());
            out.number(row.lead.wrapping_add(1).into());
        }
    }
}

fn read_layout(lengths: &[usize], reader: &mut Reader) -> Result<Layout> {
    // Each column is in some group or leads some row, and so takes a byte.
    let columns = reader.length()?;
    let mut layout = Layout { reducer_at: vec![NONE; columns], ..Layout::default() };
    for _ in 0..reader.length()? {
        layout.indices.extend(reader.increasing(columns)?);
        layout.group_ends.push(layout.indices.len());
    }
    let row = |reader: &mut Reader| {
        let tail = reader.index(lengths.len())?;
        let group = reader.index(layout.group_ends.len())?;
        let lead = (reader.index(columns + 1)? as u32).wrapping_sub(1);
        let start = group.checked_sub(1).map_or(0, |earlier| layout.group_ends[earlier]);
        let own = &layout.indices[start..layout.group_ends[group]];
        require(lengths[tail] <= own.len())?;
        require(lead == NONE || own.get(own.len() - lengths[tail]).is_none_or(|&first| lead < first))?;
        Ok(Row { tail: tail as u32, group: group as u32, lead })
    };
    let reducers = reader.list(row)?;
    let targets = reader.list(row)?;
    require(reducers.is_sorted_by(|a, b| a.lead < b.lead) && reducers.iter().all(|row| row.lead != NONE))?;
    require(targets.iter().all(|row| (row.lead == NONE) == (targets[0].lead == NONE)))?;
    for (number, row) in (0..).zip(&reducers) {
        layout.reducer_at[row.lead as usize] = number;
    }
    Ok(Layout { reducers, targets, ..layout })
}

fn write_placement(placement: &Placement, out: &mut Writer) {
    out.size(placement.supports.len());
    for support in &placement.supports {
        out.increasing(support);
    }
    out.size(placement.rows.len());
    for &(lead, Element { cluster, length }) in &placement.rows {
        for number in [lead, cluster, length] {
            out.number(number.into());
        }
    }
}

fn read_placement(columns: usize, reader: &mut Reader) -> Result<Placement> {
    let supports = reader.list(|reader| reader.increasing(columns))?;
    let rows = reader.list(|reader| {
        let lead = reader.index(columns)? as u32;
        let cluster = reader.index(supports.len())?;
        let length = reader.index(supports[cluster].len() + 1)? as u32;
        Ok((lead, Element { cluster: cluster as u32, length }))
    })?;
    Ok(Placement { supports, rows })
}

fn read_monomials(arity: usize, reader: &mut Reader) -> Result<MonomialList> {
    let mut list = MonomialList::new(arity);
    for _ in 0..reader.length()? {
        read_monomial(&mut list, reader)?;
    }
    Ok(list)
}

/// Elements whose tails end together share a table: the longest of those tails, and then their leads.
fn write_outputs(outputs: &[(u32, SharedMonomials)], out: &mut Writer) {
    let mut numbers = hashbrown::HashMap::new();
    let mut tables: Vec<(&[u32], Vec<u32>)> = Vec::new();
    let mut entries = Vec::with_capacity(outputs.len());
    for (_, SharedMonomials { list, places, lead, tail }) in outputs {
        let number = *numbers.entry((Arc::as_ptr(list), tail.end)).or_insert(tables.len());
        tables.resize(numbers.len(), (&[], Vec::new()));
        let (longest, leads) = &mut tables[number];
        if tail.len() > longest.len() {
            *longest = &places[tail.clone()];
        }
        entries.push((number, leads.len()));
        leads.push(*lead);
    }
    out.size(outputs.len());
    for ((element, shared), (number, member)) in outputs.iter().zip(entries) {
        let (longest, leads) = &tables[number];
        out.number((*element).into());
        out.size(number);
        if member == 0 {
            out.size(longest.len() + leads.len());
            for &place in longest.iter().chain(leads) {
                write_monomial(shared.list.get(place as usize), out);
            }
        }
        out.size(longest.len() + member);
        out.size(longest.len() - shared.tail.len());
    }
}

impl Trace {
    fn lengths_of_inputs(&self) -> Vec<usize> {
        self.inputs.iter().filter_map(|monomials| monomials.len().checked_sub(1)).collect()
    }

    pub fn write(&self, out: &mut Writer) {
        out.size(self.inputs.len());
        for monomials in &self.inputs {
            out.size(monomials.len());
            for monomial in monomials {
                write_monomial(MonomialView::Dense(monomial), out);
            }
        }
        let mut lengths = self.lengths_of_inputs();
        out.size(self.steps.len());
        for step in &self.steps {
            out.flag(step.regime == Regime::Dense);
            write_layout(&step.layout, &lengths, out);
            write_placement(&step.placement, out);
            lengths.extend(step.placement.rows.iter().map(|row| row.1.length as usize));
        }
        write_layout(self.guard.as_ref().unwrap_or(&Layout::default()), &lengths, out);

        write_outputs(&self.outputs, out);
    }

    /// A trace for so many variables under `order`.
    pub fn read(arity: usize, order: &Order, reader: &mut Reader) -> Result<Self> {
        let mut trace = Trace::default();
        for _ in 0..reader.length()? {
            let list = read_monomials(arity, reader)?;
            trace.inputs.push((0..list.len()).map(|place| list.exponents(place).to_vec()).collect());
        }
        let mut lengths = trace.lengths_of_inputs();
        for _ in 0..reader.length()? {
            let regime = if reader.flag()? { Regime::Dense } else { Regime::Sparse };
            let layout = read_layout(&lengths, reader)?;
            let placement = read_placement(layout.columns(), reader)?;
            require(!layout.targets.is_empty())?;
            lengths.extend(placement.rows.iter().map(|row| row.1.length as usize));
            trace.bytes += layout.bytes() + placement.bytes();
            trace.steps.push(Step { layout, regime, placement, work: 0 });
        }
        let guard = read_layout(&lengths, reader)?;
        require(guard.targets.iter().all(|row| row.lead != NONE))?;
        trace.guard = Some(guard);

        let mut tables = Vec::new();
        for _ in 0..reader.length()? {
            let element = reader.index(lengths.len())?;
            let number = reader.index(tables.len() + 1)?;
            if number == tables.len() {
                let list = read_monomials(arity, reader)?;
                let places: Vec<u32> = (0..list.len() as u32).collect();
                tables.push((Arc::new(list), Arc::new(places)));
            }
            let (list, places) = tables[number].clone();
            let lead = reader.index(list.len())?;
            let first = reader.index((list.len() + 1).saturating_sub(lengths[element]))?;
            let tail = first..first + lengths[element];
            let monomials = [lead].into_iter().chain(tail.clone()).map(|place| list.get(place));
            require(monomials.is_sorted_by(|a, b| a.compare(*b, order, arity).is_gt()))?;
            trace.outputs.push((element as u32, SharedMonomials { list, lead: lead as u32, places, tail }));
        }
        Ok(trace)
    }
}
