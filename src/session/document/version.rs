//! An earlier state of the document, as the source history keeps it.

use super::contents::Contents;
use crate::krusader::tokens::Source;

#[derive(Clone, Debug)]
pub(crate) struct Version {
    pub contents: Contents,
    /// The text as tokens. Those from a machine may hold bytes that no text can.
    pub source: Source,
    pub loss: Loss,
}

/// What took something from a version, so that it was kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "snake_case")]
pub(crate) enum Loss {
    /// Versions of the first format do not say.
    #[default]
    Unknown,
    CommandN,
    CommandX,
    CommandE,
    /// A program, the monitor or a cold start changed the source.
    Machine,
    PowerCycle,
    NewDocument,
    Load,
    Restore,
    Edit,
    Undo,
    /// It was the text of a session that was not resumed.
    Session,
    /// A real board held it, until something was sent there.
    Send,
}

impl Loss {
    /// Returns the loss that KRUSADER's command with this letter causes.
    pub(in crate::session) fn by_command(letter: char) -> Self {
        match letter {
            'N' => Self::CommandN,
            'X' => Self::CommandX,
            'E' => Self::CommandE,
            _ => Self::Machine,
        }
    }

    pub fn in_words(self) -> &'static str {
        match self {
            Self::Unknown => "",
            Self::CommandN => "before N",
            Self::CommandX => "before X",
            Self::CommandE => "before E",
            Self::Machine => "before the machine changed it",
            Self::PowerCycle => "before a power cycle",
            Self::NewDocument => "before a new document",
            Self::Load => "before a load",
            Self::Restore => "before a restore",
            Self::Edit => "before an edit",
            Self::Undo => "before an undo",
            Self::Session => "as a session left it",
            Self::Send => "on the board, before a send",
        }
    }
}
