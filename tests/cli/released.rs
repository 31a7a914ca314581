//! The shell scripts in `tests/released`, which must pass unchanged for good.

use std::process::Command;

fn prints_ok(script: &str) {
    let path = format!("{}/tests/released/{script}", env!("CARGO_MANIFEST_DIR"));
    let output = Command::new("bash").args([&path, env!("CARGO_BIN_EXE_escalier")]).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "ok\n", "{output:?}");
}

#[test]
fn a_caller_of_7f52e00_still_works() {
    prints_ok("7f52e00.sh");
}

#[test]
fn what_7f52e00_stored_still_opens() {
    prints_ok("7f52e00-stored/check.sh");
}
