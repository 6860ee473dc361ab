//! The state that only a headless session or only the workstation needs.

use crate::debug::history::History;
use crate::krusader::tracked::TrackedMachine;

pub(super) enum FrontEnd {
    /// A script collects what the display has been sent.
    Headless { transcript: String },
    /// The user can rewind, and the source is guarded against writes.
    Workstation { history: History },
}

impl FrontEnd {
    pub fn headless() -> Self {
        Self::Headless { transcript: String::new() }
    }

    pub fn workstation(tracked: &TrackedMachine) -> Self {
        Self::Workstation { history: History::starting_at(tracked) }
    }

    pub fn history(&self) -> Option<&History> {
        match self {
            Self::Headless { .. } => None,
            Self::Workstation { history } => Some(history),
        }
    }

    pub fn history_mut(&mut self) -> Option<&mut History> {
        match self {
            Self::Headless { .. } => None,
            Self::Workstation { history } => Some(history),
        }
    }

    pub fn take_transcript(&mut self) -> String {
        match self {
            Self::Headless { transcript } => std::mem::take(transcript),
            Self::Workstation { .. } => String::new(),
        }
    }

    /// Updates the transcript or the history after `tracked` has run and printed `text`.
    pub fn follow_run(&mut self, tracked: &mut TrackedMachine, text: &str) {
        match self {
            Self::Headless { transcript } => transcript.push_str(text),
            Self::Workstation { history } => history.update(tracked),
        }
    }

    /// Switches to a replacement machine, which has printed `text` so far.
    pub fn follow_replacement(&mut self, tracked: &TrackedMachine, text: &str) {
        match self {
            Self::Headless { transcript } => transcript.push_str(text),
            Self::Workstation { history } => *history = History::starting_at(tracked),
        }
    }
}
