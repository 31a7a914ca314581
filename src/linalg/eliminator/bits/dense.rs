//! Dense matrices over GF(2), and their echelon forms by a recursive block (PLE) decomposition.
//!
//! The matrix is stored in *tiles* of 512 columns. Pivots are found in one *panel* of 64 columns at a time, which notes
//! what it does to each row. The left half of the tiles is decomposed, its notes are applied to each tile of the right
//! half through tables of the Four Russians, and then that half is decomposed.

use crate::base::control::{Control, work_of};
use crate::base::error::Result;
use crate::linalg::kernel::{Line, combine, ones};

/// The work of updating one line, which adds an entry from each of eight tables.
const UPDATE_WORK: usize = 8;

/// Which echelon form is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Any row may be added to any other: a pivot row is swapped to the top.
    #[cfg_attr(not(feature = "internals"), allow(dead_code))]
    Plain,
    /// A row is only ever reduced by earlier ones: a pivot row is rotated to the top, so that the others keep their
    /// order (Sun, Lin and Wang 2015).
    OneSided,
    /// Each pivot is alone in its column.
    Reduced,
}

/// What the elimination of one panel does: each update adds the reduced pivot rows that its word picks.
struct Panel {
    pivots: Vec<u32>,
    /// For each column, the pivot rows that add up to the reduced pivot row there.
    sources: [u64; 64],
    updates: Vec<(u32, u64)>,
}

type Scratch = Vec<[Line; 256]>;

impl Panel {
    fn apply(&self, tile: &mut [Line], scratch: &mut Scratch) {
        if self.updates.is_empty() || self.pivots.iter().all(|&row| tile[row as usize].is_zero()) {
            return;
        }
        scratch.resize(8, [Line::default(); 256]);
        let Some(tables) = scratch.first_chunk_mut() else { return };
        let pivots = std::array::from_fn(|k| self.pivots.get(k).map_or_else(Line::default, |&row| tile[row as usize]));
        let mut sources = [Line::default(); 64];
        combine(&mut sources, &pivots, &std::array::from_fn::<_, 64, _>(|bit| (bit as u32, self.sources[bit])), tables);
        combine(tile, &sources, &self.updates, tables);
    }
}

/// The state of one elimination.
struct Elimination<'a> {
    form: Form,
    /// The rows, those with pivots first.
    order: Vec<u32>,
    /// The column of each pivot.
    columns: Vec<u32>,
    scratch: Scratch,
    control: &'a Control,
}

