//! Each part of `src` opens with a page, and imports only the parts below it.

use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom up, as in docs/architecture.md.
const PARTS: [&str; 9] = ["base", "algebra", "formats", "linalg", "engine", "lift", "solve", "plan", "ideal"];
/// What else `src` holds.
const OTHERS: [&str; 6] = ["host", "internals.rs", "lib.rs", "main.rs", "manual", "program"];

fn source(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(path)
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// Each file that is no test, and how many `super`s lead from it to the crate's root.
fn files(folder: &Path, depth: usize) -> Vec<(PathBuf, usize)> {
    let mut found = Vec::new();
    for path in entries(folder) {
        if path.is_dir() {
            found.extend(files(&path, depth + 1));
        } else if !path.ends_with("tests.rs") {
            let depth = depth + usize::from(!path.ends_with("mod.rs"));
            found.push((path, depth));
        }
    }
    found
}

/// The text without its comments and its unit tests.
fn code(text: &str) -> String {
    let lines = text.lines().take_while(|&line| line != "mod tests {");
    lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The names in the crate's root that `code` mentions.
fn roots(code: &str) -> Vec<&str> {
    let mut names = Vec::new();
    for path in code.split("crate::").skip(1) {
        match path.strip_prefix('{') {
            Some(list) => {
                names.extend(list[..list.find(';').unwrap()].split(',').filter_map(|item| words(item).next()))
            }
            None => names.extend(words(path).next()),
        }
    }
    names
}

/// The place of the part that is called `name`, or from which lib.rs exports it. Other crates' names count as the lowest.
fn level(name: &str) -> usize {
    let root = fs::read_to_string(source("lib.rs")).unwrap();
    let export =
        root.split("pub use ").skip(1).find(|export| words(export.split(';').next().unwrap()).any(|word| word == name));
    let origin = export.filter(|_| !PARTS.contains(&name)).map_or(name, |export| words(export).next().unwrap());
    PARTS.iter().position(|&part| part == origin).unwrap_or(if export.is_some() { 0 } else { PARTS.len() })
}

#[test]
fn the_listing_is_the_architecture() {
    let mut found: Vec<_> = entries(&source("")).iter().map(|path| path.file_name().unwrap().to_owned()).collect();
    let mut expected = [&PARTS[..], &OTHERS].concat();
    found.sort();
    expected.sort();
    assert_eq!(found, expected);
}

#[test]
fn each_part_opens_with_a_table_of_its_modules() {
    for part in PARTS {
        let text = fs::read_to_string(source(part).join("mod.rs")).unwrap();
        assert!(text.starts_with("//! ") && text.contains("//! |---|---|"), "{part}");
    }
}

#[test]
fn each_part_imports_only_those_below_it() {
    for (own, part) in PARTS.into_iter().enumerate() {
        for (path, depth) in files(&source(part), 1) {
            let code = code(&fs::read_to_string(&path).unwrap());
            assert!(!code.contains(&"super::".repeat(depth)), "{path:?} leaves its part by `super`");
            for name in roots(&code) {
                assert!(level(name) <= own, "{path:?} imports `{name}` from above");
            }
        }
    }
}

#[test]
fn the_program_uses_only_the_public_names() {
    for (path, _) in files(&source("program"), 1) {
        for name in roots(&code(&fs::read_to_string(&path).unwrap())) {
            assert!(!PARTS.contains(&name), "{path:?} reaches into `{name}`");
        }
    }
}

#[test]
fn an_import_from_above_would_be_seen() {
    let code =
        code("use crate::plan::Plan;\n// crate::solve\nuse crate::{Ideal, Order};\nmod tests {\nuse crate::lift;");
    assert_eq!(roots(&code), ["plan", "Ideal", "Order"]);
    assert_eq!(["plan", "Ideal", "Order", "BigInt", "program"].map(level), [7, 8, 1, 0, 9]);
}
