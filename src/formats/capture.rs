//! Decoding a text that was captured from a terminal or copied from a forum.

use std::borrow::Cow;

use super::encoding::{TextStyle, is_text};
use super::{plain_text, warning};
use crate::diagnostic::Diagnostic;
use crate::machine::ascii::{BACKSPACE, ESCAPE};

/// The time stamps that terminal programs put on each line of a log. A 9 stands for any digit.
const TIME_STAMPS: [&str; 5] = [
    "[9999-99-99 99:99:99.999] ",
    "[9999-99-99 99:99:99] ",
    "[99:99:99.999] ",
    "[99:99:99] ",
    "99:99:99.999 -> ",
];
/// Markdown, PuTTY and `script` put lines that start like this around a text.
const MARKER_LINES: [&str; 4] = ["```", "=~=~=~=~", "Script started on ", "Script done on "];
const FORUM_TAGS: (&str, &str) = ("[code]", "[/code]");
const BELL: char = '\x07';

/// The text of a file, without what a terminal or a forum has added. Each line keeps its number.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct DecodedText {
    /// Its lines end in LF.
    pub text: String,
    pub style: TextStyle,
    /// The indices of the lines from which something was stripped.
    pub stripped_lines: Vec<usize>,
}

impl DecodedText {
    /// Returns `None` if the bytes are not text, even without what a terminal adds.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let (raw, style) = TextStyle::decode_unchecked(bytes);
        let is_quoted = raw.lines().all(|line| line.is_empty() || unquoted(line).is_some());
        if !is_quoted && !may_have_additions(&raw) {
            return is_text(&raw).then_some(Self { text: raw, style, stripped_lines: Vec::new() });
        }
        let mut text = String::with_capacity(raw.len());
        let mut stripped_lines = Vec::new();
        for (index, line) in raw.split('\n').enumerate() {
            if index > 0 {
                text.push('\n');
            }
            let stripped = strip(if is_quoted { unquoted(line).unwrap_or(line) } else { line });
            if stripped.len() < line.len() {
                stripped_lines.push(index);
            }
            text.push_str(&stripped);
        }
        is_text(&text).then_some(Self { text, style, stripped_lines })
    }

    /// Returns the text with plain characters in place of typographic ones.
    pub(super) fn normalised(&self) -> String {
        plain_text::normalised(&self.text)
    }

    pub(super) fn warning(&self) -> Option<Diagnostic> {
        let message = "what a terminal or a forum has added to the text was passed over";
        warning::for_lines(&self.stripped_lines, message)
    }
}

/// Returns the line without the `> ` that quotes it in a reply, or `None` if it is not quoted.
fn unquoted(line: &str) -> Option<&str> {
    if line == ">" { Some("") } else { line.strip_prefix("> ") }
}

/// Whether [`strip`] might change a line of `text`. It is much quicker than trying.
fn may_have_additions(text: &str) -> bool {
    let bytes = text.as_bytes();
    let mut start = 0;
    let has_markup = |end: usize| {
        let line = &text[std::mem::replace(&mut start, end + 1)..end];
        let is_indented = matches!(line.as_bytes(), [b' ' | b'\t', ..]);
        (!is_indented || line.ends_with(']')) && without_markup(line).len() < line.len()
    };
    memchr::memchr3(0, ESCAPE, BACKSPACE, bytes).is_some()
        || memchr::memchr_iter(b'\n', bytes).chain([bytes.len()]).any(has_markup)
}

fn strip(line: &str) -> Cow<'_, str> {
    // Output for a teletype is padded with zeros to give the carriage time to return.
    let line = line.trim_start_matches('\0');
    if line.bytes().any(|byte| byte == ESCAPE || byte == BACKSPACE) {
        without_markup(&apply_controls(line)).to_owned().into()
    } else {
        without_markup(line).into()
    }
}

fn without_markup(mut line: &str) -> &str {
    let first = line.bytes().next();
    if MARKER_LINES.iter().any(|frame| frame.bytes().next() == first && line.starts_with(frame)) {
        return "";
    }
    if let Some(stamp) = TIME_STAMPS.iter().find(|stamp| starts_with_pattern(line, stamp)) {
        line = &line[stamp.len()..];
    }
    let (opening, closing) = FORUM_TAGS;
    if let Some((start, rest)) = line.split_at_checked(opening.len())
        && start.eq_ignore_ascii_case(opening)
    {
        line = rest;
    }
    if let Some((rest, end)) = line.split_at_checked(line.len().saturating_sub(closing.len()))
        && end.eq_ignore_ascii_case(closing)
    {
        line = rest;
    }
    line
}

fn starts_with_pattern(line: &str, pattern: &str) -> bool {
    let fits = |(byte, wanted): (u8, u8)| byte == wanted || wanted == b'9' && byte.is_ascii_digit();
    line.len() >= pattern.len() && line.bytes().zip(pattern.bytes()).all(fits)
}

/// Drops escape sequences, and applies each backspace to the character before it.
fn apply_controls(mut line: &str) -> String {
    let mut visible = String::with_capacity(line.len());
    let mut in_quotes = false;
    while let Some(character) = line.chars().next() {
        if let Some(rest) = skip_escape_sequence(line) {
            line = rest;
            continue;
        }
        line = &line[character.len_utf8()..];
        let is_backspace = character == char::from(BACKSPACE);
        let follows_text = visible.ends_with(|last| (' '..='~').contains(&last));
        let after_blanking = line.strip_prefix(" \x08");
        // A string in BASIC may hold a backspace of its own.
        if is_backspace && follows_text && (!in_quotes || after_blanking.is_some()) {
            in_quotes ^= visible.pop() == Some('"');
            line = after_blanking.unwrap_or(line);
        } else {
            in_quotes ^= character == '"';
            visible.push(character);
        }
    }
    visible
}

/// Returns what follows the CSI, OSC or character set sequence that `text` starts with.
fn skip_escape_sequence(text: &str) -> Option<&str> {
    let text = text.strip_prefix(char::from(ESCAPE))?;
    if let Some(body) = text.strip_prefix('[') {
        let last = body.trim_start_matches(|c| ('0'..='?').contains(&c));
        last.strip_prefix(|c| ('@'..='~').contains(&c))
    } else if let Some(body) = text.strip_prefix(']') {
        let end = body.trim_start_matches(|c: char| !c.is_control());
        end.strip_prefix(BELL).or(end.strip_prefix("\x1B\\"))
    } else {
        text.strip_prefix("(B")
    }
}
