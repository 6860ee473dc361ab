//! Intents: what panes, overlays and commands ask the workstation to do. Creating one changes
//! nothing, and only `App` executes them.

use std::error::Error;
use std::ops::Range;
use std::path::PathBuf;

use crossterm::event::KeyCode;

use super::messages::Circumstance;
use super::task::Task;
use super::transfer::Job;
use crate::config::command::Command;
use crate::config::theme::Theme;
use crate::config::{Config, Render};
use crate::debug::sources::SourceFile;
use crate::diagnostic::Diagnostic;
use crate::formats::plain_text;
use crate::job::Scope;
use crate::machine::{Address, Span};
use crate::macros::Macro;
use crate::macros::player::Pace;
use crate::session::store::HistoryEntry;
use crate::session::{Action, Edit, Rewind};

/// Why something cannot be done, in words for the user.
pub(super) type CommandError = Box<dyn Error + Send + Sync>;
pub(super) type Plan = Result<Intent, CommandError>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum PaneId {
    #[default]
    Machine,
    Source,
    /// Another source file, which takes the place of the document.
    File,
    Debugger,
    Data,
    Hex,
    Map,
    Symbols,
    Notes,
    Status,
}

#[derive(Clone)]
pub(super) enum Intent {
    Nothing,
    /// Executes each in turn, until one fails.
    Steps(Vec<Intent>),

    // `commands` plans these into further intents.
    Command(Command),
    Choose(Choice),
    Answer(Question, String),

    /// Does slow work on another thread, and then executes the intent that it returns.
    Task(Task<Plan>),

    // These change the session.
    Act(Action),
    /// Moves a file to the top of the recent list, with the address that it was loaded at.
    Remember(PathBuf, Option<Address>),
    StopRecording,
    /// Puts the session and the source history on disk.
    SaveSession,
    StartTour(Box<Macro>),

    // These are for a real board.
    StartTransfer(Job, PathBuf),
    StopTransfer,

    // These change what is shown.
    Say(String),
    /// Shows a message for as long as it is true.
    SayWhile(String, Circumstance),
    /// Shows a message until another replaces it.
    Caption(String),
    Open(PaneId),
    /// Opens the pane if need be, and gives it the focus.
    Focus(PaneId),
    Close(PaneId),
    NextFocus,
    TogglePictureOnly,
    Help,
    History,
    Menu(Menu),
    Browse(PathBuf),
    /// Asks a question. The string is the default answer.
    Ask(Question, String),
    CloseOverlay,
    SetTheme(Theme),
    SetRender(Render),
    SetConfig(Box<Config>),
    /// Applies the changes in the config file.
    ReadConfig,
    SendNextKey,

    // These are for one pane.
    MoveInSource(KeyCode),
    ShowFirstError,
    /// Puts the source pane's cursor at the end of the line with this index.
    ShowLine(usize),
    /// Puts the source pane's cursor on the first word of the line with this index.
    GoToLine(usize),
    /// Makes an edit to the document, and leaves the cursor on its line.
    Rewrite(Edit),
    ShowMemory(Address),
    FindBytes(Vec<u8>),
    /// Shows a file in place of the document, at the line with this index.
    ShowFile(SourceFile, usize),
    /// Replaces the messages of the build command that are shown at their lines.
    MarkBuildErrors(Vec<Diagnostic>),

    Request(Request),
    /// Opens the file in the user's editor, and executes the second intent when that exits.
    EditFile(PathBuf, Box<Intent>),
    /// Writes a temporary copy of the document, and opens that in the user's editor.
    EditOutside,
    /// Applies what the user's editor has saved to that copy.
    ApplyOutsideEdit,
}

impl Intent {
    pub fn say(text: impl Into<String>) -> Self {
        Self::Say(text.into())
    }

    pub fn ask(question: Question) -> Self {
        Self::Ask(question, String::new())
    }

