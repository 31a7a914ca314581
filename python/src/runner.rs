//! Computes on a thread of its own, while the caller's thread waits without the GIL.
//!
//! The caller wakes now and then to look for Ctrl-C, and passes on progress. If it gives up, it cancels the computation
//! and does not wait for that to end.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use escalier::host::Resources;
use escalier::{CancelToken, Config, Progress};
use pyo3::prelude::*;
use pyo3::types::IntoPyDict;

use crate::failure::{EscalierError, LimitError, Outcome, TimeLimitError};
use crate::room::room;

/// The longest wait between two looks for a signal.
const NAP: Duration = Duration::from_millis(20);
/// As large as the stack of a main thread.
pub const STACK: usize = 8 << 20;

/// The members of `escalier._options.Limits`.
#[derive(FromPyObject)]
pub struct Limits<'py> {
    threads: Option<usize>,
    timeout: Option<f64>,
    memory: Option<usize>,
    progress: Option<Bound<'py, PyAny>>,
}

type Report = Vec<(&'static str, u64)>;

enum Message<T> {
    Progress(Report),
    Done(thread::Result<Outcome<T>>),
}

fn report(progress: &Progress) -> Option<Report> {
    let counts = |counts: &[(&'static str, usize)]| counts.iter().map(|&(name, count)| (name, count as u64)).collect();
    match *progress {
        Progress::Step { degree, pairs, rows, columns, rank, .. } => {
            let sizes = counts(&[("pairs", pairs), ("rows", rows), ("columns", columns), ("rank", rank)]);
            Some([vec![("degree", degree)], sizes].concat())
        }
        Progress::Lift { primes, lifted, coefficients, .. } => {
            Some(counts(&[("primes", primes), ("lifted", lifted), ("coefficients", coefficients)]))
        }
        _ => None,
    }
}

struct CancelOnDrop(CancelToken);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Gives `job` the options that hold it to `limits`, and waits for its result.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    limits: &Limits<'_>,
    job: impl FnOnce(Config) -> Outcome<T> + Send + 'static,
) -> PyResult<T> {
    let start = Instant::now();
    let token = CancelOnDrop(CancelToken::new());
    let (sender, mut messages) = mpsc::channel();
    let resources = room().grant(Resources { budget: limits.memory, threads: limits.threads.unwrap_or(0) });
    let mut config = Config::new().cancel_token(token.0.clone()).threads(resources.threads);
    if let Some(bytes) = resources.budget {
        config = config.memory_budget(bytes);
    }
    // Sending fails only if the caller has given up.
    if limits.progress.is_some() {
        let sender = sender.clone();
        config = config.on_progress(move |progress| {
            if let Some(report) = report(progress) {
                let _ = sender.send(Message::Progress(report));
            }
        });
    }
    let work = move || {
        let _ = sender.send(Message::Done(std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| job(config)))));
    };
    let spawned = thread::Builder::new().stack_size(STACK).spawn(work);
    spawned.map_err(|error| LimitError::new_err(format!("cannot start a thread: {error}")))?;

    loop {
        let inbox = &mut messages;
        match py.detach(move || inbox.recv_timeout(NAP)) {
            Ok(Message::Done(Ok(outcome))) => return Ok(outcome?),
            Ok(Message::Done(Err(_))) | Err(RecvTimeoutError::Disconnected) => {
                return Err(EscalierError::new_err("the computation has panicked, which is a fault in escalier"));
            }
            Ok(Message::Progress(report)) => {
                if let Some(callback) = &limits.progress {
                    callback.call1((report.into_py_dict(py)?,))?;
                }
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        py.check_signals()?;
        if limits.timeout.is_some_and(|seconds| start.elapsed().as_secs_f64() > seconds) {
            return Err(TimeLimitError::new_err("the time limit was reached"));
        }
    }
}
