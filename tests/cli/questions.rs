//! `eliminate`, `reduce`, and the orders that have lists in their names.

use std::process::Stdio;

use crate::{assert_failure, basis, finish, start};

const CUSP: &str = "x,t,y\n0\nx-t^2,y-t^3";
const CONICS: &str = "x,y\n0\n2x^2-y,y^2-3";

#[test]
fn eliminate_prints_a_system_in_the_remaining_variables() {
    assert_eq!(basis("eliminate - t", CUSP), "x,y\n0\nx^3-y^2\n");
    assert_eq!(basis("eliminate - t --count", CUSP), "1\n");
    assert_eq!(basis("eliminate - t --order weights:1,2", CUSP), "x,y\n0\ny^2-x^3\n");
    assert_eq!(basis("eliminate - t --characteristic 7", CUSP), "x,y\n7\nx^3+6*y^2\n");
    assert_eq!(basis("eliminate - y,t", CUSP), "x\n0\n0\n");
    assert_eq!(basis("eliminate - x", "x,y\n0\nx,x-1"), "y\n0\n1\n");
    assert_eq!(basis("eliminate - a[1,2]", "a[1,2],y\n0\na[1,2]^2-2,y-a[1,2]"), "y\n0\ny^2-2\n");
    assert_eq!(basis("eliminate - x --boolean", "x,y\n2\nx*y+1"), "y\n2\ny+1\n");
}

#[test]
fn eliminate_keeps_parameters_and_says_what_it_assumed() {
    let output = basis("eliminate - t --parameters a", "t,x,a\n0\na*t-1,x-t");
    assert!(output.starts_with("x,a\n0\nx") && output.ends_with("\n# assumed nonzero: a\n"), "{output}");
}

#[test]
fn reduce_prints_one_line_for_each_polynomial() {
    assert_eq!(basis("reduce - x^4,0,5x^3,y^2-3", CONICS), "3/4\n0\n5/2*x*y\n0\n");
    assert_eq!(basis("reduce - -y --order lex", CONICS), "-y\n");
    assert_eq!(basis("reduce - --characteristic 7 -x^4", CONICS), "1\n");
    assert_eq!(
        basis("reduce - a*x^2 --parameters a", "x,a\n0\nx^2-1"),
        basis("reduce - a --parameters a", "x,a\n0\nx")
    );
}

#[test]
fn reduce_reads_a_file_with_or_without_a_header() {
    assert_eq!(basis("reduce data/circle.ms --from data/circle.ms", ""), "0\n0\n");
    assert_eq!(basis("reduce data/circle.ms --from -", "x^2-y,\ny^2+y"), "1/2\n1/2\n");
}

#[test]
fn weights_and_blocks_choose_the_leads() {
    assert_eq!(basis("- --order weights:3,1", "x,y\n0\ny^2-x"), "x,y\n0\nx-y^2\n");
    let lex = basis("data/katsura4.ms --order lex", "");
    let ones = vec!["1"; lex.lines().next().unwrap().split(',').count()];
    for listed in [&ones[..], &ones[1..]] {
        assert_eq!(basis(&format!("data/katsura4.ms --order blocks:{}", listed.join(",")), ""), lex);
    }
    assert_eq!(basis("- --order blocks:2,1", CUSP), basis("- --order elim:2", CUSP));
}

#[test]
fn senseless_questions_are_refused() {
    for (arguments, code, message) in [
        ("eliminate data/circle.ms z", 1, "`z`: it is not a declared variable"),
        ("eliminate data/circle.ms x,x", 1, "`x` is listed twice"),
        ("eliminate data/circle.ms x,", 1, "a name is missing"),
        ("eliminate data/circle.ms x,y", 1, "every variable"),
        ("eliminate data/circle.ms x --parameters x", 1, "it is a parameter"),
        ("eliminate data/circle.ms x --order weights:1,2", 1, "the variables that remain"),
        ("reduce data/circle.ms x+z", 1, "the polynomials to reduce: line 1, column 3"),
        ("reduce data/circle.ms", 2, "POLYNOMIALS"),
        ("reduce data/circle.ms x --from data/circle.ms", 2, "cannot be used with"),
        ("reduce data/circle.ms --from data/absent.ms", 4, "data/absent.ms: cannot read"),
        ("data/circle.ms --order weights:1,0", 2, "a weight must be"),
        ("data/circle.ms --order weights:1", 1, "each of the 2 variables"),
        ("data/circle.ms --order blocks:", 2, "the size of a block"),
        ("data/circle.ms --order blocks:1,2", 1, "block"),
    ] {
        assert_failure(&finish(start(arguments, Stdio::piped()), ""), code, message);
    }
    assert_failure(&finish(start("reduce - --from -", Stdio::piped()), CUSP), 1, "both be standard input");
}

#[test]
fn the_names_of_orders_read_back() {
    for name in ["weights:2,3", "blocks:2,1,4", "elim:2"] {
        assert_eq!(name.parse::<escalier::Order>().unwrap().to_string(), name);
    }
}

#[test]
fn radical_and_prime_components_print_bases() {
    assert_eq!(basis("radical -", "x,y\n0\nx^2,x*y,y^3"), "x,y\n0\ny,\nx\n");
    assert_eq!(basis("components - --count", "x,y\n0\nx^2-2,y^2-2"), "1\n");
    assert_eq!(basis("components - --prime --count", "x,y\n0\nx^2-2,y^2-2"), "2\n");
    assert_eq!(basis("components - --prime --nonnegative", "x,y\n0\nx^2-2,y^2-2"), "x,y\n0\nx-y,\ny^2-2\n");
    assert_failure(&finish(start("radical - --hybrid", Stdio::piped()), "x\n0\nx^2"), 1, "over Q and");
}

#[test]
fn an_extension_is_declared_by_its_modulus_or_its_degree() {
    for names in ["x", "x,a"] {
        let output = basis("- --extension a^2-2", &format!("{names}\n0\na*x-1"));
        assert_eq!(output, format!("{names}\n0\nx-1/2*a\n"));
        assert_eq!(basis("- --extension a^2-2", &output), output);
    }
    assert_eq!(basis("solve - --extension w:2", "x\n2\nx^3+1"), "1\nw\nw+1\n");
    assert_failure(&finish(start("- --extension a^2-2", Stdio::piped()), "x\n7\nx-a"), 1, "not irreducible");
    let unsplit = finish(start("components - --extension a^2-2", Stdio::piped()), "x\n0\nx^2-1");
    assert!(String::from_utf8_lossy(&unsplit.stderr).contains("cannot be factored"));
}

#[test]
fn assumptions_can_be_left_out() {
    assert_eq!(basis("- --parameters a --no-assumptions", "x,a\n0\na*x-1"), "x,a\n0\nx-1/a\n");
}
