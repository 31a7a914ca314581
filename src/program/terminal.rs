//! Sudden exits that leave a clean terminal: after a signal, and from inside the allocator.
//!
//! Neither may allocate or wait for a lock, so both write to the file descriptor itself.

#![allow(unsafe_code)]

use std::ffi::{CString, c_char, c_int};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicPtr, AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use crate::CancelToken;

const STANDARD_ERROR: c_int = 2;
const ERASE_LINE: &[u8] = b"\r\x1b[2K";
/// A signal within so many milliseconds of the first is its echo. `timeout` signals a process, and then its group.
const ECHO: usize = 500;

static HAS_LINE: AtomicBool = AtomicBool::new(false);
static EXITING: AtomicBool = AtomicBool::new(false);
/// If there is a checkpoint, the first signal only cancels this token, and is noted. Times count from this instant.
static STOP: OnceLock<(CancelToken, Instant)> = OnceLock::new();
static SIGNAL: AtomicI32 = AtomicI32::new(0);
/// When the first signal came, in milliseconds.
static SIGNALLED_AT: AtomicUsize = AtomicUsize::new(usize::MAX);
/// Once the answer is there, nothing looks at the token.
static IS_ANSWERED: AtomicBool = AtomicBool::new(false);
/// Null, or the name of a file that a sudden exit would leave half written.
static DRAFT: AtomicPtr<c_char> = AtomicPtr::new(std::ptr::null_mut());

/// Lets SIGTERM and SIGINT cancel `token`, so that the run can save. A second signal ends it at once.
pub fn cancel_on_signal(token: CancelToken) {
    STOP.get_or_init(|| (token, Instant::now()));
    survive_file_limit();
    handle_signals();
}

/// From now on a signal ends the process at once, and one that has come does so now.
pub fn end_on_signal() {
    IS_ANSWERED.store(true, SeqCst);
    die_if_signalled();
}

/// For a process that must outlast the one which saves. That one's end brings its own.
pub fn ignore_stop_signals() {
    #[cfg(unix)]
    for signal in [libc::SIGINT, libc::SIGTERM] {
        // SAFETY: ignoring a signal asks nothing.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }
}

/// Makes a file at `ulimit -f` an error, as a full disk is.
pub fn survive_file_limit() {
    // SAFETY: ignoring a signal asks nothing.
    #[cfg(unix)]
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN)
    };
}

/// Has a sudden exit remove this file, if it is still there.
pub fn remove_on_sudden_exit(draft: &Path) {
    /// A handler on another thread may be reading any name, so none is freed.
    static NAMES: Mutex<Vec<CString>> = Mutex::new(Vec::new());
    if let (Ok(name), Ok(mut names)) = (CString::new(draft.as_os_str().as_encoded_bytes()), NAMES.lock()) {
        names.push(name);
        DRAFT.store(names[names.len() - 1].as_ptr().cast_mut(), SeqCst);
        handle_signals();
    }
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
    let stop = STOP.get().filter(|_| signal != libc::SIGQUIT && !IS_ANSWERED.load(SeqCst));
    let Some((token, start)) = stop else { return erase_and_die(signal) };
    let now = start.elapsed().as_millis() as usize;
    match SIGNALLED_AT.compare_exchange(usize::MAX, now, SeqCst, SeqCst) {
        Ok(_) => {
            SIGNAL.store(signal, SeqCst);
            token.cancel();
        }
        Err(first) if now.abs_diff(first) < ECHO => {}
        Err(_) => erase_and_die(signal),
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

/// Removes the draft, erases the progress line for good, and returns a descriptor for standard error.
fn take_over() -> c_int {
    let draft = DRAFT.load(SeqCst);
    if !draft.is_null() {
        // SAFETY: the name is a C string that is never freed.
        unsafe { libc::unlink(draft) };
    }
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
