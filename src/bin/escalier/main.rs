//! The `escalier` program. All of it is in a module, which `escalier-mpi` compiles too.

mod program;

fn main() -> std::process::ExitCode {
    program::main("escalier", None).into()
}
