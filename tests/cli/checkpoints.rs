//! `--checkpoint` under kills, damage and a full disk; `--save` and `--load`.

use std::fs;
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
        assert!(Command::new("kill").arg(child.id().to_string()).status().unwrap().success());
        let output = finish(child, "");
        let errors = String::from_utf8_lossy(&output.stderr);
        assert_eq!(std::os::unix::process::ExitStatusExt::signal(&output.status), Some(libc::SIGTERM), "{errors}");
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
fn a_saved_basis_is_loaded_and_verified() {
    let file = Scratch::new();
    let expected = basis(&format!("data/katsura4.ms --save {}", file.display()), "");
    for flags in ["", " --trust"] {
        assert_eq!(basis(&format!("data/katsura4.ms --load {}{flags}", file.display()), ""), expected);
    }
    let other = expected.lines().next().unwrap().to_owned() + "\n0\n1";
    assert_failure(
        &finish(start(&format!("- --load {}", file.display()), Stdio::piped()), &other),
        1,
        "not that of the ideal",
    );
    assert_failure(
        &finish(start("data/circle.ms --load data/circle.ms", Stdio::piped()), ""),
        1,
        "no file that escalier",
    );
}
