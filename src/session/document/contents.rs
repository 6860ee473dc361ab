//! A text together with its file, encoding and language.

use std::path::{Path, PathBuf};

use crate::formats::{
    Content, DecodedText, FileError, FormatError, LoadError, PlacementError, Program, Syntax,
    TextStyle, files, plain_text,
};
use crate::session::language::LanguageId;
use crate::text::Text;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Contents {
    pub text: Text,
    /// The encoding and the line ends with which it is saved.
    pub style: TextStyle,
    pub location: Location,
    pub language: LanguageId,
    /// The text that includes this one, if it was opened from there. It may have unsaved changes.
    pub main_file: Option<Box<Contents>>,
}

/// Where a text is saved.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Location {
    #[default]
    Untitled,
    /// It has no file, because it came from something that must not be overwritten, such as an
    /// example. This is the file name to suggest.
    Suggested(String),
    File(OwnFile),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct OwnFile {
    /// It is absolute, so that it means the same wherever k1 is started.
    pub path: PathBuf,
    /// The checksum of the file as k1 last read or wrote it. A new file has none.
    pub on_disk: Option<u32>,
    /// The checksum of the text at that time.
    pub saved_text: u32,
}

impl Location {
    /// Returns the location for a text that came from `path`, but must not be saved there.
    pub fn suggested_by(path: &Path, language: LanguageId) -> Self {
        let name = plain_text::name(path.file_name().unwrap_or_default().as_ref());
        let stem = name.split('.').next().unwrap_or_default();
        Self::Suggested(format!("{stem}.{}", language.language().extension()))
    }
}

impl OwnFile {
    fn new(path: &Path, bytes: Option<&[u8]>, text: &Text) -> Self {
        Self {
            path: std::path::absolute(path).unwrap_or_else(|_| path.to_owned()),
            on_disk: bytes.map(crc32fast::hash),
            saved_text: crc32fast::hash(text.as_str().as_bytes()),
        }
    }

    /// Whether saving would replace something that k1 has not seen.
    pub fn has_changed_on_disk(&self) -> bool {
        match files::read(&self.path) {
            Ok(bytes) => Some(crc32fast::hash(&bytes)) != self.on_disk,
            Err(_) => self.path.exists(),
        }
    }
}

impl Contents {
    /// Returns a text that has no file yet.
    pub fn unsaved(text: &str, location: Location, language: LanguageId) -> Self {
        Self { text: Text::new(text), location, ..Self::blank(language) }
    }

    /// Returns a text that was received from a real board.
    pub fn from_board(text: &str, language: LanguageId) -> Self {
        Self::unsaved(text, Location::suggested_by(Path::new("board"), language), language)
    }

    pub fn blank(language: LanguageId) -> Self {
        Self { language, ..Self::default() }
    }

    /// Returns the text of a program that came as source text or as a listing.
    pub fn of_program(program: &Program) -> Option<Self> {
        let text = program.text()?.clone();
        let language = match program.content {
            Content::Listing(_) => LanguageId::Basic,
            Content::Standard(_) => LanguageId::Standard,
            _ => LanguageId::Krusader,
        };
        let mut contents = Self::of_decoded(text, &program.bytes, &program.path, language);
        // An example or a pipe is not a file to save to.
        if program.is_built_in || program.path.exists() && !program.path.is_file() {
            contents.location = Location::suggested_by(&program.path, language);
        }
        Some(contents)
    }

    /// Returns the text of a file that failed to load, if the user can still edit it: a source with
    /// errors, an empty one, or one that does not exist yet.
    pub fn of_failed_load(error: &FileError, syntax: Option<Syntax>) -> Option<Self> {
        let path = &error.path;
        let named = LanguageId::of_name(path);
        let has_source_name = named.is_some();
        let chosen = syntax.map(LanguageId::of_syntax).filter(|_| named != Some(LanguageId::Basic));
        let language = chosen.or(named).unwrap_or_default();
        match error.as_load_error() {
            None if error.is_not_found() && has_source_name => {
                let file = OwnFile::new(path, None, &Text::default());
                let has_folder = file.path.parent().is_some_and(Path::is_dir);
                has_folder.then(|| Self { location: Location::File(file), ..Self::blank(language) })
            }
            Some(LoadError::Format(FormatError::Empty | FormatError::NoInstruction(_)))
                if has_source_name =>
            {
                Self::read(path, language)
            }
            Some(LoadError::Source(_)) => Self::read(path, LanguageId::Krusader),
            Some(LoadError::Standard(_)) => Self::read(path, LanguageId::Standard),
            _ => None,
        }
    }