impl Elimination<'_> {
    /// Finds the pivots in one word of a tile, whose first column is `first`.
    fn panel(&mut self, tile: &[Line], word: usize, first: usize) -> Panel {
        let rank = self.columns.len();
        // The place, the lead and the word of each pivot row, as it was found.
        let mut found = Vec::new();
        // The columns that have pivots, and the reduced pivot row of each.
        let mut mask = 0u64;
        let mut reduced = [0u64; 64];
        let mut panel = Panel { pivots: Vec::new(), sources: [0; 64], updates: Vec::new() };
        for (place, &row) in self.order.iter().enumerate().skip(rank) {
            let own = tile[row as usize].0[word];
            let rest = ones(own & mask).fold(own, |rest, bit| rest ^ reduced[bit]);
            if rest == 0 {
                continue;
            }
            let source = ones(own & mask).fold(1 << found.len(), |source, bit| source ^ panel.sources[bit]);
            let lead = rest.trailing_zeros() as usize;
            let with_lead: smallvec::SmallVec<[usize; 64]> =
                ones(mask).filter(|&bit| reduced[bit] >> lead & 1 == 1).collect();
            for bit in with_lead {
                reduced[bit] ^= rest;
                panel.sources[bit] ^= source;
            }
            reduced[lead] = rest;
            panel.sources[lead] = source;
            mask |= 1 << lead;
            panel.pivots.push(row);
            found.push((place, lead, rest));
            if mask == u64::MAX {
                break;
            }
        }
        for (&row, &(_, lead, rest)) in panel.pivots.iter().zip(&found) {
            let wanted = if self.form == Form::Reduced { reduced[lead] } else { rest };
            panel.updates.push((row, (tile[row as usize].0[word] ^ wanted) & mask));
            self.columns.push((first + lead) as u32);
        }
        self.raise(rank, found.iter().map(|pivot| pivot.0));
        if mask != 0 {
            let above = &self.order[..if self.form == Form::Reduced { rank } else { 0 }];
            let others = above.iter().chain(&self.order[self.columns.len()..]);
            panel.updates.extend(others.map(|&row| (row, tile[row as usize].0[word] & mask)));
        }
        panel.updates.retain(|update| update.1 != 0);
        panel
    }

    /// Moves the rows at these increasing places to `top` and below.
    fn raise(&mut self, top: usize, places: impl Iterator<Item = usize>) {
        for (target, place) in (top..).zip(places) {
            match self.form {
                Form::OneSided => self.order[target..=place].rotate_right(1),
                Form::Plain | Form::Reduced => self.order.swap(target, place),
            }
        }
    }

    /// Decomposes `tiles`, whose first column is `first`. Returns the notes if tiles further right need them.
    fn decompose(&mut self, tiles: &mut [Vec<Line>], first: usize, keep: bool) -> Result<Vec<Panel>> {
        let mut panels = Vec::new();
        if self.columns.len() == self.order.len() {
            return Ok(panels);
        }
        if let [tile] = tiles {
            for word in 0..8 {
                self.control.check()?;
                let panel = self.panel(tile, word, first + 64 * word);
                panel.apply(tile, &mut self.scratch);
                self.control.count(self.order.len() + UPDATE_WORK * panel.updates.len());
                if keep && !panel.updates.is_empty() {
                    panels.push(panel);
                }
            }
            return Ok(panels);
        }
        let (left, right) = tiles.split_at_mut(tiles.len() / 2);
        panels = self.decompose(left, first, true)?;
        let control = self.control;
        let updates = panels.iter().map(|panel| panel.updates.len()).sum::<usize>();
        let _held = control.hold(size_of::<(u32, u64)>() * updates)?;
        control.share(work_of([UPDATE_WORK, updates, right.len()]), right.iter_mut(), |queue| {
            let mut scratch = Scratch::new();
            while let Some(tile) = queue.draw()? {
                let mut ticker = control.ticker();
                for panel in &panels {
                    panel.apply(tile, &mut scratch);
                    ticker.tick(UPDATE_WORK * panel.updates.len())?;
                }
            }
            Ok(())
        })?;
        if !keep {
            panels.clear();
        }
        panels.extend(self.decompose(right, first + left.len() * Line::BITS, keep)?);
        Ok(panels)
    }
}

/// Transposes 64 by 64 bits, by swapping ever smaller blocks.
fn transpose(block: &mut [u64; 64]) {
    let mut mask = u64::MAX;
    for size in [32, 16, 8, 4, 2, 1] {
        mask ^= mask << size;
        for pair in block.chunks_exact_mut(2 * size) {
            let (low, high) = pair.split_at_mut(size);
            for (a, b) in low.iter_mut().zip(high) {
                let moved = (*a >> size ^ *b) & mask;
                *a ^= moved << size;
                *b ^= moved;
            }
        }
    }
}

/// A matrix over GF(2).
#[derive(Clone, Debug)]
pub struct BitMatrix {
    tiles: Vec<Vec<Line>>,
    rows: usize,
}

