//! `--build`: runs the user's command whenever a source file changes.
//!
//! A thread looks for changes and waits for the command, so that neither holds up the screen.

use std::collections::BTreeMap;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, SystemTime};

use crate::diagnostic::Diagnostic;
use crate::formats::{build_output, files};

const SCAN_INTERVAL: Duration = Duration::from_millis(150);
const WAIT_INTERVAL: Duration = Duration::from_millis(10);
/// These bound the search for sources, which may start in a home folder.
const MAX_FOLDER_DEPTH: usize = 4;
const MAX_ENTRIES: usize = 5000;
const MAX_BUILDS_IN_A_ROW: usize = 8;
const MAX_OUTPUT_BYTES: u64 = 1 << 20;
const SOURCE_EXTENSIONS: [&str; 13] =
    ["s", "asm", "a", "a65", "s65", "src", "inc", "i", "mac", "c", "h", "cfg", "mk"];

pub(super) enum BuildEvent {
    Started,
    /// It has the messages that name a line, and why the build has failed if it has.
    Ended {
        diagnostics: Vec<Diagnostic>,
        failure: Option<String>,
    },
}

pub(super) struct BuildCommand {
    events: Receiver<BuildEvent>,
    /// It carries the paths of further sources. Dropping it ends the thread.
    requests: Option<Sender<Vec<PathBuf>>>,
    thread: Option<JoinHandle<()>>,
}

impl BuildCommand {
    /// Runs `command` in `folder` now, and again after each change to a source there.
    pub fn start(command: String, folder: PathBuf) -> Self {
        let ((event_sender, events), (requests, request_receiver)) =
            (mpsc::channel(), mpsc::channel());
        let sources = Sources { folder, named: Vec::new(), known: BTreeMap::new() };
        let worker = Worker { command, sources, events: event_sender, requests: request_receiver };
        let thread = thread::spawn(move || _ = worker.run());
        Self { events, requests: Some(requests), thread: Some(thread) }
    }

    /// Also watches these files, wherever they are and whatever they are called.
    pub fn watch(&self, paths: Vec<PathBuf>) {
        if let Some(requests) = &self.requests {
            requests.send(paths).ok();
        }
    }

    pub fn take_events(&self) -> Vec<BuildEvent> {
        self.events.try_iter().collect()
    }
}

impl Drop for BuildCommand {
    /// Stops a command that is still running.
    fn drop(&mut self) {
        self.requests = None;
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}

struct Worker {
    command: String,
    sources: Sources,
    events: Sender<BuildEvent>,
    requests: Receiver<Vec<PathBuf>>,
}

/// The workstation has gone, so the worker must end.
struct Closed;

impl Worker {
    fn run(mut self) -> Result<(), Closed> {
        self.sources.have_changed();
        let mut max_builds = MAX_BUILDS_IN_A_ROW;
        loop {
            if !self.build_until_settled(max_builds)? {
                // Every build rewrites a source, so many repeats would only waste time.
                max_builds = 2;
            }
            while !self.sources.have_changed() {
                self.wait(SCAN_INTERVAL)?;
            }
            // An editor may still be writing, or saving several files.
            self.wait(SCAN_INTERVAL)?;
            self.sources.have_changed();
        }
    }

