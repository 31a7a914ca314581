//! What only the C library knows about memory, or can change. Where it cannot, these do nothing.

#![allow(unsafe_code)]

pub use glibc::{limit_arenas, prefer_huge_pages, return_free_memory, return_large_blocks};
pub use unix::{address_space, installed, mapped, resident};

#[cfg(unix)]
mod unix {
    use std::fs::File;
    use std::io::Read;

    /// The lesser of `ulimit -v` and `ulimit -d`, which count memory that is only reserved, as that of stacks is.
    pub fn address_space() -> Option<usize> {
        let soft_limit = |resource| {
            let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
            // SAFETY: the pointer is to a live `rlimit`.
            let is_known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
            if is_known && limit.rlim_cur != libc::RLIM_INFINITY { usize::try_from(limit.rlim_cur).ok() } else { None }
        };
        [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(soft_limit).min()
    }

    /// The machine's memory.
    pub fn installed() -> Option<usize> {
        setting(libc::_SC_PHYS_PAGES)?.checked_mul(setting(libc::_SC_PAGESIZE)?)
    }

    /// The address space that the process has taken.
    pub fn mapped() -> Option<usize> {
        usage(0)
    }

    /// The memory that the process occupies. Finding it allocates nothing.
    pub fn resident() -> Option<usize> {
        usage(1)
    }

    fn usage(column: usize) -> Option<usize> {
        let mut text = [0; 128];
        let length = File::open("/proc/self/statm").ok()?.read(&mut text).ok()?;
        let pages: usize = str::from_utf8(&text[..length]).ok()?.split(' ').nth(column)?.parse().ok()?;
        pages.checked_mul(setting(libc::_SC_PAGESIZE)?)
    }

    fn setting(name: libc::c_int) -> Option<usize> {
        // SAFETY: `sysconf` takes any name.
        usize::try_from(unsafe { libc::sysconf(name) }).ok()
    }
}

#[cfg(not(unix))]
mod unix {
    pub fn address_space() -> Option<usize> {
        None
    }

    pub fn installed() -> Option<usize> {
        None
    }

    pub fn mapped() -> Option<usize> {
        None
    }

    pub fn resident() -> Option<usize> {
        None
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    use crate::host::MEGABYTE;

    /// The address space that `malloc` reserves for each thread's arena.
    const ARENA: usize = 64 * MEGABYTE;
    /// Arenas may take one part in this many of a limited address space.
    const ARENA_SHARE: usize = 8;
    /// A block is large if it takes one part in this many of the budget.
    const LARGE_SHARE: usize = 64;
    /// Left alone, `malloc` calls a block large from some size in this range, which grows as large blocks are freed.
    const LARGE: std::ops::Range<usize> = MEGABYTE / 8..32 * MEGABYTE;

    const HUGE_PAGE: usize = 2 * MEGABYTE;

    /// A huge page is resident as a whole once it is touched, which a small budget cannot afford.
    static HUGE_PAGES_FIT: AtomicBool = AtomicBool::new(false);

    /// Keeps the threads' arenas from using up a limited address space.
    pub fn limit_arenas(address_space: usize) {
        set(libc::M_ARENA_MAX, (address_space / ARENA_SHARE / ARENA).max(1));
    }

    /// Under a small budget, has large blocks go back to the system when they are freed, and grow without a copy. Under
    /// a large one they stay in the heap, since each step of F4 would otherwise fault the same pages in again.
    pub fn return_large_blocks(budget: usize) {
        let large = (budget / LARGE_SHARE).clamp(LARGE.start, LARGE.end);
        set(libc::M_MMAP_THRESHOLD, large);
        set(libc::M_TRIM_THRESHOLD, 2 * large);
        HUGE_PAGES_FIT.store(large == LARGE.end, Relaxed);
    }

    /// Asks for huge pages in a large block. They spare page faults, and misses in the page table.
    ///
    /// The advice covers every page that the block touches. Less would split its mapping, which could then grow only by
    /// a copy.
    ///
    /// # Safety
    ///
    /// `block` is live, and came from `malloc`.
    #[inline]
    pub unsafe fn prefer_huge_pages(block: *mut u8, size: usize) {
        if size < HUGE_PAGE || !HUGE_PAGES_FIT.load(Relaxed) {
            return;
        }
        // SAFETY: the caller vouches for the block. The advice changes no content, and fails without harm.
        unsafe {
            let before = block.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
            let length = before + libc::malloc_usable_size(block.cast());
            libc::madvise(block.wrapping_sub(before).cast(), length, libc::MADV_HUGEPAGE);
        }
    }

    /// Gives the free pages between live blocks back to the system.
    pub fn return_free_memory() {
        // SAFETY: `malloc_trim` touches no live block, and takes its own locks.
        unsafe { libc::malloc_trim(0) };
    }

    fn set(option: libc::c_int, value: usize) {
        // SAFETY: these options only tune `malloc`, which takes its own lock to set them.
        unsafe { libc::mallopt(option, value.try_into().unwrap_or(libc::c_int::MAX)) };
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
mod glibc {
    pub fn limit_arenas(_address_space: usize) {}

    pub fn return_large_blocks(_budget: usize) {}

    pub unsafe fn prefer_huge_pages(_block: *mut u8, _size: usize) {}

    pub fn return_free_memory() {}
}
