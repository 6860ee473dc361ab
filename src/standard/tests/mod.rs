//! The assembler's tests, and what they share. The data is in tests/data/standard.

mod errors;
mod limits;
mod properties;
mod recorded;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::{Assembly, Files, Options, assemble};
use crate::diagnostic::Diagnostic;

const MAIN: &str = "main.s";

/// A main file, and the files that it may include.
#[derive(Default)]
struct Project(HashMap<PathBuf, Vec<u8>>);

impl Files for Project {
    fn bytes(&self, path: &Path) -> Result<Option<Vec<u8>>, String> {
        Ok(self.0.get(path).cloned())
    }

    fn decode(&self, bytes: &[u8]) -> Option<String> {
        String::from_utf8(bytes.to_vec()).ok()
    }
}

impl Project {
    /// `text` is the main file, and then each other file after a line `-- NAME`.
    fn parse(text: &str) -> Self {
        let (mut project, mut name) = (Self::default().with(MAIN, ""), MAIN);
        for line in text.split_inclusive('\n') {
            match line.strip_prefix("-- ").map(str::trim).filter(|name| name.contains('.')) {
                Some(next) => name = next,
                None => project.0.entry(name.into()).or_default().extend(line.bytes()),
            }
        }
        project
    }

    fn with(mut self, name: &str, content: impl Into<Vec<u8>>) -> Self {
        self.0.insert(name.into(), content.into());
        self
    }

    fn assemble(&self, options: &Options) -> Assembly {
        let text = String::from_utf8_lossy(&self.0[Path::new(MAIN)]);
        assemble(text.into(), Path::new(MAIN), options, self)
    }
}

/// It also checks that leaving out the debug information changes nothing else.
fn assembled(text: &str) -> Assembly {
    let [full, bare] = [false, true].map(|omits_debug_info| {
        Project::parse(text).assemble(&Options { omits_debug_info, ..Options::default() })
    });
    let outcome = |it: &Assembly| {
        let blocks = Vec::from_iter(it.loaded().map(|(address, bytes)| (address, hex(bytes))));
        (rendered(it), blocks, it.entry_point)
    };
    assert_eq!(outcome(&bare), outcome(&full), "{text}");
    full
}

/// Returns the bytes from the first that is loaded to the last in hex, with zeros for the gaps.
fn image(assembly: &Assembly) -> String {
    let first = assembly.loaded().next().map_or(0, |(address, _)| address.0);
    let mut image = Vec::new();
    for (address, bytes) in assembly.loaded() {
        image.resize(usize::from(address.0 - first), 0);
        image.extend(bytes);
    }
    hex(&image)
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn rendered(assembly: &Assembly) -> String {
    assembly.diagnostics.iter().map(Diagnostic::render).collect::<Vec<_>>().join("\n")
}

/// In a data file it is a line `== TITLE`, the source, and `=> ` before what is expected.
struct Case<'a> {
    title: &'a str,
    source: &'a str,
    expected: &'a str,
}

fn cases(file: &str) -> Vec<Case<'_>> {
    let file = file.strip_prefix("== ").expect("the file starts with a case");
    let case = |text| {
        let (title, rest) = str::split_once(text, '\n').expect("a case has a title");
        let end = rest.find("\n=>").expect("a case has a result") + 1;
        Case { title, source: &rest[..end], expected: rest[end + 2..].trim() }
    };
    file.split("\n== ").map(case).collect()
}
