//! The last guard: an allocator that ends the process with a message when memory runs out or is well past the budget.
//!
//! It watches two sizes. The heap is the sum of the live blocks, and is known before their pages are touched. The
//! resident size also covers stacks and the gaps between blocks, but costs a system call, so it is read only now and then.
//! Each thread keeps its own balance, and adds it to the heap's only when it has grown large.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, AtomicUsize, Ordering::Relaxed};

use crate::host::{MEGABYTE, platform};
use crate::program::failure::exit_at_limit;

/// A thread's balance stays below this. Larger batches are shared less often, and hide more.
const BATCH: usize = 64 << 10;
/// About what `malloc` adds to a block.
const OVERHEAD: usize = 16;
/// The resident size is read this many times while the heap takes on a budget's worth of blocks.
const READINGS: usize = 64;

static BUDGET: AtomicUsize = AtomicUsize::new(usize::MAX);
/// It may dip below zero, when one thread frees what another has not yet entered.
static HEAP: AtomicIsize = AtomicIsize::new(0);
/// The bytes that the heap took on since the resident size was read.
static GROWTH: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static BALANCE: Cell<isize> = const { Cell::new(0) };
}

pub fn guard(budget: usize) {
    BUDGET.store(budget, Relaxed);
}

/// Above the budget, so that the library is the first to notice.
fn heap_ceiling(budget: usize) -> usize {
    budget.saturating_add(budget / 8 + 6 * MEGABYTE)
}

/// Below the promised 1.25 budgets and 20 MB, by more than what can come between two readings.
fn resident_ceiling(budget: usize) -> usize {
    budget.saturating_add(budget / 7 + 14 * MEGABYTE)
}

/// Enters a change in the size of the heap, before it is made.
#[inline]
fn enter(change: isize) {
    let balance = BALANCE.get().saturating_add(change);
    if balance.unsigned_abs() < BATCH {
        BALANCE.set(balance);
    } else {
        BALANCE.set(0);
        share(balance);
    }
}

#[cold]
fn share(change: isize) {
    let heap = HEAP.fetch_add(change, Relaxed).saturating_add(change);
    let Ok(added) = usize::try_from(change) else { return };
    let budget = BUDGET.load(Relaxed);
    if heap.max(0).unsigned_abs() > heap_ceiling(budget) || occupies_too_much(added, budget) {
        exit_at_limit(format_args!("the memory budget of {budget} bytes was reached; --memory sets it"));
    }
}

fn occupies_too_much(added: usize, budget: usize) -> bool {
    if GROWTH.fetch_add(added, Relaxed).saturating_add(added) < (budget / READINGS).max(MEGABYTE) {
        return false;
    }
    GROWTH.store(0, Relaxed);
    let is_over = || platform::resident().is_some_and(|size| size.saturating_add(added) > resident_ceiling(budget));
    if !is_over() {
        return false;
    }
    platform::return_free_memory();
    is_over()
}

#[inline]
fn cost(layout: Layout) -> isize {
    (layout.size() as isize).saturating_add_unsigned(OVERHEAD)
}

/// # Safety
///
/// `block` is what `System` has just returned.
#[inline]
unsafe fn granted(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        refused(size);
    }
    // SAFETY: where this does anything, `System` is `malloc`.
    unsafe { platform::prefer_huge_pages(block, size) };
    block
}

#[cold]
fn refused(size: usize) -> ! {
    exit_at_limit(format_args!("out of memory: the system refused {size} more bytes"))
}

/// A `main` that calls the program installs this as its global allocator.
pub struct Guarded;

// SAFETY: each call goes to `System` with its arguments and its result unchanged. The counting neither allocates nor
// unwinds.
unsafe impl GlobalAlloc for Guarded {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        enter(cost(layout));
        unsafe { granted(System.alloc(layout), layout.size()) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        enter(cost(layout));
        unsafe { granted(System.alloc_zeroed(layout), layout.size()) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        enter(size as isize - layout.size() as isize);
        unsafe { granted(System.realloc(block, layout, size), size) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) };
        enter(-cost(layout));
    }
}
