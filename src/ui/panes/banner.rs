//! A box across the terminal, or only the picture while the debugger has the focus, for
//! messages that do not fit in the notes.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::notes::{self, MessageKinds};
use crate::machine::display::ROWS;
use crate::ui::view::View;
use crate::ui::widgets::Canvas;
use crate::ui::widgets::areas::{inside, take_bottom, take_top};

#[derive(Default)]
pub(in crate::ui) struct Banner {
    area: Rect,
    lines: Vec<Line<'static>>,
    holds_info: bool,
}

impl Banner {
    /// Places the banner in the half of the terminal that the machine's cursor is not in.
    pub fn arrange(&mut self, mut terminal: Rect, kinds: MessageKinds, view: &View) {
        self.holds_info = kinds.info;
        self.lines = notes::messages(kinds, inside(terminal).width, view);
        let height = if self.lines.is_empty() { 0 } else { self.lines.len() as u16 + 2 };
        let (_, cursor_row) = view.session.machine().display().cursor();
        self.area = if cursor_row < ROWS / 2 {
            take_bottom(&mut terminal, height)
        } else {
            take_top(&mut terminal, height)
        };
    }

    pub fn area(&self) -> Rect {
        self.area
    }

    /// Whether the banner holds an information message, which a key then dismisses like an alert.
    pub fn holds_info(&self) -> bool {
        self.holds_info
    }

    pub fn draw(&self, canvas: &mut Canvas) {
        if !self.area.is_empty() {
            canvas.frame(self.area, "k1", true);
            canvas.lines(inside(self.area), self.lines.clone());
        }
    }
}
