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
    /// A deadline, the memory budget or one of the crate's stated limits was reached. [`Error::limit_reached`] tells which.
    Limit,
    /// The [`CancelToken`](crate::CancelToken) was triggered.
    Cancelled,
    /// A system does not fit the [`Trace`](crate::Trace) that was to be replayed on it.
    TraceMismatch,
    /// The operation needs finitely many solutions, and [`Ideal::dimension`](crate::Ideal::dimension) is positive.
    Infinite,
    /// A file or a folder could not be read or written.
    Io,
}

/// Which limit an error of the kind [`ErrorKind::Limit`] reached.
///
/// ```
/// use escalier::{Config, Limit, Order, Rationals, systems};
///
/// let ideal = systems::cyclic(Rationals, 6, Order::grevlex())?.with_config(Config::new().memory_budget(1000));
/// assert_eq!(ideal.basis().unwrap_err().limit_reached(), Some(Limit::Memory));
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// The [deadline](crate::Config::deadline). More time may help.
    Deadline,
    /// The [memory budget](crate::Config::memory_budget). More memory may help.
    Memory,
    /// An exponent or a number left the range that the crate can represent.
    Overflow,
    /// Another stated limit, such as the degree limit or the size of a text's expansion. The message names it.
    Size,
}

/// Why an operation gave no answer.
///
/// ```
/// use escalier::{ErrorKind, PrimeField};
///
/// let error = PrimeField::new(91).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::InvalidInput);
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    position: Option<(usize, usize)>,
    limit: Option<Limit>,
    /// Whether wider monomials may get past the limit.
    is_exponent: bool,
    /// Whether another route may get past it.
    is_dead_end: bool,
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

    /// Which limit was reached, if the kind is [`ErrorKind::Limit`].
    pub fn limit_reached(&self) -> Option<Limit> {
        self.0.limit
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let limit = (kind == ErrorKind::Limit).then_some(Limit::Size);
        Error(Box::new(Details {
            kind,
            message: message.into(),
            position: None,
            limit,
            is_exponent: false,
            is_dead_end: false,
        }))
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidInput, message)
    }

    pub(crate) fn io(action: &str, error: &std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot {action}: {error}"))
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    pub(crate) fn reached(limit: Limit, message: impl Into<String>) -> Self {
        let mut error = Self::limit(message);
        error.0.limit = Some(limit);
        error
    }

    /// Unwinds optional work that has used up its share, or lost a race. Whoever shared out the work drops it.
    pub(crate) fn stopped() -> Self {
        Self::limit("the work that was allowed for this attempt is used up")
    }

    pub(crate) fn infinite(dimension: usize) -> Self {
        Self::new(ErrorKind::Infinite, format!("infinitely many solutions: dimension {dimension}"))
    }

    /// An exponent left its field. The engines answer this by widening, so users see it only at the widest.
    #[cold]
    pub(crate) fn overflow() -> Self {
        let mut error = Self::reached(Limit::Overflow, "an exponent is above the limit of 2^32 - 1");
        error.0.is_exponent = true;
        error
    }

    pub(crate) fn is_overflow(&self) -> bool {
        self.0.is_exponent
    }

    /// A limit of one route, and not of the question.
    pub(crate) fn dead_end(message: &str) -> Self {
        Self::limit(message).into_dead_end()
    }

    pub(crate) fn into_dead_end(mut self) -> Self {
        self.0.is_dead_end = true;
        self
    }

    /// A detour can also overflow where the answer itself does not.
    pub(crate) fn is_dead_end(&self) -> bool {
        self.0.is_dead_end || self.is_overflow()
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

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.limit {
            Some(limit) => write!(f, "Limit({limit:?}): {self}"),
            None => write!(f, "{:?}: {self}", self.0.kind),
        }
    }
}

impl std::error::Error for Error {}
