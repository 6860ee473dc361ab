//! What the pane knows of BASIC: the parts of a line, what each word does, and where a number leads.

use std::ops::Range;

use ratatui::style::Modifier;
use ratatui::text::Line;

use super::colours::Colour;
use crate::session::Text;
use crate::ui::reference::BASIC_WORDS;
use crate::ui::style::Styles;
use crate::ui::widgets::wrap;

const ADVICE: &str = "A line starts with its number, and : separates statements.";

#[derive(Clone, Copy)]
enum Part {
    LineNumber,
    /// One of BASIC's words, with its usage.
    Word(&'static str),
    Constant,
    Remark,
}

/// Returns the parts of a line that stand out. Only BASIC can say whether they are in order.
fn parts(line: &str) -> Vec<(Range<usize>, Part)> {
    let upper = line.to_ascii_uppercase();
    let mut parts = Vec::new();
    let mut at = 0;
    while let Some(first) = upper[at..].chars().next() {
        let (before, rest) = upper.split_at(at);
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        let after_rem = parts.last().is_some_and(|(_, part)| matches!(part, Part::Word(_)))
            && before.ends_with("REM");
        let (length, part) = if after_rem || rest.starts_with("//") {
            (rest.len(), Some(Part::Remark))
        } else if first == '"' {
            (rest[1..].find('"').map_or(rest.len(), |close| close + 2), Some(Part::Constant))
        } else if digits > 0 {
            let is_first = before.trim().is_empty();
            (digits, Some(if is_first { Part::LineNumber } else { Part::Constant }))
        } else if let Some((word, usage)) =
            BASIC_WORDS.iter().find(|(word, _)| rest.starts_with(word))
        {
            (word.len(), Some(Part::Word(usage)))
        } else if first.is_ascii_alphabetic()
            && rest[1..].starts_with(|it: char| it.is_ascii_digit())
        {
            (2, None)
        } else {
            (first.len_utf8(), None)
        };
        if let Some(part) = part {
            parts.push((at..at + length, part));
        }
        at += length;
    }
    parts
}

pub(super) fn colours(line: &str, styles: &Styles) -> Vec<Colour> {
    let style = |part| match part {
        Part::LineNumber => styles.label,
        Part::Word(_) => styles.text.add_modifier(Modifier::BOLD),
        Part::Constant => styles.number,
        Part::Remark => styles.dim,
    };
    parts(line).into_iter().map(|(range, part)| (range, style(part))).collect()
}

/// Returns the usage of the last word that starts at or before the cursor's `column`, in bytes.
pub(super) fn foot(line: &str, column: usize, width: u16, styles: &Styles) -> Vec<Line<'static>> {
    let usage = parts(line).into_iter().rev().find_map(|(range, part)| match part {
        Part::Word(usage) if range.start <= column && !usage.is_empty() => Some(usage),
        _ => None,
    });
    match usage {
        Some(usage) => wrap(usage, width, styles.text),
        None => wrap(ADVICE, width, styles.dim),
    }
}

/// Returns the index of the line of `text` that has the number which `word` ends in.
pub(super) fn line_numbered(word: &str, text: &Text) -> Option<usize> {
    let number: u16 = word.trim_start_matches(char::is_alphabetic).parse().ok()?;
    text.lines().position(|line| match parts(line).first() {
        Some((range, Part::LineNumber)) => line[range.clone()].parse() == Ok(number),
        _ => false,
    })
}
