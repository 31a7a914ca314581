//! One line on a terminal's standard error that tells how a long run is going.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use escalier::{Config, Progress};

/// A shorter run shows nothing.
const QUIET: Duration = Duration::from_secs(1);
const BETWEEN_UPDATES: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub struct Meter(Arc<Mutex<Line>>);

struct Line {
    start: Instant,
    /// The time after the start at which the next step may be shown.
    due: Duration,
    /// How many characters are on the screen.
    width: usize,
}

impl Meter {
    pub fn new() -> Self {
        Meter(Arc::new(Mutex::new(Line { start: Instant::now(), due: QUIET, width: 0 })))
    }

    /// Shows the steps of whatever runs under `config`, if standard error is a terminal.
    pub fn attach(&self, config: Config) -> Config {
        let meter = self.clone();
        if io::stderr().is_terminal() { config.on_progress(move |progress| meter.show(progress)) } else { config }
    }

    /// Erases the line, so that other output starts on a clean one.
    pub fn clear(&self) {
        if let Ok(mut line) = self.0.lock() {
            line.replace("");
        }
    }

    fn show(&self, progress: &Progress) {
        let Ok(mut line) = self.0.lock() else { return };
        let elapsed = line.start.elapsed();
        if elapsed < line.due {
            return;
        }
        let news = match progress {
            Progress::Step { degree, pairs, rows, columns, rank, .. } => {
                let matrix = if *rows > 0 { format!(", matrix {rows} x {columns}") } else { String::new() };
                format!("degree {degree}, {pairs} pairs{matrix}, {rank} new")
            }
            Progress::Lift { primes, lifted, coefficients, .. } => {
                format!("{primes} primes, {lifted} of {coefficients} coefficients lifted")
            }
            _ => return,
        };
        line.due = elapsed + BETWEEN_UPDATES;
        line.replace(&format!("{} s: {news}", elapsed.as_secs()));
    }
}

impl Line {
    fn replace(&mut self, text: &str) {
        let width = std::mem::replace(&mut self.width, text.len());
        if width + text.len() > 0 {
            // A computation is worth finishing even if its terminal is gone.
            let _ = io::stderr().write_all(format!("\r{text:width$}\r").as_bytes());
        }
    }
}
