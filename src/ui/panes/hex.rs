//! The hex view: memory to look at, search and edit, with the disassembly from the cursor on.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::pane::Pane;
use crate::debug::disassembly;
use crate::formats::hex;
use crate::machine::memory::SIZE;
use crate::machine::{Address, Machine};
use crate::session::{Action, Rewind};
use crate::ui::guide::{Guide, Hint};
use crate::ui::intent::{Choice, Intent, PaneId, Question, Reply};
use crate::ui::keyboard::unmodified;
use crate::ui::view::View;
use crate::ui::widgets::areas::{inside, take_bottom};
use crate::ui::widgets::{Canvas, ListCursor};

/// From this height on, a third of the view is disassembly.
const TALL: u16 = 14;
const PAGE_KEY_MOVES: u16 = 0x80;
const ADDRESS_WIDTH: u16 = 4;
/// A byte takes a space and two digits, and one cell for its character at the end of the row.
const BYTE_WIDTH: u16 = 4;

pub(in crate::ui) struct HexPane {
    at: Address,
    rows: ListCursor,
    columns: u16,
    code_area: Rect,
    /// The first of a byte's two digits, once it has been typed.
    high_digit: Option<u8>,
    query: Vec<u8>,
}

impl Default for HexPane {
    fn default() -> Self {
        Self {
            at: Address(0),
            rows: ListCursor::default(),
            columns: 8,
            code_area: Rect::default(),
            high_digit: None,
            query: Vec::new(),
        }
    }
}

impl HexPane {
    pub fn show(&mut self, at: Address) {
        self.at = at;
        self.high_digit = None;
        self.rows.jump_to((at.0 / self.columns).into());
    }

    pub fn find(&mut self, bytes: Vec<u8>, view: &View) -> Intent {
        self.query = bytes;
        self.find_next(view)
    }

    fn find_next(&self, view: &View) -> Intent {
        if self.query.is_empty() {
            return Intent::ask(Question::Search);
        }
        match next_match(view.session.machine(), self.at, &self.query) {
            Some(at) => Intent::ShowMemory(at),
            None => Intent::Say(format!("{} is nowhere in memory", hex(&self.query))),
        }
    }

    fn draw_row(&self, canvas: &mut Canvas, row: Rect, start: Address, view: &View) {
        let styles = &view.styles;
        let mut line = Line::from(Span::styled(start.to_string(), styles.dim));
        let has_gap = row.width > ADDRESS_WIDTH + BYTE_WIDTH * self.columns;
        let mut characters = if has_gap { " " } else { "" }.to_owned();
        for column in 0..self.columns {
            let at = start + column;
            let byte = view.session.machine().peek(at);
            let digits = match self.high_digit {
                Some(high) if at == self.at => format!("{high:X}_"),
                _ => hex(&[byte]),
            };
            let style = if at == self.at {
                styles.selected
            } else if view.changes.has_changed(at) {
                styles.changed
            } else if byte == 0 {
                styles.dim
            } else {
                styles.text
            };
            line.extend([Span::raw(" "), Span::styled(digits, style)]);
            characters.push(match byte & 0x7F {
                code @ b' '..=b'_' => char::from(code),
                _ => '·',
            });
            let x = row.x + ADDRESS_WIDTH + 3 * column + 1;
            canvas.button(Rect { x, width: 2, ..row }, Intent::ShowMemory(at));
        }
        line.push_span(Span::styled(characters, styles.dim));
        canvas.lines(row, [line]);
    }

    fn draw_code(&self, canvas: &mut Canvas, view: &View) {
        let code =
            disassembly::from(view.session.machine(), view.session.debugger().names(), self.at);
        let lines = code.take(self.code_area.height.into()).map(|instruction| {
            let place = format!("{} {:9}", instruction.address, hex(&instruction.bytes));
            Line::from(vec![Span::styled(place, view.styles.dim), Span::raw(instruction.text)])
        });
        canvas.section(self.code_area, "", lines.collect());
    }
}

