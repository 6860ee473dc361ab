//! Turns the session's notices and stop reasons into messages.

use std::path::Path;

use super::messages::{Circumstance, Message};
use super::view::View;
use crate::config::command::Command;
use crate::debug::checks::Finding;
use crate::diagnostic::Diagnostic;
use crate::formats::plain_text;
use crate::krusader::assembly::Assembly;
use crate::session::{HistoryReason, Notice, Reader, StopReason};

/// Returns the message for a notice. While files are watched, a successful assembly has one too.
pub(super) fn of_notice(notice: Notice, is_watching: bool, view: &View) -> Message {
    let circumstance = match notice {
        Notice::Diagnostic(_) | Notice::Assembled => {
            Some(Circumstance::Text(view.session.document().text_revision()))
        }
        Notice::KeysBlocked => Some(Circumstance::QueuedKeys),
        Notice::NothingToRead { has_tape } => Some(Circumstance::Reading { has_tape }),
        _ => None,
    };
    let message = wording(notice, is_watching, view);
    match circumstance {
        Some(circumstance) => message.lasting(circumstance),
        None => message,
    }
}

pub(super) fn still_holds(circumstance: Circumstance, view: &View) -> bool {
    let session = view.session;
    match circumstance {
        Circumstance::Errors => view.has_errors() || view.build.text != *view.text(),
        Circumstance::Text(revision) => session.document().text_revision() == revision,
        Circumstance::StaleCode => view.is_assembly_stale(),
        Circumstance::QueuedKeys => !session.key_queue().is_done(),
        Circumstance::Reading { has_tape } => {
            let has_one_now =
                session.machine().cassette().is_some_and(|card| card.tape().is_some());
            session.board().reader() == Reader::Cassette && has_one_now == has_tape
        }
        Circumstance::Recording => session.recording().path().is_some(),
        Circumstance::PictureOnly => view.open_panes.is_picture_only(),
    }
}

/// Says that a text was not run because of `error`.
pub(super) fn of_refused_run(error: &Diagnostic, view: &View) -> Message {
    let name = error.line().map(|line| view.line_name(line)).filter(|name| !name.is_empty());
    let place = name.map(|name| format!("line {name}: ")).unwrap_or_default();
    let text = format!("not run: {place}{}", view.message_of(error));
    Message::Error(text).lasting(Circumstance::Errors)
}

fn wording(notice: Notice, is_watching: bool, view: &View) -> Message {
    match notice {
        Notice::Info(text) => Message::Info(text),
        Notice::Caption(text) => Message::Caption(with_keys(&text, view)),
        Notice::Warning(text) => Message::Warning(text),
        // The source pane shows it in full, under its line.
        Notice::Diagnostic(diagnostic) => Message::Info(diagnostic.to_string()),
        Notice::Finding(finding) => of_finding(&finding, view),
        Notice::Error(code) => {
            let screen = view.session.machine().screen();
            let explanation = code.explain(&screen, view.session.tracked().edition());
            Message::Info(format!("{code}: {explanation}"))
        }
        Notice::SourceOverwritten => Message::Warning(format!(
            "The load has overwritten the machine's copy of the source. The text is unchanged, and \
             {} puts it back and runs it",
            view.key(Command::AssembleRun)
        )),
        Notice::LinesLost(reason) => {
            let what = match reason {
                HistoryReason::CommandN => "undoes N",
                HistoryReason::CommandX => "undoes X",
                HistoryReason::CommandE => "undoes E",
                _ => "brings the source back as it was",
            };
            Message::Info(format!("{} {what}", view.key(Command::Undo)))
        }
        Notice::KeysBlocked => Message::Warning(format!(
            "Input is waiting, as the program has not asked for a key. {} drops it, and keys that \
             you press go first",
            view.key(Command::Cancel)
        )),
        Notice::NothingToRead { has_tape: true } => Message::Warning(format!(
            "The read has gone past the end of the tape. {} ends it, {} rewinds",
            view.key(Command::Reset),
            view.key(Command::RewindTape)
        )),
        Notice::NothingToRead { has_tape: false } => Message::Warning(format!(
            "There is no tape to read. {} puts one in, {} ends the read",
            view.key(Command::InsertTape),
            view.key(Command::Reset)
        )),
        Notice::Assembled => match &view.session.tracked().assembly {
            Some(assembly) => of_assembly(assembly, is_watching, view),
            None => Message::AssemblyResult(None),
        },
    }
}

