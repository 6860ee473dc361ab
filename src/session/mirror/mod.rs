//! Keeps a document synchronised with its copy in the machine's memory.
//!
//! The rules are here, and are the same for every language. `krusader.rs` and `basic.rs` say how
//! each firmware stores a program.

pub(super) mod basic;
pub(super) mod krusader;
mod stored;
#[cfg(test)]
mod tests;

use super::board::Board;
use super::document::{Contents, Document, HistoryReason};
use super::language::LanguageId;
use super::version::Version;
use crate::text::Text;
use stored::{Access, StoredProgram};

/// All of a mirror that is saved with a machine.
#[derive(Clone, Debug)]
pub(crate) struct SavedMirror<P> {
    pub contents: Contents,
    pub program: P,
    /// Whether `program` is the stored form of the text.
    pub is_current: bool,
}

/// How the machine's memory relates to the mirror's `program`.
#[derive(Clone, Debug, PartialEq, Eq)]
enum SyncState<P> {
    /// The machine holds the program, and the text follows when the machine changes it.
    InSync,
    /// The machine was rewound or replaced, so a difference must not be copied to the text.
    Unverified,
    /// After that, it waited outside the firmware and held `old`. The text replaces `old` at the
    /// firmware's next prompt. Another program, such as one from a tape, is new and is followed.
    Outdated { old: Option<P> },
    /// Something else has overwritten the program, which is restored when the user asks for it.
    /// `damage` is the program that memory now appears to hold, which must not become the text.
    Overwritten { damage: Option<P> },
    /// The machine cannot take the text, and the program is a placeholder.
    Rejected,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SyncEvent {
    /// A change in the machine has removed lines from the text.
    LinesLost(HistoryReason),
    /// The firmware's editor was ended, to replace the program that it was working on.
    EditorClosed,
}

pub(super) struct Mirror<P> {
    pub document: Document,
    /// The program as the machine last held it.
    program: P,
    /// The text for which `program` was made or read. The document's text is newer if it differs.
    synced_text: Option<Text>,
    state: SyncState<P>,
    /// The document that the machine has just cleared. KRUSADER's `P` can bring it back.
    cleared: Option<(Contents, P)>,
    versions: Vec<Version>,
    /// Counts how often `program` has been set.
    revision: u64,
}

impl<P: StoredProgram> SavedMirror<P> {
    pub fn blank(language: LanguageId) -> Self {
        Self { contents: Contents::blank(language), program: P::default(), is_current: true }
    }

    pub fn version(&self, reason: HistoryReason) -> Version {
        let tokens = if self.is_current { self.program.tokens() } else { None };
        Version { contents: self.contents.clone(), tokens, reason }
    }
}

impl<P: StoredProgram> Mirror<P> {
    pub fn new(language: LanguageId) -> Self {
        Self {
            document: Document::blank(language),
            program: P::default(),
            synced_text: Some(Text::default()),
            state: SyncState::InSync,
            cleared: None,
            versions: Vec::new(),
            revision: 0,
        }
    }

    pub fn program(&self) -> &P {
        &self.program
    }

    /// Returns the program if it is the stored form of the document's text.
    pub fn current_program(&self) -> Option<&P> {
        self.program_for(self.document.text())
    }

    fn program_for(&self, text: &Text) -> Option<&P> {
        let is_for_text = self.synced_text.as_ref() == Some(text);
        (is_for_text && self.state != SyncState::Rejected).then_some(&self.program)
    }

    pub fn to_saved(&self) -> SavedMirror<P> {
        let (contents, program) = (self.document.contents().clone(), self.program.clone());
        SavedMirror { contents, program, is_current: self.current_program().is_some() }
    }

    /// Replaces the document and its program, which the machine has just been given.
    pub fn replace(&mut self, new: SavedMirror<P>, reason: HistoryReason) {
        self.document.replace(new.contents, reason);
        self.set_program(new.program, SyncState::InSync);
        if !new.is_current {
            self.synced_text = None;
        }
    }

    fn drain_versions(&mut self) -> Vec<Version> {
        self.collect_versions();
        std::mem::take(&mut self.versions)
    }

    /// Makes the text the newer side, because the machine has moved in time or been replaced.
    pub fn mark_unverified(&mut self) {
        if self.state == SyncState::Rejected {
            self.synced_text = None;
        }
        self.state = SyncState::Unverified;
        self.cleared = None;
    }

    /// Whether a load could now damage the machine's copy of a program.
    pub fn is_at_risk(&self, board: &Board) -> bool {
        let is_displaced =
            matches!(self.state, SyncState::Overwritten { .. } | SyncState::Outdated { .. });
        !self.program.is_empty() && (is_displaced || self.program.is_in(board))
    }

    /// Handles a load of other bytes, which never changes the text. Returns whether the load has
    /// newly damaged the program.
    pub fn note_load(&mut self, board: &Board) -> bool {
        if self.program.is_in(board) || self.state == SyncState::Rejected {
            return false;
        }
        let was_whole = !matches!(self.state, SyncState::Overwritten { .. });
        self.state = SyncState::Overwritten { damage: P::read(board) };
        was_whole
    }

    /// Puts the program back if it was damaged. The firmware is at its prompt, or on its way there.
    pub fn repair(&mut self, board: &mut Board) {
        if let SyncState::Overwritten { damage } | SyncState::Outdated { old: damage } = &self.state
            && (P::read(board).is_none() || P::read(board) == *damage)
        {
            self.upload(board);
        }
    }

