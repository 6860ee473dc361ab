//! A document as format 2 saves it.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::basic::lines::Lines;
use crate::basic::program::BasicProgram;
use crate::formats::TextStyle;
use crate::krusader::tokens::Source;
use crate::machine::{Address, packed};
use crate::session::basic::BasicDraft;
use crate::session::document::{Contents, Draft, Home, Language, Link, OwnFile, Text, Tokenised};

#[derive(Serialize, Deserialize)]
pub(super) struct ContentsRecord {
    #[serde(with = "packed")]
    text: Vec<u8>,
    style: TextStyle,
    name: Option<String>,
    file: Option<FileRecord>,
    #[serde(default)]
    is_basic: bool,
}

#[derive(Serialize, Deserialize)]
struct FileRecord {
    path: String,
    on_disk: Option<u32>,
    saved_text: u32,
}

/// What a machine's source needs beside it to be a document.
#[derive(Serialize, Deserialize)]
pub(super) struct DraftRecord {
    contents: ContentsRecord,
    /// The line of text for each line of the source, if the two are in step.
    origins: Option<Vec<usize>>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct BasicRecord {
    contents: ContentsRecord,
    is_in_step: bool,
    program: Option<ProgramRecord>,
    is_active: bool,
}

#[derive(Serialize, Deserialize)]
struct ProgramRecord {
    #[serde(with = "packed")]
    lines: Vec<u8>,
    lomem: Address,
    himem: Address,
}

impl From<Contents> for ContentsRecord {
    fn from(contents: Contents) -> Self {
        // JSON has no room for a path that is not Unicode, so such a file is asked for again.
        let file = contents.file().and_then(|OwnFile { path, on_disk, saved_text }| {
            let path = path.to_str()?.to_owned();
            Some(FileRecord { path, on_disk: *on_disk, saved_text: *saved_text })
        });
        let name = contents.name();
        let is_basic = contents.language == Language::Basic;
        Self { text: contents.text.as_str().into(), style: contents.style, name, file, is_basic }
    }
}

impl From<ContentsRecord> for Contents {
    fn from(ContentsRecord { text, style, name, file, is_basic }: ContentsRecord) -> Self {
        let home = match (file, name) {
            (Some(FileRecord { path, on_disk, saved_text }), _) => {
                Home::File(OwnFile { path: PathBuf::from(path), on_disk, saved_text })
            }
            (None, Some(name)) => Home::Named(name),
            (None, None) => Home::Untitled,
        };
        let language = if is_basic { Language::Basic } else { Language::Krusader };
        Self { text: Text::new(&String::from_utf8_lossy(&text)), style, home, language }
    }
}

impl DraftRecord {
    pub fn split(Draft { contents, held, link }: Draft) -> (Self, Source) {
        let origins = (link == Link::InStep).then_some(held.origins);
        (Self { contents: contents.into(), origins }, held.source)
    }

    pub fn with_source(self, source: Source) -> Draft {
        let contents = Contents::from(self.contents);
        let was_in_step = self.origins.is_some();
        let held = Tokenised { source, origins: self.origins.unwrap_or_default() };
        let link =
            if was_in_step && held.suits(&contents.text) { Link::InStep } else { Link::Ahead };
        Draft { contents, held, link }
    }
}

impl From<BasicDraft> for BasicRecord {
    fn from(BasicDraft { draft, program, is_active }: BasicDraft) -> Self {
        let program = program.map(|program| ProgramRecord {
            lines: program.lines().bytes().to_vec(),
            lomem: program.lomem(),
            himem: program.himem(),
        });
        let is_in_step = draft.link == Link::InStep;
        Self { contents: draft.contents.into(), is_in_step, program, is_active }
    }
}

impl From<BasicRecord> for BasicDraft {
    fn from(BasicRecord { contents, is_in_step, program, is_active }: BasicRecord) -> Self {
        let program = program.and_then(|ProgramRecord { lines, lomem, himem }| {
            BasicProgram::new(Lines::new(lines)?, lomem, himem)
        });
        let link = if is_in_step { Link::InStep } else { Link::Ahead };
        let contents = Contents { language: Language::Basic, ..contents.into() };
        Self { draft: Draft { contents, link, ..Draft::default() }, program, is_active }
    }
}
