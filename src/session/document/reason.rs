//! Why a version of a document was kept in the source history.

/// The names are saved, and are part of the history's file names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "snake_case")]
pub(crate) enum HistoryReason {
    /// The first format of the history did not record a reason.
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
    /// A real board held it before a transfer replaced it.
    Send,
}

impl HistoryReason {
    /// Returns the reason for KRUSADER's command with this letter.
    pub(in crate::session) fn of_command(letter: char) -> Self {
        match letter {
            'N' => Self::CommandN,
            'X' => Self::CommandX,
            'E' => Self::CommandE,
            _ => Self::Machine,
        }
    }

    pub fn description(self) -> &'static str {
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
