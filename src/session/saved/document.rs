//! A document as format 2 saves it.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::basic::lines::Lines;
use crate::basic::program::BasicProgram;
use crate::formats::TextStyle;
use crate::krusader::tokens::Source;
use crate::machine::{Address, packed};
use crate::session::document::{Contents, Location, OwnFile};
use crate::session::language::LanguageId;
use crate::session::language::krusader::Tokenised;
use crate::session::mirror::SavedMirror;
use crate::session::standard_document::SavedStandard;
use crate::text::Text;

#[derive(Serialize, Deserialize)]
pub(super) struct ContentsRecord {
    #[serde(with = "packed")]
    text: Vec<u8>,
    style: TextStyle,
    name: Option<String>,
    file: Option<FileRecord>,
    #[serde(default)]
    is_basic: bool,
    #[serde(default)]
    is_standard: bool,
    #[serde(default)]
    main_file: Option<Box<ContentsRecord>>,
}

#[derive(Serialize, Deserialize)]
struct FileRecord {
    path: String,
    on_disk: Option<u32>,
    saved_text: u32,
}

/// KRUSADER's document. Its tokens are saved beside it.
#[derive(Serialize, Deserialize)]
pub(super) struct DocumentRecord {
    contents: ContentsRecord,
    /// The line of text for each line of the source, if the two are in sync.
    origins: Option<Vec<usize>>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct BasicRecord {
    contents: ContentsRecord,
    is_in_step: bool,
    program: Option<ProgramRecord>,
    pub is_active: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StandardRecord {
    contents: ContentsRecord,
    is_active: bool,
    is_loaded: bool,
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
        // JSON cannot hold a path that is not Unicode, so the next save asks for the file again.
        let file = contents.file().and_then(|OwnFile { path, on_disk, saved_text }| {
            let path = path.to_str()?.to_owned();
            Some(FileRecord { path, on_disk: *on_disk, saved_text: *saved_text })
        });
        let name = contents.name();
        Self {
            text: contents.text.as_str().into(),
            style: contents.style,
            name,
            file,
            is_basic: contents.language == LanguageId::Basic,
            is_standard: contents.language == LanguageId::Standard,
            main_file: contents.main_file.map(|main| Box::new((*main).into())),
        }
    }
}

impl From<ContentsRecord> for Contents {
    fn from(record: ContentsRecord) -> Self {
        let ContentsRecord { text, style, name, file, is_basic, is_standard, main_file } = record;
        let location = match (file, name) {
            (Some(FileRecord { path, on_disk, saved_text }), _) => {
                Location::File(OwnFile { path: PathBuf::from(path), on_disk, saved_text })
            }
            (None, Some(name)) => Location::Suggested(name),
            (None, None) => Location::Untitled,
        };
        let language = match (is_basic, is_standard) {
            (true, _) => LanguageId::Basic,
            (_, true) => LanguageId::Standard,
            _ => LanguageId::Krusader,
        };
        let main_file = main_file.map(|main| Box::new((*main).into()));
        Self {
            text: Text::new(&String::from_utf8_lossy(&text)),
            style,
            location,
            language,
            main_file,
        }
    }
}

impl DocumentRecord {
    pub fn split(
        SavedMirror { contents, program, is_current }: SavedMirror<Tokenised>,
    ) -> (Self, Source) {
        let origins = is_current.then_some(program.origins);
        (Self { contents: contents.into(), origins }, program.source)
    }

    pub fn with_source(self, source: Source) -> SavedMirror<Tokenised> {
        let contents = Contents::from(self.contents);
        let has_origins = self.origins.is_some();
        let program = Tokenised { source, origins: self.origins.unwrap_or_default() };
        let is_current = has_origins && program.is_valid_for(&contents.text);
        SavedMirror { contents, program, is_current }
    }
}

impl BasicRecord {
    pub fn new(saved: SavedMirror<Option<BasicProgram>>, is_active: bool) -> Self {
        let program = saved.program.map(|program| ProgramRecord {
            lines: program.lines().bytes().to_vec(),
            lomem: program.lomem(),
            himem: program.himem(),
        });
        Self { contents: saved.contents.into(), is_in_step: saved.is_current, program, is_active }
    }
}

impl From<BasicRecord> for SavedMirror<Option<BasicProgram>> {
    fn from(BasicRecord { contents, is_in_step, program, .. }: BasicRecord) -> Self {
        let program = program.and_then(|ProgramRecord { lines, lomem, himem }| {
            BasicProgram::new(Lines::new(lines)?, lomem, himem)
        });
        let contents = Contents { language: LanguageId::Basic, ..contents.into() };
        Self { contents, program, is_current: is_in_step }
    }
}

impl From<SavedStandard> for StandardRecord {
    fn from(SavedStandard { contents, is_active, is_loaded }: SavedStandard) -> Self {
        Self { contents: contents.into(), is_active, is_loaded }
    }
}

impl From<StandardRecord> for SavedStandard {
    fn from(StandardRecord { contents, is_active, is_loaded }: StandardRecord) -> Self {
        Self {
            contents: Contents { language: LanguageId::Standard, ..contents.into() },
            is_active,
            is_loaded,
        }
    }
}
