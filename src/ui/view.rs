//! All that a pane, an overlay or a command may look at. None of it can be changed from there.

use std::path::Path;

use super::changes::Changes;
use super::guide::{Guide, Hint};
use super::intent::PaneId;
use super::layout::OpenPanes;
use super::look::Surface;
use super::messages::Messages;
use super::style::Styles;
use crate::config::Config;
use crate::config::command::Command;
use crate::config::folders::Folders;
use crate::config::theme::Theme;
use crate::formats::Program;
use crate::session::Session;
use crate::session::store::Archive;

#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub session: &'a Session,
    /// The source history and the snapshots, if there is a home folder.
    pub archive: Option<&'a Archive>,
    pub config: &'a Config,
    pub config_file: Option<&'a Path>,
    pub folders: &'a Folders,
    pub is_first_start: bool,
    /// Where the names of files start.
    pub folder: &'a Path,
    /// The file that the source came from.
    pub source_file: Option<&'a Program>,

    pub surface: Surface,
    /// The theme that is being tried, or else the chosen one.
    pub theme: &'a Theme,
    pub styles: Styles,
    pub panes: OpenPanes,
    pub messages: &'a Messages,
    /// What the pane with the focus says can be done next.
    pub guide: &'a Guide,
    pub changes: &'a Changes,
    /// The page of the tour that is open, and how many it has.
    pub tour: Option<(usize, usize)>,
    /// Whether the key at hand is part of a paste that came without brackets.
    pub is_burst: bool,
}

impl View<'_> {
    pub fn has_focus(&self, pane: PaneId) -> bool {
        self.panes.focus() == pane
    }

    /// How to tell someone to give `command`, as the keys are bound now.
    pub fn key(&self, command: Command) -> String {
        self.config.keymap.hint(command)
    }

    /// What to give `R`: `MAIN`, or else the first code's address. `None` without good code.
    pub fn entry_point(&self) -> Option<String> {
        let assembly = self.session.assembly().filter(|it| it.finished && !it.has_failed())?;
        if self.session.globals().iter().any(|symbol| symbol.name == "MAIN") {
            return Some("MAIN".to_owned());
        }
        let first = assembly.code_from(0).or(assembly.code().first().map(|span| span.first))?;
        Some(format!("${:X}", first.0))
    }

    pub fn hint(&self, command: Command, what: &str) -> Hint {
        Hint { keys: self.key(command), what: what.to_owned(), intent: Some(command.into()) }
    }
}
