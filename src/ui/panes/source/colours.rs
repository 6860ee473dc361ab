//! A line of source in the theme's colours.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};
use unicode_width::UnicodeWidthChar;

use super::caret::advance;
use crate::session::Highlight;
use crate::ui::view::View;

/// A part of a line, in bytes, and its style.
pub(super) type Colour = (Range<usize>, Style);

/// Returns the colours of a line of the document. Later ones overlay earlier ones.
pub(super) fn of_line(line: usize, view: &View) -> Vec<Colour> {
    of_parts(view.language().highlight(view.context(), line), view)
}

pub(super) fn of_parts(parts: Vec<(Range<usize>, Highlight)>, view: &View) -> Vec<Colour> {
    let style = |highlight| match highlight {
        Highlight::Label => view.styles.label,
        Highlight::Keyword => view.styles.text.add_modifier(Modifier::BOLD),
        Highlight::Constant => view.styles.number,
        Highlight::Comment => view.styles.dim,
    };
    parts.into_iter().map(|(range, highlight)| (range, style(highlight))).collect()
}

/// Draws `line` into `row` from its column `left` on. It is followed by one blank, which shows a
/// cursor or a selection at its end.
pub(super) fn draw(buffer: &mut Buffer, row: Rect, line: &str, left: usize, colours: &[Colour]) {
    let mut column = 0;
    for (offset, character) in line.char_indices().chain([(line.len(), ' ')]) {
        let start = column;
        column = advance(start, character);
        if column > left + usize::from(row.width) {
            return;
        }
        let laid_over = colours.iter().filter(|(range, _)| range.contains(&offset));
        let style = laid_over.fold(Style::new(), |style, (_, colour)| style.patch(*colour));
        for covered in start.max(left)..column {
            let shown = if covered == start { visible(character) } else { ' ' };
            buffer[(row.x + (covered - left) as u16, row.y)].set_char(shown).set_style(style);
        }
    }
}

fn visible(character: char) -> char {
    match character.width() {
        _ if character == '\t' => ' ',
        None | Some(0) => char::REPLACEMENT_CHARACTER,
        Some(_) => character,
    }
}
