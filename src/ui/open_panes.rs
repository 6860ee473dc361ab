//! Which of the panes that can be closed are open, and which pane has the focus.

use super::intent::PaneId;

#[derive(Clone, Copy, Default)]
pub(super) struct OpenPanes {
    focus: PaneId,
    /// Whether the source was asked for. Where there is room it shows anyway.
    source: bool,
    debugger: bool,
    hex: bool,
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
            PaneId::Debugger => self.debugger,
            PaneId::Hex => self.hex,
            _ => true,
        }
    }

    pub fn open(&mut self, pane: PaneId) {
        self.set_open(pane, true);
    }

    /// Closes the pane. If it had the focus, the machine gets that.
    pub fn close(&mut self, pane: PaneId) {
        self.set_open(pane, false);
        if self.focus == pane {
            self.focus = PaneId::Machine;
        }
    }

    /// Opens the pane and gives it the focus, unless it is one that takes no keys.
    pub fn set_focus(&mut self, pane: PaneId) {
        if !matches!(pane, PaneId::Notes | PaneId::Status) {
            self.open(pane);
            self.focus = pane;
        }
    }

    fn set_open(&mut self, pane: PaneId, is_open: bool) {
        match pane {
            PaneId::Source => self.source = is_open,
            PaneId::Debugger => self.debugger = is_open,
            PaneId::Hex => self.hex = is_open,
            _ => {}
        }
    }
}
