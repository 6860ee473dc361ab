//! Detects that another program has saved a file, such as a watched source or the config file.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::config::folders::Folders;
use crate::config::{Config, ConfigError};
use crate::formats::{FileError, FileSpec, Program, files};
use crate::session::{Contents, Document, LanguageId, Launch, Session};
use crate::standard::Assembly;

pub(super) const WATCH_INTERVAL: Duration = Duration::from_millis(100);

/// Polls one file. It is read by name each time, so a save by renaming is detected too.
pub(super) struct FileWatcher {
    pub path: PathBuf,
    /// The content that the caller already has.
    known: Option<Vec<u8>>,
    polled: Option<Vec<u8>>,
    last_poll: Instant,
}

impl FileWatcher {
    pub fn new(path: PathBuf, known: Option<Vec<u8>>) -> Self {
        Self { path, known, polled: None, last_poll: Instant::now() }
    }

    /// Returns new content once two polls agree on it, as the editor may still be writing.
    pub fn poll(&mut self, now: Instant) -> Option<Vec<u8>> {
        if now < self.last_poll + WATCH_INTERVAL {
            return None;
        }
        self.last_poll = now;
        let previous = std::mem::replace(&mut self.polled, content_of(&self.path));
        if previous == self.polled { self.accept(previous?) } else { None }
    }

    /// Returns new content without waiting, for when the editor is known to have finished.
    pub fn read_now(&mut self) -> Result<Option<Vec<u8>>, FileError> {
        Ok(if self.has_changed() { self.accept(files::read(&self.path)?) } else { None })
    }

    /// A file that has become unreadable counts as changed, and one that is gone does not.
    pub fn has_changed(&self) -> bool {
        self.path.is_file() && content_of(&self.path) != self.known
    }

    fn accept(&mut self, content: Vec<u8>) -> Option<Vec<u8>> {
        if self.known.as_ref() == Some(&content) {
            return None;
        }
        self.known = Some(content.clone());
        Some(content)
    }
}

/// Reads a plain file. A pipe gives its content only once, and a second read could block forever.
fn content_of(path: &Path) -> Option<Vec<u8>> {
    if path.is_file() { files::read(path).ok() } else { None }
}

fn assembly_of(program: &Program) -> Option<&Assembly> {
    Some(&program.standard()?.assembly)
}

/// The files of `--watch`.
pub(super) struct ProgramWatcher {
    files: Vec<WatchedProgram>,
}

struct WatchedProgram {
    spec: FileSpec,
    file: FileWatcher,
    /// The files that it includes.
    included: Vec<FileWatcher>,
    /// Whether it was source when it was last read, and not the output of a build.
    is_source: bool,
}

impl WatchedProgram {
    fn watch_includes(&mut self, assembly: Option<&Assembly>) {
        let paths = assembly.iter().flat_map(|assembly| &assembly.dependencies);
        self.included =
            paths.map(|path| FileWatcher::new(path.clone(), content_of(path))).collect();
    }

    fn parse(&mut self, content: &[u8], session: &Session) -> Result<Program, FileError> {
        let options = session.documents().source_options(session.board());
        let program = Program::parse_with(content, &self.spec.path, self.spec.address, &options);
        self.watch_includes(program.as_ref().map_or_else(FileError::as_assembly, assembly_of));
        self.is_source = program.as_ref().map_or(self.is_source, Program::is_source);
        program
    }

    /// Returns its content if another program has saved it, or a file that it includes.
    fn poll(&mut self, now: Instant, session: &Session) -> Option<Vec<u8>> {
        let documents = session.documents().all().map(Document::contents);
        let mut poll = |file: &mut FileWatcher| {
            let content = file.poll(now)?;
            (!documents.iter().any(|it| it.was_saved_as(&file.path, &content))).then_some(content)
        };
        if let Some(content) = poll(&mut self.file) {
            return Some(content);
        }
        let has_new_include = self.included.iter_mut().filter_map(&mut poll).count() > 0;
        // A change to an include is no reason to replace edits that have not been saved.
        let is_edited = |it: &&Contents| {
            let main =
                it.main_file.as_deref().filter(|main| main.file_at(&self.spec.path).is_some());
            it.is_newer_than(&self.spec.path)
                || main.is_some_and(|main| !it.is_saved() || !main.is_saved())
        };
        let has_edits = || documents.iter().any(is_edited);
        if has_new_include && !has_edits() { content_of(&self.spec.path) } else { None }
    }
}

