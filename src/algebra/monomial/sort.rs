//! Sorts many packed monomials by short keys, which hold only the bits that the exponents at hand use.

use std::cmp::Ordering;

use super::packing::Packing;
use crate::base::control::Control;
use crate::base::error::Result;

/// So few monomials are sorted without keys.
const FEW: usize = 48;
/// A key leaves room for a number below it.
const KEY_BITS: u32 = 96;
/// The monomials whose keys are made together, within the first-level cache.
const CHUNK: usize = 256;
/// The lower of each two neighbouring fields of 8, 16 and 32 bits.
const LOWER_FIELDS: [u64; 3] = [0x00ff_00ff_00ff_00ff, 0x0000_ffff_0000_ffff, 0xffff_ffff];

/// What one word of a monomial gives to its key.
struct Piece {
    word: usize,
    /// Turns the word into one that increases as the monomial decreases.
    flip: u64,
    /// The low bits of each field, up to the highest in which any two of the monomials differ.
    mask: u64,
    /// By how much the upper of two neighbouring fields moves down to meet the lower, then of two pairs, and so on.
    gaps: [u32; 3],
    /// The last bits for which the key has no room, and the place of the others in it.
    dropped: u32,
    place: u32,
}

impl Piece {
    /// None, if the words do not decide the order.
    fn all(monomials: &[u64], packing: &Packing) -> Vec<Piece> {
        let Some((bits, flips)) = packing.comparison() else { return Vec::new() };
        let field = u64::MAX >> (64 - bits);
        let mut pieces = Vec::new();
        let mut room = KEY_BITS;
        for (word, flip) in flips.iter().enumerate() {
            let column = monomials[word..].iter().step_by(flips.len());
            let varying = column.fold(0, |varying, other| varying | (other ^ monomials[word]));
            let in_any_field = (0..64).step_by(bits as usize).fold(0, |any, shift| any | varying >> shift & field);
            let Some(width) = in_any_field.checked_ilog2().map(|highest| highest + 1) else { continue };
            let mut gaps = [0; 3];
            let mut used = width;
            for (step, gap) in gaps.iter_mut().enumerate().skip(bits.ilog2() as usize - 3) {
                *gap = (8 << step) - used;
                used *= 2;
            }
            let taken = used.min(room);
            room -= taken;
            let mask = (u64::MAX / field) * (field >> (bits - width));
            pieces.push(Piece { word, flip: !flip, mask, gaps, dropped: used - taken, place: 128 - KEY_BITS + room });
            if room == 0 {
                break;
            }
        }
        pieces
    }

    fn enter(&self, keys: &mut [u128], monomials: &[u64], words: usize) {
        let scale = 1u128 << self.place;
        for (key, monomial) in keys.iter_mut().zip(monomials.chunks_exact(words)) {
            let mut word = (monomial[self.word] ^ self.flip) & self.mask;
            for (lower, gap) in LOWER_FIELDS.iter().zip(self.gaps) {
                word = word & lower | (word & !lower) >> gap;
            }
            *key |= u128::from(word >> self.dropped) * scale;
        }
    }
}

/// The places of distinct `monomials`, which lie end to end, by decreasing monomial.
pub(super) fn decreasing(monomials: &[u64], packing: &Packing, control: &Control) -> Result<Vec<u32>> {
    let words = packing.words();
    let count = monomials.len() / packing.words();
    let get = |id: u32| &monomials[id as usize * words..][..words];
    if count <= FEW {
        let mut ids: Vec<u32> = (0..count as u32).collect();
        ids.sort_by(|&a, &b| packing.compare(get(b), get(a)));
        return Ok(ids);
    }
    let pieces = Piece::all(monomials, packing);
    let mut keyed = vec![0u128; count];
    let chunks = (0u32..).step_by(CHUNK).zip(keyed.chunks_mut(CHUNK)).zip(monomials.chunks(CHUNK * words));
    control.map(10 * count, chunks, |((first, keys), monomials)| {
        for (id, key) in (first..).zip(keys.iter_mut()) {
            *key = id.into();
        }
        for piece in &pieces {
            piece.enter(keys, monomials, words);
        }
        Ok(())
    })?;
    sort(&mut keyed, u128::cmp, control)?;
    for ties in keyed.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|ties| ties.len() > 1) {
        sort(ties, |&a, &b| packing.compare(get(b as u32), get(a as u32)), control)?;
    }
    Ok(keyed.into_iter().map(|key| key as u32).collect())
}

/// Splitting at medians gives independent pieces, each short enough not to delay a cancel.
fn sort(items: &mut [u128], compare: impl Fn(&u128, &u128) -> Ordering + Copy + Sync, control: &Control) -> Result<()> {
    let work = 20 * items.len();
    if items.len() < 100 {
        items.sort_unstable_by(compare);
        return Ok(());
    }
    let longest = items.len().div_ceil(control.threads(work)).min(1 << 17);
    let mut pieces = vec![items];
    while pieces.iter().any(|piece| piece.len() > longest) {
        let halves = control.map(work, pieces, |piece| {
            let middle = piece.len() / 2;
            piece.select_nth_unstable_by(middle, compare);
            Ok(<[_; 2]>::from(piece.split_at_mut(middle)))
        })?;
        pieces = halves.into_flattened();
    }
    let finish = |piece: &mut [u128]| {
        piece.sort_unstable_by(compare);
        Ok(())
    };
    control.map(work, pieces, finish).map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::monomial::{MonomialOrder, Order};
    use crate::base::arith::Rng;

    #[test]
    fn agrees_with_the_order() {
        let mut rng = Rng::new(5);
        for (variables, top, bits) in [(3, 40, 8), (20, 2, 8), (70, 2, 8), (9, 900, 16), (5, 1 << 25, 32), (3, 9, 64)] {
            let steps = (0..variables).map(|i| (0..variables).map(|j| i64::from(j >= i)).collect::<Vec<_>>());
            for order in [Order::grevlex(), Order::lex(), Order::elimination(2), Order::matrix(steps)] {
                let mut draw = |_| (rng.below(top) * u64::from(rng.below(4) == 0)) as u32;
                let mut all: Vec<Vec<u32>> = (0..900).map(|_| (0..variables).map(&mut draw).collect()).collect();
                all.sort();
                all.dedup();
                let (packing, mut words) = (Packing::new(&order, &vec![true; variables], bits), Vec::new());
                all.iter().for_each(|exponents| packing.pack(exponents, &mut words).unwrap());
                let mut expected: Vec<u32> = (0..all.len() as u32).collect();
                expected.sort_by(|&a, &b| order.compare(&all[b as usize], &all[a as usize]));
                assert_eq!(decreasing(&words, &packing, &Control::default()), Ok(expected));
            }
        }
    }
}
