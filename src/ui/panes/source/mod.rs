//! The source, with each line's address and bytes. It is also the debugger's source view.

use crossterm::event::{KeyCode, KeyEvent, MouseEvent};
use ratatui::layout::Rect;
use ratatui::text::Span;

use super::listing::{self, Place};
use super::pane::Pane;
use crate::config::command::Command;
use crate::machine::{Address, Cycles};
use crate::session::Session;
use crate::ui::guide::{Guide, Hint};
use crate::ui::intent::{Intent, PaneId, Reply};
use crate::ui::keyboard::unmodified;
use crate::ui::reference;
use crate::ui::view::View;
use crate::ui::widgets::areas::inside;
use crate::ui::widgets::{Canvas, Cursor};

/// From this width on, lines show their numbers.
const WIDE: u16 = 52;

#[derive(Default)]
pub(in crate::ui) struct SourcePane {
    cursor: Cursor,
    /// Where and when the machine stood when the cursor last went to it.
    followed: Option<(Address, Cycles)>,
}

impl SourcePane {
    fn selected(&self, session: &Session) -> Place {
        let line = self.cursor.selected();
        Place { line: Some(line), address: session.assembly().and_then(|it| it.code_from(line)) }
    }
}

impl Pane for SourcePane {
    fn follow(&mut self, view: &View) {
        let (session, machine) = (view.session, view.session.machine());
        let stand = session.is_paused().then(|| (machine.pc(), machine.cycles()));
        let has_moved = std::mem::replace(&mut self.followed, stand) != stand;
        if has_moved
            && stand.is_some()
            && let Some(line) = session.assembly().and_then(|it| it.line_at(machine.pc()))
        {
            self.cursor.jump_to(line);
        }
    }

    fn arrange(&mut self, area: Rect, view: &View) {
        self.cursor.fit(view.session.source().line_count(), inside(area));
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, view: &View) {
        let session = view.session;
        canvas.frame(area, "SOURCE", view.has_focus(PaneId::Source));
        let mut code = Vec::new();
        if let Some(assembly) = session.assembly().filter(|_| !session.is_assembly_stale()) {
            code.extend(assembly.placed_lines().map(|(_, span)| span));
        }
        let lines: Vec<_> = session.source().lines().collect();
        let has_keys = view.has_focus(PaneId::Source) || view.has_focus(PaneId::Debugger);
        for (index, row) in self.cursor.rows() {
            let number = if area.width >= WIDE { format!("{index:03X} ") } else { String::new() };
            let text = vec![Span::styled(number, view.styles.dim), lines[index].to_string().into()];
            listing::draw_row(canvas, row, code.get(index).copied().flatten(), text, view);
            if has_keys && index == self.cursor.selected() {
                listing::mark_selected(canvas, row, view);
            }
        }
    }

    fn guide(&self, view: &View) -> Guide {
        let hints =
            vec![view.hint(Command::ToggleBreakpoint, "breakpoint"), Hint::new("Esc", "leave")];
        Guide { reference: reference::SYNTAX, ..Guide::new("NOTES", "", hints) }
    }

    fn key(&mut self, key: KeyEvent, _view: &View) -> Reply {
        match unmodified(key) {
            Some(KeyCode::Esc) => Reply::Do(Intent::Close(PaneId::Source)),
            Some(key) => Reply::done_if(self.cursor.navigate(key)),
            None => Reply::Ignored,
        }
    }

    fn mouse(&mut self, event: MouseEvent, view: &View) -> Reply {
        if self.cursor.click(event) && listing::is_in_margin(event, self.cursor.area()) {
            return self.command(Command::ToggleBreakpoint, view);
        }
        Reply::Done
    }

    fn scroll(&mut self, rows: isize, _view: &View) {
        self.cursor.move_by(rows);
    }

    fn command(&mut self, command: Command, view: &View) -> Reply {
        if !view.has_focus(PaneId::Source) && !view.panes.is_open(PaneId::Debugger) {
            return Reply::Ignored;
        }
        self.selected(view.session).command(command, view)
    }
}
