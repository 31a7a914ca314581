//! A hash table that numbers packed monomials in their order of arrival.

use super::packing::{Packing, by_length};
use crate::base::control::{Control, allocated, block};

const EMPTY: u32 = u32::MAX;

/// Open addressing with linear probing, at most a quarter full so that most searches take one probe.
///
/// Methods with a constant `N` are the same as those without, for callers that know the length; see [`by_length`].
#[derive(Clone, Debug)]
pub(crate) struct MonomialTable {
    words: usize,
    len: usize,
    monomials: Vec<u64>,
    slots: Vec<u32>,
    shift: u32,
}

#[inline(always)]
fn hash(words: impl Iterator<Item = u64>) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = words.fold(0u64, |hash, word| (hash.rotate_left(27) ^ word).wrapping_mul(ODD));
    (mixed ^ mixed >> 32).wrapping_mul(ODD)
}

fn slots_for(capacity: usize) -> usize {
    (4 * capacity).next_power_of_two().max(128)
}

impl MonomialTable {
    /// The number of no monomial.
    pub const ABSENT: u32 = EMPTY;

    /// Picks one monomial in `share`, by bits of the hash that do not decide its slot.
    #[inline]
    pub fn is_sampled(monomial: &[u64], share: u64) -> bool {
        (hash(monomial.iter().copied()) >> 16).is_multiple_of(share)
    }

    pub fn new(words: usize) -> Self {
        Self::with_capacity(words, 0)
    }

    pub fn with_capacity(words: usize, capacity: usize) -> Self {
        let monomials = Vec::with_capacity(words * capacity);
        let slots = slots_for(capacity);
        MonomialTable { words, len: 0, monomials, slots: vec![EMPTY; slots], shift: 64 - slots.ilog2() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn bytes(&self) -> usize {
        allocated(&self.monomials) + allocated(&self.slots)
    }

    /// The bytes of a table [with this capacity](Self::with_capacity).
    pub fn bytes_for(words: usize, capacity: usize) -> usize {
        block(8 * words * capacity) + block(4 * slots_for(capacity))
    }

    /// By how many bytes the table grows if it takes `more` new monomials.
    pub fn growth(&self, more: usize) -> usize {
        let mut capacity = self.monomials.capacity();
        while capacity < self.words * (self.len + more) {
            capacity = (2 * capacity).max(self.words);
        }
        8 * (capacity - self.monomials.capacity()) + 4 * slots_for(self.len + more).saturating_sub(self.slots.len())
    }

    #[inline]
    pub fn get(&self, id: u32) -> &[u64] {
        &self.monomials[id as usize * self.words..][..self.words]
    }

    /// The number of the monomial whose words `word` gives, or the free slot where it belongs.
    #[inline(always)]
    fn probe<const N: usize>(&self, word: impl Fn(usize) -> u64) -> Result<u32, usize> {
        let words = if N == 0 { self.words } else { N };
        let mut slot = (hash((0..words).map(&word)) >> self.shift) as usize;
        loop {
            let id = self.slots[slot];
            if id == EMPTY {
                return Err(slot);
            }
            let stored = &self.monomials[id as usize * words..][..words];
            if stored.iter().enumerate().fold(0, |differs, (i, stored)| differs | (stored ^ word(i))) == 0 {
                return Ok(id);
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
    }

    #[inline(always)]
    fn intern<const N: usize>(&mut self, word: impl Fn(usize) -> u64) -> u32 {
        self.probe::<N>(&word).unwrap_or_else(|slot| {
            self.slots[slot] = self.len as u32;
            self.monomials.extend((0..if N == 0 { self.words } else { N }).map(word));
            self.len += 1;
            if 4 * self.len > self.slots.len() {
                self.grow();
            }
            self.len as u32 - 1
        })
    }

    #[cold]
    fn grow(&mut self) {
        // The old slots go first, so that both are never in memory together.
        let slots = 2 * std::mem::take(&mut self.slots).len();
        self.slots = vec![EMPTY; slots];
        self.shift -= 1;
        for (id, monomial) in self.monomials.chunks_exact(self.words).enumerate() {
            let mut slot = (hash(monomial.iter().copied()) >> self.shift) as usize;
            while self.slots[slot] != EMPTY {
                slot = (slot + 1) & (self.slots.len() - 1);
            }
            self.slots[slot] = id as u32;
        }
    }

    /// The numbers, by decreasing monomial.
    pub fn sorted(&self, packing: &Packing, control: &Control) -> crate::Result<Vec<u32>> {
        super::sort::decreasing(&self.monomials, packing, control)
    }

    pub fn insert(&mut self, monomial: &[u64]) -> u32 {
        by_length!(self.words, N => self.intern::<N>(|i| monomial[i]))
    }

    /// The number of `a * b`, which is entered if it is new. The caller validates new monomials.
    #[inline(always)]
    pub fn insert_product<const N: usize>(&mut self, a: &[u64], b: &[u64]) -> u32 {
        self.intern::<N>(|i| a[i] + b[i])
    }

    /// The number of the union of two sets of bits, which is entered if it is new.
    #[inline(always)]
    pub fn insert_union<const N: usize>(&mut self, a: &[u64], b: &[u64]) -> u32 {
        self.intern::<N>(|i| a[i] | b[i])
    }

    /// Writes the number of `multiplier` times each of `monomials` to `ids`, or [`ABSENT`](Self::ABSENT).
    ///
    /// Each stage runs over a block without branches, so that the cache misses of a block overlap.
    #[inline]
    pub fn find_products<const N: usize>(&self, multiplier: &[u64], monomials: &[u64], ids: &mut [u32]) {
        const BLOCK: usize = 64;
        let words = if N == 0 { self.words } else { N };
        let multiplier = &multiplier[..words];
        if self.len == 0 {
            return ids.fill(EMPTY);
        }
        for (ids, monomials) in ids.chunks_mut(BLOCK).zip(monomials.chunks(BLOCK * words)) {
            for (id, monomial) in ids.iter_mut().zip(monomials.chunks_exact(words)) {
                *id = self.slots[(hash((0..words).map(|i| multiplier[i] + monomial[i])) >> self.shift) as usize];
            }
            let mut collided = 0u64;
            for (place, (&id, monomial)) in ids.iter().zip(monomials.chunks_exact(words)).enumerate() {
                let stored = &self.monomials[(id as usize).min(self.len - 1) * words..][..words];
                let differs = (0..words).fold(0, |differs, i| differs | (stored[i] ^ (multiplier[i] + monomial[i])));
                collided |= u64::from((differs != 0) & (id != EMPTY)) << place;
            }
            while collided != 0 {
                let place = collided.trailing_zeros() as usize;
                let monomial = &monomials[place * words..][..words];
                ids[place] = self.probe::<N>(|i| multiplier[i] + monomial[i]).unwrap_or(EMPTY);
                collided &= collided - 1;
            }
        }
    }
}
