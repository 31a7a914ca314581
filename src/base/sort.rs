//! Stable sorts that add next to no code for each caller.
//!
//! The standard library compiles some ten kilobytes anew for each element type and closure, and generic code would pay
//! that again for each field. Here one sort, compiled once, finds the order, and the caller's items are then moved.
//! Plain `sort_unstable` on a slice of integers is shared already, and is the better choice in a hot loop.

use std::cmp::Ordering;

/// Sorts by a comparison.
#[inline]
pub(crate) fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    sort(items.len(), &mut Compared { items, compare });
}

/// Sorts by a number, which is asked once for each item.
#[inline]
pub(crate) fn by_key<T>(items: &mut [T], key: impl Fn(&T) -> u64) {
    sort_by_key(items.len(), &mut Keyed { items, key });
}

/// The places `0..count` in the order that `compare` gives them.
#[inline(never)]
pub(crate) fn order_by(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| compare(a, b));
    order
}

/// Brings the item from `order[place]` to each place.
#[inline]
pub(crate) fn permute<T>(mut items: &mut [T], order: Vec<usize>) {
    permute_erased(&mut items, order);
}

/// The same for items of any type, one cycle of the permutation at a time.
#[inline(never)]
pub(super) fn permute_erased(items: &mut dyn Swap, mut order: Vec<usize>) {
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

/// A list whose items are known only by their places.
pub(super) trait Swap {
    fn swap(&mut self, a: usize, b: usize);
}

impl<T> Swap for &mut [T] {
    #[inline(never)]
    fn swap(&mut self, a: usize, b: usize) {
        <[T]>::swap(self, a, b);
    }
}

/// A list with a way to compare its items.
trait Compare {
    fn compare(&self, a: usize, b: usize) -> Ordering;
    fn items(&mut self) -> &mut dyn Swap;
}

struct Compared<'a, T, F> {
    items: &'a mut [T],
    compare: F,
}

impl<T, F: Fn(&T, &T) -> Ordering> Compare for Compared<'_, T, F> {
    fn compare(&self, a: usize, b: usize) -> Ordering {
        (self.compare)(&self.items[a], &self.items[b])
    }

    fn items(&mut self) -> &mut dyn Swap {
        &mut self.items
    }
}

#[inline(never)]
fn sort(count: usize, list: &mut dyn Compare) {
    let order = order_by(count, &|a, b| list.compare(a, b));
    permute_erased(list.items(), order);
}

/// A list with a number for each item.
trait Key {
    fn key(&self, place: usize) -> u64;
    fn items(&mut self) -> &mut dyn Swap;
}

struct Keyed<'a, T, F> {
    items: &'a mut [T],
    key: F,
}

impl<T, F: Fn(&T) -> u64> Key for Keyed<'_, T, F> {
    fn key(&self, place: usize) -> u64 {
        (self.key)(&self.items[place])
    }

    fn items(&mut self) -> &mut dyn Swap {
        &mut self.items
    }
}

#[inline(never)]
fn sort_by_key(count: usize, list: &mut dyn Key) {
    // With the place as its lower half, no two keys are equal.
    let mut keys: Vec<u128> = (0..count).map(|place| u128::from(list.key(place)) << 64 | place as u128).collect();
    keys.sort_unstable();
    permute_erased(list.items(), keys.into_iter().map(|key| key as u64 as usize).collect());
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
