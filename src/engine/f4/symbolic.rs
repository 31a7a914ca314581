//! Symbolic preprocessing: from the rows that a step asks for to the layout of a matrix with a reducer for every
//! reducible monomial.
//!
//! A *group* is a cluster times a multiplier. Its monomials are hashed once, however many of its rows the matrix uses,
//! which stands in for the matrix compression of Faugère's section 3.4.
//!
//! If f and g form a cluster with the support [xy, y², x, 1], and the tail of g starts at y², then
//!
//! ```text
//! group  z·[xy, y², x, 1]  ->  columns  3  4  7  9
//! row    z·f                            a  b  c  d
//! row    z·g                               e  0  h
//! ```
//!
//! Rounds of hashing the new products and of finding reducers for the new monomials alternate until nothing is new.

use std::sync::Arc;

use super::reuse::SymbolicMatrix;
use super::shapes::Shapes;
use crate::algebra::monomial::{MonomialList, MonomialTable, Packed, Packing, by_length};
use crate::base::control::{Control, Held, allocated, work_of};
use crate::base::error::{Error, Result};
use crate::linalg::{Layout, NONE, Row};

/// How many monomials one thread takes at a time.
const CHUNK: usize = 2048;
/// There must be room for this many batches of products.
const BATCH_MARGIN: usize = 8;
/// A batch has as many products as the table has monomials, within these bounds. A small one gives threads little to
/// share; a large one leaves more of its products to the serial pass that inserts.
const SMALLEST_BATCH: usize = 20_000;
const LARGEST_BATCH: usize = 400_000;
/// Fewer products than this gain nothing from being looked up together.
const SHORTEST_BLOCK: usize = 8;
/// Each thread gets this many shares of a batch, to even out the load.
const SHARES_PER_THREAD: usize = 16;
/// The estimated work of looking up a product, of inserting a monomial, of searching for a reducer and of adding one.
const WORK_PER_PRODUCT: usize = 10;
const WORK_PER_INSERTION: usize = 30;
const WORK_PER_SEARCH: usize = 100;
const WORK_PER_ROW: usize = 30;
/// What sorting the columns takes for each of them.
const SORTING_BYTES: usize = 40;

/// The monomial of each column, in decreasing order.
pub(in crate::engine) struct Columns {
    table: MonomialTable,
    ids: Vec<u32>,
    held: Held,
}

impl Columns {
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    #[inline]
    pub fn monomial(&self, column: u32) -> &[u64] {
        self.table.get(self.ids[column as usize])
    }

    /// The column of a monomial that is in the matrix.
    pub fn position(&self, packing: &Packing, monomial: &[u64]) -> u32 {
        self.ids.partition_point(|&id| packing.compare(self.table.get(id), monomial).is_gt()) as u32
    }

    /// How many columns have the degree of the first, under a graded order.
    pub fn head(&self, packing: &Packing) -> u32 {
        let degree = |id: &u32| packing.degree(self.table.get(*id));
        self.ids.partition_point(|id| degree(id) == degree(&self.ids[0])) as u32
    }

    /// The column of a monomial, if it is in the matrix.
    pub fn find(&self, packing: &Packing, monomial: &[u64]) -> Option<u32> {
        let column = self.position(packing, monomial);
        ((column as usize) < self.len() && self.monomial(column) == monomial).then_some(column)
    }

    /// The exponents of the columns without a reducer, end to end, and each such column's place among them. They
    /// stay in the ledger as long as the columns do.
    pub fn unpack_free(
        &mut self,
        packing: &Packing,
        arity: usize,
        layout: &Layout,
    ) -> Result<(Arc<MonomialList>, Vec<u32>)> {
        let count = layout.columns() - layout.reducers.len();
        self.held.add(count.saturating_mul(MonomialList::typical_bytes(arity)).saturating_add(4 * self.len()))?;
        let mut list = MonomialList::with_capacity(arity, count);
        let mut places = vec![0; self.len()];
        for (place, column) in (0..).zip(layout.free_columns()) {
            packing.unpack_onto(self.monomial(column), &mut list);
            places[column as usize] = place;
        }
        Ok((Arc::new(list), places))
    }

    /// The column of each monomial, by the number that the builder gave it.
    pub fn by_number(&self) -> Vec<u32> {
        invert(&self.ids)
    }
}

#[derive(Clone, Copy)]
struct Group {
    cluster: u32,
    /// How much of the end of the support is hashed, and how much the rows reach.
    hashed: u32,
    wanted: u32,
}

