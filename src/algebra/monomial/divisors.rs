//! An index that finds, oldest first, the monomials of a growing list that divide a given one.
//!
//! Each monomial is summed up in sixteen 4-bit digits, each of which can only rise from a divisor to its multiple. For
//! every digit and value a bit set lists the monomials whose digit allows that value. Sixteen intersections thus
//! leave the candidates among 256 monomials, with no branch; the few that remain are tested exactly.

use super::packing::Packing;
use super::page::{PAGE, Page};
use crate::base::control::allocated;

/// For a share of 1, 2 and 4 bits, and each digit of a divisor: the digits that its multiples can have.
const ALLOWED: [[u16; 16]; 3] = {
    let (mut table, mut pair) = ([[0; 16]; 3], 0);
    while pair < 256 {
        let low = pair / 16;
        let high = pair % 16;
        table[0][low] |= ((low & !high == 0) as u16) << high;
        table[1][low] |= ((low & 3 <= high & 3 && low >> 2 <= high >> 2) as u16) << high;
        table[2][low] |= ((low <= high) as u16) << high;
        pair += 1;
    }
    table
};

/// The lowest and the highest bit of every byte.
const ONES: u64 = u64::MAX / 255;
const TOPS: u64 = ONES << 7;

/// The seven low bits of each byte of `word` that is at least `least`. No byte has its highest bit set.
#[inline]
fn at_least(word: u64, least: u64) -> u64 {
    let tops = ((word | TOPS) - least * ONES) & TOPS;
    tops - (tops >> 7)
}

/// The lesser of each byte and `most`, which is one less than a power of two.
#[inline]
fn capped(word: u64, most: u64) -> u64 {
    (word | at_least(word, most)) & (most * ONES)
}

/// The exponents of all words in one, if no two of them have the same byte.
#[inline]
fn merged(monomial: &[u64], masks: &[u64]) -> Option<u64> {
    match (monomial, masks) {
        ([word], [mask]) => Some(word & mask),
        ([first, second], [early, late]) if early & late == 0 => Some(first & early | second & late),
        _ => None,
    }
}

/// Whether no two exponents meet if each word takes the next `share` bits of every byte, in rotation.
fn interleave_cleanly(masks: &[u64], share: usize) -> bool {
    let places = masks.iter().enumerate().map(|(index, mask)| (mask & ONES) << (share * index % 8));
    let all = places.clone().fold(0, |all, place| all | place);
    all.count_ones() == places.map(u64::count_ones).sum::<u32>()
}

/// The digits of a monomial.
#[derive(Clone, Copy)]
pub(crate) struct Summary(u64);

#[derive(Clone, Debug)]
pub(crate) struct DivisorIndex<'a> {
    packing: &'a Packing,
    /// How many bits of a digit each variable gets: 4, 2 or 1.
    share: usize,
    /// The exponent fields of each word, if they are bytes and the digits can be cut from a word at a time.
    bytes: Option<&'a [u64]>,
    monomials: Vec<u64>,
    len: usize,
    pages: Vec<Page>,
}

impl<'a> DivisorIndex<'a> {
    /// How many consecutive monomials are searched together.
    pub const PAGE: usize = PAGE;
    pub const PAGE_BYTES: usize = size_of::<Page>();

    pub fn new(packing: &'a Packing) -> Self {
        let share = match packing.packed_variables() {
            0..=16 => 4,
            17..=32 => 2,
            _ => 1,
        };
        let bytes = packing.exponent_bytes().filter(|masks| share > 1 && interleave_cleanly(masks, share));
        DivisorIndex { packing, share, bytes, monomials: Vec::new(), len: 0, pages: Vec::new() }
    }

    pub fn packing(&self) -> &'a Packing {
        self.packing
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn bytes(&self) -> usize {
        allocated(&self.monomials) + allocated(&self.pages)
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u64] {
        &self.monomials[index * self.packing.words()..][..self.packing.words()]
    }

    #[inline]
    fn digits(&self, monomial: &[u64]) -> u64 {
        let Some(masks) = self.bytes else { return self.digits_by_fields(monomial) };
        let mut key = 0;
        if self.share == 4
            && self.packing.packed_variables() <= 8
            && let Some(exponents) = merged(monomial, masks)
        {
            // Spare digits count in fours beyond the first digit's reach.
            let beyond = ((exponents | TOPS) - 12 * ONES) & !TOPS & at_least(exponents, 12);
            return capped(exponents, 15) | capped(beyond >> 2 & (31 * ONES), 15) << 4;
        }
        for (index, (word, mask)) in monomial.iter().zip(masks).enumerate() {
            key |= capped(word & mask, (1 << self.share) - 1) << (self.share * index % 8);
        }
        key
    }