/// Says that the file at `path` was not opened, as the session has a newer text of it.
pub(super) fn of_unsaved_text(path: &Path, view: &View) -> Message {
    let name = plain_text::name(path.file_name().map_or(path, Path::new));
    Message::Warning(format!(
        "This is {name} with your unsaved changes. {} saves them, and {} opens the file without them",
        view.key(Command::SaveSource),
        view.key(Command::Open)
    ))
}

/// Returns a message if `R` has started a program whose code is not that of the source.
pub(super) fn of_run(view: &View) -> Option<Message> {
    let session = view.session;
    if session.board().last_run_cycles().is_none()
        || session.documents().source().is_empty()
        || session.documents().loaded_build().is_some()
    {
        return None;
    }
    if session.tracked().assembly.as_ref()?.has_failed() {
        let text = "The last assembly failed, so R runs incomplete code. Fix the error, then A";
        Some(Message::Warning(text.to_owned()))
    } else if view.is_assembly_stale() {
        Some(
            Message::Info("The source has changed since this code was assembled".to_owned())
                .lasting(Circumstance::StaleCode),
        )
    } else {
        None
    }
}

/// Returns the message for a stop that is not shown in the debugger.
pub(super) fn of_failure(reason: &StopReason, view: &View) -> Option<Message> {
    let text = view.session.describe(reason);
    match reason {
        StopReason::Macro(_) => Some(Message::Error(text)),
        StopReason::EmptySocket => {
            let shell = view.key(Command::StartKrusader);
            Some(Message::Warning(format!("{text}. {shell} goes back to KRUSADER")))
        }
        _ => None,
    }
}

/// Returns a finding with its advice, for which the debugger has no room.
pub(super) fn of_finding(finding: &Finding, view: &View) -> Message {
    let (back, go_on) = (view.key(Command::StepBack), view.key(Command::Pause));
    let Finding { place, summary, advice, .. } = finding;
    Message::Warning(format!("{place}: {summary}. {advice}. {back} steps back, {go_on} goes on"))
}

/// Returns what the debugger says about a stop. The end of a step needs no explanation.
pub(super) fn of_stop(reason: &StopReason, view: &View) -> Option<String> {
    let text = view.session.describe(reason);
    match reason {
        StopReason::TargetReached => None,
        StopReason::Halted(_) | StopReason::UnhandledBrk | StopReason::SourceWrite(_) => {
            let back = view.key(Command::StepBack);
            let shell = view.key(Command::StartKrusader);
            Some(format!("{text}. {back} steps back, {shell} goes to KRUSADER"))
        }
        _ => Some(text),
    }
}

/// Replaces each command's name in braces, such as `{palette}`, with its key.
fn with_keys(text: &str, view: &View) -> String {
    let mut pieces = text.split('{');
    let mut filled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        if let Some((name, rest)) = piece.split_once('}')
            && let Ok(command) = name.parse()
        {
            filled += &view.key(command);
            filled += rest;
        } else {
            filled.push('{');
            filled += piece;
        }
    }
    filled
}

fn of_assembly(assembly: &Assembly, is_watching: bool, view: &View) -> Message {
    let Some(failure) = assembly.failure() else {
        if let Some(line) = view.session.debugger().info().lines.first_overwritten() {
            let text = format!("A later module overwrites the code of line {line:03X}");
            return Message::AssemblyResult(Some(text));
        }
        let size: usize = assembly.code().iter().map(|span| span.size()).sum();
        let text = format!("Assembled {}", plain_text::counted(size, "byte"));
        return Message::AssemblyResult(is_watching.then_some(text));
    };
    let place = failure.line.map(|number| place_of(number, is_watching, view)).unwrap_or_default();
    Message::AssemblyResult(Some(format!("{place}{}: {}", failure.code, failure.cause)))
}

/// Names a line by KRUSADER's `number` for it. A watched file is edited elsewhere, where lines are
/// known by their place in the file.
fn place_of(number: usize, is_watching: bool, view: &View) -> String {
    let (info, contents) = (view.session.debugger().info(), view.session.document().contents());
    match (info.document.and(info.lines.get(number)), contents.file().and(contents.name())) {
        (Some(line), Some(name)) if is_watching => format!("{name}:{}: ", line.line + 1),
        _ => format!("Line {number:03X}: "),
    }
}
