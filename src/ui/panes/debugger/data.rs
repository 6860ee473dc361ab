//! The data view: the program's variables, the stack, and the last instructions.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::{command_for, details};
use crate::debug::disassembly::disassemble;
use crate::debug::stack::{self, StackEntry};
use crate::machine::{Address, Registers};
use crate::ui::guide::{Guide, Hint};
use crate::ui::intent::{Intent, PaneId, Reply};
use crate::ui::keyboard::unmodified;
use crate::ui::panes::listing::LastStop;
use crate::ui::panes::pane::Pane;
use crate::ui::view::View;
use crate::ui::widgets::areas::{padded, take_bottom, take_right};
use crate::ui::widgets::{Canvas, ListCursor};

const MAX_INSTRUCTIONS: usize = 16;
/// From this width on, the stack and the instructions stand beside the variables.
const WIDE: u16 = 50;
const INSTRUCTION_WIDTH: u16 = 34;
const MIN_VARIABLES_WIDTH: u16 = 21;

#[derive(Default)]
pub(in crate::ui) struct DataPane {
    variables: Vec<Line<'static>>,
    cursor: ListCursor,
    variables_area: Rect,
    stack_area: Rect,
    instructions_area: Rect,
    /// The registers before each of the last instructions, newest first.
    instructions: Vec<Registers>,
    last_stop: LastStop,
}

fn stack_lines(view: &View) -> Vec<Line<'static>> {
    let (machine, info, styles) =
        (view.session.machine(), view.session.debugger().info(), &view.styles);
    if info.is_in_basic(machine) {
        let call = |line| Line::raw(format!("GOSUB in {}", info.describe(line)));
        return info.calls(machine).into_iter().map(call).collect();
    }
    // A label in zero page is a variable's, and two small numbers could pass for it.
    let is_label = |address: Address| address.page() > 1 && info.names.is_label(address);
    let mut lines = Vec::new();
    for (slot, entry) in stack::entries(machine, is_label) {
        let text = match entry {
            StackEntry::Byte(byte) => format!("{byte:02X}"),
            StackEntry::ReturnTo(label) => format!("returns to {}", info.names.describe(label)),
            StackEntry::Call(call) => format!("returns to {}", info.names.describe(call + 3)),
        };
        let style = if view.changes.has_changed(slot) { styles.changed } else { styles.text };
        lines.push(Line::from(vec![
            Span::styled(format!("{slot} "), styles.dim),
            Span::styled(text, style),
        ]));
    }
    lines
}

fn instruction_line(registers: &Registers, view: &View) -> Line<'static> {
    let Registers { pc, a, x, y, .. } = *registers;
    let instruction = disassemble(view.session.machine(), view.session.debugger().names(), pc);
    Line::from(vec![
        Span::styled(format!("{pc} "), view.styles.dim),
        Span::raw(format!("{:14} ", instruction.text)),
        Span::styled(format!("A {a:02X} X {x:02X} Y {y:02X}"), view.styles.dim),
    ])
}

/// Ends a value that does not fit after a whole byte or word, with an ellipsis.
fn shortened(mut line: Line<'static>, width: usize) -> Line<'static> {
    let excess = line.width().saturating_sub(width);
    if let Some(value) = line.spans.last_mut().filter(|_| excess > 0) {
        let kept = value.width().saturating_sub(excess + 1);
        let start = String::from_iter(value.content.chars().take(kept));
        let whole_words = start.rsplit_once(' ').map_or(start.as_str(), |(words, _)| words);
        value.content = format!("{whole_words} …").into();
    }
    line
}

fn hints() -> Vec<Hint> {
    vec![
        Hint::new("↑↓", "scroll"),
        Hint::new("s", "into"),
        Hint::new("n", "over"),
        Hint::new("Esc", "leave"),
    ]
}

impl Pane for DataPane {
    fn arrange(&mut self, area: Rect, view: &View) {
        // Finding the last instructions replays the history, so it is done once for each stop.
        if self.last_stop.update(view.session) {
            let search = view.session.debugger().search(view.session.board());
            self.instructions =
                search.map(|it| it.last_instructions(MAX_INSTRUCTIONS)).unwrap_or_default();
        }
        self.variables = details::watches(view);
        self.variables.extend(details::variables(view).into_iter().map(|(line, _)| line));
        let mut rest = padded(area);
        let mut side = if rest.width >= WIDE {
            let width = INSTRUCTION_WIDTH.min(rest.width - MIN_VARIABLES_WIDTH);
            let side = take_right(&mut rest, width);
            take_right(&mut rest, 1);
            side
        } else {
            let rows = rest.height
                - (self.variables.len() as u16 + 1)
                    .clamp(2, rest.height.max(4) / 2)
                    .min(rest.height);
            take_bottom(&mut rest, rows)
        };
        let stack_rows = (stack_lines(view).len() as u16 + 1).min(side.height / 2);
        let rows = side.height - stack_rows;
        self.instructions_area = take_bottom(&mut side, rows);
        (self.stack_area, self.variables_area) = (side, rest);
        let rows = rest.height.saturating_sub(1);
        self.cursor.fit(self.variables.len(), take_bottom(&mut rest, rows));
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, view: &View) {
        let has_focus = view.has_focus(PaneId::Data);
        canvas.frame(area, "DATA", has_focus);
        if has_focus {
            canvas.footer(area, &hints());
        }
        let caption = match (self.variables.len(), usize::from(self.cursor.area().height)) {
            (0, _) => "No variables".to_owned(),
            (all, shown) if all > shown => format!("Variables, {shown} of {all}"),
            _ => "Variables".to_owned(),
        };
        canvas.section(self.variables_area, &caption, Vec::new());
        canvas.list(&self.cursor, has_focus, |index| {
            shortened(self.variables[index].clone(), self.variables_area.width.into())
        });
        canvas.section(self.stack_area, "Stack", stack_lines(view));
        let instructions = self.instructions.iter().filter(|_| view.is_paused());
        let lines = instructions.map(|registers| instruction_line(registers, view)).collect();
        canvas.section(self.instructions_area, "Latest instructions", lines);
    }

    fn guide(&self, _view: &View) -> Guide {
        Guide::new("DATA", "The debugger's letters work here too.", hints())
    }

    fn key(&mut self, key: KeyEvent, _view: &View) -> Reply {
        match unmodified(key) {
            Some(KeyCode::Esc) => Reply::Do(Intent::Focus(PaneId::Debugger)),
            Some(KeyCode::Char(letter)) => command_for(letter),
            Some(key) => Reply::done_if(self.cursor.navigate(key)),
            None => Reply::Ignored,
        }
    }

    fn scroll(&mut self, rows: isize, _view: &View) {
        self.cursor.move_by(rows);
    }
}
