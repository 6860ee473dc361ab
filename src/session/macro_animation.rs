//! Making an animation of a macro, on a machine of its own.

use std::ops::ControlFlow;

use super::Session;
use super::action::Action;
use super::saved::Snapshot;
use super::stop::{StopReason, Until};
use crate::config::{Overrides, Settings};
use crate::formats::Progress;
use crate::formats::gif::{Animation, FRAME_CYCLES};
use crate::machine::Cycles;
use crate::macros::Macro;
use crate::macros::player::Pace;

/// A program that the macro leaves running is shown for this long.
const AFTER_THE_MACRO: Cycles = Cycles(30_000_000);

type AnyError = Box<dyn std::error::Error + Send + Sync>;

/// Plays `script` on a copy of the machine in `start`, until the machine comes to rest.
pub(crate) fn animation_of(
    script: Macro,
    settings: Settings,
    start: Snapshot,
    progress: Progress,
) -> Result<Animation, AnyError> {
    let mut session = Session::power_on(settings)?;
    session.perform(Action::Restore(start.into()))?;
    session.perform(Action::Play(script.into(), Pace::Recorded, Overrides::default()))?;
    let (mut animation, mut left) = (Animation::default(), AFTER_THE_MACRO);
    while left > Cycles(0) && !animation.is_full() {
        let stop = session.run(FRAME_CYCLES, Until::Rest);
        animation.add(session.machine());
        session.take_output();
        match (stop, session.playback().player()) {
            (Some(StopReason::Macro(failure)), _) => return Err(failure.summary().into()),
            (Some(_), _) => break,
            (None, Some(player)) if progress(player.progress()) == ControlFlow::Break(()) => {
                return Err("cancelled".into());
            }
            (None, Some(_)) => {}
            (None, None) => left = left - FRAME_CYCLES,
        }
    }
    Ok(animation)
}
