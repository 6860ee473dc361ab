//! A document as format 2 saves it.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::formats::TextStyle;
use crate::krusader::tokens::Source;
use crate::machine::packed;
use crate::session::document::{Contents, Draft, Home, Link, OwnFile, Text, Tokenised};

#[derive(Serialize, Deserialize)]
pub(super) struct ContentsRecord {
    #[serde(with = "packed")]
    text: Vec<u8>,
    style: TextStyle,
    name: Option<String>,
    file: Option<FileRecord>,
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

impl From<Contents> for ContentsRecord {
    fn from(contents: Contents) -> Self {
        // JSON has no room for a path that is not Unicode, so such a file is asked for again.
        let file = contents.file().and_then(|OwnFile { path, on_disk, saved_text }| {
            let path = path.to_str()?.to_owned();
            Some(FileRecord { path, on_disk: *on_disk, saved_text: *saved_text })
        });
        let name = contents.name();
        Self { text: contents.text.as_str().into(), style: contents.style, name, file }
    }
}

impl From<ContentsRecord> for Contents {
    fn from(ContentsRecord { text, style, name, file }: ContentsRecord) -> Self {
        let home = match (file, name) {
            (Some(FileRecord { path, on_disk, saved_text }), _) => {
                Home::File(OwnFile { path: PathBuf::from(path), on_disk, saved_text })
            }
            (None, Some(name)) => Home::Named(name),
            (None, None) => Home::Untitled,
        };
        Self { text: Text::new(&String::from_utf8_lossy(&text)), style, home }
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
