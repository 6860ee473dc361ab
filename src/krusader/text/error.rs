//! The parser's errors and warnings.

use super::ARGUMENT_WIDTH;
use crate::krusader::tokens::LABEL_WIDTH;

/// Why a line cannot become KRUSADER source.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum SyntaxError {
    #[error(
        "{name} and {other}, on line {line}, are one name to KRUSADER, which counts only the first \
         {LABEL_WIDTH} characters; make them differ sooner"
    )]
    SameName { name: String, other: String, line: usize },
    #[error("the label {0} is another assembler's syntax: KRUSADER's labels have no colon")]
    LabelWithColon(String),
    #[error("{0} is not a label: use letters and digits, with a dot in front for a local")]
    BadLabel(String),
    #[error("the local label {0} needs an instruction on the same line")]
    LoneLocal(String),
    #[error("{0} stands where the label goes; indent the line")]
    NotIndented(String),
    #[error(
        "{0} is another assembler's syntax. KRUSADER's directives are NAME .M $ADDRESS (origin), \
         NAME .= VALUE, .B (byte), .W (word) and .S (string)"
    )]
    ForeignDirective(String),
    #[error("{0} is not a 6502 mnemonic or one of the directives .= .M .B .W .S")]
    UnknownOperation(String),
    #[error(
        "the argument {0} is longer than KRUSADER's {ARGUMENT_WIDTH} characters (a string holds 13)"
    )]
    LongArgument(String),
    #[error(
        "an argument cannot hold a space; write a space character as $20, and start a comment with \
         ;"
    )]
    SpaceInArgument,
    #[error("the machine has no character {0:?}; outside comments use plain ASCII")]
    Character(char),
    #[error("the line holds the control character {0:?}; remove it")]
    Control(char),
}

/// A line is ambiguous, and its author may have meant it in another way.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum SyntaxWarning {
    #[error(
        "{0} is taken as the argument, but may be the start of a comment; put ; where the comment \
         starts"
    )]
    ArgumentOrComment(String),
    #[error(
        "this is taken as an instruction, but stands among the comments; put ; before a comment"
    )]
    InstructionOrComment,
    #[error(
        "{name} is taken for {other}, on line {line}: only the first {LABEL_WIDTH} characters count"
    )]
    LongerName { name: String, other: String, line: usize },
}