/// The groups of a matrix.
pub(in crate::engine) struct Groups {
    all: Vec<Group>,
    multipliers: Vec<u64>,
    /// Those of shared clusters, keyed by the multiplier followed by the cluster.
    keys: MonomialTable,
    keyed: Vec<u32>,
}

impl Groups {
    fn bytes(&self) -> usize {
        allocated(&self.all) + allocated(&self.multipliers) + self.keys.bytes() + allocated(&self.keyed)
    }
}

/// Part of a support, times a multiplier, and where the numbers of the products go.
struct Stretch<'a> {
    multiplier: &'a [u64],
    monomials: &'a [u64],
    ids: &'a mut [u32],
}

/// A matrix in the making. Until it is finished, the layout holds monomials' numbers in place of columns.
pub(in crate::engine) struct Builder<'a> {
    shapes: &'a Shapes<'a>,
    control: &'a Control,
    table: MonomialTable,
    layout: Layout,
    groups: Groups,
    /// The groups whose rows reach beyond what is hashed.
    behind: Vec<u32>,
    /// Products of a lower degree are not hashed, and keep the number 0.
    floor: u64,
    key: Packed,
    held: Held,
}

impl<'a> Builder<'a> {
    pub fn new(shapes: &'a Shapes<'a>, control: &'a Control) -> Result<Self> {
        Self::expecting(0, shapes, control)
    }

    /// With room for this many columns.
    pub fn expecting(columns: usize, shapes: &'a Shapes<'a>, control: &'a Control) -> Result<Self> {
        let words = shapes.packing.words();
        let keys = MonomialTable::new(words + 1);
        Ok(Builder {
            shapes,
            control,
            held: control.hold(MonomialTable::bytes_for(words, columns))?,
            table: MonomialTable::with_capacity(words, columns),
            layout: Layout::default(),
            groups: Groups { all: Vec::new(), multipliers: Vec::new(), keys, keyed: Vec::new() },
            behind: Vec::new(),
            floor: 0,
            key: smallvec::smallvec![0; words + 1],
        })
    }

    /// For the columns of a positive degree `floor` or more, under a graded order. One more column, the last, stands
    /// for all the others, so the matrix must be restricted before it is eliminated.
    pub(super) fn down_to(floor: u64, shapes: &'a Shapes<'a>, control: &'a Control) -> Result<Self> {
        let mut builder = Builder { floor, ..Self::new(shapes, control)? };
        builder.monomial(&shapes.packing.one());
        Ok(builder)
    }

    /// Starts with the reducers of a finished matrix, whose columns become the first numbers.
    pub(super) fn resume(last: SymbolicMatrix, shapes: &'a Shapes<'a>, control: &'a Control) -> Result<Self> {
        let SymbolicMatrix { layout, columns, groups, .. } = last;
        let mut ticker = control.ticker();
        let _held = control.hold(MonomialTable::bytes_for(shapes.packing.words(), columns.len()))?;
        let mut table = MonomialTable::with_capacity(shapes.packing.words(), columns.len());
        for column in 0..columns.len() as u32 {
            ticker.tick(WORK_PER_INSERTION)?;
            table.insert(columns.monomial(column));
        }
        let layout = Layout { targets: Vec::new(), ..layout };
        Ok(Builder { table, layout, groups, ..Self::new(shapes, control)? })
    }

    /// The number of a monomial.
    pub fn monomial(&mut self, monomial: &[u64]) -> u32 {
        let id = self.table.insert(monomial);
        self.layout.reducer_at.resize(self.table.len(), NONE);
        id
    }

    pub fn has_reducer(&self, lead: u32) -> bool {
        self.layout.reducer_at[lead as usize] != NONE
    }

    /// Makes the multiple of `element` with this lead the lead's reducer.
    pub fn add_reducer(&mut self, element: u32, lead: u32) {
        let row = self.row(element, lead);
        self.layout.reducer_at[lead as usize] = self.layout.reducers.len() as u32;
        self.layout.reducers.push(row);
    }

    /// Makes the multiple of `element` with this lead a target.
    pub fn add_target(&mut self, element: u32, lead: u32) {
        let row = self.row(element, lead);
        self.layout.targets.push(row);
    }

    /// Makes the tail of `element` a target.
    pub fn add_tail(&mut self, element: u32) {
        let lead = self.monomial(self.shapes.lead(element));
        let row = self.row(element, lead);
        self.layout.targets.push(Row { lead: NONE, ..row });
    }

