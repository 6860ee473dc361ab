//! A machine that is ready to take the place of the running one.

use super::action::ActionError;
use super::board::loading::Placement;
use super::board::{Board, LONGEST_BOOT};
use super::saved::Snapshot;
use crate::config::Settings;
use crate::macros::{Header, Macro};

pub(super) struct Successor {
    pub board: Board,
    pub heritage: Heritage,
}

/// The documents that a machine has when it takes the place of another.
pub(super) enum Heritage {
    Nothing,
    /// Those of the machine that it replaces.
    Documents,
    Saved(Box<Snapshot>),
}

impl Successor {
    /// Switches on an empty machine.
    pub fn fresh(settings: Settings) -> Result<Self, ActionError> {
        Ok(Self { board: Board::power_on(settings, LONGEST_BOOT)?, heritage: Heritage::Nothing })
    }

    /// Switches on a machine with the source and the code of the `running` one.
    pub fn continuing(settings: Settings, running: &Snapshot) -> Result<Self, ActionError> {
        Ok(Self { board: carry_over(settings, running)?, heritage: Heritage::Documents })
    }

    /// Switches on a machine with the source and the code of a saved one.
    pub fn carried_over(settings: Settings, saved: Box<Snapshot>) -> Result<Self, ActionError> {
        let mut board = carry_over(settings, &saved)?;
        board.take_output();
        Ok(Self { board, heritage: Heritage::Saved(saved) })
    }

    /// Brings back a saved machine as it was. `settings` give what it does not have of its own.
    pub fn restored(settings: Settings, saved: Box<Snapshot>) -> Self {
        let machine = &saved.tracked.machine;
        let settings = Settings {
            variant: saved.variant.clone(),
            cpu: machine.cpu().model(),
            display: machine.display().timing(),
            ..settings
        };
        let board = Board::holding(settings, saved.firmware, saved.tracked.clone());
        Self { board, heritage: Heritage::Saved(saved) }
    }

    /// Whether this is the very machine on which `script`, which has `header`, was recorded.
    pub fn replays_exactly(&self, script: &Macro, header: &Header) -> bool {
        let settings = self.board.settings();
        let has_its_settings = header.settings.over(settings.clone()) == *settings;
        let has_its_firmware =
            header.firmware == Some(self.board.firmware()) || brings_its_firmware(script, settings);
        has_its_settings && has_its_firmware
    }
}

fn carry_over(settings: Settings, old: &Snapshot) -> Result<Board, ActionError> {
    let mut board = Board::power_on(settings, LONGEST_BOOT)?;
    let placement = Placement::carried_over(board.tracked(), &old.tracked, &old.draft.held.source);
    board.place(&placement.map_err(ActionError::Source)?);
    old.basic.resume_on(&mut board);
    Ok(board)
}

/// Whether a recording opens with its own machine, and that has the ROMs which the user asks for.
fn brings_its_firmware(script: &Macro, settings: &Settings) -> bool {
    let Some(Ok(snapshot)) = script.opening_state().map(Snapshot::decode) else { return false };
    settings.roms.iter().all(|rom| snapshot.tracked.machine.peek_span(rom.span) == rom.bytes)
}
