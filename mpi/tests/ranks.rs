//! The program under `mpirun`.

use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::thread::sleep;
use std::time::Duration;

/// Lifts some dozens of primes, and takes a few seconds.
const LIFT: &str = "basis data/katsura8.ms --characteristic 0 --order elim:4 --threads 1";

fn command(ranks: usize, arguments: &str) -> Command {
    let mut command = Command::new("mpirun");
    command.current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."));
    command.envs([("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")]);
    command.args(["--oversubscribe", "--bind-to", "none", "--mca", "btl", "self,vader", "-n", &ranks.to_string()]);
    command.arg(env!("CARGO_BIN_EXE_escalier-mpi")).args(arguments.split(' '));
    command
}

fn mpirun(ranks: usize, arguments: &str) -> Output {
    command(ranks, arguments).output().expect("Open MPI is installed")
}

/// The answer, and whether images came from elsewhere.
fn answer(ranks: usize, arguments: &str) -> (Vec<u8>, bool) {
    let output = mpirun(ranks, &format!("{arguments} --explain"));
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !errors.contains("warning"), "{errors}");
    (output.stdout, errors.contains("computed elsewhere"))
}

#[test]
fn any_number_of_ranks_prints_the_same_answer_once() {
    for arguments in [LIFT, "solve data/katsura8.ms --characteristic 0 --threads 1"] {
        let (expected, is_helped) = answer(1, arguments);
        assert!(!is_helped && !expected.is_empty());
        // On a busy machine, a short lift may be over before any help comes.
        let is_helped = |_| {
            let (found, is_helped) = answer(3, arguments);
            assert!(found == expected);
            is_helped
        };
        assert!((0..5).any(is_helped));
    }
    assert_eq!(answer(2, "basis data/circle.ms --order lex").0, b"x,y\n0\ny^2+y-1/2,\nx^2-y-1/2\n");
}

#[test]
fn a_checkpoint_serves_another_number_of_ranks() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("ranks-{}", std::process::id()));
    let arguments = format!("{LIFT} --checkpoint {}", folder.display());
    let (expected, _) = answer(3, &arguments);
    assert!(answer(1, &arguments) == (expected, true));
    std::fs::remove_dir_all(folder).unwrap();
}

#[test]
fn a_fault_is_told_once_and_ends_all_ranks() {
    for (arguments, code, message) in
        [("basis missing.ms", 4, "cannot read"), ("basis --wrong", 2, "unexpected argument")]
    {
        let output = mpirun(3, arguments);
        assert_eq!(output.status.code(), Some(code));
        assert_eq!(String::from_utf8_lossy(&output.stderr).matches(message).count(), 1);
    }
}

#[test]
fn the_first_rank_writes_the_output_itself_and_reports_a_failure() {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("output-{}", std::process::id()));
    assert!(answer(2, &format!("basis data/cyclic4.ms --count --output {}", file.display())).0.is_empty());
    assert_eq!(std::fs::read(&file).unwrap(), b"7\n");
    std::fs::remove_file(file).unwrap();
    assert_eq!(mpirun(2, "basis data/cyclic4.ms --output /dev/full").status.code(), Some(4));
}

#[test]
fn the_first_rank_saves_before_sigterm_ends_the_job() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("stopped-{}", std::process::id()));
    // Modulo so long a prime, this takes minutes.
    let system = "data/cyclic9.ms --characteristic 170141183460469231731687303715884105727";
    let mut command = command(3, &format!("basis {system} --checkpoint {}", folder.display()));
    command.env("OMPI_MCA_odls_base_sigkill_timeout", "10");
    let mut job = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    while !folder.exists() && job.try_wait().unwrap().is_none() {
        sleep(Duration::from_millis(10));
    }
    sleep(Duration::from_secs(3));
    assert!(Command::new("kill").arg(job.id().to_string()).status().unwrap().success());
    let errors = String::from_utf8(job.wait_with_output().unwrap().stderr).unwrap();
    let mut files = std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
    assert!(errors.contains("goes on from the checkpoint"), "{errors}");
    assert!(files.any(|file| file.extension().unwrap() == "state"));
    std::fs::remove_dir_all(folder).unwrap();
}
