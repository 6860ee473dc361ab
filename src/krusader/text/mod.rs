//! KRUSADER source as text. It is written in the editor's columns, and parsed from any layout.

mod characters;
mod columns;
mod error;
mod fields;
mod fit;
mod names;
mod parse;
#[cfg(test)]
mod tests;

use std::fmt;

use super::tokens::{Line, Source, Statement};

pub(crate) use characters::{TAB_WIDTH, is_typable, normalise_char};
pub(crate) use error::SyntaxError;
pub(crate) use fields::{Fields, is_statement};
pub(crate) use fit::{fit, has_comments, room_needed, without_comments};
pub(crate) use names::{name_in, offset_in, significant};
pub(crate) use parse::{LineContent, ParsedLine, ParsedSource, parse};

const OPERATION_COLUMN: usize = 7;
const ARGUMENT_COLUMN: usize = 11;
const ARGUMENT_WIDTH: usize = 14;
const COMMENT_COLUMN: usize = ARGUMENT_COLUMN + ARGUMENT_WIDTH;
pub(crate) const COMMENT_WIDTH: usize = 10;
pub(crate) const WHOLE_LINE_COMMENT_WIDTH: usize =
    COMMENT_COLUMN + COMMENT_WIDTH - OPERATION_COLUMN;

/// Shows the line in the editor's columns, without a line number.
impl fmt::Display for Line<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let text = match *self {
            Line::Blank => String::new(),
            Line::Comment(text) => {
                format!("{:OPERATION_COLUMN$}{}", ";", text.replace(char::is_control, " ").trim())
            }
            Line::Statement(Statement { label, operation, argument, comment }) => {
                let (name, comment) = (operation.name(), comment.trim());
                let code = format!("{label:OPERATION_COLUMN$}{name:3} {argument} ");
                // A comment's own leading `;` must not be taken for the mark that starts one.
                let mark = if comment.starts_with(';') { "; " } else { "" };
                format!("{code:COMMENT_COLUMN$}{mark}{comment}")
            }
        };
        f.pad(text.trim_end())
    }
}

pub(crate) fn write(source: &Source) -> String {
    source.lines().map(|line| format!("{line}\n")).collect()
}
