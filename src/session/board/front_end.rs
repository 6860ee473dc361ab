//! What a board keeps for whoever is in front of it.

use crate::debug::history::History;
use crate::krusader::tracked::TrackedMachine;

pub(super) enum FrontEnd {
    /// A script collects what the display has been sent.
    Headless { transcript: String },
    /// A person can go back in time, and has the source guarded.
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

    /// Takes in a stretch of running, in which `tracked` has printed `text`.
    pub fn follow_run(&mut self, tracked: &mut TrackedMachine, text: &str) {
        match self {
            Self::Headless { transcript } => transcript.push_str(text),
            Self::Workstation { history } => history.update(tracked),
        }
    }

    /// Goes over to another machine, which has printed `text` so far.
    pub fn follow_other_machine(&mut self, tracked: &TrackedMachine, text: &str) {
        match self {
            Self::Headless { transcript } => transcript.push_str(text),
            Self::Workstation { history } => *history = History::starting_at(tracked),
        }
    }
}
