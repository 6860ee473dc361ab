//! Which of the panes that can be closed are open, and which pane has the focus.

use super::intent::PaneId;

#[derive(Clone, Copy, Default)]
pub(super) struct OpenPanes {
    focus: PaneId,
    /// Whether the source was asked for. Where there is room it shows anyway.
    source: bool,
    file: bool,
    debugger: bool,
    hex: bool,
    /// Whether the user has asked for the picture alone. That ends when a pane takes the focus.
    picture_only: bool,
    /// The pane that gets the focus back when the picture is no longer alone.
    focus_before_picture: PaneId,
    /// Whether the document has text, which makes room for the source pane.
    pub has_source: bool,
}

impl OpenPanes {
    pub fn focus(self) -> PaneId {
        self.focus
    }

    /// A pane that cannot be closed counts as open, whether or not it has room to show.
    pub fn is_open(self, pane: PaneId) -> bool {
        match pane {
            PaneId::Source => self.source,
            PaneId::File => self.file,
            PaneId::Debugger | PaneId::Data => self.debugger,
            PaneId::Hex => self.hex,
            _ => true,
        }
    }

    /// Returns the pane that shows source: the document's, unless another file has its place.
    pub fn source_pane(self) -> PaneId {
        if self.file { PaneId::File } else { PaneId::Source }
    }

    /// Opening one of the two source panes hides the other, which passes the focus on.
    pub fn open(&mut self, pane: PaneId) {
        let had_focus = self.focus == self.source_pane();
        self.set_open(pane, true);
        if had_focus {
            self.focus = self.source_pane();
        }
    }

    /// Gives the document its place back, if another file has that.
    pub fn hide_file(&mut self) {
        self.file = false;
        if self.focus == PaneId::File {
            self.set_focus(if self.debugger { PaneId::Debugger } else { PaneId::Machine });
        }
    }

    /// Closes the pane. If it had the focus, the machine gets that.
    pub fn close(&mut self, pane: PaneId) {
        self.set_open(pane, false);
        if !self.is_open(self.focus) {
            self.focus = PaneId::Machine;
        }
    }

    /// Opens the pane and gives it the focus, unless it is one that takes no keys.
    pub fn set_focus(&mut self, pane: PaneId) {
        if !matches!(pane, PaneId::Notes | PaneId::Status) {
            self.open(pane);
            self.focus = pane;
            self.picture_only &= pane == PaneId::Machine;
        }
    }

    pub fn is_picture_only(self) -> bool {
        self.picture_only
    }

    pub fn toggle_picture_only(&mut self) {
        self.picture_only = !self.picture_only;
        if self.picture_only {
            self.focus_before_picture = std::mem::replace(&mut self.focus, PaneId::Machine);
        } else if self.is_open(self.focus_before_picture) {
            self.focus = self.focus_before_picture;
        }
    }

    fn set_open(&mut self, pane: PaneId, is_open: bool) {
        match pane {
            PaneId::Source => (self.source, self.file) = (is_open, self.file && !is_open),
            PaneId::File => self.file = is_open,
            PaneId::Debugger | PaneId::Data => self.debugger = is_open,
            PaneId::Hex => self.hex = is_open,
            _ => {}
        }
    }
}
