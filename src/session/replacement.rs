//! A machine that is ready to replace the running one.

use super::action::ActionError;
use super::board::loading::Placement;
use super::board::{Board, LONGEST_BOOT};
use super::documents::SavedDocuments;
use super::language::LanguageId;
use super::mirror;
use super::saved::Snapshot;
use crate::config::Settings;
use crate::macros::{Header, Macro};

pub(super) struct Replacement {
    pub board: Board,
    pub documents: CarriedDocuments,
}

/// The documents that a machine has when it replaces another.
pub(super) enum CarriedDocuments {
    None,
    /// Those of the machine that it replaces.
    Present,
    Saved(Box<SavedDocuments>),
}

impl Replacement {
    /// Switches on an empty machine.
    pub fn fresh(settings: Settings) -> Result<Self, ActionError> {
        Ok(Self {
            board: Board::power_on(settings, LONGEST_BOOT)?,
            documents: CarriedDocuments::None,
        })
    }

    /// Switches on a machine with the source and the code of the `running` one.
    pub fn continuing(settings: Settings, running: &Snapshot) -> Result<Self, ActionError> {
        Ok(Self { board: carry_over(settings, running)?, documents: CarriedDocuments::Present })
    }

    /// Switches on a machine with the source and the code of a saved one.
    pub fn carried_over(settings: Settings, saved: &Snapshot) -> Result<Self, ActionError> {
        let mut board = carry_over(settings, saved)?;
        board.take_output();
        Ok(Self { board, documents: CarriedDocuments::Saved(saved.documents.clone().into()) })
    }

    /// Brings back a saved machine as it was. `settings` give what it does not have of its own.
    pub fn restored(settings: Settings, saved: &Snapshot) -> Self {
        let machine = &saved.tracked.machine;
        let settings = Settings {
            variant: saved.variant.clone(),
            cpu: machine.cpu().model(),
            display: machine.display().timing(),
            ..settings
        };
        let board = Board::holding(settings, saved.firmware, saved.tracked.clone());
        Self { board, documents: CarriedDocuments::Saved(saved.documents.clone().into()) }
    }

    /// Whether this is the same machine on which `script`, which has `header`, was recorded.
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
    let SavedDocuments { krusader, basic, active } = &old.documents;
    board.place(&Placement::carried_over(board.tracked(), &old.tracked, &krusader.program.source)?);
    if *active == LanguageId::Basic {
        // A layout that cannot run BASIC stays at its own prompt, and the text is kept.
        mirror::basic::go_to_prompt(&mut board, basic.program.as_ref()).ok();
    }
    Ok(board)
}

/// Whether a recording opens with its own machine, and that has the ROMs which the user asks for.
fn brings_its_firmware(script: &Macro, settings: &Settings) -> bool {
    let Some(Ok(snapshot)) = script.opening_state().map(Snapshot::decode) else { return false };
    settings.roms.iter().all(|rom| snapshot.tracked.machine.peek_span(rom.span) == rom.bytes)
}
