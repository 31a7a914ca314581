//! Shows, at a new prime, that the rows which a trace leaves out reduce to zero there too.
//!
//! The learning run keeps each matrix whole. Once a replay has given the elements their coefficients, one pass from
//! right to left makes a random linear form that vanishes on the matrix's reducers and new rows:
//!
//! ```text
//! reducer   1  2  0  3      the form takes random values a and b in the last two columns,
//! new row   .  1  4  5      then -4a - 5b in the second, and 8a + 7b in the first
//! ```
//!
//! A target outside their span has a nonzero value under all but one in `p` of those forms. If all targets of all
//! matrices are within, the replay has found just what F4 would have, since the pairs depend only on the leads.

use std::sync::Mutex;

use super::clusters::Placement;
use crate::base::arith::Rng;
use crate::base::control::{Control, Held, allocated, unpoisoned};
use crate::base::error::Result;
use crate::linalg::{Layout, Matrix, Row, Small};

/// The matrices may take one part in this many of the room in the memory budget.
const ROOM_SHARE: usize = 4;
/// Nor may they take much more than the computation needs in any case: so many bytes, so many times the largest of
/// them, and so many bytes for each coefficient found, which is a part of what a fraction takes.
const FREE_BYTES: usize = 32 << 20;
const LARGEST_MATRICES: usize = 4;
const BYTES_PER_COEFFICIENT: usize = 32;
/// The work of evaluating a form on a row, besides that of its entries.
const ROW_WORK: usize = 10;
/// Balanced residues are below 2^30, so this many of their products add up to less than 2^63.
const PRODUCTS_IN_WORD: usize = 8;
/// How many reducers ahead a pass fetches.
const FETCH_AHEAD: usize = 4;

/// A matrix with all its targets, and the rows that it gave.
#[derive(Clone, Debug)]
pub(super) struct WholeMatrix {
    layout: Layout,
    placement: Placement,
    /// The element that the first new row became.
    first: usize,
}

/// Keeps the matrices of a learning run, for as long as they are few enough.
pub(super) struct Archive {
    matrices: Vec<WholeMatrix>,
    /// The targets of the matrix under way, before the useful ones are picked.
    targets: Mutex<Option<Vec<Row>>>,
    elements: usize,
    coefficients: usize,
    largest: usize,
    room: usize,
    held: Held,
}

impl Archive {
    pub fn new(generators: usize, control: &Control) -> Result<Self> {
        Ok(Archive {
            matrices: Vec::new(),
            targets: Mutex::new(None),
            elements: generators,
            coefficients: 0,
            largest: 0,
            room: control.room() / ROOM_SHARE,
            held: control.hold(0)?,
        })
    }

    pub fn note_targets(&self, layout: &Layout) {
        *unpoisoned(self.targets.lock()) = Some(layout.targets.clone());
    }

    /// Adds the matrix whose targets were noted last, and of which `layout` has only the useful ones. Tells whether the
    /// archive is still complete.
    pub fn add(&mut self, layout: &Layout, placement: &Placement, control: &Control) -> bool {
        let Some(targets) = unpoisoned(self.targets.lock()).take() else { return false };
        let first = self.elements;
        self.elements += placement.rows.len();
        self.coefficients += placement.rows.iter().map(|row| row.1.length as usize).sum::<usize>();
        if targets.len() == layout.targets.len() {
            return true;
        }
        let lists = size_of_val(&layout.indices[..]) + size_of_val(&layout.group_ends[..]);
        let rows = size_of_val(&layout.reducer_at[..]) + size_of_val(&layout.reducers[..]) + allocated(&targets);
        let bytes = lists + rows + placement.bytes() + 2 * size_of::<WholeMatrix>();
        self.largest = self.largest.max(bytes);
        let fair = FREE_BYTES + LARGEST_MATRICES * self.largest + BYTES_PER_COEFFICIENT * self.coefficients;
        if self.held.bytes() + bytes > fair.min(self.room) || self.held.add(bytes).is_err() {
            return false;
        }
        control.count(layout.indices.len());
        self.matrices.push(WholeMatrix {
            layout: Layout { targets, ..layout.clone() },
            placement: placement.clone(),
            first,
        });
        true
    }

    /// The matrices, and their bytes.
    pub fn finish(self) -> (Vec<WholeMatrix>, usize) {
        (self.matrices, self.held.bytes())
    }
}

/// The value of `form` on a tail.
#[inline]
fn evaluate(scalar: &Small<i32>, form: &[i32], (columns, coefficients): (&[u32], &[i32])) -> i32 {
    let mut sum = 0i128;
    let product = |(&column, &coefficient): (&u32, &i32)| i64::from(coefficient) * i64::from(form[column as usize]);
    let (column_runs, last_columns) = columns.as_chunks::<PRODUCTS_IN_WORD>();
    let (coefficient_runs, last_coefficients) = coefficients.as_chunks::<PRODUCTS_IN_WORD>();
    for (columns, coefficients) in column_runs.iter().zip(coefficient_runs) {
        sum += i128::from(columns.iter().zip(coefficients).map(product).sum::<i64>());
    }
    sum += i128::from(last_columns.iter().zip(last_coefficients).map(product).sum::<i64>());
    let high = i64::from(scalar.balance((sum >> 32) as i64));
    scalar.balance((high << 32) + i64::from(sum as u32))
}

impl WholeMatrix {
    /// Whether a random form that vanishes on the reducers and the new rows vanishes on all targets. The prime is odd,
    /// and `tails` has those of all elements.
    pub fn is_spanned(&self, prime: u64, tails: &[Vec<i32>], rng: &mut Rng, control: &Control) -> Result<bool> {
        let WholeMatrix { layout, placement, first } = self;
        let scalar = &Small::<i32>::new(prime);
        let matrix = Matrix { layout, tails };
        let _held = control.hold(layout.columns() * size_of::<i32>())?;
        let mut form = vec![0; layout.columns()];
        let mut ticker = control.ticker();
        let mut new_rows = placement.rows.iter().zip(&tails[*first..][..placement.rows.len()]).rev().peekable();
        for (column, &reducer) in layout.reducer_at.iter().enumerate().rev() {
            let tail = if let Some(&row) = layout.reducers.get(reducer as usize) {
                matrix.prefetch(&layout.reducers, (reducer as usize).wrapping_sub(FETCH_AHEAD));
                matrix.tail(row)
            } else if let Some(((_, element), tail)) = new_rows.next_if(|((lead, _), _)| *lead as usize == column) {
                let support = &placement.supports[element.cluster as usize];
                (&support[support.len() - tail.len()..], &tail[..])
            } else {
                form[column] = scalar.balance(rng.below(prime) as i64);
                continue;
            };
            ticker.tick(ROW_WORK + tail.0.len())?;
            form[column] = -evaluate(scalar, &form, tail);
        }
        for &target in &layout.targets {
            let tail = matrix.tail(target);
            ticker.tick(ROW_WORK + tail.0.len())?;
            if form[target.lead as usize] != -evaluate(scalar, &form, tail) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
