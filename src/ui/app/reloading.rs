//! `--watch` and `--build`: loading the program again when its files change.

use std::collections::HashSet;
use std::path::PathBuf;
use std::time::Instant;

use super::state::State;
use crate::debug::sources::SourceFile;
use crate::diagnostic::Diagnostic;
use crate::formats::{Content, FileError, Program, TextStyle, files};
use crate::session::{Action, Launch, Text};
use crate::ui::build_command::{BuildCommand, BuildEvent};
use crate::ui::commands::{self, paths};
use crate::ui::intent::{Intent, PaneId};
use crate::ui::watcher::ProgramWatcher;

const BUILDING: &str = "Building…";

#[derive(Clone, Copy, PartialEq, Eq)]
enum BuildState {
    /// The build at start-up, which usually has nothing to do.
    First,
    Running,
    Succeeded,
    Failed,
}

pub(super) struct Reloader {
    watcher: ProgramWatcher,
    /// What `--run` or `--start` does after a load.
    start: Option<Action>,
    build: Option<BuildCommand>,
    build_state: BuildState,
    /// The warnings that have been given, without their line numbers and counts.
    warnings: HashSet<String>,
}

impl Reloader {
    pub fn new(launch: &Launch) -> Self {
        let start =
            |command: &String| BuildCommand::start(command.clone(), launch.working_folder.clone());
        let build = launch.build.as_ref().map(start);
        let reloader = Self {
            watcher: ProgramWatcher::new(launch),
            start: launch.start_action(),
            build_state: if build.is_some() { BuildState::First } else { BuildState::Succeeded },
            build,
            warnings: HashSet::new(),
        };
        reloader.watch_sources_of(&launch.programs);
        reloader
    }

    pub fn is_watching(&self) -> bool {
        self.watcher.is_watching()
    }

    /// Whether this is the first time that loading a file has given such a warning.
    pub fn is_first_time(&mut self, warning: &str) -> bool {
        self.warnings.insert(warning.replace(|c: char| c.is_ascii_digit(), ""))
    }

    /// Returns what to do about the files that have changed, and the builds that have ended.
    pub fn poll(&mut self, now: Instant, state: &mut State) -> Vec<Intent> {
        let mut intents = Vec::new();
        for event in self.build.iter().flat_map(BuildCommand::take_events).collect::<Vec<_>>() {
            intents.push(self.follow_build(event, state));
        }
        // A build that is under way or has failed may have written only some of the files.
        if self.build_state == BuildState::Succeeded {
            let changed = self.watcher.poll(now, &state.session);
            intents.extend(self.reload(changed, state));
        }
        intents
    }

    fn follow_build(&mut self, event: BuildEvent, state: &mut State) -> Intent {
        let BuildEvent::Ended { diagnostics, failure } = event else {
            if self.build_state != BuildState::First {
                self.build_state = BuildState::Running;
                state.messages.clear();
            }
            state.messages.caption(BUILDING);
            return Intent::Nothing;
        };
        state.messages.retract(BUILDING);
        let is_first = self.build_state == BuildState::First;
        let marked = Intent::MarkBuildErrors(diagnostics.clone());
        if let Some(reason) = failure {
            self.build_state = BuildState::Failed;
            return marked.then(show_failure(&diagnostics, &reason, state));
        }
        self.build_state = BuildState::Succeeded;
        let outputs = self.watcher.read_outputs(!is_first, &state.session);
        self.reload(outputs, state).into_iter().fold(marked, Intent::then)
    }

    fn reload(
        &mut self,
        changed: Vec<Result<Program, FileError>>,
        state: &mut State,
    ) -> Vec<Intent> {
        let (mut intents, mut outputs) = (Vec::new(), Vec::new());
        if !changed.is_empty() {
            state.messages.clear();
            intents.push(Intent::Nothing);
        }
        for program in changed {
            match program {
                Ok(program) if state.would_interrupt_typing(&program) => {
                    let name = paths::short_name(&program.path);
                    state.messages.say(format!("{name} has changed. Open it to load it"));
                }
                Ok(program) if program.is_source() => intents.push(commands::files::reload(
                    program,
                    self.start.clone(),
                    &state.view(),
                )),
                Ok(program) => outputs.push(program),
                Err(error) => state.messages.fail(error),
            }
        }
        if !outputs.is_empty() {
            self.watch_sources_of(&outputs);
            intents.push(commands::files::reload_outputs(
                outputs,
                self.start.clone(),
                self.build.is_some(),
                &state.view(),
            ));
        }
        intents
    }

    fn watch_sources_of(&self, programs: &[Program]) {
        for program in programs {
            if let (Some(build), Content::DebugFile(file)) = (&self.build, &program.content) {
                build.watch(file.sources.iter().map(|source| source.path.clone()).collect());
            }
        }
    }
}

/// Reports a failed build, and shows the line of its first error.
fn show_failure(diagnostics: &[Diagnostic], reason: &str, state: &mut State) -> Intent {
    let Some((error, path)) =
        diagnostics.iter().find_map(|it| Some((it, it.file.clone().filter(|_| it.is_error())?)))
    else {
        state.messages.fail(format!("The build failed: {reason}"));
        return Intent::Nothing;
    };
    let shown = error.clone().in_file(path.file_name().unwrap_or_default());
    state.messages.fail(format!("The build failed: {}", shown.without_severity()));
    match read_source(path) {
        Some(file) if state.open_panes.focus() != PaneId::Source => {
            Intent::ShowFile(file, error.line().unwrap_or(0))
        }
        _ => Intent::Nothing,
    }
}

fn read_source(path: PathBuf) -> Option<SourceFile> {
    let (text, _) = TextStyle::decode(&files::read(&path).ok()?)?;
    let is_high_level = path.extension().is_some_and(|it| it == "c" || it == "h");
    Some(SourceFile { is_high_level, ..SourceFile::new(path, Text::new(&text)) })
}
