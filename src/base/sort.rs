//! Stable sorts that add next to no code for each caller.
//!
//! The standard library compiles some ten kilobytes anew for each element type and closure, and generic code would pay
//! that again for each field. Here one sort, compiled once, finds the order, and the caller's items are then moved.
//! Plain `sort_unstable` on a slice of integers is shared already, and is the better choice in a hot loop.

use std::cmp::Ordering;

/// Sorts by a comparison.
pub(crate) fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let order = order_by(items.len(), &|a, b| compare(&items[a], &items[b]));
    permute(items, order);
}

/// Sorts by a number, which is asked once for each item.
pub(crate) fn by_key<T>(items: &mut [T], key: impl Fn(&T) -> u64) {
    let order = order_by_key(items.len(), &|place| key(&items[place]));
    permute(items, order);
}

/// The places `0..count` in the order that `compare` gives them.
#[inline(never)]
pub(crate) fn order_by(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| compare(a, b));
    order
}

#[inline(never)]
fn order_by_key(count: usize, key: &dyn Fn(usize) -> u64) -> Vec<usize> {
    // With the place as its lower half, no two keys are equal.
    let mut keys: Vec<u128> = (0..count).map(|place| u128::from(key(place)) << 64 | place as u128).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| key as u64 as usize).collect()
}

/// Brings the item from `order[place]` to each place, one cycle of the permutation at a time.
pub(crate) fn permute<T>(items: &mut [T], mut order: Vec<usize>) {
    for start in 0..order.len() {
        let mut place = start;
        while order[place] != start {
            let source = std::mem::replace(&mut order[place], place);
            items.swap(place, source);
            place = source;
        }
        order[place] = place;
    }
}

#[cfg(test)]
mod tests {
    use crate::base::arith::Rng;

    #[test]
    fn both_sorts_equal_the_standard_stable_one() {
        let mut rng = Rng::new(21);
        for length in 0..60 {
            let items: Vec<(u64, usize)> = (0..length).map(|place| (rng.below(9), place)).collect();
            let mut expected = items.clone();
            expected.sort();
            let mut compared = items.clone();
            super::by(&mut compared, |a, b| a.0.cmp(&b.0));
            let mut keyed = items;
            super::by_key(&mut keyed, |item| item.0);
            assert_eq!((compared, keyed), (expected.clone(), expected));
        }
    }
}
