//! Noticing that a watched file or the config file has been saved.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::config::folders::Folders;
use crate::config::{Config, ConfigError};
use crate::formats::{FileError, FileSpec, Program, files};
use crate::session::Session;
use crate::session::reload::WatchedFile;

const CONFIG_INTERVAL: Duration = Duration::from_millis(400);

/// The files of `--watch`.
pub(super) struct ProgramWatcher {
    files: Vec<WatchedFile>,
    /// The warnings that have been given, without their line numbers and counts.
    warnings: HashSet<String>,
}

impl ProgramWatcher {
    /// `loaded` has those of `files` that could be opened.
    pub fn new(files: &[FileSpec], loaded: &[Program]) -> Self {
        let watch = |spec: &FileSpec| {
            let content = match loaded.iter().find(|program| program.path == spec.path) {
                Some(program) => Some(program.bytes.clone()),
                None => content_of(&spec.path),
            };
            WatchedFile::new(spec.clone(), content)
        };
        Self { files: files.iter().map(watch).collect(), warnings: HashSet::new() }
    }

    pub fn is_watching(&self) -> bool {
        !self.files.is_empty()
    }

    /// Returns the files that have been saved with new content.
    pub fn poll(&mut self, now: Instant, session: &Session) -> Vec<Result<Program, FileError>> {
        self.files.iter_mut().filter_map(|file| file.poll(now, session.documents())).collect()
    }

    /// Whether this is the first time that loading a file has given such a warning.
    pub fn is_first_time(&mut self, warning: &str) -> bool {
        self.warnings.insert(warning.replace(|c: char| c.is_ascii_digit(), ""))
    }
}

/// The config file as it was and as it is, each without the flags of the command line.
pub(super) struct ConfigChange {
    pub old: Config,
    pub new: Config,
}

pub(super) struct ConfigWatcher {
    path: Option<PathBuf>,
    /// What the file said when it was last valid.
    config: Config,
    content: Vec<u8>,
    /// New content is taken once two polls agree on it, as an editor may still be writing.
    seen: Option<Vec<u8>>,
    last_poll: Instant,
}

impl ConfigWatcher {
    pub fn new(path: Option<PathBuf>, folders: &Folders) -> Self {
        let content = path.as_deref().and_then(content_of).unwrap_or_default();
        let config = Config::parse(&content, path.as_deref().unwrap_or(Path::new("")), folders);
        Self {
            path,
            config: config.unwrap_or_default(),
            content,
            seen: None,
            last_poll: Instant::now(),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Returns the file's change, or its mistake, once that has settled. It is to be called often.
    pub fn poll(
        &mut self,
        now: Instant,
        folders: &Folders,
    ) -> Option<Result<ConfigChange, ConfigError>> {
        if now < self.last_poll + CONFIG_INTERVAL {
            return None;
        }
        self.last_poll = now;
        let content = content_of(self.path()?);
        if content != self.seen {
            self.seen = content;
            return None;
        }
        self.take(content?, folders)
    }

    /// As [`poll`](Self::poll), but without waiting, for when the file is known to be whole.
    pub fn read_now(&mut self, folders: &Folders) -> Option<Result<ConfigChange, ConfigError>> {
        self.take(content_of(self.path()?)?, folders)
    }

    fn take(
        &mut self,
        content: Vec<u8>,
        folders: &Folders,
    ) -> Option<Result<ConfigChange, ConfigError>> {
        if content == self.content {
            return None;
        }
        self.content = content;
        let parsed = Config::parse(&self.content, self.path.as_deref()?, folders);
        Some(parsed.map(|new| {
            let old = std::mem::replace(&mut self.config, new.clone());
            ConfigChange { old, new }
        }))
    }
}

/// Reads a plain file. A pipe gives its content only once, and a second read could block forever.
fn content_of(path: &Path) -> Option<Vec<u8>> {
    if path.is_file() { files::read(path).ok() } else { None }
}