    /// Returns an intent that does this, and then `next` if this has worked. A task is only started,
    /// so what depends on its result belongs inside it.
    pub fn then(self, next: impl Into<Self>) -> Self {
        Self::Steps(vec![self, next.into()])
    }
}

impl From<Command> for Intent {
    fn from(command: Command) -> Self {
        Self::Command(command)
    }
}

impl From<Choice> for Intent {
    fn from(choice: Choice) -> Self {
        Self::Choose(choice)
    }
}

impl From<Action> for Intent {
    fn from(action: Action) -> Self {
        Self::Act(action)
    }
}

/// How a pane or an overlay answers a key, a paste, the mouse or a command.
pub(super) enum Reply {
    /// The input was not used, and goes to the next handler.
    Ignored,
    Done,
    Do(Intent),
}

impl Reply {
    pub fn with(intent: impl Into<Intent>) -> Self {
        Self::Do(intent.into())
    }

    pub fn done_if(is_used: bool) -> Self {
        if is_used { Self::Done } else { Self::Ignored }
    }
}

/// A request to the main loop, which owns the terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Request {
    Quit,
    Suspend(Scope),
    Copy(String),
    Mouse(bool),
    EditFile(PathBuf),
}

/// A menu choice that needs further planning, such as reading a file.
#[derive(Clone)]
pub(super) enum Choice {
    Theme(String),
    Render(Render),
    Example(&'static str),
    Macro(String, Pace),
    EditMacro(String),
    /// Reports whether the macro still parses.
    CheckMacro(String),
    /// A file or a folder, by a name that is relative to the given folder.
    Path(PathBuf, String),
    Version(HistoryEntry),
    Snapshot(String),
    ReplaceSnapshot(String),
    Overwrite(Export, PathBuf),
    Rewind(Rewind),
    /// Asks for a new name for the word at this place in the text.
    Rename(Range<usize>),
    /// Lists the uses of the word at this place.
    Uses(Range<usize>),
    /// Opens another file of the program at the line with this index.
    Definition(PathBuf, usize),
}

/// What can be saved to a file.
#[derive(Clone)]
pub(super) enum Export {
    Source,
    Code,
    Memory(Span),
    Text,
    Screenshot,
    /// The last 30 seconds.
    Animation,
    /// The macro with this name.
    MacroAnimation(String),
    Tape,
}

#[derive(Clone)]
pub(super) enum Question {
    Save(Export),
    Range,
    RawAddress(PathBuf),
    Tape,
    SnapshotName,
    MacroName(PathBuf),
    MacroKey(String),
    GoTo,
    Search,
    LastWrite,
    Breakpoint,
    Watch,
    Register,
    Renumber,
    GoToLine,
    /// It has the place of the old name in the text.
    Rename(Range<usize>),
}

/// A list to search and choose from.
#[derive(Clone)]
pub(super) struct Menu {
    pub title: String,
    /// Shown above the list.
    pub note: String,
    pub items: Vec<Item>,
    pub first_selected: usize,
}

impl Menu {
    pub fn new(title: &str, items: Vec<Item>) -> Self {
        Self { title: title.to_owned(), note: String::new(), items, first_selected: 0 }
    }

    /// Asks before something is replaced. Enter alone keeps it.
    pub fn confirm(question: String, replace: impl Into<Intent>) -> Self {
        let items = vec![
            Item::new("No, keep it", "", Intent::Nothing),
            Item::new("Yes, replace it", "", replace),
        ];
        Self { note: question, ..Self::new("Replace?", items) }
    }
}

#[derive(Clone)]
pub(super) struct Item {
    pub label: String,
    /// Shown at the right edge, such as a command's key.
    pub detail: String,
    pub intent: Intent,
}

impl Item {
    pub fn new(label: impl AsRef<str>, detail: impl AsRef<str>, intent: impl Into<Intent>) -> Self {
        Self {
            label: plain_text::excerpt(label.as_ref(), 200),
            detail: plain_text::excerpt(detail.as_ref(), 60),
            intent: intent.into(),
        }
    }
}