    fn row(&mut self, element: u32, lead: u32) -> Row {
        let shapes = self.shapes;
        let words = self.shapes.packing.words();
        let shape = shapes.element(element);
        let mut group = self.groups.all.len() as u32;
        shapes.packing.divide(self.table.get(lead), shapes.lead(element), &mut self.key[..words]);
        if shapes.is_shared(shape.cluster) {
            self.key[words] = shape.cluster.into();
            let known = self.groups.keys.insert(&self.key) as usize;
            self.groups.keyed.resize(self.groups.keys.len(), group);
            group = self.groups.keyed[known];
        }
        if group as usize == self.groups.all.len() {
            self.groups.all.push(Group { cluster: shape.cluster, hashed: 0, wanted: 0 });
            self.groups.multipliers.extend_from_slice(&self.key[..words]);
            let start = self.layout.group_ends.last().copied().unwrap_or(0);
            self.layout.group_ends.push(start + shapes.support(shape.cluster).len() / words);
        }
        let state = &mut self.groups.all[group as usize];
        if shape.length > state.wanted {
            if state.wanted == state.hashed {
                self.behind.push(group);
            }
            state.wanted = shape.length;
        }
        Row { tail: element, group, lead }
    }

    /// Brings the ledger up to date.
    pub fn account(&mut self) -> Result<()> {
        self.held.set(self.table.bytes() + self.groups.bytes() + self.layout.bytes() + allocated(&self.behind))
    }

    /// Hashes what the rows so far have added to their groups.
    fn catch_up(&mut self) -> Result<()> {
        let words = self.shapes.packing.words();
        let total = self.layout.group_ends.last().copied().unwrap_or(0);
        self.account()?;
        let more = total - self.layout.indices.len();
        self.held.reserve(&mut self.layout.indices, more)?;
        self.control.append_zeros(&mut self.layout.indices, more)?;
        self.behind.sort_unstable();
        let mut rest = &mut self.layout.indices[..];
        let mut passed = 0;
        let mut stretches = Vec::new();
        let mut size = 0;
        let mut growth = self.control.hold(0)?;
        let before = self.table.bytes();
        // The ledger takes all products of a batch for new monomials, so batches are small where room is short.
        let affordable = self.control.affordable(BATCH_MARGIN * 8 * (words + 4));
        for &number in &self.behind {
            let group = &mut self.groups.all[number as usize];
            let end = self.layout.group_ends[number as usize];
            let support = self.shapes.support(group.cluster);
            let hashed = group.hashed as usize;
            let wanted = group.wanted as usize;
            let ids;
            (ids, rest) = rest[end - wanted - passed..].split_at_mut(wanted - hashed);
            passed = end - hashed;
            group.hashed = group.wanted;
            let monomials = &support[support.len() - wanted * words..support.len() - hashed * words];
            let multiplier = &self.groups.multipliers[number as usize * words..][..words];
            let mut count = ids.len();
            if self.floor > 0 {
                let packing = self.shapes.packing;
                count = packing.count_from_degree(monomials, self.floor.saturating_sub(packing.degree(multiplier)));
            }
            size += count;
            stretches.push(Stretch { multiplier, monomials: &monomials[..count * words], ids: &mut ids[..count] });
            if size >= self.table.len().clamp(SMALLEST_BATCH, LARGEST_BATCH).min(affordable)
                || Some(&number) == self.behind.last()
            {
                growth.set(self.table.bytes() - before + self.table.growth(size) + allocated(&stretches))?;
                by_length!(words, N => hash::<N>(&mut self.table, &mut stretches, size, self.control))?;
                if self.table.len() > 1 << 31 {
                    return Err(Error::limit("a matrix has more than 2^31 columns"));
                }
                stretches.clear();
                size = 0;
            }
        }
        self.behind.clear();
        self.layout.reducer_at.resize(self.table.len(), NONE);
        Ok(())
    }

    /// Adds a reducer for every monomial for which `reducer` names an element, and numbers the columns.
    pub fn finish(self, reducer: &(dyn Fn(&[u64]) -> Option<u32> + Sync)) -> Result<(Layout, Columns)> {
        self.finish_with_groups(reducer).map(|(layout, columns, _)| (layout, columns))
    }

