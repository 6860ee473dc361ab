//! The guide for the machine's pane, which depends on the program that reads the keyboard.

use crate::config::command::Command;
use crate::config::keymap::Binding;
use crate::krusader::prompt::{Field, Prompt};
use crate::macros::player::Pace;
use crate::session::Reader;
use crate::ui::guide::{Guide, Hint};
use crate::ui::intent::Choice;
use crate::ui::reference;
use crate::ui::tape;
use crate::ui::view::View;

pub(super) fn of_machine(view: &View) -> Guide {
    let session = view.session;
    if let Some((page, pages)) = view.tour {
        let title = format!("TOUR {page}/{pages}");
        return Guide::new(&title, "Enter goes on, and Esc leaves.", Vec::new());
    }
    if session.pacer().is_paused() || session.machine().cpu().is_halted() {
        return paused(view);
    }
    if session.playback().player().is_some() {
        let advice = "A macro has the keyboard.";
        return Guide::new("MACRO", advice, vec![Hint::new("Esc", "take over")]);
    }
    match session.board().reader() {
        Reader::Krusader(Prompt::Shell) => shell(view),
        Reader::Krusader(Prompt::Editor(field)) => editor(field, view),
        Reader::Krusader(Prompt::Pager) => pager(),
        Reader::Monitor => monitor(view),
        Reader::Basic => basic(view),
        Reader::Cassette => cassette(view),
        Reader::Program => program(view),
    }
}

fn paused(view: &View) -> Guide {
    let hints = vec![
        view.hint(Command::Pause, "continue"),
        view.hint(Command::StepInto, "step"),
        view.hint(Command::Focus, "next pane"),
        exit_hint(view),
    ];
    Guide::new("PAUSED", "Keys wait until the machine continues.", hints)
}

/// Suggests the next step towards a running program.
fn shell(view: &View) -> Guide {
    let session = view.session;
    let mut advice = String::new();
    let has_text = !session.document().text().is_blank();
    let edit = view.hint(Command::Edit, "edit");
    let mut hints = if !has_text {
        if view.is_new_user {
            advice = format!("New here? {} takes the tour.", view.key(Command::Tour));
        }
        vec![
            view.hint(Command::Edit, "write source"),
            Hint::new("N", "type it here"),
            view.hint(Command::Examples, "examples"),
            view.hint(Command::Open, "open"),
        ]
    } else if view.has_errors() {
        vec![view.hint(Command::Edit, "fix it"), Hint::new("L", "list"), Hint::new("A", "assemble")]
    } else if let Some(entry) = view.entry_point() {
        let run = Hint { keys: format!("R {entry}"), ..view.hint(Command::Run, "run") };
        vec![run, edit, Hint::new("L", "list"), view.hint(Command::AssembleDebug, "debug")]
    } else {
        let run = view.hint(Command::AssembleRun, "run");
        vec![run, edit, Hint::new("A", "assemble"), Hint::new("L", "list")]
    };
    hints.extend(macro_keys(view));
    hints.push(if has_text {
        view.hint(Command::SaveSource, "save")
    } else {
        view.hint(Command::Tour, "tour")
    });
    Guide { reference: reference::SHELL, ..Guide::new("KRUSADER", advice, hints) }
}

fn editor(field: Option<Field>, view: &View) -> Guide {
    let (title, advice, next) = match field {
        _ if has_a_space_in_quotes(view) => {
            ("EDITOR", "A space ends the argument, even in quotes. Write $20 for ' '.", None)
        }
        Some(Field::Label) => {
            ("LABEL", "A name, or nothing, or ; for a comment.", Some("mnemonic"))
        }
        Some(Field::Mnemonic) => ("MNEMONIC", "Such as LDA, or a directive.", Some("argument")),
        Some(Field::Argument) => ("ARGUMENT", "Such as #$41, #'A' or LOOP,X.", Some("comment")),
        Some(Field::Comment) => ("COMMENT", "Up to 10 characters.", None),
        Some(Field::Remark) => ("COMMENT", "Up to 28 characters.", None),
        None => ("EDITOR", "Label, mnemonic, argument, comment.", Some("next field")),
    };
    let mut hints = vec![Hint::new("Esc", "done"), Hint::new("Enter", "next line")];
    if let Some(next_field) = next {
        hints.insert(0, Hint::new("Space", next_field));
    }
    let advice = format!("{advice} Backspace restarts the line.");
    Guide { reference: reference::SYNTAX, ..Guide::new(title, advice, hints) }
}

