//! A machine that is ready to replace the running one.

use super::action::ActionError;
use super::board::loading::Placement;
use super::board::{BOOT_TIMEOUT, Board};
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

/// Which documents a replacement machine starts with.
pub(super) enum CarriedDocuments {
    None,
    /// The current documents are kept.
    Present,
    Saved(Box<SavedDocuments>),
}

impl Replacement {
    pub fn fresh(settings: Settings) -> Result<Self, ActionError> {
        Ok(Self {
            board: Board::power_on(settings, BOOT_TIMEOUT)?,
            documents: CarriedDocuments::None,
        })
    }

    /// Powers on a machine with the source and the code of the `running` one.
    pub fn continuing(settings: Settings, running: &Snapshot) -> Result<Self, ActionError> {
        Ok(Self { board: carry_over(settings, running)?, documents: CarriedDocuments::Present })
    }

    /// Powers on a machine with the source and the code of a saved one.
    pub fn carried_over(settings: Settings, saved: &Snapshot) -> Result<Self, ActionError> {
        let mut board = carry_over(settings, saved)?;
        board.take_output();
        Ok(Self { board, documents: CarriedDocuments::Saved(saved.documents.clone().into()) })
    }

    /// Restores a saved machine exactly. `settings` supply what the snapshot does not record.
    pub fn restored(settings: Settings, saved: &Snapshot) -> Self {
        let machine = &saved.tracked.machine;
        let settings = Settings {
            variant: saved.variant.clone(),
            cpu: machine.cpu().model(),
            display: machine.display().timing(),
            ..settings
        };
        let board = Board::with_machine(settings, saved.firmware, saved.tracked.clone());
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
    let mut board = Board::power_on(settings, BOOT_TIMEOUT)?;
    let SavedDocuments { krusader, basic, active, .. } = &old.documents;
    board.place(&Placement::carried_over(board.tracked(), &old.tracked, &krusader.program.source)?);
    if *active == LanguageId::Basic {
        // A layout that cannot run BASIC stays at its own prompt, and the text is kept.
        mirror::basic::go_to_prompt(&mut board, basic.program.as_ref()).ok();
    }
    Ok(board)
}

/// Whether a recording starts with an embedded machine that has the ROMs in `settings`.
fn brings_its_firmware(script: &Macro, settings: &Settings) -> bool {
    let Some(Ok(snapshot)) = script.opening_state().map(Snapshot::decode) else { return false };
    settings.roms.iter().all(|rom| snapshot.tracked.machine.peek_span(rom.span) == rom.bytes)
}
