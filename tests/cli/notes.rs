//! Answers that could mislead keep their form, and are explained on standard error.

use std::process::Stdio;

use crate::{basis, finish, start};

/// Standard output and standard error.
fn solve(flags: &str, input: &str) -> (String, String) {
    let output = finish(start(&format!("solve {flags}"), Stdio::piped()), input);
    assert!(output.status.success(), "{output:?}");
    (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn infinitely_many_solutions_are_said_to_lie_in_the_closure() {
    for (input, advice) in
        [("x,y\n0\nx^2+y^2+1", "components"), ("x,y\n7\nx*y-1", "x^7-x"), ("x,y\n2\nx*y-1", "--boolean")]
    {
        for flags in ["-", "- --count"] {
            let (answer, note) = solve(flags, input);
            assert_eq!(answer, "infinitely many solutions: dimension 1\n");
            assert!(note.contains("algebraic closure") && note.contains(advice), "{note}");
        }
    }
    assert_eq!(basis("solve - --count", "x,y\n7\nx*y-1, x^7-x, y^7-y"), "6\n");
}

#[test]
fn equal_lines_come_with_the_digits_that_tell_them_apart() {
    for (input, digits) in [("x,y\n0\nx^2-1e-40, y-1", 20), ("x\n0\n(x-1)*(x-1-3e-100)*(x-1-1e-30)*(x-5)", 100)] {
        let (_, note) = solve("-", input);
        assert!(note.contains(&format!("--digits {digits} tells them apart")), "{note}");
        assert_eq!(solve(&format!("- --digits {digits}"), input).1, "");
        assert_eq!(solve("- --count", input).1, "");
    }
    assert_eq!(solve("- --digits 2", "x,y\n0\nx^2-1e-40, y-1").0, "0.00,1.00\n0.00,1.00\n");
}
