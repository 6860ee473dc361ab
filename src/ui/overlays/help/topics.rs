//! The text of each help topic. Commands have the same descriptions as in the palette.

use crossterm::event::KeyCode;
use ratatui::text::Line;
use strum::VariantArray;

use crate::config::command::Command;
use crate::config::keymap::Binding;
use crate::firmware::COMMON_ADDRESSES;
use crate::krusader::errors::ErrorCode;
use crate::krusader::prompt::Prompt;
use crate::session::{BASIC_WORDS, Reader};
use crate::ui::intent::PaneId;
use crate::ui::panes::debugger::LETTERS;
use crate::ui::reference::{self, Entries};
use crate::ui::view::View;
use crate::ui::widgets::{glossary, wrap};

const FIRST_PROGRAM: Entries = &[
    (" LDA #'A'", "Type this after a space, as only a label starts at the edge"),
    (" JMP $FFEF", "And this, which has the monitor print A"),
];
const OTHER_DEBUGGER_KEYS: Entries = &[
    ("Enter", "Run to the selected line"),
    ("Tab", "Source or disassembly"),
    ("Esc", "Back to the machine"),
];

#[derive(Clone, Copy, strum::Display, VariantArray)]
pub(super) enum Topic {
    Start,
    Keys,
    Source,
    Syntax,
    Debugger,
    #[strum(to_string = "KRUSADER")]
    Krusader,
    #[strum(to_string = "BASIC")]
    Basic,
    Monitor,
    Devices,
}

impl Topic {
    /// Returns the topic that suits what the user is doing.
    pub fn for_context(view: &View) -> Self {
        match (view.open_panes.focus(), view.session.board().reader()) {
            (PaneId::Source, _) => Self::Source,
            (PaneId::Debugger | PaneId::Data | PaneId::File | PaneId::Hex, _) => Self::Debugger,
            (_, Reader::Krusader(Prompt::Editor(_))) => Self::Krusader,
            (_, Reader::Basic) => Self::Basic,
            (_, Reader::Monitor) => Self::Monitor,
            (_, Reader::Cassette) => Self::Devices,
            _ => Self::Start,
        }
    }
}

/// Keys or things to type, each with what it does.
type Terms = Vec<(String, String)>;

pub(super) fn page(topic: Topic, width: u16, view: &View) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for (introduction, terms) in sections(topic, view) {
        if !lines.is_empty() {
            lines.push(Line::default());
        }
        lines.extend(wrap(introduction, width, view.styles.label));
        lines.extend(glossary(&terms, width, usize::MAX, &view.styles));
    }
    lines
}

/// Returns each section of a page: a sentence, and the terms that it introduces.
fn sections(topic: Topic, view: &View) -> Vec<(&'static str, Terms)> {
    use Command::*;
    let keys = |commands: &[Command]| -> Terms {
        commands.iter().map(|&it| (view.key(it), it.description().to_owned())).collect()
    };
    match topic {
        Topic::Start => vec![
            (
                "Every key goes to the machine, but for a few:",
                keys(&[Palette, Tour, Examples, Open, StartKrusader, Reset, Quit]),
            ),
            (
                "A first program:",
                [keys(&[Edit]), owned(FIRST_PROGRAM), keys(&[AssembleRun])].concat(),
            ),
            ("The next start in this folder goes on from where you quit.", Vec::new()),
        ],
        Topic::Keys => {
            vec![("The keys as they are bound now. The palette has every command.", all_keys(view))]
        }
        Topic::Source => vec![
            (
                "To write a program and run it:",
                keys(&[Edit, AssembleRun, AssembleDebug, SaveSource, History]),
            ),
            ("While the source pane has the focus:", owned(reference::SOURCE_PANE)),
        ],
        Topic::Syntax => vec![
            ("A line is a label, a mnemonic, an argument and a comment.", owned(reference::SYNTAX)),
            ("There is an edition for each processor:", keys(&[Edition])),
            ("That for the 65C02 adds:", owned(reference::ADDED_FOR_THE_65C02)),
        ],
        Topic::Debugger => vec![
            ("To look into a program:", keys(&[Debug, AssembleDebug, Memory])),
            ("While the debugger has the focus:", debugger_keys(view)),
            (
                "A breakpoint or watchpoint is written as one of these:",
                owned(reference::BREAKPOINTS),
            ),
            ("In the hex view:", owned(reference::HEX_VIEW)),
        ],
        Topic::Krusader => vec![
            ("At the ? prompt. Line numbers are in hex.", owned(reference::SHELL)),
            ("In its editor:", owned(reference::EDITOR)),
            ("It prints an error's code, and the notes give the cause.", error_codes()),
        ],
        Topic::Basic => vec![
            (
                "BASIC has a document of its own, which the source pane shows while it is in use.",
                keys(&[StartBasic, Edit, SaveSource, StartKrusader]),
            ),
            ("At the > prompt. Any key stops a program that is running.", owned(reference::BASIC)),
            ("Statements and functions:", basic_words()),
        ],
        Topic::Monitor => vec![
            ("The monitor's prompt is \\. Numbers are in hex.", owned(reference::MONITOR)),
            ("For your programs:", entry_points()),
        ],
        Topic::Devices => vec![
            (
                "The cassette deck. A recording also opens like any other file.",
                keys(&[InsertTape, RewindTape, EjectTape, SaveTape, TapeSpeed]),
            ),
            ("C100R at the monitor starts the cassette interface:", owned(reference::CASSETTE)),
            (
                "The document goes to a real board over its serial port, or comes from it.",
                keys(&[SendToBoard, ReceiveFromBoard, Cancel]),
            ),
        ],
    }
}

fn owned(entries: Entries) -> Terms {
    entries.iter().map(|&(term, what)| (term.to_owned(), what.to_owned())).collect()
}

/// Lists every binding. Keys with the same binding share a row.
fn all_keys(view: &View) -> Terms {
    let mut terms = Terms::new();
    for (key, binding) in view.config.keymap.bindings() {
        let what = match binding {
            Binding::Command(command) => command.description().to_owned(),
            Binding::Macro(name) => format!("Play the macro {name}"),
        };
        match terms.last_mut() {
            Some((keys, last)) if *last == what => *keys += &format!(", {key}"),
            _ => terms.push((key.to_string(), what)),
        }
    }
    terms
}

/// Lists the debugger's letters, each with the global key for the same command.
fn debugger_keys(view: &View) -> Terms {
    let mut terms = Terms::new();
    for (letter, command, _) in LETTERS {
        let keys = format!(
            "{:6}{}",
            KeyCode::Char(letter).to_string(),
            view.bound_key(&Binding::Command(command))
        );
        terms.push((keys, command.description().to_owned()));
    }
    terms.extend(owned(OTHER_DEBUGGER_KEYS));
    terms
}

fn error_codes() -> Terms {
    ErrorCode::VARIANTS.iter().map(|code| (code.to_string(), code.meaning().to_owned())).collect()
}

fn basic_words() -> Terms {
    let usages = BASIC_WORDS.iter().filter_map(|(_, usage)| usage.split_once("  "));
    usages.map(|(form, what)| (form.to_owned(), what.to_owned())).collect()
}

fn entry_points() -> Terms {
    let term = |(name, address, what)| (format!("${address:04X}"), format!("{name}: {what}"));
    COMMON_ADDRESSES.map(term).into()
}
