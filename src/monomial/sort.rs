//! Sorts many packed monomials by short keys, which hold only the bits that the exponents at hand use.

use std::cmp::Ordering;

use super::packing::Packing;
use crate::control::Control;
use crate::error::Result;

/// So few monomials are sorted without keys.
const FEW: usize = 48;
/// A key leaves room for a number below it.
const KEY_BITS: u32 = 96;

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
    let (widths, mut keyed) = (packing.used_widths(monomials), vec![0u128; count]);
    control.map(10 * count, (0u32..).step_by(1 << 14).zip(keyed.chunks_mut(1 << 14)), |(first, keys)| {
        for (id, key) in (first..).zip(keys) {
            *key = !packing.short_key(get(id), &widths, KEY_BITS) << 32 | u128::from(id);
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
    use crate::arith::Rng;
    use crate::monomial::{MonomialOrder, Order};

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
