//! Imports point one way, as docs/architecture.md draws them.

use std::fs;
use std::path::Path;

/// Each module, and the ones that it may use.
const LAYERS: [(&str, &[&str]); 10] = [
    ("machine", &[]),
    ("krusader", &["machine"]),
    ("basic", &["machine", "krusader"]),
    ("formats", &["machine", "krusader", "basic"]),
    ("debug", &["machine", "krusader", "basic"]),
    ("config", &["machine", "krusader", "formats"]),
    ("macros", &["machine", "krusader", "formats", "config"]),
    ("session", BELOW_SESSION),
    ("ui", BELOW_FRONT_ENDS),
    ("cli", BELOW_FRONT_ENDS),
];
const BELOW_SESSION: &[&str] =
    &["machine", "krusader", "basic", "formats", "debug", "config", "macros"];
const BELOW_FRONT_ENDS: &[&str] =
    &["machine", "krusader", "basic", "formats", "debug", "config", "macros", "session"];

fn code_under(folder: &Path) -> String {
    let entries =
        folder.read_dir().expect("the module is a folder").flatten().map(|entry| entry.path());
    entries
        .map(|path| {
            if path.is_dir() { code_under(&path) } else { fs::read_to_string(path).expect("text") }
        })
        .collect()
}

fn code_of(module: &str) -> String {
    code_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module))
}

#[test]
fn each_module_uses_only_those_below_it() {
    for (module, allowed) in LAYERS {
        for path in code_of(module).split("crate::").skip(1) {
            let used = path.split(|c: char| !c.is_alphanumeric()).next().unwrap();
            assert!(used == module || allowed.contains(&used), "{module} uses crate::{used}");
        }
    }
}

#[test]
fn the_machine_knows_no_terminal_file_or_clock() {
    let code = code_of("machine");
    for outside in [
        "std::fs",
        "std::io",
        "std::env",
        "time::Instant",
        "::now()",
        "SystemTime",
        "crossterm",
        "ratatui",
    ] {
        assert!(!code.contains(outside), "the machine uses {outside}");
    }
}
