//! The `escalier` program. It lives in the library, where `escalier-mpi` calls it too.

use escalier::program;

#[global_allocator]
static ALLOCATOR: program::Guarded = program::Guarded;

fn main() -> std::process::ExitCode {
    program::main("escalier", None, program::Neighbours::default()).into()
}