impl BitMatrix {
    /// A matrix with no rows yet.
    pub fn new(columns: usize) -> Self {
        BitMatrix { tiles: vec![Vec::new(); columns.div_ceil(Line::BITS).max(1)], rows: 0 }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Appends a row, from words whose lowest bits are their first columns.
    #[cfg(any(test, feature = "internals"))]
    pub fn push(&mut self, mut words: impl Iterator<Item = u64>) {
        for tile in &mut self.tiles {
            tile.push(Line([(); 8].map(|()| words.next().unwrap_or(0))));
        }
        self.rows += 1;
    }

    /// Appends `rows` rows that come as a line for each column.
    pub(super) fn push_transposed(&mut self, columns: &[Line], rows: usize) {
        for tile in &mut self.tiles {
            tile.resize(self.rows + rows, Line::default());
        }
        for (word, columns) in columns.chunks(64).enumerate() {
            for (part, lines) in self.tiles[word / 8][self.rows..].chunks_mut(64).enumerate() {
                let mut block = std::array::from_fn(|column| columns.get(column).map_or(0, |line| line.0[part]));
                if block != [0; 64] {
                    transpose(&mut block);
                    for (line, bits) in lines.iter_mut().zip(block) {
                        line.0[word % 8] = bits;
                    }
                }
            }
        }
        self.rows += rows;
    }

    /// The words of a row.
    pub fn row(&self, row: usize) -> impl Iterator<Item = u64> {
        self.tiles.iter().flat_map(move |tile| tile[row].0)
    }

    /// The columns in which a row has ones.
    pub(crate) fn ones(&self, row: usize) -> impl Iterator<Item = usize> {
        self.row(row).enumerate().flat_map(|(place, word)| ones(word).map(move |bit| 64 * place + bit))
    }

    /// Drops the rows from `first` on that have no lead.
    pub(super) fn retain(&mut self, first: usize, leads: &[Option<u32>]) {
        for tile in &mut self.tiles {
            let kept: Vec<Line> =
                tile.drain(first..).zip(&leads[first..]).filter_map(|(line, lead)| lead.map(|_| line)).collect();
            tile.extend(kept);
        }
        self.rows = self.tiles[0].len();
    }

    /// Brings the rows to echelon form where they stand, and returns the leading column of each that is not zero.
    pub(crate) fn echelonize(&mut self, form: Form, control: &Control) -> Result<Vec<Option<u32>>> {
        let order = (0..self.rows as u32).collect();
        let mut elimination = Elimination { form, order, columns: Vec::new(), scratch: Vec::new(), control };
        elimination.decompose(&mut self.tiles, 0, false)?;
        let mut leads = vec![None; self.rows];
        for (&row, column) in elimination.order.iter().zip(elimination.columns) {
            leads[row as usize] = Some(column);
        }
        Ok(leads)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::arith::Rng;

    /// Reduces each row by the earlier ones, a bit at a time.
    fn plain_leads(rows: &[Vec<u64>]) -> Vec<Option<u32>> {
        let mut pivots = std::collections::HashMap::<usize, Vec<u64>>::new();
        let reduce = |row: &Vec<u64>| {
            let mut row = row.clone();
            loop {
                let word = row.iter().position(|&word| word != 0)?;
                let lead = 64 * word + row[word].trailing_zeros() as usize;
                match pivots.get(&lead) {
                    Some(pivot) => row.iter_mut().zip(pivot).for_each(|(a, b)| *a ^= b),
                    None => return pivots.insert(lead, row).map_or(Some(lead as u32), |_| None),
                }
            }
        };
        rows.iter().map(reduce).collect()
    }

    #[test]
    fn each_form_keeps_its_promise() {
        let mut rng = Rng::new(14);
        for case in 0..36 {
            let height = 1 + rng.below(700) as usize;
            let width = 1 + rng.below(20) as usize;
            let mut word = || (0..[0, 4, 8][case % 3]).fold(rng.next(), |word, _| word & rng.next());
            let rows: Vec<Vec<u64>> = (0..height).map(|_| (0..width).map(|_| word()).collect()).collect();
            // An identity matrix on the right shows which rows went into each.
            let mut matrix = BitMatrix::new(64 * width + height);
            let unit = |row: usize| (0..=row / 64).map(move |word| u64::from(word == row / 64) << (row % 64));
            for (index, row) in rows.iter().enumerate() {
                matrix.push(row.iter().copied().chain(unit(index)));
            }
            let form = [Form::OneSided, Form::Plain, Form::Reduced][case / 3 % 3];
            let leads = matrix.echelonize(form, &Control::default()).unwrap();
            let mut own: Vec<_> = leads.iter().map(|lead| lead.filter(|&lead| (lead as usize) < 64 * width)).collect();
            let mut expected = plain_leads(&rows);
            for (row, lead) in leads.iter().enumerate() {
                assert_eq!(matrix.ones(row).next(), lead.map(|lead| lead as usize));
                let used: Vec<usize> = matrix.ones(row).filter_map(|column| column.checked_sub(64 * width)).collect();
                let sum = (0..width).map(|word| used.iter().fold(0, |sum, &other| sum ^ rows[other][word]));
                assert!(sum.eq(matrix.row(row).take(width)));
                assert!(form != Form::OneSided || used.last() == Some(&row), "a row was reduced by a later one");
                let pivots = matrix.ones(row).filter(|&column| leads.contains(&Some(column as u32)));
                assert!(form != Form::Reduced || row > 5 || pivots.count() == 1);
            }
            if form != Form::OneSided {
                own.sort_unstable();
                expected.sort_unstable();
            }
            assert_eq!(own, expected);
        }
    }
}
