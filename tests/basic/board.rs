//! What a board does at BASIC's prompt.

use k1::{Boot, DisplayTiming, Settings};

pub use crate::replica::{Board, without_trailing_spaces};

pub const LOMEM: u16 = 0x4A;
pub const HIMEM: u16 = 0x4C;
pub const PROGRAM: u16 = 0xCA;
pub const VARIABLES_END: u16 = 0xCC;

pub fn settings(boot: Boot) -> Settings {
    let mut settings = Settings::default();
    settings.display = DisplayTiming::Instant;
    settings.boot = boot;
    settings
}

impl Board {
    /// At BASIC's first prompt.
    pub fn new() -> Self {
        Self::with(settings(Boot::Basic))
    }

    /// At the monitor's first prompt. BASIC has not run.
    pub fn in_monitor() -> Self {
        Self::with(settings(Boot::Monitor))
    }

    /// At the prompt, with `listing` typed in.
    #[track_caller]
    pub fn holding(listing: &str) -> Self {
        let mut board = Self::new();
        for line in listing.lines() {
            assert_eq!(board.reply(line), "", "{line} is refused");
        }
        board
    }

    /// Types a line, and returns what comes between its echo and the next prompt.
    #[track_caller]
    pub fn reply(&mut self, line: &str) -> String {
        let output = self.type_keys(&format!("{line}\n"));
        let reply = output.split_once('\n').and_then(|(_, reply)| reply.strip_suffix('>'));
        reply.unwrap_or_else(|| panic!("no prompt after:\n{output}")).trim_end().to_owned()
    }

    /// The stored lines.
    pub fn program(&self) -> Vec<u8> {
        let start = self.word(PROGRAM);
        self.read(start, usize::from(self.word(HIMEM) - start))
    }
}

/// What a listing prints when it is typed in and run.
#[track_caller]
pub fn run(listing: &str) -> String {
    Board::holding(listing).reply("RUN")
}
