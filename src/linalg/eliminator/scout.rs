//! Finds the useful targets on a small part of the matrix, so that the others need not be reduced.
//!
//! Where the first columns, the *head*, hold the new leads but few of the entries, eliminating in them alone names the
//! targets that count. Only those are reduced in full. Random linear forms that vanish on all the rows so far, which
//! one pass from right to left gives, then show whether any other target has something to add.
//!
//! ```text
//!             head   the rest
//! target 0   1 2 0 | . . . . .    new in the head: reduced in full
//! target 1   2 4 0 | . . . . .    twice target 0 in the head: set aside
//! target 2   0 0 1 | . . . . .    new in the head: reduced in full
//! ```
//!
//! If target 1 is twice target 0 in the rest too, every form vanishes on it, and the echelon form is complete. If not,
//! a form almost surely shows it, and it joins the others for another round.

use super::choice::Scalar;
use super::forms::{FORMS, Values, fingerprints};
use super::interface::Reduction;
use super::randomizer::Randomizer;
use super::regime::echelonize;
use super::useful::Part;
use crate::base::arith::Rng;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::linalg::matrix::{Layout, Matrix, Row, SparseRow, TailLength};

/// The head may hold one entry in so many.
const SHARE: usize = 8;
/// How often the search for targets that the head missed may go on.
const ROUNDS: usize = 3;
/// A matrix with fewer entries is reduced too quickly for scouting to repay its copy of the head.
const LEAST_ENTRIES: usize = 20_000;
/// With more entries than this for each stored column number, rows share groups, and the dense regime is faster.
const MOST_ENTRIES_PER_INDEX: usize = 2;
/// A field whose random elements have fewer bits would need too many passes.
const LEAST_ENTROPY: f64 = 12.0;
/// The work of finding where a row leaves the head, and the rows that a thread takes at a time for that.
const SEARCH_WORK: usize = 30;
const CHUNK: usize = 1024;

/// The first of `vectors` that are independent.
fn pick<S: Scalar>(scalar: &S, mut vectors: &mut [Values<S::Coef>]) -> Result<Vec<usize>> {
    let count = vectors.len();
    let mut picks = Vec::new();
    while let Some(pivot) = vectors.split_off_first_mut() {
        let Some(place) = pivot.iter().position(|value| !scalar.is_zero(value)) else { continue };
        let inverse = scalar.inv(&pivot[place])?;
        for later in &mut *vectors {
            let factor = scalar.mul(&later[place], &inverse);
            for (value, by) in later.iter_mut().zip(&*pivot) {
                let mut sum = scalar.load(value);
                scalar.sub_product(&mut sum, &factor, by);
                *value = scalar.settle(&mut sum);
            }
        }
        picks.push(count - 1 - vectors.len());
    }
    Ok(picks)
}

/// Whether the matrix is large, its rows share little, and its head is a small part of it.
fn is_promising(layout: &Layout, length: TailLength, entries: usize, head: u32, control: &Control) -> Result<bool> {
    if entries < LEAST_ENTRIES || entries > MOST_ENTRIES_PER_INDEX * layout.indices.len() {
        return Ok(false);
    }
    let reducers = &layout.reducers[..layout.reducers.partition_point(|row| row.lead < head)];
    let in_head = |&row: &Row| 1 + layout.last_columns(row.group, length(row)).partition_point(|&column| column < head);
    let count = |rows: &[Row]| Ok(rows.iter().map(in_head).sum::<usize>());
    let counts = control.map(SEARCH_WORK * reducers.len(), reducers.chunks(CHUNK), count)?;
    Ok(counts.into_iter().sum::<usize>() <= entries / SHARE)
}

