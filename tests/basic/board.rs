//! A Replica 1 with BASIC in its socket, to type at.

use k1::{Address, Boot, Cycles, DisplayTiming, Session, Settings, Stop};

/// Far more than any test needs, so running out means that the firmware hangs.
const LONGEST_RUN: Cycles = Cycles(200_000_000);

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

pub struct Board {
    pub session: Session,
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

    pub fn with(settings: Settings) -> Self {
        let mut session = Session::power_on(settings).expect("the board starts");
        session.take_output();
        Self { session }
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

    /// Types, and returns all that is printed, without trailing spaces.
    #[track_caller]
    pub fn type_keys(&mut self, keys: &str) -> String {
        self.session.type_text(keys);
        let stop = self.session.run_to_rest(LONGEST_RUN);
        let output = self.session.take_output();
        assert!(matches!(stop, Stop::Idle), "stopped with {stop:?} after printing:\n{output}");
        without_trailing_spaces(&output)
    }

    /// Types a line, and returns what comes between its echo and the next prompt.
    #[track_caller]
    pub fn reply(&mut self, line: &str) -> String {
        let output = self.type_keys(&format!("{line}\n"));
        let reply = output.split_once('\n').and_then(|(_, reply)| reply.strip_suffix('>'));
        reply.unwrap_or_else(|| panic!("no prompt after:\n{output}")).trim_end().to_owned()
    }

    pub fn read(&self, first: u16, length: usize) -> Vec<u8> {
        (first..=u16::MAX).take(length).map(|at| self.session.machine().peek(Address(at))).collect()
    }

    pub fn word(&self, at: u16) -> u16 {
        let bytes = self.read(at, 2);
        u16::from_le_bytes([bytes[0], bytes[1]])
    }

    pub fn write(&mut self, first: u16, bytes: &[u8]) {
        self.session.poke(Address(first), bytes).expect("there is RAM there");
    }

    /// The stored lines.
    pub fn program(&self) -> Vec<u8> {
        let start = self.word(PROGRAM);
        self.read(start, usize::from(self.word(HIMEM) - start))
    }

    pub fn cycles(&self) -> u64 {
        self.session.machine().cycles().0
    }
}

pub fn without_trailing_spaces(text: &str) -> String {
    text.split('\n').map(str::trim_end).collect::<Vec<_>>().join("\n")
}

/// What a listing prints when it is typed in and run.
#[track_caller]
pub fn run(listing: &str) -> String {
    Board::holding(listing).reply("RUN")
}
