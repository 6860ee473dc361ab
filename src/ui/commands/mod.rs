//! What each command does: an action for the session, a menu, or a question.

mod choices;
mod debugging;
mod files;
mod macros;
mod menus;
mod questions;

use strum::VariantArray;

use super::app::{App, Focus, Request};
use super::layout::Look;
use super::overlays::Overlay;
use super::overlays::help::Help;
use super::terminal::{self, Scope};
use crate::config::Render;
use crate::config::command::Command;
use crate::formats::plain_text::counted;
use crate::machine::display::ROWS;
use crate::macros::player::Pace;
use crate::session::{Action, Motion, Rewind, catalog};
use files::Export;

pub(super) use choices::Choice;
pub(super) use questions::Question;

const HALF_A_SCREEN: isize = ROWS as isize / 2;

impl App {
    pub(super) fn run(&mut self, command: Command) {
        match command {
            Command::Help => self.overlay = Some(Overlay::Help(Help::default())),
            Command::Quit => self.requests.push(Request::Quit),
            Command::Suspend if terminal::has_shell() => {
                self.requests.push(Request::Suspend(Scope::Job))
            }
            Command::Suspend => self.messages.say("There is no shell here to suspend to"),
            Command::Palette
            | Command::Examples
            | Command::History
            | Command::Snapshots
            | Command::Variant
            | Command::Display
            | Command::Speed
            | Command::SendCode
            | Command::Theme
            | Command::Play
            | Command::PlayFast
            | Command::RemoveBreakpoint => self.open_menu(command),

            Command::Open => self.browse(self.folder.clone()),
            Command::SaveSource => self.ask(Question::Save(Export::Source)),
            Command::SaveCode => self.ask(Question::Save(Export::Code)),
            Command::SaveText => self.ask(Question::Save(Export::Text)),
            Command::Screenshot => self.ask(Question::Save(Export::Screenshot)),
            Command::SaveMemory => self.ask(Question::Range),
            Command::SaveSnapshot => self.ask(Question::SnapshotName),

            Command::Reset => self.perform_and_tell(Action::Reset),
            Command::Clear => self.perform_and_tell(Action::Clear),
            Command::PowerCycle => self.perform_and_tell(Action::PowerCycle),
            Command::StartKrusader => self.perform_and_tell(Action::StartKrusader),
            Command::StartBasic => self.perform_and_tell(Action::StartBasic),
            Command::Cancel => self.perform_and_tell(Action::Cancel),
            Command::Faster => self.perform_and_tell(Action::Speed(self.session.speed().faster())),
            Command::Slower => self.perform_and_tell(Action::Speed(self.session.speed().slower())),
            Command::SendKey => {
                self.keyboard.sends_next = true;
                self.messages.caption("The next key goes to the machine");
            }

            Command::Focus => self.move_focus(),
            Command::Memory => self.ask(Question::GoTo),
            Command::Render => self.cycle_render(),
            Command::ScrollUp => self.scroll_back(HALF_A_SCREEN),
            Command::ScrollDown => self.scroll_back(-HALF_A_SCREEN),
            Command::Copy => {
                let text = self.session.scrollback().text(self.session.machine().display());
                self.messages.say(format!(
                    "Sent {} to the terminal's clipboard",
                    counted(text.lines().count(), "line")
                ));
                self.requests.push(Request::Copy(text));
            }

            Command::Tour => self.play(catalog::TOUR, Pace::Recorded),
            Command::Record => self.toggle_recording(),

            Command::Pause if self.session.is_paused() => self.resume(),
            Command::Pause => self.session.set_paused(true),
            Command::Debug => self.toggle_debugger(),
            Command::StepInto => self.step(Motion::Into),
            Command::StepOver => self.step(Motion::Over),
            Command::StepOut => self.step(Motion::Out),
            Command::StepBack => self.rewind(Rewind::Instruction),
            Command::RunBack => self.rewind(Rewind::ToBreakpoint),
            Command::RunToLine => self.run_to_line(),
            Command::ToggleBreakpoint => self.toggle_breakpoint(),
            Command::Profile => self.toggle_profile(),
            Command::LastWrite => self.ask(Question::LastWrite),
            Command::AddBreakpoint => self.ask(Question::Breakpoint),
            Command::WatchValue => self.ask(Question::Watch),
            Command::SetRegister => self.ask(Question::Register),
        }
    }

    fn move_focus(&mut self) {
        let is_there = |pane: &Focus| match pane {
            Focus::Debugger => self.debugger.is_open,
            Focus::Hex => self.hex.is_some(),
            _ => true,
        };
        let order = [Focus::Machine, Focus::Debugger, Focus::Hex, Focus::Map, Focus::Symbols];
        let mut after = order.into_iter().skip_while(|&pane| pane != self.focus).skip(1);
        self.focus = after.find(is_there).unwrap_or(Focus::Machine);
    }

    /// Goes to the next way of showing the picture that works here, and says what the others lack.
    fn cycle_render(&mut self) {
        let look = |render| Look::choose(render, self.capabilities, self.size);
        let current = look(self.config.render).unwrap_or(Look::Text);
        let kinds = &Render::VARIANTS[1..];
        let place =
            kinds.iter().position(|&render| look(render) == Ok(current)).unwrap_or(kinds.len() - 1);
        let mut text = String::new();
        for &render in kinds.iter().cycle().skip(place + 1).take(kinds.len()) {
            match look(render) {
                Ok(_) => {
                    self.config.render = render;
                    return self.messages.say(format!("{text}Showing {render}"));
                }
                Err(why) => text += &format!("{why}. "),
            }
        }
    }
}
