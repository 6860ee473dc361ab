//! The interface that all panes implement.

use crossterm::event::{KeyEvent, MouseEvent};
use ratatui::layout::Rect;

use crate::config::command::Command;
use crate::ui::guide::Guide;
use crate::ui::intent::Reply;
use crate::ui::view::View;
use crate::ui::widgets::Canvas;

/// A pane owns its state and changes nothing else. It answers input with intents.
pub(in crate::ui) trait Pane {
    /// Updates the pane from the session, even while it is hidden.
    fn update(&mut self, _view: &View) {}

    /// Lays the pane out in `area` for the next frame.
    fn arrange(&mut self, _area: Rect, _view: &View) {}

    fn draw(&self, canvas: &mut Canvas, area: Rect, view: &View);

    /// Returns what the notes show while the pane has the focus.
    fn guide(&self, _view: &View) -> Guide {
        Guide::default()
    }

    /// Answers a key while the pane has the focus, before the keymap. An ignored Esc leaves the pane.
    fn key(&mut self, _key: KeyEvent, _view: &View) -> Reply {
        Reply::Ignored
    }

    fn paste(&mut self, _text: &str, _view: &View) -> Reply {
        Reply::Ignored
    }

    /// Answers a press of the left button in the pane, or a drag or a release while it has the focus.
    fn mouse(&mut self, _event: MouseEvent, _view: &View) -> Reply {
        Reply::Ignored
    }

    /// Answers a turn of the wheel. Positive is down.
    fn scroll(&mut self, _rows: isize, _view: &View) {}

    /// Lets the pane answer a command that needs its state, with or without the focus.
    fn command(&mut self, _command: Command, _view: &View) -> Reply {
        Reply::Ignored
    }
}