    /// Returns the text of a program that could not be loaded, if an edit could fix it.
    pub(in crate::session) fn of_unloadable(program: &Program, error: &FileError) -> Option<Self> {
        use PlacementError::{Edition, NoRoom};
        let can_be_mended = program.standard().is_some()
            || matches!(
                error.as_load_error()?,
                LoadError::Listing(_) | LoadError::Placement(NoRoom { .. } | Edition(_), _)
            );
        if can_be_mended { Self::of_program(program) } else { None }
    }

    fn read(path: &Path, language: LanguageId) -> Option<Self> {
        if !path.is_file() {
            return None;
        }
        let bytes = files::read(path).ok()?;
        Some(Self::of_decoded(DecodedText::decode(&bytes)?, &bytes, path, language))
    }

    /// Returns the text without the prompts or markup of a terminal log or a forum. If any were
    /// stripped, the text gets no file, because saving would remove them from the original.
    fn of_decoded(decoded: DecodedText, bytes: &[u8], path: &Path, language: LanguageId) -> Self {
        if !decoded.stripped_lines.is_empty() {
            return Self::unsaved(&decoded.text, Location::suggested_by(path, language), language);
        }
        let text = Text::new(&decoded.text);
        let location = Location::File(OwnFile::new(path, Some(bytes), &text));
        Self { text, style: decoded.style, location, ..Self::blank(language) }
    }

    /// Returns the text that `bytes` hold, if they are text, with `path` as its file.
    pub fn of_file(bytes: &[u8], path: &Path) -> Option<Self> {
        let (text, style) = TextStyle::decode(bytes)?;
        let text = Text::new(&text);
        let location = Location::File(OwnFile::new(path, Some(bytes), &text));
        Some(Self { location, text, style, ..Self::default() })
    }

    /// Whether this has unsaved edits to the file at `path`, and that file has not changed.
    pub fn is_newer_than(&self, path: &Path) -> bool {
        self.file_at(path).is_some_and(|file| !self.is_saved() && !file.has_changed_on_disk())
    }

    /// Whether `bytes` are what k1 itself last wrote to `path`, or read from it, for this text.
    pub fn was_saved_as(&self, path: &Path, bytes: &[u8]) -> bool {
        self.file_at(path).is_some_and(|file| file.on_disk == Some(crc32fast::hash(bytes)))
    }

    /// Returns the text's file, if it is at `path`.
    pub fn file_at(&self, path: &Path) -> Option<&OwnFile> {
        self.file().filter(|file| std::path::absolute(path).is_ok_and(|path| path == file.path))
    }

    pub fn file(&self) -> Option<&OwnFile> {
        match &self.location {
            Location::File(file) => Some(file),
            Location::Untitled | Location::Suggested(_) => None,
        }
    }

    /// Returns the name of its file, without the folder.
    pub fn name(&self) -> Option<String> {
        match &self.location {
            Location::Untitled => None,
            Location::Suggested(name) => Some(name.clone()),
            Location::File(file) => Some(plain_text::name(file.path.file_name()?.as_ref())),
        }
    }

    pub fn name_or_default(&self) -> String {
        self.name().unwrap_or(format!("program.{}", self.language.language().extension()))
    }

    /// Returns the path of its file, or else the name that it would be saved under.
    pub fn path(&self) -> PathBuf {
        self.file().map_or_else(|| self.name_or_default().into(), |file| file.path.clone())
    }

    /// Whether its file has the text, or there is no text to lose.
    pub fn is_saved(&self) -> bool {
        match self.file() {
            Some(file) => file.saved_text == crc32fast::hash(self.text.as_str().as_bytes()),
            None => self.text.is_blank(),
        }
    }

    /// Saves the text to `path`, which becomes its file.
    pub(super) fn save(&mut self, path: &Path) -> Result<(), FileError> {
        let bytes = self.style.encode(self.text.as_str());
        files::write(path, &bytes)?;
        self.location = Location::File(OwnFile::new(path, Some(&bytes), &self.text));
        Ok(())
    }
}
