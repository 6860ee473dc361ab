//! The run loop: give the machine its input, run a stretch, act on what happened.

use super::{Notice, Reason, Session, Stop};
use crate::debug::history::History;
use crate::krusader::watch::Sighting;
use crate::machine::{Cycles, Event, Input};

/// Bounds what one stretch can print.
const LONGEST_STRETCH: Cycles = Cycles(4_000_000);

/// What to do once there is no input left and the program waits or jumps to itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum AtRest {
    Stop,
    LetTimePass,
}

impl Session {
    /// Runs at full speed until something stops the machine, for at most about `limit` cycles.
    pub fn run_to_rest(&mut self, limit: Cycles) -> Stop {
        let reason = self.run_until(self.now() + limit);
        self.stop_for(reason.as_ref())
    }

    /// `None` if `deadline` came first.
    pub(crate) fn run_until(&mut self, deadline: Cycles) -> Option<Reason> {
        self.advance(deadline, AtRest::Stop)
    }

    pub(crate) fn stop_for(&self, reason: Option<&Reason>) -> Stop {
        let of_machine = || self.rest().and_then(|it| it.stop());
        reason.and_then(|reason| reason.stop().or_else(of_machine)).unwrap_or(Stop::Limit)
    }

    /// The last moment at which the machine had input, or up to which a macro wants it to run.
    pub(crate) fn busy_until(&self) -> Cycles {
        self.player
            .as_ref()
            .map_or(Cycles(0), |player| player.scheduled_until())
            .max(self.last_input)
    }

    pub(super) fn advance(&mut self, deadline: Cycles, at_rest: AtRest) -> Option<Reason> {
        let mut left = deadline - self.now();
        loop {
            let cue_at = match self.take_cues() {
                Ok(moment) => moment,
                Err(failure) => return Some(Reason::Macro(failure)),
            };
            self.hand_over_key();
            if let Some(reason) = self.check_jump() {
                return Some(reason);
            }
            if at_rest == AtRest::Stop && self.player.is_none() && self.rest().is_some() {
                return self.rest();
            }
            if left == Cycles(0) {
                return None;
            }
            // A macro can replace the machine and its clock, so the budget is kept as a duration.
            let start = self.now();
            let snapshot_at = self.history.as_ref().map_or(cue_at, History::next_due);
            let reason =
                self.run_stretch((start + left.min(LONGEST_STRETCH)).min(cue_at).min(snapshot_at));
            left = left - (self.now() - start);
            if reason.is_some() {
                return reason;
            }
        }
    }

    /// Why nothing more can happen without new input, if that is so.
    pub(super) fn rest(&self) -> Option<Reason> {
        let machine = self.machine();
        if machine.cpu().is_halted() {
            Some(Reason::Halted(machine.peek(machine.pc())))
        } else if self.looping {
            Some(Reason::Loop)
        } else {
            (machine.is_waiting() && self.typist.is_done()).then_some(Reason::Idle)
        }
    }

    fn run_stretch(&mut self, until: Cycles) -> Option<Reason> {
        let was_halted = self.machine().cpu().is_halted();
        let (sighting, watched_access) = self.run_probed(until);
        let event = sighting.event;
        self.looping = event == Event::Loop;
        self.take_in(sighting);
        if let Some(history) = &mut self.history {
            history.keep_up(&mut self.watched);
        }
        let accident = match event {
            Event::Halt => self.rest().filter(|_| self.player.is_none()),
            Event::GuardedWrite(address) => self.check_source_write(address),
            _ => None,
        };
        accident.or(watched_access).or_else(|| if was_halted { None } else { self.check_arrival() })
    }

    fn take_in(&mut self, Sighting { event, printout, assembled, error }: Sighting) {
        if let Some(transcript) = &mut self.transcript {
            transcript.push_str(&printout.text);
        }
        if let Some(player) = &mut self.player {
            player.hear(&printout.text);
        }
        self.scrollback.extend(&printout.departed);
        if let Some(code) = error {
            self.notify(Notice::Error(code));
        }
        if assembled {
            self.refresh_names();
            self.notify(Notice::Assembled);
        }
        if event == Event::Waiting {
            self.note_reader();
            self.note_source_if_due();
        }
    }

    /// Every change from outside goes through here, so that the history can give it again.
    pub(super) fn give(&mut self, input: Input) {
        self.watched.apply(&input);
        self.scrollback.extend(&self.watched.machine.take_printout().departed);
        self.looping &= matches!(input, Input::Key(_) | Input::Clear);
        (self.last_input, self.revision) = (self.now(), self.revision + 1);
        if let Some(history) = &mut self.history {
            history.record(self.last_input, input);
        }
    }
}
