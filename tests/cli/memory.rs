//! Running out of memory is a limit like any other.

use std::process::{Command, Output, Stdio};

use crate::{assert_failure, basis, finish, start};

fn under_ulimit(limit: &str, arguments: &str) -> Output {
    let script = format!("ulimit {limit} && exec \"$0\" basis {arguments}");
    let mut shell = Command::new("sh");
    shell.current_dir(env!("CARGO_MANIFEST_DIR"));
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_escalier")]).output().unwrap()
}

#[test]
fn a_ulimit_ends_a_large_run_with_a_message() {
    for flags in ["", "--threads 1", "--threads 1024", "--threads 4 --memory 8G"] {
        assert_failure(&under_ulimit("-v 45000", &format!("data/cyclic9.ms {flags}")), 3, "memory");
    }
    assert_failure(&under_ulimit("-d 20000", "data/cyclic9.ms"), 3, "memory");
}

#[test]
fn a_small_run_fits_in_little_memory_with_any_threads() {
    for flags in ["", "--threads 1024"] {
        assert_eq!(under_ulimit("-v 150000", &format!("data/cyclic4.ms --count {flags}")).stdout, b"7\n");
    }
    assert_eq!(basis("data/cyclic4.ms --count --memory 1M --threads 1024", ""), "7\n");
}

#[test]
fn a_pool_that_cannot_start_leaves_one_thread_unless_more_were_asked_for() {
    let run = |flags: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_escalier"));
        command.current_dir(env!("CARGO_MANIFEST_DIR")).args(["basis", "data/cyclic7.ms", "--count"]).args(flags);
        // No system grants a stack of this size.
        command.env("RUST_MIN_STACK", (usize::MAX / 4).to_string()).output().unwrap()
    };
    assert_eq!(run(&[]).stdout, b"209\n");
    assert_eq!(run(&["--characteristic", "0"]).stdout, b"209\n");
    assert_failure(&run(&["--threads", "2"]), 3, "cannot start");
}

#[test]
fn the_budget_covers_reading() {
    assert_failure(&finish(start("/dev/zero --memory 10M", Stdio::piped()), ""), 3, "--memory");
    assert_failure(&under_ulimit("-v 150000", "/dev/zero --memory 8G"), 3, "out of memory");
}

/// The peak that `wait4` reports starts at that of the parent, which other tests raise. The child's own is read instead.
#[test]
fn the_peak_stays_near_the_budget() {
    const BUDGET: usize = 16_000_000;
    for flags in ["--threads 1", "--threads 8", "--characteristic 0"] {
        let mut child = start(&format!("data/cyclic9.ms --memory {BUDGET} {flags}"), Stdio::null());
        let mut peak = 0;
        while child.try_wait().unwrap().is_none() {
            let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
            peak = kilobytes.map_or(peak, |kilobytes| 1024 * kilobytes.trim().parse::<usize>().unwrap());
            std::thread::yield_now();
        }
        assert_failure(&child.wait_with_output().unwrap(), 3, "--memory");
        assert!((1..=BUDGET / 4 * 5 + 20_000_000).contains(&peak), "{flags}: {peak}");
    }
}