    fn digits_by_fields(&self, monomial: &[u64]) -> u64 {
        let exponents = self.packing.exponents(monomial).map(u64::from).enumerate();
        match self.share {
            // Spare digits take a coarser look at the same variables, for exponents beyond the first digit's reach.
            4 if self.packing.packed_variables() <= 8 => {
                exponents.fold(0, |key, (i, e)| key | (e.min(15) | (e.saturating_sub(13) / 3).min(15) << 4) << (8 * i))
            }
            4 => exponents.fold(0, |key, (i, e)| key | e.min(15) << (4 * i)),
            2 => exponents.fold(0, |key, (i, e)| key | e.min(3) << (2 * i)),
            _ => self.packing.support_mask(monomial),
        }
    }

    pub fn push(&mut self, monomial: &[u64]) {
        let index = self.len;
        let key = self.digits(monomial);
        if index.is_multiple_of(PAGE) {
            self.pages.push(Page::default());
        }
        self.pages[index / PAGE].enter(index % PAGE, key, &ALLOWED[self.share / 2]);
        self.monomials.extend_from_slice(monomial);
        self.len += 1;
    }

    #[inline]
    pub fn summary(&self, monomial: &[u64]) -> Summary {
        Summary(self.digits(monomial))
    }

    /// The first index on a page that `accept` takes, among those whose digits allow them to divide a monomial with this
    /// `summary`.
    #[inline]
    pub fn find_on_page(&self, page: usize, summary: Summary, mut accept: impl FnMut(usize) -> bool) -> Option<usize> {
        for (word, mut bits) in self.pages[page].candidates(summary.0)?.into_iter().enumerate() {
            while bits != 0 {
                let index = page * PAGE + word * 64 + bits.trailing_zeros() as usize;
                if accept(index) {
                    return Some(index);
                }
                bits &= bits - 1;
            }
        }
        None
    }

    /// The first index from `start` on whose monomial divides `monomial` and which `accept` takes.
    #[inline]
    pub fn find(&self, monomial: &[u64], start: usize, mut accept: impl FnMut(usize) -> bool) -> Option<usize> {
        let summary = self.summary(monomial);
        let mut is_it = |index| index >= start && self.packing.divides(self.get(index), monomial) && accept(index);
        (start / PAGE..self.pages.len()).find_map(|page| self.find_on_page(page, summary, &mut is_it))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::monomial::{Order, divides};
    use crate::base::arith::Rng;

    #[test]
    fn finds_what_a_linear_search_finds() {
        let mut rng = Rng::new(2);
        let wide = [(3, 90), (12, 20), (30, 5), (50, 3), (150, 3)].map(|shape| (shape, 16));
        let narrow = [(3, 40), (8, 20), (9, 20), (16, 12), (17, 5), (32, 5), (50, 3)].map(|shape| (shape, 8));
        let orders = [Order::grevlex(), Order::lex(), Order::elimination(2)];
        let cases = orders.iter().flat_map(|order| wide.iter().chain(&narrow).map(move |&case| (order, case)));
        for (order, ((variables, top), bits)) in cases {
            let packing = Packing::new(order, &vec![true; variables], bits);
            let mut draw = |factors: usize| {
                let (mut exponents, mut words) = (vec![0; variables], Vec::new());
                (0..factors).for_each(|_| exponents[rng.below(variables as u64) as usize] = 1 + rng.below(top) as u32);
                packing.pack(&exponents, &mut words).unwrap();
                (exponents, words)
            };
            let list: Vec<_> = (0..600).map(|_| draw(3)).collect();
            let mut index = DivisorIndex::new(&packing);
            list.iter().for_each(|(_, words)| index.push(words));
            for start in 0..600 {
                let (exponents, words) = draw(variables / 2 + 2);
                let expected = (start..600).find(|&i| divides(&list[i].0, &exponents));
                assert_eq!(index.find(&words, start, |_| true), expected);
            }
        }
    }
}
