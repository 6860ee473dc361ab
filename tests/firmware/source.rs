//! Source lines in their three forms: as typed, as stored and as listed.

use k1::Edition;

use crate::opcodes::mnemonics;

#[derive(Clone, Debug, PartialEq)]
pub enum Line {
    Blank,
    Remark(String),
    Statement { label: String, operation: String, argument: String, comment: String },
}

pub fn statement(label: &str, operation: &str, argument: &str) -> Line {
    Line::Statement {
        label: label.into(),
        operation: operation.into(),
        argument: argument.into(),
        comment: String::new(),
    }
}

/// Lines as they would be typed, one space between fields, each ended by `|` or a newline.
pub fn program(text: &str) -> Vec<Line> {
    text.split_terminator(['|', '\n']).map(Line::from_keys).collect()
}

/// Lines in the editor's columns.
pub fn from_columns(text: &str) -> Vec<Line> {
    let line = |row: &str| {
        if row.starts_with(';') {
            return Line::from_keys(row);
        }
        let row = format!("{row:40}");
        // A full string takes the first column of the comment.
        let comment = 25 + usize::from(row[25..].starts_with('\''));
        let fields = [&row[..7], &row[7..11], &row[11..comment], &row[comment..]];
        Line::from_keys(fields.map(str::trim).join(" ").trim_end())
    };
    text.lines().map(line).collect()
}

pub fn tokens(lines: &[Line], edition: Edition) -> Vec<u8> {
    lines.iter().flat_map(|line| line.tokens(edition)).chain([0]).collect()
}

pub fn listing(lines: &[Line]) -> Vec<String> {
    lines.iter().enumerate().map(|(number, line)| line.listed(number)).collect()
}

impl Line {
    fn from_keys(keys: &str) -> Self {
        if keys.is_empty() {
            return Self::Blank;
        }
        if let Some(text) = keys.strip_prefix("; ") {
            return Self::Remark(text.into());
        }
        let mut fields = keys.splitn(4, ' ');
        let mut next = || fields.next().unwrap_or_default().to_owned();
        Self::Statement { label: next(), operation: next(), argument: next(), comment: next() }
    }

    pub fn keys(&self) -> String {
        match self {
            Self::Blank => "\n".into(),
            Self::Remark(text) => format!("; {text}\n"),
            Self::Statement { label, operation, argument, comment } => {
                format!("{label} {operation} {argument} {comment}\n")
            }
        }
    }

    fn tokens(&self, edition: Edition) -> Vec<u8> {
        let mut bytes = match self {
            Self::Blank => vec![2],
            Self::Remark(text) => [b";\x01", text.as_bytes()].concat(),
            Self::Statement { label, operation, argument, comment } => {
                let mut bytes =
                    [label.as_bytes(), &[1, token(operation, edition)], argument.as_bytes()]
                        .concat();
                if !comment.is_empty() {
                    bytes.push(1);
                    bytes.extend(comment.bytes());
                }
                bytes
            }
        };
        bytes.push(0);
        bytes
    }

    pub fn listed(&self, number: usize) -> String {
        let text = match self {
            Self::Blank => String::new(),
            Self::Remark(text) => format!(";      {text}"),
            Self::Statement { label, operation, argument, comment } => {
                format!("{label:6} {operation:3} {argument:13} {comment}")
            }
        };
        format!("{number:03X} {text}").trim_end().to_owned()
    }
}

fn token(operation: &str, edition: Edition) -> u8 {
    match operation.as_bytes() {
        [b'.', letter] if edition == Edition::Cmos => 2 * letter + 1,
        [b'.', letter] => letter + 1,
        _ => {
            let row = (1..).zip(mnemonics(edition)).find(|(_, name)| *name == operation);
            row.expect("a mnemonic").0
        }
    }
}
