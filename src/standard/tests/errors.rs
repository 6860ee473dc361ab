//! Each message as the user sees it. With `UPDATE_EXPECT=1`, the test rewrites its data file.

use super::{assembled, cases, rendered};

#[test]
fn messages_are_rendered_as_recorded() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/standard/errors.txt");
    let file = std::fs::read_to_string(path).expect("the data file is there");
    let is_updating = std::env::var_os("UPDATE_EXPECT").is_some();
    let mut updated = Vec::new();
    for case in cases(&file) {
        let found = rendered(&assembled(case.source));
        assert!(!found.is_empty(), "{} has no message", case.title);
        assert!(is_updating || found.trim() == case.expected, "{}\n{found}", case.title);
        updated.push(format!("== {}\n{}=>\n{}\n", case.title, case.source, found.trim()));
    }
    if is_updating {
        std::fs::write(path, updated.join("\n")).expect("the data file can be written");
    }
}
