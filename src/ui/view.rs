//! The read-only state that panes, overlays and commands can see.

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
use crate::debug::info::EntryPoint;
use crate::debug::lines::Numbering;
use crate::diagnostic::Diagnostic;
use crate::formats::png::PictureStyle;
use crate::machine::Address;
use crate::session::store::Archive;
use crate::session::{Build, CodeState, Context, Language, Session, Text};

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
    /// The folder that file names are relative to.
    pub folder: &'a Path,
    /// The latest build of the document.
    pub build: &'a Build,

    pub surface: Surface,
    /// How many pixels wide a dot is in a screenshot or an animation.
    pub picture_scale: usize,
    /// The theme that is being previewed, or else the chosen one.
    pub theme: &'a Theme,
    pub styles: Styles,
    pub open_panes: OpenPanes,
    pub messages: &'a Messages,
    /// The focused pane's advice and hints.
    pub guide: &'a Guide,
    pub changes: &'a Changes,
    /// The page of the tour that is open, and how many it has.
    pub tour: Option<(usize, usize)>,
    /// Whether the current key is part of an unbracketed paste.
    pub is_burst: bool,
}

impl<'a> View<'a> {
    pub fn has_focus(&self, pane: PaneId) -> bool {
        self.open_panes.focus() == pane
    }

    /// Returns how the picture is drawn: as the user has asked, or else as text.
    pub fn rendering(&self) -> Rendering {
        if self.open_panes.is_picture_only() {
            return self.surface.largest_rendering(self.config.render);
        }
        self.surface.rendering(self.config.render).unwrap_or_default()
    }

    /// Returns how screenshots and animations look.
    pub fn picture_style(&self) -> PictureStyle {
        self.theme.picture_style(self.picture_scale)
    }

    pub fn absolute_folder(&self) -> PathBuf {
        std::path::absolute(self.folder.join(".")).unwrap_or_default()
    }

    pub fn text(&self) -> &'a Text {
        self.session.document().text()
    }

    pub fn language(&self) -> &'static dyn Language {
        self.session.document().language()
    }

    /// Returns what the language needs to answer a question about the text.
    pub fn context(&self) -> Context<'a> {
        let (tracked, settings) = (self.session.tracked(), self.session.settings());
        Context { text: self.text(), build: self.build, tracked, settings }
    }

    /// Returns the number that the user sees for a line of the document.
    pub fn line_name(&self, line: usize) -> String {
        let lines = &self.build.debug_info.lines;
        let label = lines.number_of(line).and_then(|number| lines.get(number)?.label.clone());
        match lines.numbering {
            Numbering::Basic => label.unwrap_or_default(),
            Numbering::Krusader | Numbering::File => {
                self.language().line_number(lines.number_from(line))
            }
        }
    }

    /// Returns the line of the document that has this number.
    pub fn line_named(&self, number: &str) -> Option<usize> {
        let is_it = |&line: &usize| {
            let name = self.line_name(line);
            !name.is_empty()
                && name.trim_start_matches('0').eq_ignore_ascii_case(number.trim_start_matches('0'))
        };
        self.build.debug_info.lines.all().iter().map(|it| it.line).find(is_it)
    }

    /// Returns the message of `diagnostic`. A message counts the lines that it cites as a file does,
    /// and here they get the numbers that the pane shows.
    pub fn message_of(&self, diagnostic: &Diagnostic) -> String {
        const CITATION: &str = ", on line ";
        let Some((before, after)) = diagnostic.message.split_once(CITATION) else {
            return diagnostic.message.clone();
        };
        let rest = after.trim_start_matches(|it: char| it.is_ascii_digit());
        match after[..after.len() - rest.len()].parse::<usize>() {
            Ok(number @ 1..) => format!("{before}{CITATION}{}{rest}", self.line_name(number - 1)),
            _ => diagnostic.message.clone(),
        }
    }

    pub fn is_paused(&self) -> bool {
        self.session.pacer().is_paused()
    }

    fn code_state(&self) -> CodeState {
        match self.session.debugger().external_program() {
            Some(_) => CodeState::None,
            None => self.session.documents().code_state(self.session.board()),
        }
    }

    /// Whether the machine's code is that of an earlier text.
    pub fn is_assembly_stale(&self) -> bool {
        self.code_state() == CodeState::Stale
    }

    pub fn has_errors(&self) -> bool {
        self.build.errors().next().is_some()
    }

    /// Whether the machine has assembled the source as it is now.
    pub fn is_assembled(&self) -> bool {
        self.code_state() == CodeState::Current
    }

    /// Returns the name of the key that has `binding`, or nothing.
    pub fn bound_key(&self, binding: &Binding) -> String {
        self.config.keymap.key_of(binding).map(|key| key.to_string()).unwrap_or_default()
    }

    /// Returns the keys that are bound to `command`.
    pub fn key(&self, command: Command) -> String {
        self.config.keymap.hint(command)
    }

    /// Returns the entry point, if the machine has assembled the present text without an error.
    pub fn entry_point(&self) -> Option<EntryPoint> {
        let is_current = self.language().makes_code() && self.is_assembled();
        self.session.debugger().info().entry_point().filter(|_| is_current)
    }

    /// Returns the line of the document that produced the machine's code at `location`. The code of
    /// another file's macro belongs to its call.
    pub fn line_in_machine(&self, location: Address) -> Option<usize> {
        let info = self.session.debugger().info();
        let Some(document) = info.document else {
            // KRUSADER's code is of an earlier text, so a line is recognised by its bytes.
            let line = self.build.debug_info.lines.line_at(location)?.line;
            return self.is_in_machine(line).then_some(line);
        };
        let positions = [info.sources.position_of(location)?, info.sources.code_at(location)?.at];
        let position = positions.into_iter().find(|position| position.file == document)?;
        Some(info.sources.files()[document].text.line_in(self.text(), position.line))
    }

    /// Returns the line of the document that the machine is in.
    pub fn current_line(&self) -> Option<usize> {
        self.line_in_machine(self.session.debugger().info().location(self.session.machine()))
    }

    /// Whether the machine holds the code of a line of the document. That stays true if the code
    /// modifies itself, or if only the line's comment has changed.
    pub fn is_in_machine(&self, line: usize) -> bool {
        let Some(code) = self.build.code_of(line) else { return false };
        self.is_assembled()
            || code.span().is_some_and(|it| self.session.machine().peek_span(it) == code.bytes)
    }

    /// Returns a hint with the current key for `command`. Clicking it runs the command.
    pub fn hint(&self, command: Command, what: &str) -> Hint {
        Hint { keys: self.key(command), what: what.to_owned(), intent: Some(command.into()) }
    }
}
