//! Sending the document to a real board, and receiving the board's program.

use std::path::PathBuf;

use crate::formats::Program;
use crate::formats::plain_text::counted;
use crate::krusader::text;
use crate::serial::{self, PortError, Received, Upload};
use crate::session::{Action, AfterLoad, Contents, HistoryReason, LanguageId};
use crate::ui::intent::{Intent, Item, Menu, PaneId, Plan};
use crate::ui::transfer::{Job, Outcome};
use crate::ui::view::View;

/// Sends the text as it stands, saved or not, and does not run it.
pub(super) fn send(view: &View) -> Plan {
    let contents = view.session.document().contents();
    if contents.text.is_blank() {
        return Ok(Intent::say("There is no source to send"));
    }
    let target = view.session.documents().build_target(view.session.board());
    let program = view.language().program(&contents.text, &target)?;
    let job = Job::Send(Upload::of(&[program], None, true)?.into());
    start_on_port(job, serial::chosen_port(&view.config.serial))
}

pub(super) fn receive(view: &View) -> Plan {
    let job = match view.session.documents().active_language() {
        LanguageId::Krusader | LanguageId::Standard => Job::ReceiveSource,
        LanguageId::Basic => Job::ReceiveBasic,
    };
    start_on_port(job, serial::chosen_port(&view.config.serial))
}

/// Starts `job` on the chosen port, or asks which it is if there are several.
pub(in crate::ui) fn start_on_port(job: Job, chosen: Result<PathBuf, PortError>) -> Plan {
    match chosen {
        Ok(port) => Ok(Intent::StartTransfer(job, port)),
        Err(PortError::Ambiguous(ports)) => {
            let mut items = Vec::new();
            for port in ports {
                let name = port.display().to_string();
                items.push(Item::new(name, "", Intent::StartTransfer(job.clone(), port)));
            }
            let note = "To be asked no more, set port under [serial] in the config file.".into();
            Ok(Intent::Menu(Menu { note, ..Menu::new("The board's port", items) }))
        }
        Err(error) => Err(error.into()),
    }
}

/// Returns the plan for a successful transfer. A replaced document goes to the history.
pub(in crate::ui) fn apply_outcome(outcome: Outcome) -> Intent {
    match outcome {
        Outcome::Sent(sent) => Intent::Say(with_notes(sent.summary(), &sent.notes)),
        Outcome::Source(received) => {
            let source = &received.content;
            let action = if source.first_unknown_line().is_some() {
                // No text can stand for these tokens.
                let program = Program::of_source(source.clone(), "board.src.bin".as_ref());
                Action::Load(program.into(), AfterLoad::Stay)
            } else {
                open(&text::write(source), LanguageId::Krusader)
            };
            show(action, source.line_count(), &received)
        }
        Outcome::Basic(received) => {
            let listing = crate::basic::text::write(&received.content);
            show(open(&listing, LanguageId::Basic), listing.lines().count(), &received)
        }
    }
}

fn open(text: &str, language: LanguageId) -> Action {
    Action::OpenText(Contents::from_board(text, language).into(), HistoryReason::Load)
}

fn show<T>(action: Action, lines: usize, received: &Received<T>) -> Intent {
    let summary = format!("Received and verified {} {}.", counted(lines, "line"), received.stats);
    let message = Intent::Say(with_notes(summary, &received.notes));
    Intent::Act(action).then(Intent::Open(PaneId::Source)).then(message)
}

fn with_notes(summary: String, notes: &[String]) -> String {
    if notes.is_empty() { summary } else { format!("{summary} Note: {}", notes.join("; ")) }
}
