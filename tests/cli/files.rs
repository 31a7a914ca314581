//! `--output`, `--save` and `--load`.

use std::fs;
use std::process::{Command, Output, Stdio};

use crate::common::Scratch;
use crate::{assert_failure, basis, finish, start};

/// Runs a line of the shell in `folder`, with the program as `$0` and the sample systems in `$1`.
fn shell(folder: &Scratch, line: &str) -> Output {
    fs::create_dir_all(&**folder).unwrap();
    let arguments = ["-c", line, env!("CARGO_BIN_EXE_escalier"), concat!(env!("CARGO_MANIFEST_DIR"), "/data")];
    Command::new("sh").current_dir(&**folder).args(arguments).output().unwrap()
}

#[test]
fn every_verb_writes_to_a_file_what_it_would_print() {
    let file = Scratch::new();
    for verb in ["", "info ", "solve ", "components ", "radical ", "eliminate ", "reduce "] {
        let arguments =
            format!("{verb}data/circle.ms{}", if ["eliminate ", "reduce "].contains(&verb) { " x" } else { "" });
        assert_eq!(basis(&format!("{arguments} --output {}", file.display()), ""), "");
        assert_eq!(fs::read_to_string(&*file).unwrap(), basis(&arguments, ""));
    }
    for stream in ["-", "/dev/stdout"] {
        assert_eq!(basis(&format!("data/cyclic4.ms --count --output {stream}"), ""), "7\n");
    }
}

#[test]
fn a_full_disk_leaves_the_earlier_file_and_no_draft() {
    for flags in ["--count --save kept", "--output kept"] {
        let folder = Scratch::new();
        let output = shell(&folder, &format!("echo earlier > kept; ulimit -f 8; exec $0 basis $1/katsura8.ms {flags}"));
        assert_eq!(output.status.code(), Some(4), "{output:?}");
        assert_eq!(output.stdout, if flags.contains("--save") { &b"143\n"[..] } else { b"" });
        assert_eq!(fs::read(folder.join("kept")).unwrap(), b"earlier\n");
        assert_eq!(fs::read_dir(&*folder).unwrap().count(), 1);
    }
}

/// The run itself would exceed its memory, and end with the code 3.
#[test]
fn a_file_that_cannot_be_written_is_found_before_the_run() {
    for flags in ["--save missing/file", "--output missing/file", "--save .", "--output ."] {
        assert_failure(
            &shell(&Scratch::new(), &format!("$0 basis $1/cyclic9.ms --memory 1M {flags}")),
            4,
            "cannot write",
        );
    }
}

#[test]
fn no_input_is_overwritten_under_any_of_its_names() {
    let folder = Scratch::new();
    assert!(
        shell(&folder, "cp $1/circle.ms in; ln -s in link; echo x > from; $0 basis in --save saved").status.success()
    );
    for line in [
        "basis in --save in",
        "basis in --output ./link",
        "basis link --save in",
        #[cfg(target_os = "linux")]
        "basis - --output in < in",
        "reduce in --from from --output from",
        "basis in --load saved --output saved",
        "basis in --save new --output ./new",
    ] {
        assert_failure(&shell(&folder, &format!("$0 {line}")), 1, "cannot write over it");
    }
    assert!(shell(&folder, "cmp in $1/circle.ms && $0 basis in --load saved --save saved").status.success());
}

#[test]
fn a_replaced_file_keeps_its_links_and_permissions() {
    let line = "echo > file; chmod 700 file; ln -s file link; $0 basis $1/cyclic4.ms --count --output link; \
                test -L link && test -x file && cat file";
    assert_eq!(shell(&Scratch::new(), line).stdout, b"7\n");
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

#[test]
fn any_variable_is_eliminated_from_a_saved_basis() {
    let file = Scratch::new();
    let cubic = "x,t,y\n0\nx-t^2, y-t^3";
    basis(&format!("- --save {}", file.display()), cubic);
    for (variable, expected) in [("x", "t,y\n0\nt^3-y\n"), ("t", "x,y\n0\nx^3-y^2\n"), ("y", "x,t\n0\nt^2-x\n")] {
        assert_eq!(basis(&format!("eliminate - {variable} --load {}", file.display()), cubic), expected);
    }
}

#[test]
fn a_basis_of_hybrid_numbers_is_loaded() {
    let file = Scratch::new();
    let expected = basis(&format!("data/katsura4.ms --hybrid --save {}", file.display()), "");
    for flags in ["", " --trust"] {
        assert_eq!(basis(&format!("data/katsura4.ms --hybrid --load {}{flags}", file.display()), ""), expected);
    }
}
