//! `escalier-mpi`: the program `escalier` on the first rank, while all others compute images for its lifts.
//!
//! Each rank talks MPI on its main thread alone, and computes on others. Only the first reads or writes files.

mod first;
mod node;
mod protocol;
mod worker;

use std::process::ExitCode;

use escalier::program;
use mpi::Threading;
use mpi::traits::Communicator;

#[global_allocator]
static ALLOCATOR: program::Guarded = program::Guarded;

fn main() -> ExitCode {
    let Some((universe, _)) = mpi::initialize_with_threading(Threading::Funneled) else {
        eprintln!("error: MPI cannot be started");
        return ExitCode::FAILURE;
    };
    let world = universe.world();
    let neighbours = node::neighbours(&world);
    if world.rank() == protocol::FIRST {
        return first::lead(&world, neighbours).into();
    }
    worker::follow(&world, neighbours);
    ExitCode::SUCCESS
}
