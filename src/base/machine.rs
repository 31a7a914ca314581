//! What the processor offers: vector instructions and prefetching.

/// The bits of the widest vectors that the kernels may take. The differential test lowers it between its runs.
#[cfg(feature = "internals")]
pub static WIDEST: std::sync::atomic::AtomicU32 = std::sync::atomic::AtomicU32::new(u32::MAX);

/// Whether the kernels may take vectors of this many bits.
pub(crate) fn allowed(_bits: u32) -> bool {
    #[cfg(feature = "internals")]
    return _bits <= WIDEST.load(std::sync::atomic::Ordering::Relaxed);
    #[cfg(not(feature = "internals"))]
    true
}

/// Whether this machine runs the vector kernels.
pub(crate) fn has_vectors() -> bool {
    #[cfg(target_arch = "x86_64")]
    return allowed(256) && is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    return allowed(128) && cfg!(all(target_arch = "aarch64", target_feature = "neon"));
}

/// Starts to fetch `items[index]` into the cache, if the machine can. The index may be out of range.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let _address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, and every x86-64 processor has the instruction.
    unsafe {
        std::arch::x86_64::_mm_prefetch(_address.cast(), std::arch::x86_64::_MM_HINT_T0)
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: likewise.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) _address.addr(), options(nomem, nostack, preserves_flags))
    }
}
