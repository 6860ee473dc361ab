//! Planning: each function here reads the view, and returns the intent for a command, a choice or
//! an answer. None of them changes anything. Slow work and writes become a `Task`.

mod archive;
pub(super) mod board;
mod debugger;
pub(super) mod document;
mod editing;
mod exports;
pub(super) mod files;
mod language;
mod machine;
mod macros;
mod menus;
pub(super) mod paths;
mod picture;
mod questions;
pub(super) mod settings;
mod tape;

use super::intent::{Choice, Export, Intent, PaneId, Plan, Question, Request};
use super::messages::Circumstance;
use super::panes::listing::NO_CODE_HERE;
use super::view::View;
use crate::config::command::Command;
use crate::config::theme::Theme;
use crate::formats::Syntax;
use crate::formats::plain_text::counted;
use crate::job::{self, Scope};
use crate::macros::player::Pace;
use crate::session::{
    Action, DeckAction, Direction, LineStep, RecordFrom, Rewind, RunMode, StepKind, catalog,
};

pub(super) use questions::answer;

/// Returns the plan for `command`, which no pane has handled.
pub(super) fn plan(command: Command, view: &View) -> Plan {
    let session = view.session;
    let step = |step| Intent::Open(PaneId::Debugger).then(Action::Step(StepKind::Line(step)));
    Ok(match command {
        Command::Help => Intent::Help,
        Command::Quit => Intent::Request(Request::Quit),
        Command::Suspend if job::has_shell() => Intent::Request(Request::Suspend(Scope::Job)),
        Command::Suspend => Intent::say("There is no shell here to suspend to"),
        Command::Palette => Intent::Menu(menus::palette(view)),
        Command::Examples
        | Command::Snapshots
        | Command::Language
        | Command::Variant
        | Command::Processor
        | Command::Edition
        | Command::Recent
        | Command::EditMacro
        | Command::BindMacro
        | Command::Display
        | Command::Speed
        | Command::DefineAddress
        | Command::AnimateMacro
        | Command::SendCode
        | Command::SourceFiles
        | Command::Theme
        | Command::Play
        | Command::PlayFast => Intent::Menu(menus::of(command, view)),

        Command::New => document::start_new(view),
        Command::Edit => Intent::Focus(PaneId::Source),
        Command::SwitchSyntax => language::switch_syntax(view),
        Command::ToKrusader => language::convert(Syntax::Krusader, view)?,
        Command::ToStandard => language::convert(Syntax::Standard, view)?,
        Command::EditOutside => Intent::EditOutside,
        Command::AssembleRun => document::run(RunMode::Run, view)?,
        Command::AssembleDebug => document::run(RunMode::Debug, view)?,
        Command::GoToLine => Intent::ask(Question::GoToLine),
        Command::Format => editing::format(view)?,
        // The source pane answers these once it has the focus.
        Command::Comment
        | Command::Indent
        | Command::Unindent
        | Command::MoveUp
        | Command::MoveDown
        | Command::Duplicate
        | Command::Rename
        | Command::Uses => Intent::Focus(PaneId::Source).then(command),
        Command::Renumber => language::ask_how_to_renumber(view),
        Command::Undo => Intent::Act(Action::Undo(Direction::Undo)).then(Intent::say("Undone")),
        Command::Redo => Intent::Act(Action::Undo(Direction::Redo)).then(Intent::say("Redone")),
        Command::List => machine::list(view),
        Command::Assemble => document::assemble(view)?,
        Command::Run => machine::run(view),
        Command::Config => settings::edit(view)?,

        Command::Open => Intent::Browse(view.folder.to_owned()),
        Command::History => Intent::SaveSession.then(Intent::History),
        Command::SaveSource => document::save(view)?,
        Command::SaveSourceAs => document::ask_for_name(view),
        Command::SaveCode => exports::ask_for_name(Export::Code, view),
        Command::SaveText => exports::ask_for_name(Export::Text, view),
        Command::Screenshot => exports::ask_for_name(Export::Screenshot, view),
        Command::SaveAnimation => exports::ask_for_name(Export::Animation, view),
        Command::SaveMemory => Intent::ask(Question::Range),
        Command::SendToBoard => board::send(view)?,
        Command::ReceiveFromBoard => board::receive(view)?,
        Command::SaveSnapshot => Intent::ask(Question::SnapshotName),

        Command::InsertTape => Intent::Ask(Question::Tape, tape::suggestion(view)),
        Command::RewindTape => tape::deck(DeckAction::Rewind, "The tape is at its start"),
        Command::EjectTape => tape::deck(DeckAction::Eject, "The tape is out"),
        Command::SaveTape => exports::ask_for_name(Export::Tape, view),
        Command::TapeSpeed => tape::toggle_speed(view),

        Command::Reset => machine::reset(view),
        Command::Clear => Action::Clear.into(),
        Command::PowerCycle => machine::power_cycle(view),
        Command::StartKrusader => Action::StartKrusader.into(),
        Command::StartBasic => Action::StartBasic.into(),
        Command::Cancel => Intent::StopTransfer.then(Action::Cancel),
        Command::Faster => machine::set_speed(session.pacer().speed().faster()),
        Command::Slower => machine::set_speed(session.pacer().speed().slower()),
        Command::SendKey => {
            Intent::SendNextKey.then(Intent::Caption("The next key goes to the machine".to_owned()))
        }

        Command::Memory => Intent::Ask(Question::GoTo, "0300".to_owned()),
        Command::PictureOnly if view.open_panes.is_picture_only() => Intent::TogglePictureOnly,
        Command::PictureOnly => {
            let advice = format!("{} brings the panes back", view.key(command));
            Intent::TogglePictureOnly.then(Intent::SayWhile(advice, Circumstance::PictureOnly))
        }
        Command::Render => picture::next_render(view),
        Command::Copy => {
            let text = session.board().scrollback().text(session.machine().display());
            let lines = counted(text.lines().count(), "line");
            Intent::Request(Request::Copy(text))
                .then(Intent::Say(format!("Sent {lines} to the terminal's clipboard")))
        }

        Command::Tour => macros::play(catalog::TOUR, Pace::Recorded, view)?,
        Command::Record => macros::toggle_recording(RecordFrom::Here, view)?,
        Command::RecordExactly => macros::toggle_recording(RecordFrom::WholeMachine, view)?,

        Command::Pause if session.pacer().is_paused() => Action::Resume.into(),
        Command::Pause => Action::Pause.into(),
        Command::Debug if view.open_panes.is_open(PaneId::Debugger) => {
            Intent::Close(PaneId::Debugger).then(Intent::Act(Action::Profile(None)))
        }
        Command::Debug => Intent::Focus(PaneId::Debugger),
        Command::StepInto => step(LineStep::Into),
        Command::StepOver => step(LineStep::Over),
        Command::StepOut => step(LineStep::Out),
        Command::StepBack => debugger::rewind(Rewind::Line, view)?,
        Command::RunBack => debugger::rewind(Rewind::ToBreakpoint, view)?,
        Command::RunToLine | Command::ToggleBreakpoint => {
            Intent::Focus(PaneId::Debugger).then(Intent::say(NO_CODE_HERE))
        }
        Command::Data if view.has_focus(PaneId::Data) => Intent::Focus(PaneId::Debugger),
        Command::Data => Intent::Focus(PaneId::Data),
        Command::Profile => debugger::toggle_profile(view)?,
        Command::Check => debugger::toggle_checks(view),
        Command::LastWrite => Intent::ask(Question::LastWrite),
        Command::AddBreakpoint => Intent::ask(Question::Breakpoint),
        Command::WatchValue => Intent::ask(Question::Watch),
        Command::SetRegister => Intent::ask(Question::Register),

        Command::Focus => Intent::NextFocus,
        // A pane always answers these.
        Command::ScrollUp | Command::ScrollDown | Command::RemoveBreakpoint => Intent::Nothing,
    })
}

pub(super) fn choose(choice: Choice, view: &View) -> Plan {
    match choice {
        Choice::Theme(name) => Ok(Intent::SetTheme(Theme::named(&name, view.folders)?)),
        Choice::Render(render) => picture::set_render(render, view),
        Choice::Example(name) => files::run_example(name, view),
        Choice::Macro(name, pace) => macros::play(&name, pace, view),
        Choice::EditMacro(name) => macros::edit(name, view),
        Choice::CheckMacro(name) => macros::check(&name, view),
        Choice::Snapshot(name) => archive::restore_snapshot(&name, view),
        Choice::Path(folder, name) => files::open_path(&folder, &name, view),
        Choice::Version(version) => archive::restore_version(&version, view),
        Choice::ReplaceSnapshot(name) => archive::write_snapshot(&name, view),
        Choice::Overwrite(export, path) => exports::write(export, &path, view),
        Choice::Definition(path, line) => language::go_to_file(&path, line, view),
        Choice::Rename(word) => Ok(editing::ask_for_new_name(word, view)),
        Choice::Uses(word) => Ok(editing::list_uses(word, view)),
        Choice::Rewind(target) => debugger::rewind(target, view),
    }
}
