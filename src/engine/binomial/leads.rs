//! An index of monomials that finds both divisors and multiples, for 256 monomials at a time.
//!
//! Exponents are rounded down to *levels*. For each variable and level, a *row* of bits tells which monomials lie above
//! that level. A search combines one row for each variable.

use super::factors;
use crate::algebra::monomial::{Factor, divides};

const WORDS: usize = 4;
const WORD: usize = u64::BITS as usize;
/// How many monomials a block holds.
const BLOCK: usize = WORDS * WORD;
/// Each exponent up to this one is the least of its level.
const EXACT: u32 = 32;
/// Beyond those, this many bits after the first tell the level.
const PRECISION: u32 = 2;
/// A search for divisors asks whether any candidate is left after so many rows.
const ROWS_AT_ONCE: usize = 4;

type Bits = [u64; WORDS];

fn level(exponent: u32) -> usize {
    if exponent < EXACT {
        return exponent as usize;
    }
    let octave = exponent.ilog2();
    let fraction = (exponent >> (octave - PRECISION)) - (1 << PRECISION);
    (EXACT + ((octave - EXACT.ilog2()) << PRECISION) + fraction) as usize
}

/// The first place in a block whose bit is set and that passes `test`.
fn find_in(block: usize, bits: Bits, mut test: impl FnMut(usize) -> bool) -> Option<usize> {
    for (word, mut rest) in bits.into_iter().enumerate() {
        while rest != 0 {
            let place = block * BLOCK + word * WORD + rest.trailing_zeros() as usize;
            if test(place) {
                return Some(place);
            }
            rest &= rest - 1;
        }
    }
    None
}

/// A set of places in the index.
#[derive(Clone, Default)]
pub(super) struct Places(Vec<Bits>);

impl Places {
    /// The least member, given that there is none below `start`.
    pub fn first(&self, start: usize) -> Option<usize> {
        (start / BLOCK..self.0.len()).find_map(|block| find_in(block, self.0[block], |_| true))
    }

    pub fn contains(&self, place: usize) -> bool {
        self.0[place / BLOCK][place % BLOCK / WORD] >> (place % WORD) & 1 == 1
    }

    pub fn remove_if(&mut self, place: usize, condition: bool) {
        self.0[place / BLOCK][place % BLOCK / WORD] &= !(u64::from(condition) << (place % WORD));
    }
}

pub(super) struct Leads {
    arity: usize,
    len: usize,
    exponents: Vec<u32>,
    /// For each variable, the number of the row for each level that some monomial exceeds.
    row_numbers: Vec<Vec<usize>>,
    rows: usize,
    /// The rows of each block.
    blocks: Vec<Vec<Bits>>,
    /// The monomials that no later one divides.
    minimal: Places,
    /// The numbers of the rows that a search combines.
    selected: Vec<usize>,
    /// The work since it was last taken.
    pub work: usize,
}

impl Leads {
    pub fn new(arity: usize) -> Self {
        Leads {
            arity,
            len: 0,
            exponents: Vec::new(),
            row_numbers: vec![Vec::new(); arity],
            rows: 0,
            blocks: Vec::new(),
            minimal: Places::default(),
            selected: Vec::new(),
            work: 0,
        }
    }

    pub fn get(&self, place: usize) -> &[u32] {
        &self.exponents[place * self.arity..][..self.arity]
    }

    pub fn minimal(&self) -> &Places {
        &self.minimal
    }

    pub fn bytes(&self) -> usize {
        self.exponents.capacity() * size_of::<u32>() + self.blocks.len() * self.rows * size_of::<Bits>()
    }

    /// Adds a monomial that none of the others divides.
    pub fn push(&mut self, monomial: &[u32]) {
        let mut minimal = std::mem::take(&mut self.minimal);
        self.remove_multiples(&factors(monomial).collect::<Vec<_>>(), &mut minimal, 0);
        self.minimal = minimal;

        let block = self.len / BLOCK;
        let word = self.len % BLOCK / WORD;
        let bit = 1 << (self.len % WORD);
        if block == self.blocks.len() {
            self.blocks.push(vec![Bits::default(); self.rows]);
            self.minimal.0.push(Bits::default());
        }
        for (numbers, &exponent) in self.row_numbers.iter_mut().zip(monomial) {
            while numbers.len() < level(exponent) {
                numbers.push(self.rows);
                self.rows += 1;
                for rows in &mut self.blocks {
                    rows.push(Bits::default());
                }
            }
            for &row in &numbers[..level(exponent)] {
                self.blocks[block][row][word] |= bit;
            }
        }
        self.minimal.0[block][word] |= bit;
        self.exponents.extend_from_slice(monomial);
        self.len += 1;
    }

    /// The oldest minimal divisor of `monomial` that `accept` takes.
    pub fn divisor(&mut self, monomial: &[u32], accept: impl Fn(&Self, usize) -> bool) -> Option<usize> {
        self.selected.clear();
        for (numbers, &exponent) in self.row_numbers.iter().zip(monomial) {
            if let Some(&row) = numbers.get(level(exponent)) {
                self.selected.push(row);
            }
        }
        self.work += 3 * self.arity;
        for (block, rows) in self.blocks.iter().enumerate() {
            let mut candidates = self.minimal.0[block];
            for group in self.selected.chunks(ROWS_AT_ONCE) {
                if candidates.iter().fold(0, |any, word| any | word) == 0 {
                    break;
                }
                for &row in group {
                    candidates = std::array::from_fn(|word| candidates[word] & !rows[row][word]);
                }
                self.work += ROWS_AT_ONCE + 1;
            }
            let mut tested = 0;
            let found = find_in(block, candidates, |place| {
                tested += 1;
                accept(self, place) && divides(self.get(place), monomial)
            });
            self.work += 1 + tested * self.arity;
            if found.is_some() {
                return found;
            }
        }
        None
    }

    /// Takes the multiples of `monomial` out of `places`, which has no member below `start`.
    pub fn remove_multiples(&mut self, monomial: &[Factor], places: &mut Places, start: usize) {
        self.selected.clear();
        for &(variable, exponent) in monomial {
            let Some(&row) = self.row_numbers[variable as usize].get(level(exponent) - 1) else { return };
            self.selected.push(row);
        }
        let is_exact = monomial.iter().all(|&(_, exponent)| exponent <= EXACT);
        for block in start / BLOCK..self.blocks.len() {
            let mut candidates = places.0[block];
            for &row in &self.selected {
                candidates = std::array::from_fn(|word| candidates[word] & self.blocks[block][row][word]);
            }
            self.work += 2 + self.selected.len();
            if is_exact {
                places.0[block] = std::array::from_fn(|word| places.0[block][word] & !candidates[word]);
                continue;
            }
            find_in(block, candidates, |place| {
                let lead = self.get(place);
                let is_multiple = monomial.iter().all(|&(variable, exponent)| lead[variable as usize] >= exponent);
                places.remove_if(place, is_multiple);
                self.work += 2 * monomial.len();
                false
            });
        }
    }
}
