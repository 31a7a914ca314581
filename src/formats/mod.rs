//! Rings and polynomials outside the program.
//!
//! | module | job |
//! |---|---|
//! | [`text`] | Reading and writing them as people and other programs do. `docs/input-format.md` is the language. |
//! | [`binary`] | The same as bytes, for saved bases and checkpoints. `docs/file-format.md` is the specification. |

pub(crate) mod binary;
pub(crate) mod text;
