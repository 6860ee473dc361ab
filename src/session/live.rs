//! Assembling the document again after each change, without holding up the next key.

use std::sync::Arc;
use std::thread::{self, JoinHandle};

use super::Session;
use super::assembler::{Assembler, Report};
use super::basic::Checker;
use super::board::Reader;
use super::document::Text;
use crate::config::Settings;
use crate::krusader::workspace::Workspace;

/// A text up to this size is assembled at once, as that takes about a millisecond.
const LARGEST_AT_ONCE: usize = 4096;

#[derive(Default)]
pub(crate) struct LiveAssembly {
    report: Report,
    /// The assembler, with the settings and the workspace that it was made for.
    assembler: Option<(Arc<Assembler>, Settings, Option<Workspace>)>,
    /// The revision of the text that was last given to the assembler.
    checked_revision: Option<u64>,
    job: Option<JoinHandle<Report>>,
}

impl LiveAssembly {
    /// Returns the newest report. It may be of a text that is a few keys old.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Whether a newer report is on its way.
    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    /// Collects a report that is ready, and starts on the next. Returns whether there is a new one.
    pub fn keep_up(&mut self, session: &Session) -> bool {
        let mut is_new = false;
        if let Some(job) = self.job.take_if(|job| job.is_finished()) {
            is_new = self.collect(job);
        }
        self.follow_settings(session);
        let document = session.document();
        if !self.is_busy() && self.checked_revision != Some(document.text_revision()) {
            self.checked_revision = Some(document.text_revision());
            is_new |= self.start(document.text().clone(), session);
        }
        is_new
    }

    /// Waits until the report is that of the document as it is now.
    pub fn finish(&mut self, session: &Session) {
        self.keep_up(session);
        while let Some(job) = self.job.take() {
            self.collect(job);
            self.keep_up(session);
        }
    }

    fn collect(&mut self, job: JoinHandle<Report>) -> bool {
        job.join().map(|report| self.report = report).is_ok()
    }

    /// Returns whether the report is there already.
    fn start(&mut self, text: Text, session: &Session) -> bool {
        if session.is_in_basic() {
            let checker = Checker::new(session.tracked());
            return self.start_with(text, move |text| checker.check(text));
        }
        let Some((assembler, ..)) = &self.assembler else { return false };
        let assembler = Arc::clone(assembler);
        self.start_with(text, move |text| assembler.check(text))
    }

    fn start_with(
        &mut self,
        text: Text,
        check: impl FnOnce(Text) -> Report + Send + 'static,
    ) -> bool {
        if text.as_str().len() <= LARGEST_AT_ONCE {
            self.report = check(text);
            return true;
        }
        self.job = Some(thread::spawn(move || check(text)));
        false
    }

    fn follow_settings(&mut self, session: &Session) {
        let settings = session.settings();
        let known = self.assembler.as_ref().filter(|(_, known, _)| known == settings);
        // Any other program may use KRUSADER's bytes of zero page for its own ends.
        let workspace = match session.reader() {
            Reader::Krusader(_) => session.tracked().workspace(),
            _ => known.and_then(|(.., workspace)| *workspace),
        };
        if known.is_some_and(|(.., known)| *known == workspace) {
            return;
        }
        // Settings that gave the session a machine give the assembler one too.
        if let Ok(assembler) = Assembler::new(settings, workspace) {
            self.assembler = Some((Arc::new(assembler), settings.clone(), workspace));
            self.checked_revision = None;
        }
    }
}