/// The steps of scouting that touch coefficients.
trait Probe {
    fn is_promising(&self, layout: &Layout, head: u32, control: &Control) -> Result<bool>;
    fn independent(&self, layout: &Layout, part: Part, control: &Control) -> Result<Vec<usize>>;
    /// Finds and keeps the echelon form of the targets. Returns its rank.
    fn echelonize(&mut self, layout: &Layout, control: &Control) -> Result<usize>;
    /// Targets that one pass of random forms shows to be independent modulo that echelon form.
    fn missed(&self, layout: &Layout, rng: &mut Rng, control: &Control) -> Result<Vec<usize>>;
}

struct Scout<'a, S: Scalar> {
    scalar: &'a S,
    tails: &'a [Vec<S::Coef>],
    rows: Vec<SparseRow<S::Coef>>,
}

impl<S: Scalar> Probe for Scout<'_, S> {
    fn is_promising(&self, layout: &Layout, head: u32, control: &Control) -> Result<bool> {
        let matrix = Matrix { layout, tails: self.tails };
        is_promising(layout, &matrix.lengths(), matrix.entries(), head, control)
    }

    fn independent(&self, layout: &Layout, part: Part, control: &Control) -> Result<Vec<usize>> {
        part.independent(self.scalar, Matrix { layout, tails: self.tails }, control)
    }

    fn echelonize(&mut self, layout: &Layout, control: &Control) -> Result<usize> {
        self.rows.clear();
        self.rows = echelonize(self.scalar, Matrix { layout, tails: self.tails }, None, control)?.rows;
        Ok(self.rows.len())
    }

    fn missed(&self, layout: &Layout, rng: &mut Rng, control: &Control) -> Result<Vec<usize>> {
        let matrix = Matrix { layout, tails: self.tails };
        pick(self.scalar, &mut fingerprints(self.scalar, matrix, &self.rows, rng, control)?)
    }
}

/// The echelon form with its useful targets, if the first `head` columns lead to it. Each target must have a lead.
#[inline(never)]
pub(crate) fn scout<S: Scalar>(
    scalar: &S,
    layout: &mut Layout,
    tails: &[Vec<S::Coef>],
    head: u32,
    randomizer: &mut Randomizer,
    control: &Control,
) -> Result<Option<Reduction<S::Coef>>> {
    let entropy = scalar.entropy();
    if entropy < LEAST_ENTROPY {
        return Ok(None);
    }
    let mut scout = Scout { scalar, tails, rows: Vec::new() };
    let useful = search(&mut scout, layout, head, entropy, randomizer, control)?;
    Ok(useful.is_some().then(|| Reduction { rows: scout.rows, useful }))
}

/// The useful targets, if scouting finds them all. Their echelon form is then left in `probe`.
#[inline(never)]
fn search(
    probe: &mut dyn Probe,
    layout: &mut Layout,
    head: u32,
    entropy: f64,
    randomizer: &mut Randomizer,
    control: &Control,
) -> Result<Option<Vec<usize>>> {
    let is_worth_it = control.config.eager || probe.is_promising(layout, head, control)? && randomizer.scouts.may_try();
    if !is_worth_it {
        return Ok(None);
    }
    let part = Part::Restricted { keep: &vec![true; head as usize], enough: usize::MAX };
    let mut chosen = probe.independent(layout, part, control)?;
    for _ in 0..ROUNDS {
        chosen.sort_unstable();
        let few = chosen.iter().map(|&target| layout.targets[target]).collect();
        let all = std::mem::replace(&mut layout.targets, few);
        let rank = if chosen.is_empty() { Ok(0) } else { probe.echelonize(layout, control) };
        layout.targets = all;
        let rank = rank?;
        let mut missed = Vec::new();
        for _ in 0..randomizer.open_window(entropy).div_ceil(FORMS) {
            if missed.is_empty() {
                missed = probe.missed(layout, &mut randomizer.rng, control)?;
            }
        }
        if missed.is_empty() {
            randomizer.last_rank = rank;
            return Ok(Some(chosen));
        } else if missed.len() == FORMS && chosen.len() > ROUNDS * FORMS {
            break;
        }
        chosen.extend(missed);
    }
    randomizer.scouts.note_failure();
    Ok(None)
}
