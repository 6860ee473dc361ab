//! What every overlay can do.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseEvent};
use ratatui::layout::Rect;

use crate::config::command::Command;
use crate::config::keymap::Binding;
use crate::config::theme::Theme;
use crate::ui::intent::Reply;
use crate::ui::view::View;
use crate::ui::widgets::Canvas;

/// As a pane does, an overlay owns its state, changes nothing else, and answers with intents.
pub(in crate::ui) trait Overlay {
    /// With this many columns free beside the picture, the overlay opens there.
    fn least_width(&self) -> u16 {
        54
    }

    /// Catches up with its own selection, before a frame.
    fn update(&mut self, _view: &View) {}

    /// Finds its place in `room` for the next frame.
    fn arrange(&mut self, room: Rect, view: &View);

    fn area(&self) -> Rect;

    fn draw(&self, canvas: &mut Canvas, view: &View);

    /// Answers a key. One that it ignores, and that is bound, closes the overlay and does its work.
    fn key(&mut self, key: KeyEvent, view: &View) -> Reply;

    fn paste(&mut self, _text: &str) {}

    /// Answers a press of the left button inside the overlay.
    fn click(&mut self, _event: MouseEvent) -> Reply {
        Reply::Done
    }

    /// Answers a turn of the wheel. Positive is down.
    fn scroll(&mut self, _rows: isize) {}

    /// Shows why its answer would not do.
    fn complain(&mut self, _why: String) {}

    /// The theme to show everything in for as long as the selection stays on it.
    fn tried_theme(&self) -> Option<&Theme> {
        None
    }
}

/// Whether `key` is Esc, Ctrl+C, or the key of the command `own` that opens this kind of overlay.
pub(super) fn closes(key: KeyEvent, own: Command, view: &View) -> bool {
    key.code == KeyCode::Esc
        || key == KeyEvent::new(KeyCode::Char('c'), KeyModifiers::CONTROL)
        || view.config.keymap.binding(key) == Some(&Binding::Command(own))
}
