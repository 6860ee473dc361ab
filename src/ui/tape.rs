//! The tape's progress and its waveform, as text.

use crate::machine::Machine;
use crate::machine::cassette::{Activity, Cassette, Signal};

/// A cell of the waveform is half of a zero.
const CYCLES_PER_CELL: u32 = 238;
const LEVELS: [char; 2] = ['▁', '▇'];

/// For the status, while the card is in use.
pub(super) fn status(machine: &Machine) -> Option<String> {
    let cassette = machine.cassette()?;
    let wave = waveform(machine, 8);
    Some(match (cassette.activity(machine.cycles()), cassette.tape()) {
        (Activity::AtRest, _) => return None,
        (Activity::Writing, _) => {
            format!("TAPE ● {} {wave}", time(cassette.recording().duration().0))
        }
        (Activity::Reading, Some(tape)) => {
            let percent = 100 * tape.position().0 / tape.signal().duration().0.max(1);
            format!("TAPE ▶ {percent}% {wave}")
        }
        (_, Some(_)) => "TAPE ENDED".to_owned(),
        (_, None) => "NO TAPE".to_owned(),
    })
}

/// What is in the deck, in a sentence.
pub(super) fn description(cassette: &Cassette) -> String {
    let playing = match cassette.tape() {
        Some(tape) => {
            let [position, length] =
                [tape.position(), tape.signal().duration()].map(|it| time(it.0));
            format!("{} is at {position} of {length}.", tape.name())
        }
        None => "No tape is in; the palette has the deck.".to_owned(),
    };
    match cassette.recording() {
        recording if recording.is_empty() => playing,
        recording => format!("{playing} {} is recorded.", time(recording.duration().0)),
    }
}

/// The signal that is passing the head, in `cells` characters.
fn waveform(machine: &Machine, cells: usize) -> String {
    let Some(cassette) = machine.cassette() else { return String::new() };
    match (cassette.activity(machine.cycles()), cassette.tape()) {
        (Activity::Reading, Some(tape)) => draw(tape.signal(), tape.edges_passed(), cells),
        _ => draw(cassette.recording(), cassette.recording().edges().saturating_sub(cells), cells),
    }
}

fn draw(signal: &Signal, first: usize, cells: usize) -> String {
    let levels = (first..).zip(signal.halves_from(first)).flat_map(|(index, half)| {
        let width = (half.saturating_add(CYCLES_PER_CELL / 2) / CYCLES_PER_CELL).max(1);
        std::iter::repeat_n(LEVELS[index % 2], width as usize)
    });
    levels.take(cells).collect()
}

/// A second is a million cycles.
fn time(cycles: u64) -> String {
    let seconds = cycles / 1_000_000;
    format!("{}:{:02}", seconds / 60, seconds % 60)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_one_is_drawn_twice_as_wide_as_a_zero() {
        let signal = [238, 238, 473, 473, 238, 238].into_iter().collect();
        assert_eq!(draw(&signal, 0, 7), "▁▇▁▁▇▇▁");
    }
}
