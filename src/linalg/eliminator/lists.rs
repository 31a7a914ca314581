//! Lists that one thread appends to while others read what is there already.

use std::cell::UnsafeCell;
use std::mem::{MaybeUninit, needs_drop};
use std::ops::Range;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use crate::base::machine::prefetch;

/// The places of one list, of which the first `len` are filled.
struct Extent {
    first: u32,
    room: u32,
    len: AtomicU32,
}

type Places<T> = Box<[UnsafeCell<MaybeUninit<T>>]>;

fn places<T>(count: usize) -> Places<T> {
    // SAFETY: a place is valid without a value.
    unsafe { Box::new_uninit_slice(count).assume_init() }
}

/// # Safety
///
/// The places in `range` must be filled, and count as empty afterwards.
#[inline]
unsafe fn drop_values<T>(places: &mut Places<T>, range: Range<usize>) {
    if needs_drop::<T>() {
        for place in &mut places[range] {
            // SAFETY: the caller vouches for the place.
            unsafe { place.get_mut().assume_init_drop() };
        }
    }
}

/// Lists of bounded lengths, where an entry is an `A` and a fixed number of `B`s.
pub(super) struct Lists<A, B> {
    extents: Vec<Extent>,
    items: Places<A>,
    extras: Places<B>,
    width: usize,
}

// SAFETY: the one `Appender` writes only beyond a list's length, and readers look only below it.
unsafe impl<A: Send + Sync, B: Send + Sync> Sync for Lists<A, B> {}

/// The sole right to append.
pub(super) struct Appender<'a, A, B>(&'a Lists<A, B>);

impl<A, B> Lists<A, B> {
    /// Lists with room for so many entries each.
    pub fn new(rooms: &[u32]) -> Self {
        let (extents, total) = extents(rooms);
        Lists { extents, items: places(total), extras: places(0), width: 0 }
    }

    /// Empties the lists, for entries with `width` extras.
    pub fn restart(&mut self, width: usize) -> (&Self, Appender<'_, A, B>) {
        self.clear();
        let needed = self.items.len().checked_mul(width).expect("the extras fit in memory");
        if self.extras.len() < needed {
            self.extras = places(needed);
        }
        self.width = width;
        (self, Appender(self))
    }

    fn clear(&mut self) {
        for extent in &mut self.extents {
            let first = extent.first as usize;
            let end = first + std::mem::take(extent.len.get_mut()) as usize;
            // SAFETY: these places were below the list's length, and are now beyond it.
            unsafe {
                drop_values(&mut self.items, first..end);
                drop_values(&mut self.extras, first * self.width..end * self.width);
            }
        }
    }

    /// The items of a list so far, and their extras end to end.
    #[inline(always)]
    pub fn get(&self, list: u32) -> (&[A], &[B]) {
        let extent = &self.extents[list as usize];
        let first = extent.first as usize;
        let len = extent.len.load(Acquire) as usize;
        let items = &self.items[first..][..len];
        let extras = &self.extras[first * self.width..][..len * self.width];
        // SAFETY: a place has the layout of its value. These were filled before `len` was released, and stay as they
        // are until `restart`, which ends all borrows.
        unsafe {
            (
                std::slice::from_raw_parts(items.as_ptr().cast(), items.len()),
                std::slice::from_raw_parts(extras.as_ptr().cast(), extras.len()),
            )
        }
    }

    /// Starts to fetch the length of a list.
    #[inline]
    pub fn prefetch(&self, list: u32) {
        prefetch(&self.extents, list as usize);
    }
}

impl<A, B> Drop for Lists<A, B> {
    fn drop(&mut self) {
        if needs_drop::<(A, B)>() {
            self.clear();
        }
    }
}

/// Disjoint extents, and the total of their places.
#[inline(never)]
fn extents(rooms: &[u32]) -> (Vec<Extent>, usize) {
    let mut extents = Vec::with_capacity(rooms.len());
    let mut first = 0u32;
    for &room in rooms {
        extents.push(Extent { first, room, len: AtomicU32::new(0) });
        first = first.checked_add(room).expect("rows and columns have 32-bit numbers");
    }
    (extents, first as usize)
}

impl<A, B: Clone> Appender<'_, A, B> {
    #[inline]
    pub fn push(&mut self, list: u32, item: A, extras: &[B]) {
        let lists = self.0;
        let extent = &lists.extents[list as usize];
        let len = extent.len.load(Relaxed);
        assert!(len < extent.room && extras.len() == lists.width);
        let place = (extent.first + len) as usize;
        // SAFETY: here and below, the place is this list's and beyond its length, and there is no other appender.
        unsafe { (*lists.items[place].get()).write(item) };
        for (cell, extra) in lists.extras[place * extras.len()..][..extras.len()].iter().zip(extras) {
            unsafe { (*cell.get()).write(extra.clone()) };
        }
        extent.len.store(len + 1, Release);
    }

    /// Starts to fetch the place of a list's next extras.
    #[inline]
    pub fn prefetch(&self, list: u32) {
        let extent = &self.0.extents[list as usize];
        prefetch(&self.0.extras, (extent.first + extent.len.load(Relaxed)) as usize * self.0.width);
    }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;

    #[test]
    fn entries_are_dropped_on_a_restart_and_at_the_end() {
        let token = Rc::new(());
        let mut lists = Lists::new(&[2, 0, 3]);
        for width in [2, 3, 1] {
            let (_, mut appender) = lists.restart(width);
            for list in [2, 0, 2] {
                appender.push(list, token.clone(), &vec![token.clone(); width]);
            }
            assert_eq!(Rc::strong_count(&token), 1 + 3 * (1 + width));
        }
        drop(lists);
        assert_eq!(Rc::strong_count(&token), 1);
    }
}
