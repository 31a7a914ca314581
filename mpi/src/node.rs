//! Which ranks share a machine, and which of those share its cores.

use std::hash::{DefaultHasher, Hash, Hasher};

use escalier::program::Neighbours;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};

/// All ranks must call this.
pub fn neighbours(world: &SimpleCommunicator) -> Neighbours {
    let node = world.split_shared(world.rank());
    let own = cores();
    let mut all = vec![0u64; node.size() as usize];
    node.all_gather_into(&own, &mut all[..]);
    Neighbours { on_node: all.len() - 1, on_cores: all.iter().filter(|&&cores| cores == own).count() - 1 }
}

/// A hash of the cores that the launcher has bound this rank to. Where the system does not tell, all ranks agree.
fn cores() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mut hasher = DefaultHasher::new();
    status.lines().find(|line| line.starts_with("Cpus_allowed:")).hash(&mut hasher);
    hasher.finish()
}
