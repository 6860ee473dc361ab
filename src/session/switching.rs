//! Putting another machine in the place of the running one, without losing the source.

use super::store::Saved;
use super::{ActionError, Notice, Session};
use crate::config::{Settings, Variant};
use crate::debug::history::History;
use crate::formats::Cause;
use crate::machine::memory::Chip;
use crate::machine::{Address, Cycles, Input, Span};
use crate::macros::Step;

/// Below this are zero page, the stack and the monitor's line.
const USER_RAM: Address = Address(0x0280);

impl Session {
    pub(super) fn power_cycle(&mut self) -> Result<(), ActionError> {
        self.take_over(Self::power_on(self.settings.clone())?, Some(Step::Power));
        Ok(())
    }

    pub(super) fn switch_variant(&mut self, variant: Variant) -> Result<(), ActionError> {
        let step = Variant::BUILT_IN.contains(&variant).then(|| Step::Variant(variant.clone()));
        if self.machine().is_waiting() {
            self.note_source();
        }
        let mut next = Self::power_on(Settings { variant, ..self.settings.clone() })?;
        next.inherit(&self.saved())?;
        self.take_over(next, step);
        Ok(())
    }

    pub(crate) fn saved(&self) -> Saved {
        Saved {
            variant: self.settings.variant.clone(),
            firmware: self.firmware,
            source: self.source().clone(),
            watched: self.watched.clone(),
        }
    }

    /// Whether `saved` is a machine of this very kind.
    pub(super) fn can_continue(&self, saved: &Saved) -> bool {
        saved.firmware == self.firmware && saved.watched.machine.cpu().model() == self.settings.cpu
    }

    /// Brings back a whole machine, its own firmware included.
    pub(crate) fn restore(&mut self, saved: Saved) {
        let Saved { variant, firmware, source, watched } = saved;
        let (cpu, display) = (watched.machine.cpu().model(), watched.machine.display().timing());
        self.settings = Settings { variant, cpu, display, ..self.settings.clone() };
        self.firmware = firmware;
        self.swap(None, |session| {
            session.watched = watched;
            session.sources.update(source);
        });
        // It may have been saved as it stood before a `BRK` that has no handler.
        self.debugger.note_jump();
    }

    /// Takes the source of `saved` into this freshly started machine, with its assembled code
    /// wherever that is out of the way.
    pub(super) fn inherit(&mut self, saved: &Saved) -> Result<(), ActionError> {
        self.sources.update(saved.source.clone());
        if self.watched.build.is_none()
            || saved.source.is_empty() && self.watched.workspace().is_none()
        {
            return Ok(());
        }
        let old = &saved.watched;
        if !saved.source.is_empty() && old.has_foreign_tokens() != self.watched.has_foreign_tokens()
        {
            return Err(ActionError::Source(Cause::ForeignTokens));
        }
        let workspace = self.room_for(&saved.source, &[]).map_err(ActionError::Source)?;
        let code = old.assembly.iter().flat_map(|assembly| assembly.code());
        let is_free = |at: Address| {
            let in_use = Span { first: workspace.source, last: Address(u16::MAX) };
            at >= USER_RAM && !in_use.contains(at) && self.machine().memory().chip(at) == Chip::Ram
        };
        for span in code.filter(|span| span.addresses().all(is_free)).collect::<Vec<_>>() {
            self.give(Input::Bytes(span.first, old.machine.peek_span(span)));
        }
        self.place_source(&saved.source, workspace);
        Ok(())
    }

    /// `step` is how a mid-session recording can say what happened.
    pub(super) fn take_over(&mut self, mut next: Session, step: Option<Step>) {
        if let Some(transcript) = &mut self.transcript {
            transcript.push_str(&next.take_output());
        }
        (self.settings, self.firmware) = (next.settings, next.firmware);
        self.swap(step, |session| session.watched = next.watched);
    }

    fn swap(&mut self, step: Option<Step>, replace: impl FnOnce(&mut Self)) {
        let before = self.now();
        if self.machine().is_waiting() {
            self.note_source();
        }
        replace(self);
        if let Some(history) = &mut self.history {
            *history = History::starting_at(&self.watched);
        }
        self.typist.cancel();
        self.carry_on_from(before, step);
        self.note_source();
    }

    /// Brings everything that follows the machine up to date after it has been replaced or rewound.
    /// Its clock read `before`.
    pub(super) fn carry_on_from(&mut self, before: Cycles, step: Option<Step>) {
        (self.looping, self.last_input, self.revision) = (false, self.now(), self.revision + 1);
        if self.machine().is_waiting() {
            self.note_reader();
        }
        self.refresh_names();
        let now = self.now();
        if let Some(player) = &mut self.player {
            player.continue_from(now);
        }
        let Some(from_power_on) = self.recorder.as_ref().map(|it| it.is_from_power_on()) else {
            return;
        };
        match if from_power_on { Some(Step::State(self.saved().encode())) } else { step } {
            Some(step) => self.record(|recorder| {
                recorder.step(&step, before);
                recorder.continue_from(now);
            }),
            None => {
                let ended = self.recorder.take().map(|recorder| recorder.finish(before));
                let text = match ended {
                    Some(Err(error)) => error.to_string(),
                    _ => {
                        "The recording has ended: a macro cannot follow the machine here".to_owned()
                    }
                };
                self.notify(Notice::Warning(text));
            }
        }
    }
}
