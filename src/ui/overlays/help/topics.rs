//! What the help says on each topic.

use crossterm::event::KeyCode;
use ratatui::text::Line;
use strum::VariantArray;

use crate::config::command::Command;
use crate::config::keymap::Binding;
use crate::krusader::asker::Asker;
use crate::krusader::edition::Edition;
use crate::krusader::errors::ErrorCode;
use crate::session::Reader;
use crate::ui::intent::PaneId;
use crate::ui::panes::debugger::LETTERS;
use crate::ui::reference::{self, Entries};
use crate::ui::view::View;
use crate::ui::widgets::{glossary, wrap};

const MAIN_KEYS: &[(Command, &str)] = &[
    (Command::Palette, "Search all the commands"),
    (Command::Tour, "Take the guided tour"),
    (Command::Examples, "Run an example"),
    (Command::Open, "Open a file"),
    (Command::StartKrusader, "Go back to KRUSADER's prompt from anywhere"),
    (Command::Reset, "RESET"),
    (Command::Quit, "Quit; the next start in this folder goes on from here"),
];
const SOURCE_KEYS: &[(Command, &str)] = &[
    (Command::Edit, "Edit the source"),
    (Command::AssembleRun, "Assemble and run"),
    (Command::AssembleDebug, "Assemble, and stop at the first instruction"),
    (Command::SaveSource, "Save"),
    (Command::History, "Bring back an earlier version"),
];
const FIRST_PROGRAM: Entries = &[
    (" LDA #'A'", "Start with a space, as a label would stand at the edge"),
    (" JMP $FFEF", "The monitor's routine that prints A"),
];
const EDITING: Entries = &[
    ("Tab", "Go to the next field; Ctrl+Space completes a name"),
    ("Shift+arrows", "Select; Ctrl+A selects all"),
    ("Ctrl+X C V", "Cut, copy and paste"),
    ("Ctrl+Z Y", "Undo and redo, also what KRUSADER's editor did"),
    ("Ctrl+F R", "Find, and replace; F3 finds the next"),
    ("Ctrl+G B", "Go to a name's definition, and back"),
    ("Ctrl+E", "Go to the next error"),
    ("Esc", "Leave the pane"),
];

#[derive(Clone, Copy, PartialEq, Eq, strum::Display, VariantArray)]
pub(super) enum Topic {
    Start,
    Keys,
    Editing,
    Source,
    Errors,
    Debugger,
    #[strum(to_string = "KRUSADER")]
    Krusader,
    #[strum(to_string = "BASIC")]
    Basic,
    Monitor,
}

impl Topic {
    pub fn at_hand(view: &View) -> Self {
        match (view.open_panes.focus(), view.session.reader()) {
            (PaneId::Source, _) => Self::Editing,
            (PaneId::Debugger, _) => Self::Debugger,
            (_, Reader::Krusader(Asker::Editor(_))) => Self::Krusader,
            (_, Reader::Basic) => Self::Basic,
            (_, Reader::Monitor) => Self::Monitor,
            _ => Self::Start,
        }
    }
}

/// A sentence, and the entries that it introduces.
type Section = (&'static str, Vec<(String, String)>);

pub(super) fn page(topic: Topic, width: u16, view: &View) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for (introduction, entries) in sections(topic, view) {
        if !lines.is_empty() {
            lines.push(Line::default());
        }
        lines.extend(wrap(introduction, width, view.styles.label));
        lines.extend(glossary(&entries, width, &view.styles));
    }
    lines
}

fn sections(topic: Topic, view: &View) -> Vec<Section> {
    let fixed =
        |entries: Entries| entries.iter().map(|it| (it.0.to_owned(), it.1.to_owned())).collect();
    match topic {
        Topic::Start => {
            let edit = described(
                &[(Command::Edit, "Go to the source pane, and type these two lines:")],
                view,
            );
            let run = described(&[(Command::AssembleRun, "Assemble and run")], view);
            vec![
                ("Every key goes to the machine, but for a few:", described(MAIN_KEYS, view)),
                ("A first program:", [edit, fixed(FIRST_PROGRAM), run].concat()),
            ]
        }
        Topic::Editing => vec![
            ("From anywhere:", described(SOURCE_KEYS, view)),
            ("While the source pane has the focus:", fixed(EDITING)),
        ],
        Topic::Basic => vec![
            ("BASIC's prompt is >. The palette's start_basic goes there.", fixed(reference::BASIC)),
            ("Any key stops a program that is running.", Vec::new()),
        ],
        Topic::Keys => {
            vec![("The keys as they are bound now. The palette has every command.", all_keys(view))]
        }
        Topic::Krusader => vec![
            ("At the ? prompt. Line numbers are in hex.", fixed(reference::SHELL)),
            ("In its editor:", fixed(reference::EDITOR)),
        ],
        Topic::Source => {
            let line = "A line is a label, a mnemonic, an argument and a comment.";
            let mut sections = vec![(line, fixed(reference::SYNTAX))];
            if view.session.tracked().edition() == Edition::Cmos {
                sections.push(("The 65C02 edition adds:", fixed(reference::ADDED_FOR_THE_65C02)));
            }
            sections
        }
        Topic::Errors => {
            let entry = |code: &ErrorCode| (code.to_string(), code.meaning().to_owned());
            vec![(
                "KRUSADER prints the code, and the notes give the cause.",
                ErrorCode::VARIANTS.iter().map(entry).collect(),
            )]
        }
        Topic::Debugger => vec![("While the debugger has the focus:", debugger_keys())],
        Topic::Monitor => vec![
            ("The monitor's prompt is \\. Numbers are in hex.", fixed(reference::MONITOR)),
            ("For your programs:", entry_points()),
        ],
    }
}

/// Each command's key as it is bound now, with what it does.
fn described(commands: &[(Command, &str)], view: &View) -> Vec<(String, String)> {
    commands.iter().map(|&(command, what)| (view.key(command), what.to_owned())).collect()
}

fn all_keys(view: &View) -> Vec<(String, String)> {
    let entries = view.config.keymap.bindings().map(|(key, binding)| match binding {
        Binding::Command(command) => (key.to_string(), command.description().to_owned()),
        Binding::Macro(name) => (key.to_string(), format!("Play the macro {name}")),
    });
    entries.collect()
}

fn debugger_keys() -> Vec<(String, String)> {
    let letters =
        LETTERS.map(|(letter, command, _)| (KeyCode::Char(letter), command.description()));
    let others = [
        (KeyCode::Enter, "Run to the selected line"),
        (KeyCode::Tab, "Source or disassembly"),
        (KeyCode::Esc, "Give the keys to the machine"),
    ];
    letters
        .into_iter()
        .chain(others)
        .map(|(key, what)| (key.to_string(), what.to_owned()))
        .collect()
}

fn entry_points() -> Vec<(String, String)> {
    let entry = |(name, address, what)| (format!("${address:04X}"), format!("{name}: {what}"));
    reference::ENTRY_POINTS.map(entry).into()
}
