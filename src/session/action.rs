//! What keys, the mouse, the palette and macros all become.

use super::store::StateError;
use super::{Notice, PokeError, Session, SetupError, Then};
use crate::config::{Speed, Variant};
use crate::formats::{Cause, FileError, Program};
use crate::krusader::firmware::BASIC_SOCKET;
use crate::machine::memory::Chip;
use crate::machine::{Address, DisplayTiming, Input, Registers};
use crate::macros::Step;

#[derive(Clone, Debug)]
pub(crate) enum Action {
    /// A key pressed now.
    Key(u8),
    /// Text to be typed as the program asks for it.
    Type(String),
    Reset,
    Clear,
    PowerCycle,
    Variant(Variant),
    Display(DisplayTiming),
    Speed(Speed),
    Load(Box<Program>, Then),
    /// Calls the code at an address.
    Start(Address),
    StartKrusader,
    StartBasic,
    Poke(Address, Vec<u8>),
    Registers(Registers),
    /// Drops the rest of a paste or a macro.
    Cancel,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ActionError {
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Setup(#[from] SetupError),
    #[error(transparent)]
    State(#[from] StateError),
    #[error(transparent)]
    Poke(#[from] PokeError),
    #[error("{0}")]
    Source(Cause),
    #[error("this layout has no KRUSADER")]
    NoKrusader,
    #[error(
        "the BASIC socket is empty, as k1 cannot ship Apple's BASIC. Give it your own 4 KB image \
         with --rom FILE, or rom = \"FILE\" in the config file"
    )]
    NoBasic,
}

impl Session {
    /// Changes nothing if it fails.
    pub(crate) fn perform(&mut self, action: Action) -> Result<(), ActionError> {
        match action {
            Action::Key(code) => self.press(code),
            Action::Type(text) => self.type_text(&text),
            Action::Reset => {
                self.typist.cancel();
                self.give_recorded(Input::Reset, &Step::Reset);
            }
            Action::Clear => self.give_recorded(Input::Clear, &Step::Clear),
            Action::PowerCycle => self.power_cycle()?,
            Action::Variant(variant) => self.switch_variant(variant)?,
            Action::Display(timing) => {
                self.settings.display = timing;
                self.give_recorded(Input::Timing(timing), &Step::Display(timing));
            }
            Action::Speed(speed) => self.pacer.speed = speed,
            Action::Load(program, then) => self.load(&program, then)?,
            Action::Start(address) => self.start(address),
            Action::StartKrusader => self.start_krusader()?,
            Action::StartBasic if self.is_socket_empty() => return Err(ActionError::NoBasic),
            Action::StartBasic => self.start(BASIC_SOCKET.first),
            Action::Poke(address, bytes) => self.poke(address, &bytes)?,
            Action::Registers(registers) => {
                self.give_recorded(Input::Registers(registers), &Step::Registers(registers))
            }
            Action::Cancel => {
                if self.player.take().is_some() || !self.typist.is_done() {
                    self.notify(Notice::Info("Cancelled".to_owned()));
                }
                self.typist.cancel();
            }
        }
        Ok(())
    }

    pub(crate) fn is_socket_empty(&self) -> bool {
        self.machine().memory().chip(BASIC_SOCKET.first) == Chip::None
    }

    pub(super) fn give_recorded(&mut self, input: Input, step: &Step) {
        self.record_step(step);
        self.give(input);
    }
}
