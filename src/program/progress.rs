//! One line on a terminal's standard error that tells how a long run is going.
//!
//! The computation only leaves its latest report. A thread of the meter's own draws it, so the clock runs inside a step.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::{Config, Progress};
use console::Term;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle, TermLike};

use crate::program::terminal;

/// A shorter run shows nothing.
const QUIET: Duration = Duration::from_secs(1);
const BETWEEN_UPDATES: Duration = Duration::from_millis(100);
/// The bar takes one in this many of the terminal's columns.
const BAR_SHARE: u16 = 5;

#[derive(Clone, Default)]
pub struct Meter(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    latest: Option<Progress>,
    line: Option<ProgressBar>,
    finished: bool,
}

impl Meter {
    /// Shows the steps of whatever runs under `config`, if standard error is a terminal that can erase a line. If it
    /// `saves`, the first failure of that is told in any case.
    pub fn attach(&self, config: Config, saves: bool) -> Config {
        let can_erase = io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        let painter = self.clone();
        // A computation is worth finishing even if it cannot be watched.
        let draws = can_erase && thread::Builder::new().spawn(move || painter.keep_drawing()).is_ok();
        if !draws && !saves {
            return config;
        }
        let meter = self.clone();
        let warning = Once::new();
        config.on_progress(move |progress| match progress {
            Progress::Unsaved { cause, .. } => warning.call_once(|| meter.say(&format!("warning: {cause}; going on"))),
            _ => meter.state().latest = Some(progress.clone()),
        })
    }

    /// Prints a line on standard error, above the line of progress if that is shown.
    pub fn say(&self, text: &str) {
        // A computation is worth finishing even if standard error is closed.
        let print = || drop(writeln!(io::stderr(), "{text}"));
        match &self.state().line {
            Some(line) => line.suspend(print),
            None => print(),
        }
    }

    /// Erases the line for good, so that other output starts on a clean one.
    pub fn finish(&self) {
        let mut state = self.state();
        state.finished = true;
        if let Some(line) = state.line.take() {
            line.finish_and_clear();
            terminal::line_erased();
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn keep_drawing(&self) {
        let start = Instant::now();
        thread::sleep(QUIET);
        while self.state().draw(start) {
            thread::sleep(BETWEEN_UPDATES);
        }
    }
}

impl State {
    /// Returns whether the run goes on.
    fn draw(&mut self, start: Instant) -> bool {
        if self.finished {
            return false;
        }
        let line = self.line.get_or_insert_with(|| {
            terminal::line_shown();
            let target = ProgressDrawTarget::term_like(Box::new(Screen(Term::buffered_stderr())));
            ProgressBar::with_draw_target(None, target).with_elapsed(start.elapsed())
        });
        let mut bar = String::new();
        if let Some(Progress::Lift { lifted, coefficients, .. }) = self.latest {
            bar = format!("[{{bar:{}}}] ", Term::stderr().size().1 / BAR_SHARE);
            line.update(|state| {
                state.set_len(coefficients as u64);
                state.set_pos(lifted as u64);
            });
        }
        let style = ProgressStyle::with_template(&format!("{{elapsed_precise}} {bar}{{wide_msg}}"));
        line.set_style(style.expect("the template is well formed").progress_chars("=> "));
        line.set_message(describe(self.latest.as_ref()));
        true
    }
}

fn describe(progress: Option<&Progress>) -> String {
    match progress {
        Some(Progress::Step { degree, pairs, rows, columns, rank, .. }) => {
            let matrix = if *rows > 0 { format!(", matrix {rows} x {columns}") } else { String::new() };
            format!("degree {degree}, {pairs} pairs{matrix}, {rank} new")
        }
        Some(Progress::Lift { primes, lifted, coefficients, .. }) => {
            format!("{primes} primes, {lifted} of {coefficients} coefficients lifted")
        }
        _ => "computing".into(),
    }
}

/// A terminal whose cursor rests at the start of the line. Indicatif leaves it in the last column, where the echo of
/// Ctrl-C would wrap to a new line and put the progress line out of reach.
#[derive(Debug)]
struct Screen(Term);

impl TermLike for Screen {
    fn flush(&self) -> io::Result<()> {
        self.0.write_str("\r")?;
        self.0.flush()
    }

    fn width(&self) -> u16 {
        self.0.size().1
    }

    fn move_cursor_up(&self, lines: usize) -> io::Result<()> {
        self.0.move_cursor_up(lines)
    }

    fn move_cursor_down(&self, lines: usize) -> io::Result<()> {
        self.0.move_cursor_down(lines)
    }

    fn move_cursor_right(&self, columns: usize) -> io::Result<()> {
        self.0.move_cursor_right(columns)
    }

    fn move_cursor_left(&self, columns: usize) -> io::Result<()> {
        self.0.move_cursor_left(columns)
    }

    fn write_line(&self, text: &str) -> io::Result<()> {
        self.0.write_line(text)
    }

    fn write_str(&self, text: &str) -> io::Result<()> {
        self.0.write_str(text)
    }

    fn clear_line(&self) -> io::Result<()> {
        self.0.clear_line()
    }
}
