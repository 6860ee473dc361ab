//! What a user should know about a file that loads.

use std::path::Path;

use super::plain_text;

/// What became of some lines. However many they are, they get one notice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Topic {
    ShortenedComment,
    Captured,
    AfterTheEnd,
    NotALabel,
    NotARecord,
    NotForTheMonitor,
    Remark,
    Examines,
    WideByte,
    NotBasic,
    Replaces,
    SplitNumber,
    RubOut,
    ForeignRemark,
}

impl Topic {
    fn text(self) -> &'static str {
        match self {
            Self::ShortenedComment => "a comment was shortened to fit the machine",
            Self::Captured => "what a terminal or a forum has added to the text was passed over",
            Self::AfterTheEnd => "what follows an end-of-file mark, Ctrl-Z, was read too",
            Self::NotALabel => "a line that is no 16-bit label was passed over",
            Self::NotARecord => "a line that is no record was passed over",
            Self::NotForTheMonitor => "a line that the monitor would not take was passed over",
            Self::NotBasic => "a line that has no number and is not BASIC was passed over",
            Self::Replaces => {
                "as at the prompt, this replaces or deletes an earlier line of its number"
            }
            Self::SplitNumber => {
                "as at the prompt, digits with blanks between them are one line number"
            }
            Self::RubOut => "as at the keyboard, _ has rubbed out the character before it",
            Self::ForeignRemark => "in a remark, characters that the machine lacks became ?",
            Self::Remark => "words that follow the bytes were passed over",
            Self::Examines => "a line that only examines memory, having no colon, was passed over",
            Self::WideByte => "as at the monitor, only the last two digits of a byte count",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Notice {
    /// From 1.
    pub line: Option<usize>,
    pub text: String,
}

impl Notice {
    /// `None` if there are no such lines.
    pub fn about(topic: Topic, lines: &[usize]) -> Option<Self> {
        let text = match lines.len() {
            0 => return None,
            1 => topic.text().to_owned(),
            count => format!("{}, here and on other lines, {count} in all", topic.text()),
        };
        Some(Self { line: Some(lines[0]), text })
    }

    pub fn whole_file(text: impl Into<String>) -> Self {
        Self { line: None, text: text.into() }
    }

    /// `file:line: text`, free of control characters.
    pub fn in_file(&self, path: &Path) -> String {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        format!("{}{line}: {}", plain_text::name(path), plain_text::excerpt(&self.text, 400))
    }
}
