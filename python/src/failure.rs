//! From what went wrong to the exception for it.

use escalier::{Error, ErrorKind, Limit};
use pyo3::{PyErr, import_exception};

import_exception!(escalier._errors, EscalierError);
import_exception!(escalier._errors, InputError);
import_exception!(escalier._errors, InfiniteError);
import_exception!(escalier._errors, LimitError);
import_exception!(escalier._errors, MemoryLimitError);
import_exception!(escalier._errors, TimeLimitError);

pub type Outcome<T> = Result<T, Failure>;

/// Unlike an exception, this can be made and dropped on a thread that Python does not know.
pub enum Failure {
    Library(Error),
    Input(&'static str),
    Limit(&'static str),
    NoRoomForAnswer,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Failure::Library(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> PyErr {
        let error = match failure {
            Failure::Library(error) => error,
            Failure::Input(message) => return InputError::new_err(message),
            Failure::Limit(message) => return LimitError::new_err(message),
            Failure::NoRoomForAnswer => return MemoryLimitError::new_err("the answer does not fit into the ulimit"),
        };
        let message = error.to_string();
        match error.kind() {
            ErrorKind::InvalidInput => InputError::new_err(message),
            ErrorKind::Infinite => InfiniteError::new_err(message),
            ErrorKind::Limit if error.limit_reached() == Some(Limit::Memory) => MemoryLimitError::new_err(message),
            ErrorKind::Limit => LimitError::new_err(message),
            _ => EscalierError::new_err(message),
        }
    }
}