impl ProgramWatcher {
    pub fn new(launch: &Launch) -> Self {
        let watch = |spec: &FileSpec| {
            let program = launch.programs.iter().find(|program| program.path == spec.path);
            let content =
                program.map(|program| program.bytes.clone()).or_else(|| content_of(&spec.path));
            let file = FileWatcher::new(spec.path.clone(), content);
            let mut watched = WatchedProgram {
                spec: spec.clone(),
                file,
                included: Vec::new(),
                is_source: program
                    .map_or(LanguageId::of_name(&spec.path).is_some(), Program::is_source),
            };
            let failure =
                launch.text.iter().map(|(_, error)| error).find(|error| error.path == spec.path);
            watched.watch_includes(
                program.and_then(assembly_of).or(failure.and_then(FileError::as_assembly)),
            );
            watched
        };
        let files = launch.watched.iter().map(watch).collect();
        Self { files }
    }

    pub fn is_watching(&self) -> bool {
        !self.files.is_empty()
    }

    /// Returns the files that another program has saved with new content. The outputs of a build
    /// belong together, so all of them are returned if one has changed.
    pub fn poll(&mut self, now: Instant, session: &Session) -> Vec<Result<Program, FileError>> {
        let (mut programs, mut has_new_output) = (Vec::new(), false);
        for watched in &mut self.files {
            match watched.poll(now, session) {
                Some(content) if watched.is_source => {
                    programs.push(watched.parse(&content, session))
                }
                Some(_) => has_new_output = true,
                None => {}
            }
        }
        if has_new_output {
            programs.extend(self.read_outputs(true, session));
        }
        programs
    }

    /// Reads every file that is not source, if one has changed or if `is_forced`.
    pub fn read_outputs(
        &mut self,
        is_forced: bool,
        session: &Session,
    ) -> Vec<Result<Program, FileError>> {
        let mut outputs = Vec::from_iter(self.files.iter_mut().filter(|it| !it.is_source));
        if !is_forced && outputs.iter().all(|it| it.file.path.is_file() && !it.file.has_changed()) {
            return Vec::new();
        }
        let read = |watched: &mut &mut WatchedProgram| {
            files::reject_special_file(&watched.spec.path)?;
            let content = files::read(&watched.spec.path)?;
            watched.file.known = Some(content.clone());
            watched.parse(&content, session)
        };
        outputs.iter_mut().map(read).collect()
    }
}

/// The config file as it was and as it is, each without the flags of the command line.
pub(super) struct ConfigChange {
    pub old: Config,
    pub new: Config,
}

type ConfigResult = Result<ConfigChange, ConfigError>;

pub(super) struct ConfigWatcher {
    file: Option<FileWatcher>,
    /// What the file said when it was last valid.
    config: Config,
}

impl ConfigWatcher {
    pub fn new(path: Option<PathBuf>, folders: &Folders) -> Self {
        let content = path.as_deref().and_then(content_of).unwrap_or_default();
        let config = Config::parse(&content, path.as_deref().unwrap_or(Path::new("")), folders);
        let file = path.map(|path| FileWatcher::new(path, Some(content)));
        Self { file, config: config.unwrap_or_default() }
    }

    pub fn path(&self) -> Option<&Path> {
        Some(&self.file.as_ref()?.path)
    }

    pub fn poll(&mut self, now: Instant, folders: &Folders) -> Option<ConfigResult> {
        let content = self.file.as_mut()?.poll(now)?;
        self.parse(&content, folders)
    }

    pub fn read_now(&mut self, folders: &Folders) -> Option<ConfigResult> {
        match self.file.as_mut()?.read_now() {
            Ok(content) => self.parse(&content?, folders),
            Err(error) => Some(Err(error.into())),
        }
    }

    fn parse(&mut self, content: &[u8], folders: &Folders) -> Option<ConfigResult> {
        Some(Config::parse(content, self.path()?, folders).map(|new| {
            let old = std::mem::replace(&mut self.config, new.clone());
            ConfigChange { old, new }
        }))
    }
}
