//! The interface that all overlays implement.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseEvent};
use ratatui::layout::Rect;

use crate::config::command::Command;
use crate::config::keymap::Binding;
use crate::config::theme::Theme;
use crate::ui::intent::Reply;
use crate::ui::view::View;
use crate::ui::widgets::Canvas;

/// Like a pane, an overlay owns its state, changes nothing else, and answers with intents.
pub(in crate::ui) trait Overlay {
    /// The overlay opens beside the picture if this many columns are free there.
    fn min_width(&self) -> u16 {
        54
    }

    /// Updates whatever depends on the selection. It is called before each frame.
    fn update(&mut self, _view: &View) {}

    /// Lays the overlay out within `room` for the next frame.
    fn arrange(&mut self, room: Rect, view: &View);

    fn area(&self) -> Rect;

    fn draw(&self, canvas: &mut Canvas, view: &View);

    /// Handles a key. An ignored key that has a binding closes the overlay and runs the binding.
    fn key(&mut self, key: KeyEvent, view: &View) -> Reply;

    fn paste(&mut self, _text: &str) {}

    /// Handles a press of the left button inside the overlay.
    fn click(&mut self, _event: MouseEvent) -> Reply {
        Reply::Done
    }

    /// Handles a turn of the wheel. Positive is down.
    fn scroll(&mut self, _rows: isize) {}

    /// Shows why the user's answer was rejected.
    fn show_error(&mut self, _why: String) {}

    /// Returns the theme to preview while it is selected.
    fn preview_theme(&self) -> Option<&Theme> {
        None
    }
}

/// Whether `key` is Esc, Ctrl+C, or the key of `opener`, the command that opens the overlay.
pub(super) fn closes(key: KeyEvent, opener: Command, view: &View) -> bool {
    key.code == KeyCode::Esc
        || key == KeyEvent::new(KeyCode::Char('c'), KeyModifiers::CONTROL)
        || view.config.keymap.binding(key) == Some(&Binding::Command(opener))
}