    /// Builds again while sources are saved during the build. Returns whether that has ended.
    fn build_until_settled(&mut self, max_builds: usize) -> Result<bool, Closed> {
        for _ in 0..max_builds {
            self.build()?;
            if !self.sources.have_changed() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn wait(&mut self, time: Duration) -> Result<(), Closed> {
        match self.requests.recv_timeout(time) {
            Ok(paths) => self.sources.add(paths),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Err(Closed),
        }
        Ok(())
    }

    fn build(&mut self) -> Result<(), Closed> {
        self.events.send(BuildEvent::Started).map_err(|_| Closed)?;
        let (output, failure) = match Job::start(&self.command, &self.sources.folder) {
            Ok(mut job) => {
                while job.is_running() {
                    self.wait(WAIT_INTERVAL)?;
                }
                job.finish()
            }
            Err(error) => (String::new(), Some(format!("it could not be started: {error}"))),
        };
        let diagnostics = build_output::diagnostics(&output, &self.sources.folder);
        self.events.send(BuildEvent::Ended { diagnostics, failure }).map_err(|_| Closed)
    }
}

/// A running command. It prints into a temporary file, so it never waits for a reader.
struct Job {
    child: Child,
    output: std::fs::File,
}

impl Job {
    fn start(line: &str, folder: &Path) -> io::Result<Self> {
        let output = tempfile::tempfile()?;
        let mut command = shell_command(line);
        command
            .current_dir(folder)
            .stdin(Stdio::null())
            .stdout(output.try_clone()?)
            .stderr(output.try_clone()?);
        Ok(Self { child: command.spawn()?, output })
    }

    fn is_running(&mut self) -> bool {
        matches!(self.child.try_wait(), Ok(None))
    }

    /// Returns what it has printed, and why it has failed if it has.
    fn finish(mut self) -> (String, Option<String>) {
        let mut bytes = Vec::new();
        let read = self
            .output
            .rewind()
            .and_then(|()| (&self.output).take(MAX_OUTPUT_BYTES).read_to_end(&mut bytes));
        let output = String::from_utf8_lossy(&bytes).into_owned();
        let failure = match read.and(self.child.wait()) {
            Ok(status) if status.success() => None,
            Ok(status) => {
                Some(build_output::reason_for_failure(&output).unwrap_or(status.to_string()))
            }
            Err(error) => Some(error.to_string()),
        };
        (output, failure)
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        if self.is_running() {
            #[cfg(unix)]
            {
                use rustix::process::{Pid, Signal, kill_process_group};
                kill_process_group(Pid::from_child(&self.child), Signal::TERM).ok();
            }
            self.child.kill().and_then(|()| self.child.wait()).ok();
        }
    }
}

/// The command gets a process group of its own, so that all of its processes can be stopped.
#[cfg(unix)]
fn shell_command(line: &str) -> Command {
    use std::os::unix::process::CommandExt;

    let mut command = Command::new("sh");
    command.args(["-c", line]).process_group(0);
    command
}

#[cfg(windows)]
fn shell_command(line: &str) -> Command {
    use std::os::windows::process::CommandExt;

    let mut command = Command::new("cmd");
    command.raw_arg(format!("/D /S /C \"{line}\""));
    command
}

/// The files whose change starts a build.
struct Sources {
    folder: PathBuf,
    named: Vec<PathBuf>,
    known: BTreeMap<PathBuf, Version>,
}

/// The checksum decides, because a build may write the same assembly source again.
#[derive(Clone, Copy)]
struct Version {
    time_and_size: (SystemTime, u64),
    checksum: u32,
}

impl Sources {
    /// A file that is new to the list does not count as changed.
    fn add(&mut self, paths: Vec<PathBuf>) {
        for path in paths {
            if let Some(version) =
                self.version_of(&path).filter(|_| !self.known.contains_key(&path))
            {
                self.known.insert(path.clone(), version);
                self.named.push(path);
            }
        }
    }

    /// Whether a file has been changed, added or removed since the last call.
    fn have_changed(&mut self) -> bool {
        let paths = sources_in(&self.folder).into_iter().chain(self.named.clone());
        let now = BTreeMap::from_iter(
            paths.filter_map(|path| Some((path.clone(), self.version_of(&path)?))),
        );
        let checksums = |files: &BTreeMap<PathBuf, Version>| {
            Vec::from_iter(files.iter().map(|(path, version)| (path.clone(), version.checksum)))
        };
        let has_changed = checksums(&now) != checksums(&self.known);
        self.known = now;
        has_changed
    }

    fn version_of(&self, path: &Path) -> Option<Version> {
        let metadata = path.metadata().ok().filter(|it| it.is_file())?;
        let time_and_size = (metadata.modified().ok()?, metadata.len());
        match self.known.get(path) {
            Some(known) if known.time_and_size == time_and_size => Some(*known),
            _ => {
                Some(Version { time_and_size, checksum: crc32fast::hash(&files::read(path).ok()?) })
            }
        }
    }
}

/// Returns the sources and makefiles under `folder`, nearest first, without hidden ones.
fn sources_in(folder: &Path) -> Vec<PathBuf> {
    let (mut sources, mut folders, mut entries_left) =
        (Vec::new(), vec![folder.to_owned()], MAX_ENTRIES);
    for _ in 0..MAX_FOLDER_DEPTH {
        let entries =
            std::mem::take(&mut folders).into_iter().flat_map(|it| it.read_dir()).flatten();
        for entry in entries.flatten().take(entries_left) {
            entries_left -= 1;
            let name = entry.file_name().to_string_lossy().to_lowercase();
            let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
            if name.starts_with(['.', '#']) {
                continue;
            } else if entry.file_type().is_ok_and(|it| it.is_dir()) {
                folders.push(entry.path());
            } else if name.ends_with("makefile") || SOURCE_EXTENSIONS.contains(&extension) {
                sources.push(entry.path());
            }
        }
    }
    sources
}
