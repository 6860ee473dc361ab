//! The last resort for text that could not be saved when k1 quits.

use std::path::PathBuf;
use std::{fs, io};

use crate::formats::plain_text;
use crate::session::Contents;

/// Returns the paragraphs to print: each text, and then where copies of them are. The copies help
/// when the terminal has closed, or has too little scrollback.
pub(super) fn rescue(texts: &[Contents]) -> Vec<String> {
    let mut report = Vec::new();
    for contents in texts {
        let text = plain_text::printable(contents.text.as_str());
        report.push(format!("k1 could not save this source; copy it from here.\n\n{text}"));
    }
    if !texts.is_empty()
        && let Ok(folder) = write_copies(texts)
    {
        report.push(format!("The unsaved source is also in {}", plain_text::name(&folder)));
    }
    report
}

fn write_copies(texts: &[Contents]) -> io::Result<PathBuf> {
    let folder = tempfile::Builder::new().prefix("k1-unsaved-").tempdir()?.keep();
    for (number, contents) in (1..).zip(texts) {
        let name = format!("{number}-{}", contents.name_or_default());
        fs::write(folder.join(name), contents.text.as_str())?;
    }
    Ok(folder)
}