/// Whether the line being typed has an argument that a space has cut off after its opening quote.
fn has_a_space_in_quotes(view: &View) -> bool {
    const LABEL_COLUMN: usize = 4;
    const ARGUMENT_COLUMN: usize = 15;
    let display = view.session.machine().display();
    let (column, row) = display.cursor();
    let line = display.rows().nth(row).map(|line| &line[..column]).unwrap_or_default();
    let typed = line.get(ARGUMENT_COLUMN..).unwrap_or_default();
    let is_statement = line.get(LABEL_COLUMN) != Some(&b';');
    is_statement && (typed.starts_with(b"#' ") || typed.starts_with(b"' "))
}

fn pager() -> Guide {
    let hints = vec![
        Hint::new("Space", "next page"),
        Hint::new("Enter", "one line"),
        Hint::new("Esc", "stop"),
    ];
    Guide { reference: reference::SHELL, ..Guide::new("LISTING", "There is more to list.", hints) }
}

fn monitor(view: &View) -> Guide {
    let mut hints = vec![exit_hint(view), Hint::new("300", "show"), Hint::new("300R", "run")];
    hints.extend(macro_keys(view));
    Guide {
        reference: reference::MONITOR,
        ..Guide::new("MONITOR", "Addresses and bytes are in hex.", hints)
    }
}

fn basic(view: &View) -> Guide {
    let mut hints = vec![Hint::new("RUN", "run"), Hint::new("LIST", "list"), exit_hint(view)];
    hints.extend([view.hint(Command::Edit, "edit"), view.hint(Command::SaveSource, "save")]);
    hints.extend(macro_keys(view));
    let advice = if view.session.machine().is_waiting() { "" } else { "Any key stops a program." };
    Guide { reference: reference::BASIC, ..Guide::new("BASIC", advice, hints) }
}

fn cassette(view: &View) -> Guide {
    let hints =
        vec![Hint::new("300.3FFR", "read"), Hint::new("300.3FFW", "write"), exit_hint(view)];
    let advice = view.session.machine().cassette().map(tape::description).unwrap_or_default();
    Guide { reference: reference::CASSETTE, ..Guide::new("CASSETTE", advice, hints) }
}

fn program(view: &View) -> Guide {
    let advice =
        if view.session.machine().is_waiting() { "It waits for a key." } else { "It is running." };
    let mut hints = vec![
        exit_hint(view),
        view.hint(Command::Pause, "pause"),
        view.hint(Command::Debug, "debugger"),
    ];
    hints.extend(macro_keys(view));
    hints.push(view.hint(Command::Faster, "faster"));
    Guide::new("PROGRAM", advice, hints)
}

/// Returns the hint for leaving whatever runs: to KRUSADER if the machine has one, or else RESET.
fn exit_hint(view: &View) -> Hint {
    match view.session.tracked().build {
        Some(_) => view.hint(Command::StartKrusader, "KRUSADER"),
        None => view.hint(Command::Reset, "RESET"),
    }
}

fn macro_keys(view: &View) -> Vec<Hint> {
    let mut hints = Vec::new();
    for (key, binding) in view.config.keymap.bindings() {
        if let Binding::Macro(name) = binding {
            let play = Choice::Macro(name.clone(), Pace::Recorded).into();
            hints.push(Hint { intent: Some(play), ..Hint::new(&key.to_string(), name) });
        }
    }
    hints
}
