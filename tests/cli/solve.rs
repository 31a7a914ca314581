//! The flags of `solve`.

use std::process::Stdio;

use crate::{assert_failure, basis, finish, start};

#[test]
fn complex_solutions_follow_the_real_ones() {
    let system = "x,y\n0\n(x^2-3*x+37/16)*(x-1)^2, y-2";
    assert_eq!(basis("solve - --complex --digits 2", system), "1.00,2.00\n1.50-0.25i,2.00\n1.50+0.25i,2.00\n");
    assert_eq!(
        basis("solve - --complex --digits 2 --exact --multiplicities", system),
        "1,2 multiplicity 2\n1.50-0.25i,2 multiplicity 1\n1.50+0.25i,2 multiplicity 1\n"
    );
    assert_eq!(basis("solve - --complex --count", system), "3\n");
    assert_eq!(basis("solve - --complex", "x\n0\n1"), "no solutions\n");
    assert_eq!(basis("solve - --complex --digits 1", "x\n0\n(x-1)^2+1e-600"), "1.0-0.0i\n1.0+0.0i\n");
}

#[test]
fn any_solution_is_one_line() {
    assert_eq!(basis("solve - --any --exact", "x\n0\n4*x^2-1"), "-1/2\n");
    // -1 is no square modulo 7, so each of these curves has at most one point there.
    assert_eq!(basis("solve - --any", "x,y\n7\n(x-2)^2+(y-3)^2"), "2,3\n");
    assert_eq!(basis("solve - --any", "x,y\n7\nx^2+1"), "no solutions in the field\n");
}

#[test]
fn the_parametrization_is_printed_as_text_or_json() {
    let system = "x,y\n0\nx*y-1, y^2+3";
    assert_eq!(
        basis("solve - --parametrization", system),
        "form: y\nminimal polynomial: t^2+3\ndenominator: 2*t\nnumerator of x: 2\nnumerator of y: -6\n"
    );
    let members =
        r#""form":["0","1"],"minimal_polynomial":["3","0","1"],"denominator":["0","2"],"numerators":[["2"],["-6"]]"#;
    assert!(basis("solve - --parametrization --json", system).contains(members));
}

#[test]
fn json_covers_every_outcome() {
    assert_eq!(
        basis("solve - --json --multiplicities", "x,y\n7\nx^3, y^2").trim_end(),
        r#"{"variables":["x","y"],"characteristic":"7","solutions":[{"coordinates":["0","0"],"multiplicity":6}]}"#
    );
    assert!(basis("solve - --json", "x\n0\nx^2+1").ends_with("\"solutions\":[]}\n"));
    let complex = basis("solve - --json --complex --exact", "x,y\n0\nx^2+1, 3*y-1");
    for part in [r#""real":false,"real_bounds":[[""#, r#""imaginary_bounds":[[""#, r#""exact":[null,"1/3"]"#] {
        assert_eq!(complex.matches(part).count(), 2, "{complex}");
    }
    let curve = finish(start("solve - --json", Stdio::piped()), "x,y\n0\nx");
    assert!(curve.stdout.ends_with(b"\"solutions\":null,\"dimension\":1}\n"), "{curve:?}");
}

#[test]
fn requests_without_an_answer_are_refused() {
    for (flags, system, code, message) in [
        ("--any", "x,y\n0\nx", 1, "needs finitely many"),
        ("--complex", "x\n7\nx", 1, "characteristic 0"),
        ("--parametrization", "x\n7\nx", 1, "characteristic 0"),
        ("--count --json", "", 2, "cannot be used with"),
    ] {
        assert_failure(&finish(start(&format!("solve - {flags}"), Stdio::piped()), system), code, message);
    }
}
