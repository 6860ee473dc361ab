//! The files of one assembly, and locations in them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::limits::{MAX_FILES, MAX_FOLDERS, MAX_SOURCE_BYTES};

/// Where the assembler gets the files that a source includes. It never writes one.
pub(crate) trait Files {
    /// Returns `None` if there is no such file, and an error in words if it cannot be read.
    fn bytes(&self, path: &Path) -> Result<Option<Vec<u8>>, String>;

    /// Returns the text in `bytes`, with LF for every line end, or `None` if they are not text.
    fn decode(&self, bytes: &[u8]) -> Option<String>;
}

/// The index of a file in [`Assembly::files`](super::Assembly::files).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FileId(pub u16);

impl FileId {
    pub const ROOT: Self = Self(0);
}

/// Some bytes of one line. The line counts from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Location {
    pub file: FileId,
    pub line: u32,
    pub start: u16,
    pub end: u16,
}

impl Location {
    /// Extends it to the end of `last`. After a macro's substitution that may be on another line,
    /// and then it stays as it is.
    #[inline]
    pub fn to(self, last: Self) -> Self {
        let follows = self.file == last.file && self.line == last.line && last.end >= self.end;
        if follows { Self { end: last.end, ..self } } else { self }
    }

    pub fn columns(self) -> std::ops::Range<usize> {
        self.start.into()..self.end.into()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct SourceFile {
    pub path: PathBuf,
    text: Arc<str>,
    line_starts: Arc<Vec<u32>>,
}

impl SourceFile {
    pub fn new(path: PathBuf, text: Arc<str>) -> Self {
        let line_ends = memchr::memchr_iter(b'\n', text.as_bytes());
        let mut line_starts = Vec::with_capacity(line_ends.clone().count() + 1);
        line_starts.push(0);
        line_starts.extend(line_ends.map(|at| at as u32 + 1));
        let line_starts = Arc::new(line_starts);
        Self { path, text, line_starts }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    #[inline]
    pub fn line_count(&self) -> u32 {
        self.line_starts.len() as u32
    }

    /// Returns a line without its line end. A line past the end is empty.
    #[inline]
    pub fn line(&self, index: u32) -> &str {
        let Some(&start) = self.line_starts.get(index as usize) else { return "" };
        let next = self.line_starts.get(index as usize + 1);
        &self.text[start as usize..next.map_or(self.text.len(), |&next| next as usize - 1)]
    }
}

/// Each file is read once, however many passes there are.
pub(super) struct Sources<'a> {
    reader: &'a dyn Files,
    include_folders: Vec<PathBuf>,
    pub files: Vec<SourceFile>,
    /// Every path that was tried, and its content if there was a file.
    contents: HashMap<PathBuf, Option<Arc<[u8]>>>,
    bytes_read: usize,
}

impl<'a> Sources<'a> {
    pub fn new(root: SourceFile, reader: &'a dyn Files, include_folders: &[PathBuf]) -> Self {
        let include_folders = include_folders.to_vec();
        Self { reader, include_folders, files: vec![root], contents: HashMap::new(), bytes_read: 0 }
    }

    #[inline]
    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[usize::from(id.0)]
    }

    pub fn text_at(&self, at: Location) -> &str {
        self.file(at.file).line(at.line).get(at.columns()).unwrap_or_default()
    }

    pub fn add(&mut self, file: SourceFile) -> FileId {
        self.files.push(file);
        FileId(self.files.len() as u16 - 1)
    }

    /// Adds a folder for included files. Its name counts from the main file's folder.
    pub fn add_folder(&mut self, name: &str) -> Result<(), String> {
        let main_folder = self.file(FileId::ROOT).path.parent().unwrap_or(Path::new(""));
        let folder = main_folder.join(name.replace('\\', "/"));
        if self.include_folders.contains(&folder) {
            return Ok(());
        }
        if self.include_folders.len() >= MAX_FOLDERS {
            return Err(format!("there are more than {MAX_FOLDERS} folders for included files"));
        }
        self.include_folders.push(folder);
        Ok(())
    }

    /// Returns the paths whose content, or whose absence, the assembly depends on.
    pub fn paths_tried(&self) -> Vec<PathBuf> {
        let mut paths: Vec<PathBuf> = self.contents.keys().cloned().collect();
        paths.sort();
        paths
    }

    /// Finds the text that the file `from` includes as `name`.
    pub fn include(&mut self, name: &str, from: FileId) -> Result<FileId, String> {
        let (path, bytes) = self.find(name, from)?;
        if let Some(known) = self.files.iter().position(|file| file.path == path) {
            return Ok(FileId(known as u16));
        }
        let Some(text) = self.reader.decode(&bytes) else {
            return Err(format!("{name} is not text; .incbin includes the bytes of a file"));
        };
        Ok(self.add(SourceFile::new(path, text.into())))
    }

    /// Looks beside the file `from`, beside the main file, and then in each include folder.
    pub fn find(&mut self, name: &str, from: FileId) -> Result<(PathBuf, Arc<[u8]>), String> {
        let folder_of = |id| self.file(id).path.parent().unwrap_or(Path::new("")).to_owned();
        let mut folders = vec![folder_of(from), folder_of(FileId::ROOT)];
        folders.extend_from_slice(&self.include_folders);
        // A source that was written on Windows may have backslashes.
        let relative = name.replace('\\', "/");
        for folder in folders {
            let path = folder.join(&relative);
            if let Some(bytes) = self.read(&path).map_err(|why| format!("{name} {why}"))? {
                return Ok((path, bytes));
            }
        }
        Err(format!("{name} is not beside this file, nor in a folder that -I names"))
    }

    fn read(&mut self, path: &Path) -> Result<Option<Arc<[u8]>>, String> {
        if let Some(known) = self.contents.get(path) {
            return Ok(known.clone());
        }
        if self.contents.len() >= MAX_FILES || self.bytes_read > MAX_SOURCE_BYTES {
            let megabytes = MAX_SOURCE_BYTES >> 20;
            return Err(format!("goes past the limit of {MAX_FILES} files or {megabytes} MB"));
        }
        let bytes: Option<Arc<[u8]>> = self.reader.bytes(path)?.map(Arc::from);
        self.bytes_read += bytes.as_ref().map_or(0, |bytes| bytes.len());
        self.contents.insert(path.to_owned(), bytes.clone());
        Ok(bytes)
    }
}
