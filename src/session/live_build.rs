//! Rebuilds the document in the background after each change.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Weak};
use std::thread;
use std::time::Duration;

use super::Session;
use super::board::Reader;
use super::document::TextRevision;
use super::language::{Build, BuildTarget, Builder, LanguageId};
use crate::config::Settings;

/// A text of up to this size usually builds in a millisecond, so its build is worth waiting for.
const MAX_AWAITED_BYTES: usize = 4096;
const BUILD_WAIT: Duration = Duration::from_millis(10);

/// The inputs from which a builder was made. It is replaced when they change.
struct Target {
    language: LanguageId,
    settings: Settings,
    build: BuildTarget,
    /// An included file may have changed whenever the machine is given a new build.
    loaded: Option<Weak<Build>>,
}

#[derive(Default)]
pub(crate) struct LiveBuild {
    build: Arc<Build>,
    builder: Option<(Arc<dyn Builder>, Target)>,
    /// The revision of the text that was last given to the builder.
    started_revision: Option<TextRevision>,
    job: Option<Receiver<Build>>,
}

impl LiveBuild {
    /// Returns the latest build. It may be of a text that is a few keys old.
    pub fn build(&self) -> &Arc<Build> {
        &self.build
    }

    /// Whether a build is running.
    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    /// Collects a finished build, and starts the next. Returns whether there is a new one.
    pub fn update(&mut self, session: &Session) -> bool {
        let mut is_new = self.collect(Duration::ZERO);
        self.update_builder(session);
        let document = session.document();
        if !self.is_busy()
            && self.started_revision != Some(document.text_revision())
            && let Some((builder, _)) = &self.builder
        {
            self.started_revision = Some(document.text_revision());
            let (builder, text) = (Arc::clone(builder), document.text().clone());
            let is_small = text.as_str().len() <= MAX_AWAITED_BYTES;
            let (sender, receiver) = mpsc::channel();
            thread::spawn(move || _ = sender.send(builder.build(text)));
            self.job = Some(receiver);
            is_new |= is_small && self.collect(BUILD_WAIT);
        }
        is_new
    }

    /// Waits up to `timeout` for the running build. Returns whether it has finished.
    pub fn collect(&mut self, timeout: Duration) -> bool {
        let Some(job) = &self.job else { return false };
        let result = job.recv_timeout(timeout);
        if !matches!(result, Err(RecvTimeoutError::Timeout)) {
            self.job = None;
        }
        result.map(|build| self.build = Arc::new(build)).is_ok()
    }

    fn update_builder(&mut self, session: &Session) {
        let (board, language) = (session.board(), session.documents().active_language());
        let known = self.builder.as_ref().map(|(_, target)| target);
        let known = known.filter(|it| it.language == language && it.settings == *board.settings());
        // Any other program may use KRUSADER's bytes of zero page for its own purposes.
        let workspace = match board.reader() {
            Reader::Krusader(_) => board.tracked().workspace(),
            _ => known.and_then(|target| target.build.workspace),
        };
        let build = BuildTarget { workspace, ..session.documents().build_target(board) };
        let loaded = session.documents().loaded_build().map(Arc::downgrade);
        let address_of = |loaded: &Option<Weak<Build>>| loaded.as_ref().map(Weak::as_ptr);
        if known
            .is_some_and(|it| it.build == build && address_of(&it.loaded) == address_of(&loaded))
        {
            return;
        }
        // This cannot fail, because the session's machine was built from the same settings.
        if let Ok(builder) = language.language().builder(board, &build) {
            let target = Target { language, settings: board.settings().clone(), build, loaded };
            self.builder = Some((builder.into(), target));
            self.started_revision = None;
        }
    }
}
