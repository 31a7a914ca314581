//! The crate's one error type.

use std::fmt;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is malformed, ambiguous, or outside the domain of the operation.
    InvalidInput,
    /// A deadline, the memory budget or one of the crate's stated limits was reached.
    Limit,
    /// The [`CancelToken`](crate::CancelToken) was triggered.
    Cancelled,
    /// A system does not fit the [`Trace`](crate::Trace) that was to be replayed on it.
    TraceMismatch,
    /// The operation needs finitely many solutions, and [`Ideal::dimension`](crate::Ideal::dimension) is positive.
    Infinite,
}

/// Why an operation gave no answer.
///
/// ```
/// use escalier::{ErrorKind, PrimeField};
///
/// let error = PrimeField::new(91).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::InvalidInput);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    position: Option<(usize, usize)>,
    overflow: bool,
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line and column, both counted from 1, of a fault in a text.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.position
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Error(Box::new(Details { kind, message: message.into(), position: None, overflow: false }))
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidInput, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    pub(crate) fn infinite(dimension: usize) -> Self {
        Self::new(ErrorKind::Infinite, format!("infinitely many solutions: dimension {dimension}"))
    }

    /// An exponent left its field. The engines answer this by widening, so users see it only at the widest.
    #[cold]
    pub(crate) fn overflow() -> Self {
        let mut error = Self::limit("an exponent is above the limit of 2^32 - 1");
        error.0.overflow = true;
        error
    }

    pub(crate) fn is_overflow(&self) -> bool {
        self.0.overflow
    }

    pub(crate) fn at(mut self, line: usize, column: usize) -> Self {
        self.0.position = Some((line, column));
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((line, column)) = self.0.position {
            write!(f, "line {line}, column {column}: ")?;
        }
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}
