//! What the operating system allows a process, and the budget and threads that fit into that.
//!
//! It is public only so that the program and the Python package can share it, and is no part of the stable interface.

mod allowance;
pub mod platform;

pub use allowance::physical;

/// The most threads that can be asked for.
pub const MAX_THREADS: u16 = 1024;

pub(crate) const MEGABYTE: usize = 1 << 20;
/// The default budget, in percent of what the system allows. The rest covers the allocator's margin.
const DEFAULT_PERCENT: usize = 85;
/// The address space of one thread's stack.
const STACK: usize = 2 * MEGABYTE;
/// The pool's stacks may take one part in this many of a limited address space.
const STACK_SHARE: usize = 4;
/// In less address space than this the pool starts at once, since later there may be no room for it.
const TIGHT: usize = 1024 * MEGABYTE;
/// So many threads fit beside any budget. Each further one needs a megabyte of it.
const FREE_THREADS: usize = 64;

/// What there is, in bytes.
pub struct Room {
    /// The process's share of the [`physical`] memory.
    pub physical: Option<usize>,
    /// The [limit](platform::address_space) on its address space.
    pub address_space: Option<usize>,
    /// How much of that is neither for the heap nor for the pool's stacks.
    pub taken: usize,
}

/// What a run may use.
pub struct Resources {
    /// In bytes.
    pub budget: Option<usize>,
    /// 0 leaves the count to rayon.
    pub threads: usize,
}

impl Room {
    /// What was asked for, with a default for the budget, and no more threads than fit.
    pub fn grant(&self, Resources { budget, mut threads }: Resources) -> Resources {
        let mut heap_space = None;
        if let Some(space) = self.address_space {
            let count = fit(threads, space / STACK_SHARE / STACK);
            let stacks = STACK * count_or_default(count);
            threads = if space < TIGHT { count_or_default(count) } else { count };
            heap_space = Some(space.saturating_sub(self.taken + stacks).max(MEGABYTE));
            platform::limit_arenas(space);
        }
        let allowed = self.physical.into_iter().chain(heap_space).min();
        let budget = budget.or(allowed.map(|allowed| allowed / 100 * DEFAULT_PERCENT));
        if let Some(budget) = budget {
            threads = fit(threads, FREE_THREADS + budget / MEGABYTE);
        }
        Resources { budget, threads }
    }
}

/// How many threads rayon starts if it is not told.
pub fn default_threads() -> usize {
    let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    asked.filter(|&count| count > 0).unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
}

fn count_or_default(threads: usize) -> usize {
    if threads == 0 { default_threads() } else { threads }
}

/// Lowers a count of threads to `most`. Finding the default count takes time, so ample room leaves it open.
fn fit(threads: usize, most: usize) -> usize {
    if most >= MAX_THREADS.into() || count_or_default(threads) <= most { threads } else { most.max(1) }
}
