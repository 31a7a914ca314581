//! The messages between the first rank and each of the others.
//!
//! ```text
//! first rank              other rank
//!            ── JOB ──▶               drops any earlier job; an empty one means to rest
//!            ◀─ IMAGE ─               again and again, unasked: an image, and its job's id
//!            ── QUIT ─▶
//!            ◀─ DONE ──               its last message
//! ```

use std::time::Duration;

use mpi::{Rank, Tag};

pub const FIRST: Rank = 0;

pub const JOB: Tag = 1;
pub const QUIT: Tag = 2;
pub const IMAGE: Tag = 3;
pub const DONE: Tag = 4;

/// MPI counts the bytes of a message in 32 bits. The first rank does without longer jobs and images.
pub const LONGEST: usize = i32::MAX as usize;

/// How long a rank sleeps when no message is there. MPI's own waiting would keep a core busy.
pub const NAP: Duration = Duration::from_millis(2);

/// The stack of a thread that computes, as large as that of a main thread.
pub const STACK: usize = 8 << 20;