    /// The same, with what it takes to [`resume`](Self::resume).
    pub fn finish_with_groups(
        mut self,
        reducer: &(dyn Fn(&[u64]) -> Option<u32> + Sync),
    ) -> Result<(Layout, Columns, Groups)> {
        let packing = self.shapes.packing;
        let mut searched = 0;
        loop {
            self.catch_up()?;
            let end = self.table.len();
            if searched == end {
                let (layout, mut columns) = number_columns(self.table, self.layout, packing, self.held, self.control)?;
                columns.held.add(self.groups.bytes())?;
                return Ok((layout, columns, self.groups));
            }
            self.account()?;
            let found = self.control.map(
                work_of([WORK_PER_SEARCH, end - searched]),
                (searched..end).step_by(CHUNK),
                |start| {
                    let mut found = Vec::new();
                    for id in start as u32..end.min(start + CHUNK) as u32 {
                        packing.validate(self.table.get(id))?;
                        if !self.has_reducer(id) {
                            found.extend(reducer(self.table.get(id)).map(|element| (element, id)));
                        }
                    }
                    Ok(found)
                },
            )?;
            for chunk in found {
                self.control.count(WORK_PER_ROW * chunk.len());
                self.control.check()?;
                for (element, id) in chunk {
                    self.add_reducer(element, id);
                }
                self.account()?;
            }
            searched = end;
        }
    }
}

/// Sorts the monomials, and puts their columns in place of their numbers.
pub(in crate::engine) fn number_columns(
    table: MonomialTable,
    mut layout: Layout,
    packing: &Packing,
    mut held: Held,
    control: &Control,
) -> Result<(Layout, Columns)> {
    held.set(layout.bytes() + table.bytes() + SORTING_BYTES * table.len())?;
    let ids = table.sorted(packing, control)?;
    let column_of = invert(&ids);
    control.map(layout.indices.len(), layout.indices.chunks_mut(64 * CHUNK), |chunk| {
        for id in chunk.iter_mut() {
            *id = column_of[*id as usize];
        }
        Ok(())
    })?;
    for row in layout.reducers.iter_mut().chain(&mut layout.targets).filter(|row| row.lead != NONE) {
        row.lead = column_of[row.lead as usize];
    }
    // In the order of their columns, the reducers are read from memory in one pass.
    let mut reducers = Vec::with_capacity(layout.reducers.len());
    let renumber = |&id: &u32| match layout.reducers.get(layout.reducer_at[id as usize] as usize) {
        Some(&row) => {
            reducers.push(row);
            reducers.len() as u32 - 1
        }
        None => NONE,
    };
    layout.reducer_at = ids.iter().map(renumber).collect();
    layout.reducers = reducers;
    held.set(table.bytes() + layout.bytes() + allocated(&ids))?;
    Ok((layout, Columns { table, ids, held }))
}

fn invert(permutation: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; permutation.len()];
    for (place, &value) in (0..).zip(permutation) {
        inverse[value as usize] = place;
    }
    inverse
}

/// Puts the targets that need the fewest reducers first.
pub(in crate::engine) fn sort_targets(layout: &mut Layout) {
    crate::base::sort::by_key(&mut layout.targets, |row| u64::from(u32::MAX - row.lead));
}

/// Numbers the products. Threads can only look up, so they leave the new monomials to a pass of their own.
fn hash<const N: usize>(
    table: &mut MonomialTable,
    stretches: &mut [Stretch],
    size: usize,
    control: &Control,
) -> Result<()> {
    let insert = |table: &mut MonomialTable, stretch: &mut Stretch| {
        for (id, monomial) in stretch.ids.iter_mut().zip(stretch.monomials.chunks_exact(stretch.multiplier.len())) {
            if *id == MonomialTable::ABSENT {
                *id = table.insert_product::<N>(stretch.multiplier, monomial);
            }
        }
    };
    let is_complete = |table: &MonomialTable, stretch: &mut Stretch| {
        table.find_products::<N>(stretch.multiplier, stretch.monomials, stretch.ids);
        stretch.ids.iter().fold(true, |complete, &id| complete & (id != MonomialTable::ABSENT))
    };
    let threads = control.threads(work_of([WORK_PER_PRODUCT, size]));
    if threads == 1 {
        for stretch in stretches {
            if stretch.ids.len() < SHORTEST_BLOCK {
                stretch.ids.fill(MonomialTable::ABSENT);
                insert(table, stretch);
            } else if !is_complete(table, stretch) {
                insert(table, stretch);
            }
        }
        control.count(work_of([WORK_PER_PRODUCT, size]));
        return control.check();
    }
    let share = stretches.len().div_ceil(SHARES_PER_THREAD * threads);
    let incomplete = control.map(work_of([WORK_PER_PRODUCT, size]), stretches.chunks_mut(share), |chunk| {
        Ok(chunk.iter_mut().filter_map(|stretch| (!is_complete(table, stretch)).then_some(stretch)).collect::<Vec<_>>())
    })?;
    for stretch in incomplete.into_iter().flatten() {
        insert(table, stretch);
    }
    Ok(())
}