/// Returns the next address after `from` that holds `query`, wrapping at the end of memory.
fn next_match(machine: &Machine, from: Address, query: &[u8]) -> Option<Address> {
    let holds =
        |at: &Address| (0..).zip(query).all(|(offset, byte)| machine.peek(*at + offset) == *byte);
    (0..=u16::MAX).map(|offset| from + 1 + offset).find(holds)
}

fn hints() -> Vec<Hint> {
    vec![
        Hint::new("0-F", "edit"),
        Hint::new("/", "find"),
        Hint::new("g", "go"),
        Hint::new("Esc", "close"),
        Hint::new("n", "find again"),
        Hint::new("w", "last write"),
    ]
}

impl Pane for HexPane {
    fn arrange(&mut self, area: Rect, _view: &View) {
        let mut bytes = inside(area);
        let code_rows = if area.height >= TALL { bytes.height / 3 + 1 } else { 0 };
        self.code_area = take_bottom(&mut bytes, code_rows);
        let columns = if bytes.width > ADDRESS_WIDTH + BYTE_WIDTH * 16 { 16 } else { 8 };
        if columns != self.columns {
            self.columns = columns;
            self.rows.jump_to((self.at.0 / columns).into());
        }
        self.rows.select((self.at.0 / columns).into());
        self.rows.fit(SIZE / usize::from(columns), bytes);
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, view: &View) {
        let name = view.session.debugger().names().at(self.at).unwrap_or_default();
        let title = format!("HEX ${} {name}", self.at);
        canvas.frame(area, title.trim_end(), view.has_focus(PaneId::Hex));
        if view.has_focus(PaneId::Hex) {
            canvas.footer(area, &hints());
        }
        for (number, row) in self.rows.rows() {
            self.draw_row(canvas, row, Address(number as u16 * self.columns), view);
        }
        self.draw_code(canvas, view);
    }

    fn guide(&self, _view: &View) -> Guide {
        Guide::new("HEX VIEW", "Two hex digits change the byte at the cursor.", hints())
    }

    fn key(&mut self, key: KeyEvent, view: &View) -> Reply {
        let Some(key) = unmodified(key) else { return Reply::Ignored };
        let at = self.at;
        let high_digit = self.high_digit.take();
        match key {
            KeyCode::Left => self.at = at - 1,
            KeyCode::Right => self.at = at + 1,
            KeyCode::Up => self.at = at - self.columns,
            KeyCode::Down => self.at = at + self.columns,
            KeyCode::PageUp => self.at = at - PAGE_KEY_MOVES,
            KeyCode::PageDown => self.at = at + PAGE_KEY_MOVES,
            KeyCode::Char('/') => return Reply::Do(Intent::ask(Question::Search)),
            KeyCode::Char('n' | 'N') => return Reply::Do(self.find_next(view)),
            KeyCode::Char('g' | 'G') => return Reply::Do(Intent::ask(Question::GoTo)),
            KeyCode::Char('w' | 'W') => return Reply::with(Choice::Rewind(Rewind::ToWrite(at))),
            KeyCode::Char(character) => {
                let digit = character.to_digit(16).map(|digit| digit as u8);
                if let (Some(high), Some(low)) = (high_digit, digit) {
                    let poke = Intent::Act(Action::Poke(at, vec![high << 4 | low]));
                    return Reply::Do(poke.then(Intent::ShowMemory(at + 1)));
                }
                self.high_digit = digit;
            }
            KeyCode::Esc if high_digit.is_none() => return Reply::Do(Intent::Close(PaneId::Hex)),
            KeyCode::Esc | KeyCode::Backspace => {}
            _ => return Reply::Ignored,
        }
        Reply::Done
    }

    fn scroll(&mut self, rows: isize, _view: &View) {
        self.at = Address(self.at.0.wrapping_add_signed(rows as i16 * self.columns as i16));
    }
}
