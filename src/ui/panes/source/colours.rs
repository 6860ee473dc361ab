//! A line of source in the theme's colours.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};
use unicode_width::UnicodeWidthChar;

use super::caret::advance;
use crate::krusader::text::{Fields, name_in};
use crate::ui::style::Styles;

/// A part of a line, in bytes, and what is laid over it.
pub(super) type Colour = (Range<usize>, Style);

/// Returns the colours of a line of assembly. Later ones lie over earlier ones.
pub(super) fn of_fields(line: &str, fields: &Fields, styles: &Styles) -> Vec<Colour> {
    let argument = &line[fields.argument.clone()];
    let in_line =
        |part: Range<usize>| fields.argument.start + part.start..fields.argument.start + part.end;
    let mut colours = vec![
        (fields.label.clone(), styles.label),
        (fields.mnemonic.clone(), styles.text.add_modifier(Modifier::BOLD)),
        (in_line(name_in(argument)), styles.label),
        (fields.comment.clone(), styles.dim),
    ];
    if let Some(constant) = constant_in(argument) {
        colours.push((in_line(constant), styles.number));
    }
    colours
}

/// Returns the number or the quoted characters in an argument.
fn constant_in(argument: &str) -> Option<Range<usize>> {
    let start = argument.find(['$', '\''])?;
    let rest = &argument[start + 1..];
    let length = if argument[start..].starts_with('$') {
        rest.find(|it: char| !it.is_ascii_hexdigit())
    } else {
        rest.rfind('\'').map(|close| close + 1)
    };
    Some(start..start + 1 + length.unwrap_or(rest.len()))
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