    /// Decides which side is newer, and updates the other. `command` is the letter of a command
    /// that KRUSADER has run since the last call. A newer text waits while `is_user_typing`.
    pub fn sync(
        &mut self,
        board: &mut Board,
        command: Option<char>,
        is_user_typing: bool,
    ) -> Option<SyncEvent> {
        // A busy firmware may be moving lines, and a replay of the history makes no new changes.
        if !board.machine().is_waiting() || board.is_repeating_history() {
            return None;
        }
        let access = P::access(board);
        let is_in_firmware = matches!(access, Access::Prompt | Access::Editor);
        if command.is_some() || access == Access::Prompt {
            self.document.end_firmware_command();
        }
        if self.synced_text.as_ref() != Some(self.document.text()) {
            let may_upload =
                access == Access::Editor || access == Access::Prompt && !is_user_typing;
            return if may_upload { self.upload_at(access, board) } else { None };
        }
        if self.program.is_in(board) {
            if self.state != SyncState::Rejected {
                self.state = SyncState::InSync;
            }
            return None;
        }

        let may_follow = is_in_firmware || access == Access::Monitor;
        let is_unverified = self.state == SyncState::Unverified;
        let found = if may_follow || is_unverified { P::read(board) } else { None };
        match (&self.state, found) {
            // After a move in time, the text is the newer side.
            (SyncState::Unverified, Some(_)) if is_in_firmware => self.upload_at(access, board),
            (SyncState::Unverified, old) => {
                self.state = SyncState::Outdated { old };
                None
            }
            (SyncState::Outdated { old }, found @ Some(_)) if *old == found => {
                if is_in_firmware {
                    self.upload_at(access, board)
                } else {
                    None
                }
            }
            // What has overwritten the program may still be wanted, so it stays until a line is
            // about to be typed. Lines that were typed into a damaged program would never reach the text.
            (SyncState::Overwritten { damage }, found) if *damage == found => {
                if P::is_taking_a_line(board) { self.upload_at(access, board) } else { None }
            }
            (SyncState::Outdated { .. }, None) if is_in_firmware => {
                self.state = SyncState::Overwritten { damage: None };
                None
            }
            // The machine has a program that is newer than the text.
            (_, Some(found)) if is_in_firmware || !found.is_empty() => {
                self.follow(found, access, command)
            }
            (SyncState::InSync, _) => {
                self.state = SyncState::Overwritten { damage: None };
                None
            }
            _ => None,
        }
    }

    /// The editor holds pointers into the program that is about to be replaced.
    fn upload_at(&mut self, access: Access, board: &mut Board) -> Option<SyncEvent> {
        if access == Access::Editor {
            P::close_editor(board);
        }
        self.upload(board);
        (access == Access::Editor).then_some(SyncEvent::EditorClosed)
    }

    /// Uploads the text. The stored program is preferred if it is current, as it is more exact.
    fn upload(&mut self, board: &mut Board) {
        if self.current_program().is_some_and(|program| program.restore(board)) {
            self.state = SyncState::InSync;
            return;
        }
        match P::upload(self.document.text(), board) {
            Some(program) => self.set_program(program, SyncState::InSync),
            None => self.set_program(P::reject(board), SyncState::Rejected),
        }
    }

    /// Changes the text to match `found`, which the machine holds in place of the program.
    fn follow(&mut self, found: P, access: Access, command: Option<char>) -> Option<SyncEvent> {
        if let Some((contents, program)) = self.cleared.take()
            && program.is_recovered_as(&found)
        {
            self.replace(SavedMirror { contents, program, is_current: true }, HistoryReason::Undo);
            return None;
        }
        let was_in_sync = self.state == SyncState::InSync;
        let is_edit = was_in_sync && self.program.is_edit_to(&found, access, command);
        let is_cleared = found.is_empty() && !is_edit;
        let before = self.to_saved();
        let (text, program) = if before.is_current && !is_cleared {
            self.program.merge(self.document.text(), found)
        } else {
            P::default().merge(&Text::default(), found)
        };
        let reason = command.map_or(HistoryReason::Machine, HistoryReason::of_command);
        let text = Text::new(&text);
        // Pasted lines are first seen at the prompt, when the command that took them is long past.
        let is_paste =
            was_in_sync && access == Access::Prompt && text.keeps_all_of(self.document.text());
        let has_lost_lines = self.document.follow(text, is_edit || is_paste, reason);
        self.set_program(program, SyncState::InSync);
        if is_cleared && before.is_current {
            self.cleared = Some((before.contents, before.program));
        }
        // A BASIC line that is typed again replaces the old one, which surprises nobody.
        let is_notable = has_lost_lines && (command.is_some() || !is_edit);
        is_notable.then_some(SyncEvent::LinesLost(reason))
    }

    fn set_program(&mut self, program: P, state: SyncState<P>) {
        self.collect_versions();
        self.program = program;
        self.revision += 1;
        self.synced_text = Some(self.document.text().clone());
        self.state = state;
        self.cleared = None;
    }

    /// Takes the document's new versions, and adds the tokens to one that the program belongs to.
    fn collect_versions(&mut self) {
        for (contents, reason) in self.document.take_versions() {
            let tokens = self.program_for(&contents.text).and_then(P::tokens);
            self.versions.push(Version { contents, tokens, reason });
        }
    }
}
