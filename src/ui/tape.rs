//! The tape's progress and its waveform, as text.

use crate::machine::cassette::{Activity, Cassette, Signal};
use crate::machine::{Cycles, Machine};

/// One cell of the waveform shows one half cycle of a zero.
const CYCLES_PER_CELL: u32 = 238;
const WAVEFORM_CELLS: usize = 8;

/// Returns the status line's text while the card is in use: the progress and the current waveform.
pub(super) fn status(machine: &Machine) -> Option<String> {
    let cassette = machine.cassette()?;
    Some(match (cassette.activity(machine.cycles()), cassette.tape()) {
        (Activity::AtRest, _) => return None,
        (Activity::Writing, _) => {
            let recording = cassette.recording();
            let wave = waveform(recording, recording.edges().saturating_sub(WAVEFORM_CELLS));
            format!("TAPE ● {} {wave}", time(recording.duration()))
        }
        (Activity::Reading, Some(tape)) => {
            let percent = 100 * tape.position().0 / tape.signal().duration().0.max(1);
            format!("TAPE ▶ {percent}% {}", waveform(tape.signal(), tape.edges_passed()))
        }
        (_, Some(_)) => "TAPE ENDED".to_owned(),
        (_, None) => "NO TAPE".to_owned(),
    })
}

/// Describes the tape in the deck, and how much has been recorded.
pub(super) fn description(cassette: &Cassette) -> String {
    let mut text = match cassette.tape() {
        Some(tape) => {
            let length = time(tape.signal().duration());
            format!("{} is at {} of {length}.", tape.name(), time(tape.position()))
        }
        None => "No tape is in; the palette has the deck.".to_owned(),
    };
    if !cassette.recording().is_empty() {
        text += &format!(" {} is recorded.", time(cassette.recording().duration()));
    }
    text
}

/// Draws `signal` from its edge `first` on.
fn waveform(signal: &Signal, first: usize) -> String {
    let cells = (first..).zip(signal.halves_from(first)).flat_map(|(edge, half)| {
        let level = if edge % 2 == 0 { '▁' } else { '▇' };
        let width = (half.saturating_add(CYCLES_PER_CELL / 2) / CYCLES_PER_CELL).max(1);
        std::iter::repeat_n(level, width as usize)
    });
    cells.take(WAVEFORM_CELLS).collect()
}

/// Formats a time as minutes and seconds, at a million cycles a second.
fn time(cycles: Cycles) -> String {
    let seconds = cycles.0 / 1_000_000;
    format!("{}:{:02}", seconds / 60, seconds % 60)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_one_is_drawn_twice_as_wide_as_a_zero() {
        let signal = [238, 238, 473, 473, 238, 238].into_iter().collect();
        assert_eq!(waveform(&signal, 0), "▁▇▁▁▇▇▁▇");
    }
}
