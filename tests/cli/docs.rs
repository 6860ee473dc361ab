//! The examples in the README and under `docs/` are run as they stand.
//!
//! In a `console` block, a line that starts with `$ ` is a command, and the lines after it must
//! appear in what it prints. A block whose info string ends in `file=NAME` is written to that file.

#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use crate::Home;
use crate::support::home::K1;

fn run_page(page: &Path) -> usize {
    let home = Home::new();
    let text = std::fs::read_to_string(page).expect("the page is there");
    let mut commands = 0;
    for (info, body) in
        text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
    {
        if let Some((_, name)) = info.split_once("file=") {
            home.write(name, body);
        }
        for example in format!("\n{body}").split("\n$ ").skip(1).filter(|_| info == "console") {
            let (line, expected) = example.split_once('\n').unwrap_or((example, ""));
            let mut shell = Command::new("sh");
            shell
                .args(["-c", &format!("k1() {{ \"$K1\" \"$@\"; }}; {{ {line}\n}} 2>&1")])
                .env("K1", K1);
            let ran = home.run(shell, "");
            assert!(
                ran.status == 0 || expected.contains("error"),
                "{page:?}: {line}\n{}",
                ran.stdout
            );
            let mut printed = ran.stdout.lines().map(str::trim_end);
            for wanted in expected.lines().filter(|line| *line != "...") {
                assert!(
                    printed.any(|line| line == wanted),
                    "{page:?}: {line}\nlacks {wanted:?} in\n{}",
                    ran.stdout
                );
            }
            commands += 1;
        }
    }
    commands
}

#[test]
fn every_example_in_the_docs_does_what_the_page_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = root.join("docs").read_dir().unwrap().flatten().map(|entry| entry.path());
    let pages = pages.filter(|path| path.extension().is_some_and(|it| it == "md"));
    let commands: usize = pages.chain([root.join("README.md")]).map(|page| run_page(&page)).sum();
    assert!(commands >= 10, "only {commands} examples were found");
}
