//! Why the program stops early, and the exit code that says so.

use std::fmt;
use std::io::{self, Cursor, Write};
use std::path::Path;

use crate::{Error, ErrorKind, Limit};

use crate::program::arguments::Source;
use crate::program::terminal;

// Code 2, for bad flags, is clap's.
const BAD_INPUT: u8 = 1;
const LIMIT: u8 = 3;
const IO: u8 = 4;

pub struct Failure {
    code: u8,
    message: String,
}

impl Failure {
    pub fn input(message: impl Into<String>) -> Self {
        Failure { code: BAD_INPUT, message: message.into() }
    }

    pub fn limit(message: impl Into<String>) -> Self {
        Failure { code: LIMIT, message: message.into() }
    }

    pub fn io(action: &str, error: &io::Error) -> Self {
        Failure { code: IO, message: format!("cannot {action}: {error}") }
    }

    /// Names the file that the failure is about.
    pub fn in_file(self, file: &Path) -> Self {
        let name = if file.as_os_str() == "-" { "standard input".into() } else { file.to_string_lossy() };
        Failure { message: format!("{name}: {}", self.message), ..self }
    }

    /// Says that the failure is about the polynomials to reduce.
    pub fn in_source(self, source: &Source) -> Self {
        match source {
            Source::Argument(_) => Failure { message: format!("the polynomials to reduce: {}", self.message), ..self },
            Source::File(file) => self.in_file(file),
        }
    }

    /// Prints the message and returns the exit code.
    pub fn report(&self) -> u8 {
        // If standard error is closed too, the code is all that is left to tell.
        let _ = writeln!(io::stderr(), "error: {}", self.message);
        self.code
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let code = match error.kind() {
            ErrorKind::InvalidInput => BAD_INPUT,
            ErrorKind::Io => IO,
            _ => LIMIT,
        };
        if error.kind() == ErrorKind::Cancelled {
            return Failure::limit("stopped by a signal; the same command goes on from the checkpoint");
        }
        let advice = if error.limit_reached() == Some(Limit::Memory) { "; --memory sets it" } else { "" };
        Failure { code, message: format!("{error}{advice}") }
    }
}

/// Ends the process at once because a limit was reached. It allocates nothing and takes no lock, so any thread may call
/// it at any time.
pub fn exit_at_limit(message: fmt::Arguments) -> ! {
    let mut line = Cursor::new([0; 256]);
    // A longer message is cut short.
    let _ = writeln!(line, "error: {message}");
    terminal::exit_with(&line.get_ref()[..line.position() as usize], LIMIT)
}
