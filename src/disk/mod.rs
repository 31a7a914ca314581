//! Bytes, the frames that guard them, and the folder of a checkpoint. `docs/file-format.md` is the specification.
//!
//! Nothing here knows what the bytes mean; `storage` does.

mod bytes;
mod folder;
mod frame;

pub(crate) use bytes::{Reader, Writer, malformed};
pub(crate) use folder::{Checkpoint, Folder, Key, Log};
pub(crate) use frame::{Content, framed, read_frame, write_frame};
