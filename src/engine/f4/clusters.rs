//! Groups the rows that leave an elimination by their columns, so that later matrices hash each group only once.
//!
//! ```text
//! row 1    1 . . a b c d      support  3 4 5 6
//! row 2    . 1 . e . f g      tails    a b c d
//! row 3    . . 1 . h i j               e 0 f g   and   0 h i j
//! ```
//!
//! Each row joins the recent cluster that it adds the fewest stored zeros to, or else starts one.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::shapes::Element;
use crate::base::control::{Control, allocated, work_of};
use crate::base::error::Result;
use crate::linalg::{Scalar, SparseRow, ones};

/// Shorter rows gain nothing from company.
const SHORTEST: usize = 12;
/// How many of the latest clusters a row may join.
const OPEN: usize = 24;
/// The stored entries of a cluster are at most this many times its nonzero ones.
const PADDING: f64 = 1.3;
/// A row with less than one in so many of the columns in use would pay more for the bit sets than it could gain.
const THINNEST: usize = 256;
/// The rows whose bit sets are made together, and how many of them a thread takes at a time.
const BATCH: usize = 256;
const CHUNK: usize = 8;

/// Where the entries of some rows go.
#[derive(Clone, Debug, Default)]
pub(in crate::engine) struct Placement {
    /// The increasing columns of each cluster.
    pub supports: Vec<Vec<u32>>,
    /// Each row's leading column and tail; the clusters are numbered as in `supports`.
    pub rows: Vec<(u32, Element)>,
}

/// A cluster that still takes rows.
struct Draft {
    number: usize,
    /// A bit for each of the columns in use.
    bits: Vec<u64>,
    members: usize,
    stored: usize,
    nonzero: usize,
}

impl Draft {
    /// How many entries joining would add, if that is acceptable. `bits` is zero before the word `first`.
    fn growth(&self, bits: &[u64], nonzero: usize, first: usize) -> Option<usize> {
        let common: usize =
            self.bits[first..].iter().zip(&bits[first..]).map(|(a, b)| (a & b).count_ones() as usize).sum();
        if 2 * common < nonzero {
            return None;
        }
        let own = self.bits[first..].iter().map(|word| word.count_ones() as usize).sum::<usize>() + nonzero - common;
        let growth = own + self.members * (nonzero - common);
        let fits = (self.stored + growth) as f64 <= PADDING * (self.nonzero + nonzero) as f64;
        (fits && own as f64 <= PADDING * PADDING * nonzero as f64).then_some(growth)
    }
}

impl Placement {
    pub fn bytes(&self) -> usize {
        allocated(&self.supports) + self.supports.iter().map(allocated).sum::<usize>() + allocated(&self.rows)
    }

    /// Places rows that come by increasing leading column, in a matrix with `columns` columns.
    pub fn new(rows: &[&[u32]], columns: usize, control: &Control) -> Result<Self> {
        let mut placement = Placement::default();
        let (names, places) = number_columns(rows, columns, control)?;
        let mut drafts: Vec<Draft> = Vec::new();
        let mut clusters = Vec::with_capacity(rows.len());
        let close = |draft: Draft, supports: &mut [Vec<u32>]| {
            if draft.members > 1 {
                supports[draft.number] = members_of(&draft.bits, &names);
            }
        };
        let mut batch = Vec::new().into_iter().flatten();
        for (index, row) in rows.iter().enumerate() {
            if index % BATCH == 0 {
                let next = &rows[index..rows.len().min(index + BATCH)];
                batch = bit_sets(next, &places, names.len(), control)?.into_iter().flatten();
            }
            let tail = &row[1..];
            let number = placement.supports.len();
            if let Some(bits) = batch.next().flatten() {
                control.count(work_of([drafts.len(), bits.len()]));
                control.check()?;
                let first = places[tail[0] as usize] as usize / 64;
                let offers =
                    drafts.iter_mut().filter_map(|draft| Some((draft.growth(&bits, tail.len(), first)?, draft)));
                if let Some((growth, draft)) = offers.min_by_key(|offer| offer.0) {
                    for (all, new) in draft.bits.iter_mut().zip(&bits) {
                        *all |= new;
                    }
                    draft.members += 1;
                    draft.stored += growth;
                    draft.nonzero += tail.len();
                    clusters.push(draft.number);
                    continue;
                }
                if drafts.len() == OPEN {
                    close(drafts.remove(0), &mut placement.supports);
                }
                drafts.push(Draft { number, bits, members: 1, stored: tail.len(), nonzero: tail.len() });
            }
            placement.supports.push(tail.to_vec());
            clusters.push(number);
        }
        for draft in drafts {
            close(draft, &mut placement.supports);
        }
        for (row, cluster) in rows.iter().zip(clusters) {
            let support = &placement.supports[cluster];
            let length = support.len() - support.partition_point(|&column| column <= row[0]);
            placement.rows.push((row[0], Element { cluster: cluster as u32, length: length as u32 }));
        }
        Ok(placement)
    }

