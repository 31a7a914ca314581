//! Sudden exits that leave a clean terminal: after a signal, and from inside the allocator.
//!
//! Neither may allocate or wait for a lock, so both write to the file descriptor itself.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::SeqCst};
use std::time::Duration;

use crate::CancelToken;

const STANDARD_ERROR: c_int = 2;
const ERASE_LINE: &[u8] = b"\r\x1b[2K";

static HAS_LINE: AtomicBool = AtomicBool::new(false);
static EXITING: AtomicBool = AtomicBool::new(false);
/// If there is a checkpoint, the first signal only cancels this, and is noted.
static STOP: OnceLock<CancelToken> = OnceLock::new();
static SIGNAL: AtomicI32 = AtomicI32::new(0);

/// Lets SIGTERM and SIGINT cancel `token`, so that the run can save. A second signal ends it at once.
pub fn cancel_on_signal(token: CancelToken) {
    STOP.get_or_init(|| token);
    // SAFETY: ignoring a signal asks nothing. A file at `ulimit -f` is then an error, as a full disk is.
    #[cfg(unix)]
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN)
    };
    handle_signals();
}

/// Dies of the signal that has cancelled the run, if one has.
pub fn die_if_signalled() {
    #[cfg(unix)]
    if SIGNAL.load(SeqCst) != 0 {
        erase_and_die(SIGNAL.load(SeqCst));
    }
}

/// Notes that a progress line is about to be drawn, which a sudden exit must erase.
pub fn line_shown() {
    HAS_LINE.store(true, SeqCst);
    handle_signals();
}

fn handle_signals() {
    #[cfg(unix)]
    for signal in [libc::SIGINT, libc::SIGQUIT, libc::SIGTERM] {
        let handler: extern "C" fn(c_int) = on_signal;
        // SAFETY: the handler makes only calls that are safe in one.
        unsafe {
            // A signal that the caller has us ignore stays ignored.
            if libc::signal(signal, handler as libc::sighandler_t) == libc::SIG_IGN {
                libc::signal(signal, libc::SIG_IGN);
            }
        }
    }
}

pub fn line_erased() {
    HAS_LINE.store(false, SeqCst);
}

/// Writes `message` to standard error and ends the process. Of several threads that call this, only the first speaks.
pub fn exit_with(message: &[u8], code: u8) -> ! {
    while EXITING.swap(true, SeqCst) {
        std::thread::sleep(Duration::from_secs(1));
    }
    write(take_over(), message);
    // SAFETY: `_exit` asks nothing of its caller.
    unsafe { libc::_exit(code.into()) }
}

#[cfg(unix)]
extern "C" fn on_signal(signal: c_int) {
    match STOP.get() {
        Some(token) if signal != libc::SIGQUIT && SIGNAL.swap(signal, SeqCst) == 0 => token.cancel(),
        _ => erase_and_die(signal),
    }
}

/// Dying of the signal itself tells a shell to stop the script or loop that ran us.
#[cfg(unix)]
fn erase_and_die(signal: c_int) {
    take_over();
    // SAFETY: both calls are safe in a signal handler.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

/// Erases the progress line for good, and returns a descriptor for standard error.
fn take_over() -> c_int {
    if !HAS_LINE.swap(false, SeqCst) {
        return STANDARD_ERROR;
    }
    // SAFETY: the process is ending, and all that another thread can notice is that drawing the line again fails.
    let descriptor = unsafe {
        let copy = libc::dup(STANDARD_ERROR);
        libc::close(STANDARD_ERROR);
        copy
    };
    write(descriptor, ERASE_LINE);
    descriptor
}

fn write(descriptor: c_int, bytes: &[u8]) {
    // SAFETY: the pointer and the length are those of a slice.
    unsafe { libc::write(descriptor, bytes.as_ptr().cast(), bytes.len() as _) };
}
