//! The hex view: memory to look at, search and edit, with the disassembly from the cursor on.

use crossterm::event::KeyCode;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};

use crate::debug::disassembly;
use crate::formats::hex;
use crate::machine::{Address, Machine};
use crate::session::{Action, Rewind};
use crate::ui::app::{App, Focus};
use crate::ui::commands::Question;
use crate::ui::mouse::Target;
use crate::ui::widgets::{Canvas, Cursor};

/// From this height on, a third of the view is disassembly.
const TALL: u16 = 14;

#[derive(Default)]
pub(in crate::ui) struct HexPane {
    at: Address,
    rows: Cursor,
    columns: u16,
    /// The first of a byte's two digits.
    high_digit: Option<u8>,
    sought: Vec<u8>,
}

/// Hex bytes, or text in quotes.
fn pattern(text: &str) -> Result<Vec<u8>, String> {
    let text = text.trim();
    let bytes = match text.strip_prefix(['"', '\'']) {
        Some(rest) => Some(rest.trim_end_matches(['"', '\'']).to_ascii_uppercase().into_bytes()),
        None => text
            .split_whitespace()
            .map(|word| word.parse().ok().and_then(|Address(it)| it.try_into().ok()))
            .collect(),
    };
    bytes
        .filter(|it| !it.is_empty())
        .ok_or_else(|| "Give bytes in hex, such as 20 EF FF, or \"TEXT\" in quotes".to_owned())
}

/// The next place after `from` that holds `sought`, going round the end of memory.
fn find(machine: &Machine, from: Address, sought: &[u8]) -> Option<Address> {
    let holds =
        |at: &Address| (0..).zip(sought).all(|(offset, byte)| machine.peek(*at + offset) == *byte);
    (0..=u16::MAX).map(|offset| from + 1 + offset).find(holds)
}

impl App {
    pub(in crate::ui) fn show_memory(&mut self, at: Address) {
        let pane = self.hex.get_or_insert_with(|| HexPane { columns: 8, ..HexPane::default() });
        (pane.at, pane.high_digit, self.focus) = (at, None, Focus::Hex);
        pane.rows.jump_to((at.0 / pane.columns).into());
    }

    pub(in crate::ui) fn search_memory(&mut self, text: &str) -> Result<(), String> {
        if let Some(pane) = &mut self.hex {
            pane.sought = pattern(text)?;
        }
        self.find_next();
        Ok(())
    }

    fn find_next(&mut self) {
        let Some(pane) = self.hex.as_ref().filter(|pane| !pane.sought.is_empty()) else {
            return self.ask(Question::Search);
        };
        match find(self.session.machine(), pane.at, &pane.sought) {
            Some(at) => self.show_memory(at),
            None => self.messages.say(format!("{} is nowhere in memory", hex(&pane.sought))),
        }
    }

    pub(in crate::ui) fn hex_key(&mut self, key: KeyCode) -> bool {
        let Some(pane) = &mut self.hex else { return false };
        let (at, high_digit) = (pane.at, pane.high_digit.take());
        match key {
            KeyCode::Left => pane.at = at - 1,
            KeyCode::Right => pane.at = at + 1,
            KeyCode::Up => pane.at = at - pane.columns,
            KeyCode::Down => pane.at = at + pane.columns,
            KeyCode::PageUp => pane.at = at - 0x80,
            KeyCode::PageDown => pane.at = at + 0x80,
            KeyCode::Char('/') => self.ask(Question::Search),
            KeyCode::Char('n' | 'N') => self.find_next(),
            KeyCode::Char('g' | 'G') => self.ask(Question::GoTo),
            KeyCode::Char('w' | 'W') => self.rewind(Rewind::ToWrite(at)),
            KeyCode::Char(character) => {
                match (character.to_digit(16).map(|digit| digit as u8), high_digit) {
                    (Some(digit), None) => pane.high_digit = Some(digit),
                    (Some(low), Some(high))
                        if self.perform(Action::Poke(at, vec![high << 4 | low])) =>
                    {
                        self.show_memory(at + 1)
                    }
                    _ => {}
                }
            }
            KeyCode::Esc if high_digit.is_none() => {
                self.hex = None;
                return false;
            }
            KeyCode::Esc | KeyCode::Backspace => {}
            _ => return false,
        }
        true
    }
}

pub(in crate::ui) fn draw(canvas: &mut Canvas, area: Rect, app: &mut App) {
    let Some(pane) = app.hex.as_mut().filter(|_| !area.is_empty()) else { return };
    let (styles, machine, names) = (canvas.styles, app.session.machine(), app.session.names());
    let name = names.at(pane.at).map(|name| format!(" {name}")).unwrap_or_default();
    let mut inside =
        canvas.frame(area, &format!("HEX ${}{name}", pane.at), app.focus == Focus::Hex);
    canvas.footer(area, "0-F edit  / find  g go  Esc");
    if area.height >= TALL {
        let line = |it: disassembly::Disassembled| {
            Line::from(vec![
                Span::styled(format!("{} {:9}", it.address, hex(&it.bytes)), styles.dim),
                Span::raw(it.text),
            ])
        };
        let code = disassembly::from(machine, names, pane.at).take((inside.height / 3).into());
        inside = canvas.below(inside, code.map(line).collect());
    }

    // A row is an address, three cells a byte, and a character a byte.
    let columns: u16 = if inside.width >= 5 + 4 * 16 { 16 } else { 8 };
    let row_of_cursor = (pane.at.0 / columns).into();
    if std::mem::replace(&mut pane.columns, columns) != columns {
        pane.rows.jump_to(row_of_cursor);
    }
    pane.rows.selected = row_of_cursor;
    let gap = if inside.width > 4 + 4 * columns { " " } else { "" };
    for (row, number) in
        inside.rows().zip(pane.rows.view(0x1_0000 / usize::from(columns), inside.height.into()))
    {
        let start = Address(number as u16 * columns);
        let mut line = Line::from(Span::styled(start.to_string(), styles.dim));
        let mut characters = gap.to_owned();
        for at in (0..columns).map(|offset| start + offset) {
            let byte = machine.peek(at);
            let (digits, style) = match pane.high_digit {
                Some(high) if at == pane.at => (format!("{high:X}_"), styles.selected),
                _ if at == pane.at => (hex(&[byte]), styles.selected),
                _ => (hex(&[byte]), if byte == 0 { styles.dim } else { styles.text }),
            };
            canvas.clickable(
                Position::new(row.x + line.width() as u16 + 1, row.y),
                2,
                Target::Byte(at),
            );
            line.extend([Span::raw(" "), Span::styled(digits, style)]);
            characters.push(if (b' '..=b'_').contains(&(byte & 0x7F)) {
                char::from(byte & 0x7F)
            } else {
                '·'
            });
        }
        line.push_span(Span::styled(characters, styles.dim));
        canvas.lines(row, [line]);
    }
}
