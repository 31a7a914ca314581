//! Short waits without sleep.
//!
//! Waking a thread takes tens of microseconds, and far more in a virtual machine. That is as long as many of the
//! parallel loops in a step of F4, and as the gaps between them.

/// How often a waiting thread looks before it sleeps: for about half a millisecond.
const LOOKS: usize = 20_000;
/// After so many looks it lets other threads have its core, in case there are more threads than cores.
const LOOKS_PER_YIELD: usize = 256;

/// Tells whether `condition` came true within a short wait.
pub(crate) fn spin_until(condition: impl Fn() -> bool) -> bool {
    for look in 1..=LOOKS {
        if condition() {
            return true;
        }
        std::hint::spin_loop();
        if look % LOOKS_PER_YIELD == 0 {
            std::thread::yield_now();
        }
    }
    false
}
