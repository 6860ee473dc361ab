//! The 40 x 24 terminal: its characters, its cursor and how long it takes over each character.
//!
//! A character appears when it is sent, and the busy time follows. Omits the loss of a character
//! that is sent while the terminal is busy.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Cycles;
use super::ascii::RETURN;

pub(crate) const COLUMNS: usize = 40;
pub(crate) const ROWS: usize = 24;
pub(super) const CELLS: usize = COLUMNS * ROWS;

const REPLICA_CLOCK_HZ: f64 = 1e6;
const REPLICA_CHARACTER: Cycles = Cycles(12_000);
/// Memory refresh takes 4 of the 65 clock cycles in each scan line.
const APPLE_CLOCK_HZ: f64 = 1_022_727.0 * 61.0 / 65.0;
const APPLE_FRAME: u64 = 262 * 61;

/// The board whose display timing and clock rate the machine has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[derive(strum::Display, strum::EnumString, strum::VariantNames, strum::VariantArray)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[non_exhaustive]
pub enum DisplayTiming {
    /// 12 ms a character.
    #[default]
    Replica1,
    /// One character in each video frame, at the Apple 1's clock rate.
    Apple1,
    /// Never busy.
    Instant,
}

impl DisplayTiming {
    /// Returns the board's clock rate, in processor cycles a second.
    pub(crate) fn clock_hz(self) -> f64 {
        if self == Self::Apple1 { APPLE_CLOCK_HZ } else { REPLICA_CLOCK_HZ }
    }

    /// Returns how long the cursor is shown in each blink, and how long it is hidden.
    pub(crate) fn blink(self) -> (Duration, Duration) {
        if self == Self::Apple1 {
            let frame = Duration::from_secs_f64(APPLE_FRAME as f64 / APPLE_CLOCK_HZ);
            (frame * 21, frame * 11)
        } else {
            (Duration::from_millis(250), Duration::from_millis(250))
        }
    }

    fn ready_after(self, sent: Cycles) -> Cycles {
        match self {
            Self::Replica1 => sent + REPLICA_CHARACTER,
            Self::Apple1 => sent + Cycles(APPLE_FRAME - sent.0 % APPLE_FRAME),
            Self::Instant => sent,
        }
    }
}

/// The display's output since it was last taken.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Printout {
    /// The characters as they show, unwrapped, with Return as a newline.
    pub text: String,
    /// The rows that have scrolled off the screen, concatenated.
    pub departed: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Display {
    pub(super) timing: DisplayTiming,
    pub(super) cells: Box<[u8; CELLS]>,
    pub(super) cursor: usize,
    pub(super) ready_at: Cycles,
    pub(super) rows_departed: u64,
    pub(super) printout: Printout,
}

impl Display {
    pub(super) fn new(timing: DisplayTiming) -> Self {
        Self {
            timing,
            cells: Box::new([b' '; CELLS]),
            cursor: 0,
            ready_at: Cycles(0),
            rows_departed: 0,
            printout: Printout::default(),
        }
    }

    pub fn timing(&self) -> DisplayTiming {
        self.timing
    }

    /// Returns each row as ASCII from $20 to $5F.
    pub fn rows(&self) -> impl Iterator<Item = &[u8]> {
        self.cells.chunks(COLUMNS)
    }

    /// Returns the cursor's column and row.
    pub fn cursor(&self) -> (usize, usize) {
        (self.cursor % COLUMNS, self.cursor / COLUMNS)
    }

    /// Returns how many rows have scrolled off or been cleared since power-on.
    pub fn rows_departed(&self) -> u64 {
        self.rows_departed
    }

    /// Returns the 24 rows without their trailing spaces, each ended by a newline.
    pub fn text(&self) -> String {
        self.rows().map(|row| format!("{}\n", String::from_utf8_lossy(row).trim_end())).collect()
    }

    pub(super) fn ready_at(&self) -> Cycles {
        self.ready_at
    }

    pub(super) fn send(&mut self, code: u8, now: Cycles) {
        self.ready_at = self.timing.ready_after(now);
        match code & 0x7F {
            RETURN => {
                self.printout.text.push('\n');
                self.cursor += COLUMNS - self.cursor % COLUMNS;
            }
            ..0x20 => {}
            code => {
                let shown = if code >= 0x60 { code - 0x20 } else { code };
                self.printout.text.push(shown.into());
                self.cells[self.cursor] = shown;
                self.cursor += 1;
            }
        }
        if self.cursor == CELLS {
            self.scroll();
        }
    }

    pub(super) fn clear(&mut self) {
        while self.cursor > 0 {
            self.scroll();
        }
    }

    fn scroll(&mut self) {
        self.printout.departed.extend_from_slice(&self.cells[..COLUMNS]);
        self.rows_departed += 1;
        self.cells.copy_within(COLUMNS.., 0);
        self.cells[CELLS - COLUMNS..].fill(b' ');
        self.cursor = self.cursor.saturating_sub(COLUMNS);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn showing(codes: &[u8]) -> Display {
        let mut display = Display::new(DisplayTiming::Instant);
        codes.iter().for_each(|&code| display.send(code, Cycles(0)));
        display
    }

    #[test]
    fn bit_7_and_control_codes_are_ignored_and_lower_case_is_folded() {
        assert_eq!(showing(b"\xC1\x08\x0Ab\x7F`\x8D!").text().trim_end(), "AB_@\n!");
    }

    #[test]
    fn a_return_after_column_40_leaves_a_blank_row() {
        let display = showing(&[&[b'X'; 40][..], b"\rY"].concat());
        assert_eq!(display.text().trim_end(), format!("{}\n\nY", "X".repeat(40)));
        assert_eq!(display.printout.text, format!("{}\nY", "X".repeat(40)));
    }

    #[test]
    fn leaving_the_last_row_scrolls() {
        let display = showing(&[b"TOP\rNEXT", &[b'\r'; 23][..]].concat());
        assert_eq!(display.text().trim_end(), "NEXT");
        assert_eq!(display.cursor(), (0, 23));
        assert_eq!(display.printout.departed.trim_ascii(), b"TOP");
    }

    #[test]
    fn clear_empties_the_screen_and_homes_the_cursor() {
        let mut display = showing(b"ONE\rTWO");
        display.clear();
        assert_eq!((display.text().trim(), display.cursor()), ("", (0, 0)));
        assert_eq!(display.rows_departed(), 2);
    }

    #[test]
    fn each_timing_has_its_own_busy_time() {
        let ready = |timing: DisplayTiming| timing.ready_after(Cycles(16_000)).0;
        assert_eq!(ready(DisplayTiming::Replica1), 28_000);
        assert_eq!(ready(DisplayTiming::Apple1), 2 * 15_982);
        assert_eq!(ready(DisplayTiming::Instant), 16_000);
        assert!((APPLE_CLOCK_HZ / APPLE_FRAME as f64 - 60.05).abs() < 0.005);
    }
}
