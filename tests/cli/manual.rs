//! The manual's commands, and its links.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn pages() -> Vec<(PathBuf, String)> {
    let paths = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension() == Some("md".as_ref())).chain([root().join("README.md")]);
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// A block of commands is run if a block of text, its output, follows at once.
#[test]
fn commands_print_what_the_manual_says() {
    let folder = Path::new(env!("CARGO_BIN_EXE_escalier")).parent().unwrap();
    let search_path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let mut count = 0;
    for (page, text) in pages() {
        for block in text.split("```sh\n").skip(1) {
            let (commands, rest) = block.split_once("```").unwrap();
            let Some(rest) = rest.strip_prefix("\n\n```text\n") else { continue };
            let commands: Vec<_> = commands.lines().filter(|line| !line.starts_with("cargo install")).collect();
            let mut shell = Command::new("sh");
            shell.args(["-ec", &commands.join("\n")]).env("PATH", &search_path).current_dir(root());
            let output = shell.output().unwrap();
            assert!(output.status.success(), "{page:?}: {output:?}");
            assert_eq!(String::from_utf8_lossy(&output.stdout), rest.split_once("```").unwrap().0, "{page:?}");
            count += 1;
        }
    }
    assert!(count >= 10);
}

/// See `src/manual/mod.rs`.
#[test]
fn pages_and_their_links_are_in_rustdoc() {
    let modules = fs::read_to_string(root().join("src/manual/mod.rs")).unwrap();
    let targets = fs::read_to_string(root().join("src/manual/links.md")).unwrap();
    for (page, text) in pages().into_iter().filter(|(page, _)| !page.ends_with("README.md")) {
        assert!(modules.contains(page.file_name().unwrap().to_str().unwrap()), "{page:?}");
        assert!(!text.contains(".md)"), "{page:?} links to a page without a reference");
        for (label, target) in text.lines().filter_map(|line| line.strip_prefix('[')?.split_once("]: ")) {
            assert!(targets.contains(&format!("[{label}]: ")), "{page:?}: {label}");
            let (file, section) = target.split_once('#').unwrap_or((target, ""));
            let linked = fs::read_to_string(root().join("docs").join(file)).unwrap();
            let linked = linked.to_lowercase().replace(' ', "-").replace('`', "");
            assert!(section.is_empty() || linked.contains(&format!("#-{section}\n")), "{page:?}: {target}");
        }
    }
}
