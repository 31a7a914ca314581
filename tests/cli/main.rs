//! The `escalier` program, run as a user runs it.

#[cfg(unix)]
mod checkpoints;
#[path = "../common/mod.rs"]
mod common;
#[cfg(unix)]
mod files;
#[cfg(unix)]
mod manual;
#[cfg(target_os = "linux")]
mod memory;
mod notes;
mod questions;
#[cfg(unix)]
mod released;
mod solve;

use std::io::Write;
use std::process::{Child, Command, Output, Stdio};

fn start(arguments: &str, stdout: Stdio) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_escalier"));
    command.current_dir(env!("CARGO_MANIFEST_DIR"));
    let has_verb = ["info ", "solve ", "components ", "radical ", "eliminate ", "reduce "]
        .iter()
        .any(|verb| arguments.starts_with(verb));
    command.args((!has_verb).then_some("basis")).args(arguments.split(' '));
    command.stdin(Stdio::piped()).stdout(stdout).stderr(Stdio::piped()).spawn().unwrap()
}

fn finish(mut child: Child, input: &str) -> Output {
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

fn basis(arguments: &str, input: &str) -> String {
    let output = finish(start(arguments, Stdio::piped()), input);
    assert!(output.status.success() && output.stderr.is_empty(), "{arguments}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn assert_failure(output: &Output, code: i32, message: &str) {
    assert_eq!(output.status.code(), Some(code), "{output:?}");
    assert!(output.stdout.is_empty() && String::from_utf8_lossy(&output.stderr).contains(message), "{output:?}");
}

#[test]
fn every_way_of_computing_prints_the_same_basis() {
    for flags in ["--engine auto", "--engine f4", "--engine buchberger", "--threads 1", "--threads 3", "--timeout 600"]
    {
        let run = |field| basis(&format!("data/circle.ms --order lex {flags} {field}"), "");
        assert_eq!(run("--seed 5"), "x,y\n0\ny^2+y-1/2,\nx^2-y-1/2\n");
        assert_eq!(run("--characteristic 7 --certify"), "x,y\n7\ny^2+y+3,\nx^2+6*y+3\n");
    }
}

#[test]
fn the_lifting_is_chosen_by_a_flag_and_explained() {
    let expected = basis("data/katsura4.ms --engine buchberger", "");
    for (method, line) in [("p-adic", "lifted p-adically"), ("primes", "lifted and checked")] {
        let arguments = format!("data/katsura4.ms --engine f4 --explain --lifting {method}");
        let output = finish(start(&arguments, Stdio::piped()), "");
        assert_eq!(String::from_utf8_lossy(&output.stdout), expected);
        assert!(String::from_utf8_lossy(&output.stderr).contains(line), "{output:?}");
    }
    assert_eq!(basis("solve data/circle.ms --lifting p-adic", ""), basis("solve data/circle.ms", ""));
    assert_failure(&finish(start("data/circle.ms --lifting hensel", Stdio::piped()), ""), 2, "p-adic");
}

#[test]
fn elimination_finds_the_equation_of_a_cusp() {
    let output = basis("- --order elim:1", "t,x,y\n0\nx-t^2,y-t^3");
    assert_eq!(output.lines().nth(2), Some("x^3-y^2,"));
}

#[test]
fn output_reads_back() {
    for file in ["data/katsura4.ms", "data/cyclic4.ms --characteristic 32003"] {
        let output = basis(file, "");
        assert_eq!(basis("-", &output), output);
    }
}

#[test]
fn count_prints_only_the_size() {
    assert_eq!(basis("data/cyclic4.ms --count", ""), "7\n");
    assert_eq!(basis("data/faults/zero-ideal.ms --count", ""), "0\n");
}

#[test]
fn zero_and_unit_ideals_print_a_constant() {
    assert_eq!(basis("data/faults/zero-ideal.ms", ""), "a,b\n0\n0\n");
    assert_eq!(basis("-", "x\n3\nx,x+1"), "x\n3\n1\n");
}

#[test]
fn failures_have_distinct_exit_codes() {
    for (arguments, input, code, message) in [
        ("-", "x\n0\nx+z", 1, "standard input: line 3, column 3: `z` is not a declared variable"),
        ("data/circle.ms --characteristic 2", "", 1, "data/circle.ms: line 5, column 13"),
        ("data/circle.ms --characteristic 91", "", 1, "not a prime"),
        ("data/circle.ms --order elim:3", "", 1, "block"),
        ("- --order best", "", 2, "unknown order"),
        ("- --threads 0", "", 2, "--threads"),
        ("- --memory lots", "", 2, "500M"),
        ("- --characteristic -3", "", 2, "--characteristic"),
        ("-", "x,y,z\n0\n(x+y+z)^1000000", 3, "limit"),
        ("data/cyclic9.ms --timeout 0.05", "", 3, "time limit"),
        ("data/absent.ms", "", 4, "data/absent.ms: cannot read"),
    ] {
        assert_failure(&finish(start(arguments, Stdio::piped()), input), code, message);
    }
}

#[test]
fn senseless_timeouts_are_refused() {
    for seconds in ["0", "-1", "nan", "inf", "1e300", "soon"] {
        assert_failure(&finish(start(&format!("- --timeout {seconds}"), Stdio::piped()), ""), 2, "seconds");
    }
}

#[test]
fn the_timeout_covers_input_that_never_ends() {
    let mut child = start("- --timeout 0.05", Stdio::piped());
    let _open = child.stdin.take();
    assert_failure(&child.wait_with_output().unwrap(), 3, "time limit");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = start("-", Stdio::piped());
    drop(child.stdout.take());
    let output = finish(child, "x\n0\nx");
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    assert_failure(&finish(start("data/circle.ms", full.into()), ""), 4, "cannot write");
}

#[test]
fn info_gives_dimension_and_degree() {
    assert_eq!(basis("info data/cyclic4.ms", ""), "dimension 1\ndegree 4\n");
    assert_eq!(basis("info data/katsura4.ms --order lex", ""), "dimension 0\ndegree 16\n");
    assert_eq!(basis("info -", "x\n0\nx, x-1"), "dimension -1\ndegree 0\n");
}

#[test]
fn solve_prints_solutions_or_says_why_not() {
    let system = "x,y\n0\nx^2-2, 4y-x^2-x";
    assert_eq!(basis("solve - --digits 4", system), "-1.4142,0.1464\n1.4142,0.8536\n");
    assert_eq!(basis("solve - --digits 0", system), "-1,0\n1,1\n");
    assert_eq!(basis("solve - --count", system), "2\n");
    assert_eq!(basis("solve - --characteristic 7", system), "3,3\n4,5\n");
    assert_eq!(basis("solve - --characteristic 5", system), "no solutions in the field\n");
    assert_eq!(basis("solve -", "x\n0\nx^2+1"), "no real solutions\n");
    let p = "x\n170141183460469231731687303715884105727\nx^2-1";
    assert_eq!(basis("solve -", p), "1\n170141183460469231731687303715884105726\n");
}

#[test]
fn boolean_adds_the_field_equations() {
    let system = "x,y,z\n2\nx*y+z, x+y+1";
    for engine in ["auto", "gvw"] {
        assert_eq!(basis(&format!("- --boolean --engine {engine}"), system), "x,y,z\n2\nz,\nx+y+1,\ny^2+y\n");
    }
    assert_eq!(basis("solve - --boolean", system), "0,1,0\n1,0,0\n");
    assert_failure(&finish(start("data/circle.ms --boolean", Stdio::piped()), ""), 1, "characteristic 2");
}

#[test]
fn components_are_separated_by_blank_lines() {
    let system = "x,y\n0\nx^2*y-x^2, (y-1)*(y+2)";
    assert_eq!(basis("components -", system), "x,y\n0\ny-1\n\nx,y\n0\ny+2,\nx\n");
    assert_eq!(basis("components - --nonnegative", system), "x,y\n0\ny-1\n");
    assert_eq!(basis("components -", "x\n0\nx, x-1"), "no solutions\n");
    assert_failure(
        &finish(start("components data/cyclic7.ms --nonnegative", Stdio::piped()), ""),
        1,
        "characteristic 0",
    );
}

#[test]
fn parameters_are_reported_and_read_back() {
    let output = basis("- --parameters a --order lex", "x,a,y\n0\na*x-1, y-x");
    assert_eq!(output, "x,a,y\n0\ny-1/a,\nx-1/a\n# assumed nonzero: a\n");
    assert_eq!(basis("- --parameters a --order lex", &output), output);
    // A parameter that does not occur leaves the rationals, over which `solve` works.
    assert_eq!(basis("solve - --parameters a --digits 1", "x,a\n0\n2x-1"), "0.5\n");
    assert_failure(&finish(start("data/circle.ms --parameters q", Stdio::piped()), ""), 1, "not a declared variable");
}

#[test]
fn hybrid_prints_floats_and_warns() {
    assert_eq!(basis("- --hybrid", "x\n0\n3x-1"), "x\n0\nx-0.3333333333333333\n");
    let output = finish(start("- --hybrid", Stdio::piped()), "x,y\n0\nx+y/3-1, x+(1/3+1/10^31)*y-2");
    assert!(output.status.success() && String::from_utf8_lossy(&output.stderr).contains("lost accuracy"));
}

#[test]
fn variables_stand_in_for_the_header() {
    assert_eq!(basis("- --variables y,x", "2x-1, y-x"), "y,x\n0\nx-1/2,\ny-1/2\n");
    assert_eq!(basis("- --variables y,x --characteristic 7", "2x-1, y-x"), "y,x\n7\nx+3,\ny+3\n");
    let output = basis("- --variables x,a[1,2] --parameters a[1,2]", "a[1,2]*x-1");
    assert_eq!(output, "x,a[1,2]\n0\nx-1/a[1,2]\n# assumed nonzero: a[1,2]\n");
    assert_failure(&finish(start("-", Stdio::piped()), "2*x-1, y-x"), 1, "--variables");
    assert_failure(&finish(start("- --variables x,x", Stdio::piped()), "x"), 1, "twice");
}

#[test]
fn help_lists_only_the_flags_that_a_verb_takes() {
    for (verb, absent) in [
        ("basis", &["--digits", "--nonnegative"][..]),
        ("info", &["--digits", "--nonnegative", "--count"]),
        ("solve", &["--hybrid", "--parameters", "--nonnegative"]),
        ("components", &["--digits"]),
    ] {
        let output = Command::new(env!("CARGO_BIN_EXE_escalier")).args([verb, "--help"]).output().unwrap();
        let help = String::from_utf8(output.stdout).unwrap();
        for flag in ["--count", "--digits", "--hybrid", "--memory", "--nonnegative", "--parameters", "--variables"] {
            assert_eq!(help.contains(flag), !absent.contains(&flag), "{verb} {flag}");
        }
    }
    assert_failure(&finish(start("solve data/circle.ms --hybrid", Stdio::piped()), ""), 1, "does not take");
}
