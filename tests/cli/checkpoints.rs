//! `--checkpoint` under kills, damage and a full disk.

use std::fs;
use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::common::{Random, Scratch};
use crate::{assert_failure, basis, finish, start};

/// Each takes a second or two: a lift, and a run modulo one prime.
const LONG_RUNS: [&str; 2] = [
    "data/katsura8.ms --characteristic 0 --order elim:2 --threads 1",
    "data/cyclic7.ms --characteristic 170141183460469231731687303715884105727 --certify --threads 1",
];
const KILLS: usize = 12;

fn files(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<_> = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

fn has(folder: &Path, ending: &str) -> bool {
    files(folder).iter().any(|file| file.extension().is_some_and(|found| found == ending))
}

fn spawn(arguments: &str, folder: &Path) -> Child {
    start(&format!("{arguments} --checkpoint {}", folder.display()), Stdio::piped())
}

fn terminate(child: &Child, times: usize) {
    let line = format!("kill {};", child.id()).repeat(times);
    Command::new("sh").args(["-c", &line]).output().unwrap();
}

/// Cuts a file short, changes a bit of it, or leaves it.
fn damage(file: &Path, random: &mut Random) {
    let mut bytes = fs::read(file).unwrap();
    let place = random.below(bytes.len() as u64 + 1) as usize;
    match (random.below(4), bytes.get_mut(place)) {
        (0, _) => bytes.truncate(place),
        (1, Some(byte)) => *byte ^= 1 << random.below(8),
        _ => return,
    }
    fs::write(file, bytes).unwrap();
}

#[test]
fn a_run_that_is_killed_and_whose_files_are_damaged_ends_in_the_same_basis() {
    let mut random = Random(121);
    for arguments in LONG_RUNS {
        let clock = Instant::now();
        let expected = basis(arguments, "");
        let whole = clock.elapsed();
        let folder = Scratch::new();
        fs::create_dir(&*folder).unwrap();
        let stranger = folder.join("notes.images");
        fs::write(&stranger, "not ours").unwrap();
        for _ in 0..KILLS {
            let mut child = spawn(arguments, &folder);
            std::thread::sleep(whole * random.below(100) as u32 / 250);
            child.kill().unwrap();
            child.wait().unwrap();
            for file in files(&folder).iter().filter(|&file| *file != stranger) {
                damage(file, &mut random);
            }
        }
        // Two at once do each other no harm.
        for child in [spawn(arguments, &folder), spawn(arguments, &folder)] {
            let output = finish(child, "");
            assert!(
                output.status.success() && output.stdout == expected.as_bytes(),
                "{arguments}: {:?}",
                output.status
            );
        }
        assert_eq!(fs::read(stranger).unwrap(), b"not ours");
    }
}

#[test]
fn sigterm_saves_and_the_next_run_goes_on() {
    let folder = Scratch::new();
    // Modulo so long a prime, this takes minutes.
    let arguments = "data/cyclic9.ms --characteristic 170141183460469231731687303715884105727 --threads 1 --explain";
    for is_resumed in [false, true] {
        let mut child = spawn(arguments, &folder);
        while !has(&folder, "escalier-owner") && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(10));
        }
        std::thread::sleep(Duration::from_secs(3));
        // `timeout` sends its signal twice.
        terminate(&child, if is_resumed { 2 } else { 1 });
        let output = finish(child, "");
        let errors = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.signal(), Some(libc::SIGTERM), "{errors}");
        assert!(errors.contains("goes on from the checkpoint") && errors.contains("resumed") == is_resumed, "{errors}");
        assert!(has(&folder, "state"));
    }
}

#[test]
fn a_full_disk_draws_a_warning_and_the_run_goes_on() {
    let folder = Scratch::new();
    let line = format!("ulimit -f 8; exec \"$0\" basis {} --checkpoint {}", LONG_RUNS[0], folder.display());
    let mut shell = Command::new("sh");
    let output = shell
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args(["-c", &line, env!("CARGO_BIN_EXE_escalier")])
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("warning: cannot write to the checkpoint"));
    assert!(output.status.success() && output.stdout == finish(spawn(LONG_RUNS[0], &folder), "").stdout);
}

#[test]
fn a_folder_belongs_to_one_input_order_and_question() {
    let folder = Scratch::new();
    let run = |arguments| finish(spawn(arguments, &folder), "");
    assert!(run("data/circle.ms").status.success() && run("data/circle.ms --count --seed 3").status.success());
    let before = files(&folder);
    for other in
        ["data/cyclic4.ms", "data/circle.ms --order lex", "data/circle.ms --characteristic 7", "info data/circle.ms"]
    {
        assert_failure(&run(other), 1, "belongs to another");
    }
    assert_eq!(files(&folder), before);
    assert_failure(&finish(spawn("data/circle.ms", Path::new("data/circle.ms")), ""), 4, "cannot use the checkpoint");
}

#[test]
fn every_verb_takes_a_checkpoint() {
    for verb in ["info", "solve", "components", "radical", "eliminate", "reduce"] {
        let folder = Scratch::new();
        let arguments =
            format!("{verb} data/circle.ms{}", if ["eliminate", "reduce"].contains(&verb) { " x" } else { "" });
        assert_eq!(finish(spawn(&arguments, &folder), "").stdout, basis(&arguments, "").as_bytes());
    }
}

/// These files are never written again: each release must take them up.
#[test]
fn checkpoints_of_version_1_are_taken_up() {
    for (name, arguments, news) in [
        ("lift", "data/katsura4.ms --order lex --engine f4", "saved earlier"),
        ("run", "data/katsura4.ms --characteristic 32003", "resumed"),
    ] {
        let folder = Scratch::new();
        fs::create_dir(&*folder).unwrap();
        for file in files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("data/saved/version-1").join(name)) {
            fs::copy(&file, folder.join(file.file_name().unwrap())).unwrap();
        }
        let output = finish(spawn(&format!("{arguments} --explain"), &folder), "");
        assert_eq!(output.stdout, basis(arguments, "").as_bytes());
        assert!(String::from_utf8_lossy(&output.stderr).contains(news), "{output:?}");
    }
}

#[test]
fn a_signal_ends_a_run_that_is_printing() {
    let folder = Scratch::new();
    // The answer is longer than a pipe holds.
    let mut child = spawn("data/katsura8.ms", &folder);
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    terminate(&child, 1);
    assert_eq!(finish(child, "").status.signal(), Some(libc::SIGTERM));
}

#[test]
fn an_empty_owner_is_mended_and_strangers_that_end_alike_are_passed_over() {
    let folder = Scratch::new();
    let run = || assert!(finish(spawn("info data/circle.ms", &folder), "").status.success());
    run();
    let owner = files(&folder).into_iter().find(|file| file.extension().unwrap() == "escalier-owner").unwrap();
    fs::write(&owner, "").unwrap();
    fs::write(folder.join(format!("._{}", owner.file_name().unwrap().display())), "from macOS").unwrap();
    run();
    let mended = fs::read(&owner).unwrap();
    run();
    assert!(!mended.is_empty() && fs::read(&owner).unwrap() == mended);
}
