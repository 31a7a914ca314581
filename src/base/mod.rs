//! What every other part stands on: errors, options, limits, integers and bytes. Nothing here knows of polynomials.
//!
//! | module | job |
//! |---|---|
//! | [`error`] | The one error type. |
//! | [`config`], [`scheduler`] | The options of an operation, and what one of them, a cluster's scheduler, is shown. |
//! | [`control`] | Those options at work: the deadline, the memory ledger, counted work, threads and races. |
//! | [`arith`] | Integers: primes, gcds, Chinese remainders, rational reconstruction, Montgomery's products. |
//! | [`bytes`], [`checkpoint`] | Numbers as bytes, frames with checksums, and the folder in which a run keeps them. |
//! | [`sort`] | Sorts that are compiled once. |
//! | [`machine`] | What the processor offers. |

pub(crate) mod arith;
pub(crate) mod bytes;
pub(crate) mod checkpoint;
pub(crate) mod config;
pub(crate) mod control;
pub(crate) mod error;
pub(crate) mod machine;
pub(crate) mod scheduler;
pub(crate) mod sort;