    /// The tail of the row at `index`, with its padding; `None` if `row` has an entry where there is no room.
    pub fn tail<S: Scalar>(&self, scalar: &S, index: usize, row: &SparseRow<S::Coef>) -> Option<Vec<S::Coef>> {
        let (lead, Element { cluster, length }) = self.rows[index];
        let support = &self.supports[cluster as usize];
        let support = &support[support.len() - length as usize..];
        if row.columns.first() != Some(&lead) {
            return None;
        }
        if row.columns[1..] == *support {
            return Some(row.coefficients[1..].to_vec());
        }
        let mut tail = vec![scalar.zero(); support.len()];
        let mut place = 0;
        for (column, coefficient) in row.columns.iter().zip(&row.coefficients).skip(1) {
            place += support[place..].iter().position(|other| other == column)?;
            tail[place] = coefficient.clone();
            place += 1;
        }
        Some(tail)
    }
}

/// The columns that occur in long tails, and for each column its place among them.
fn number_columns(rows: &[&[u32]], columns: usize, control: &Control) -> Result<(Vec<u32>, Vec<u32>)> {
    let long: Vec<&[u32]> = rows.iter().filter(|row| row.len() > SHORTEST).map(|row| &row[1..]).collect();
    if long.is_empty() {
        return Ok((Vec::new(), Vec::new()));
    }
    let occurs: Vec<AtomicBool> = (0..columns).map(|_| AtomicBool::new(false)).collect();
    control.map(long.iter().map(|tail| tail.len()).sum(), long.chunks(CHUNK), |tails| {
        for &tail in tails {
            for &column in tail {
                // Threads that only read a flag can keep it in all their caches.
                if !occurs[column as usize].load(Relaxed) {
                    occurs[column as usize].store(true, Relaxed);
                }
            }
        }
        Ok(())
    })?;
    let names: Vec<u32> = (0..columns as u32).filter(|&column| occurs[column as usize].load(Relaxed)).collect();
    let mut places = vec![0; columns];
    for (place, &name) in (0..).zip(&names) {
        places[name as usize] = place;
    }
    Ok((names, places))
}

/// The `names` whose bits are set.
fn members_of(bits: &[u64], names: &[u32]) -> Vec<u32> {
    let mut members = Vec::new();
    for (&word, names) in bits.iter().zip(names.chunks(64)) {
        members.extend(ones(word).map(|place| names[place]));
    }
    members
}

/// In chunks, the bit set of each row's tail if that is long enough to join a cluster.
fn bit_sets(rows: &[&[u32]], places: &[u32], count: usize, control: &Control) -> Result<Vec<Vec<Option<Vec<u64>>>>> {
    let is_long = |row: &[u32]| row.len() > SHORTEST.max(count / THINNEST);
    let work = rows.iter().filter(|row| is_long(row)).map(|row| row.len()).sum();
    control.map(work, rows.chunks(CHUNK), |rows| {
        Ok(rows.iter().map(|row| is_long(row).then(|| bit_set(&row[1..], places, count))).collect())
    })
}

fn bit_set(columns: &[u32], places: &[u32], count: usize) -> Vec<u64> {
    let mut bits = vec![0; count.div_ceil(64)];
    let mut word = 0;
    let mut at = 0;
    for &column in columns {
        // The word is built up in a register: going through memory would chain each step to the last.
        let place = places[column as usize] as usize;
        word = if place / 64 == at { word } else { 0 } | 1 << (place % 64);
        at = place / 64;
        bits[at] = word;
    }
    bits
}
