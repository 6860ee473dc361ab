//! All that a pane, an overlay or a command may look at. None of it can be changed from there.

use std::path::{Path, PathBuf};

use super::changes::Changes;
use super::guide::{Guide, Hint};
use super::intent::PaneId;
use super::messages::Messages;
use super::open_panes::OpenPanes;
use super::style::Styles;
use super::surface::{Rendering, Surface};
use crate::config::Config;
use crate::config::command::Command;
use crate::config::folders::Folders;
use crate::config::keymap::Binding;
use crate::config::theme::Theme;
use crate::machine::Address;
use crate::session::store::Archive;
use crate::session::{Report, Session, Text};

#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub session: &'a Session,
    /// The source history and the snapshots, if there is a home folder.
    pub archive: Option<&'a Archive>,
    pub config: &'a Config,
    pub config_file: Option<&'a Path>,
    pub folders: &'a Folders,
    /// Whether this is the first start, and the tour has not been taken.
    pub is_new_user: bool,
    /// Where the names of files start.
    pub folder: &'a Path,
    /// How the document has assembled on a spare machine.
    pub report: &'a Report,

    pub surface: Surface,
    /// The theme that is being tried, or else the chosen one.
    pub theme: &'a Theme,
    pub styles: Styles,
    pub open_panes: OpenPanes,
    pub messages: &'a Messages,
    /// What the pane with the focus says can be done next.
    pub guide: &'a Guide,
    pub changes: &'a Changes,
    /// The page of the tour that is open, and how many it has.
    pub tour: Option<(usize, usize)>,
    /// Whether the key at hand is part of a paste that came without brackets.
    pub is_burst: bool,
}

impl<'a> View<'a> {
    pub fn has_focus(&self, pane: PaneId) -> bool {
        self.open_panes.focus() == pane
    }

    /// Returns how the picture is drawn: as the user has asked, or else as text.
    pub fn rendering(&self) -> Rendering {
        self.surface.rendering(self.config.render).unwrap_or_default()
    }

    pub fn absolute_folder(&self) -> PathBuf {
        std::path::absolute(self.folder.join(".")).unwrap_or_default()
    }

    /// Returns the text of the document that is in use.
    pub fn text(&self) -> &'a Text {
        self.session.document().text()
    }

    pub fn has_errors(&self) -> bool {
        self.report.errors().next().is_some()
    }

    /// Whether the machine has assembled the source as it is now.
    pub fn is_assembled(&self) -> bool {
        self.session.assembly().is_some() && !self.session.is_assembly_stale()
    }

    /// Returns the name of the key that has `binding`, or nothing.
    pub fn bound_key(&self, binding: &Binding) -> String {
        self.config.keymap.key_of(binding).map(|key| key.to_string()).unwrap_or_default()
    }

    /// How to tell someone to give `command`, as the keys are bound now.
    pub fn key(&self, command: Command) -> String {
        self.config.keymap.hint(command)
    }

    /// Returns what to give `R`: `MAIN`, or else the first code's address. `None` unless the
    /// machine has assembled the present source without an error.
    pub fn entry_point(&self) -> Option<String> {
        let assembly = self.session.assembly()?;
        if !assembly.finished || assembly.has_failed() || self.session.is_assembly_stale() {
            return None;
        }
        if self.session.globals().iter().any(|symbol| symbol.name == "MAIN") {
            return Some("MAIN".to_owned());
        }
        let first = assembly.code_from(0).or(assembly.code().first().map(|span| span.first))?;
        Some(format!("${:X}", first.0))
    }

    /// Returns the line of the document that has made the machine's code at `address`.
    pub fn line_in_machine(&self, address: Address) -> Option<usize> {
        self.report.line_at(address).filter(|&line| self.is_in_machine(line))
    }

    /// Whether the machine has the code of a line of the document. Code that changes itself is
    /// still its line's, and so is code whose line has only had its comment changed.
    pub fn is_in_machine(&self, line: usize) -> bool {
        let Some(code) = self.report.block_of(line) else { return false };
        self.is_assembled()
            || code.span().is_some_and(|it| self.session.machine().peek_span(it) == code.bytes)
    }

    /// Returns a hint with the key that `command` has now. A click on it gives the command.
    pub fn hint(&self, command: Command, what: &str) -> Hint {
        Hint { keys: self.key(command), what: what.to_owned(), intent: Some(command.into()) }
    }
}
