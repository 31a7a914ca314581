//! A binary heap whose order is passed to each call, since monomials are compared through their packing.

use crate::base::control::allocated;

/// Gives up its items in the order of `precedes`, which must be the same in every call.
#[derive(Clone, Debug)]
pub(super) struct Heap<T> {
    items: Vec<T>,
}

impl<T> Heap<T> {
    pub fn new() -> Self {
        Heap { items: Vec::new() }
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn bytes(&self) -> usize {
        allocated(&self.items)
    }

    /// The items, for changes that keep their order.
    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    #[inline]
    pub fn push(&mut self, item: T, precedes: impl Fn(&T, &T) -> bool) {
        self.items.push(item);
        self.raise(self.items.len() - 1, precedes);
    }

    /// The last leaf replaces the root and sinks to the bottom unexamined before it rises, which halves the comparisons.
    #[inline]
    pub fn pop(&mut self, precedes: impl Fn(&T, &T) -> bool) -> Option<T> {
        if self.items.len() <= 1 {
            return self.items.pop();
        }
        let first = self.items.swap_remove(0);
        let items = &mut self.items[..];
        let mut at = 0;
        while let Some([left, right]) = items.get(2 * at + 1..2 * at + 3) {
            let child = 2 * at + 1 + usize::from(precedes(right, left));
            items.swap(at, child);
            at = child;
        }
        if 2 * at + 2 == items.len() {
            items.swap(at, 2 * at + 1);
            at = 2 * at + 1;
        }
        self.raise(at, precedes);
        Some(first)
    }

    #[inline]
    fn raise(&mut self, mut at: usize, precedes: impl Fn(&T, &T) -> bool) {
        while at > 0 && precedes(&self.items[at], &self.items[(at - 1) / 2]) {
            self.items.swap(at, (at - 1) / 2);
            at = (at - 1) / 2;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::arith::Rng;

    #[test]
    fn agrees_with_the_standard_heap() {
        let mut rng = Rng::new(3);
        let mut ours = Heap::new();
        let mut standard = std::collections::BinaryHeap::new();
        for step in 0..5000 {
            if rng.below(5000) > step {
                let item = rng.below(300);
                ours.push(item, u64::gt);
                standard.push(item);
            } else {
                assert_eq!(ours.pop(u64::gt), standard.pop());
            }
        }
    }
}
