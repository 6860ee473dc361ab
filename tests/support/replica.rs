//! A Replica 1 to type at, for the tests of any firmware.

use k1::{Address, Cycles, Edition, Session, Settings, Stop};

/// Far more than any test needs, so running out means that the firmware hangs.
const LONGEST_RUN: Cycles = Cycles(200_000_000);

pub struct Board {
    pub session: Session,
    #[allow(dead_code, reason = "BASIC's tests have no use for it")]
    pub edition: Edition,
}

impl Board {
    pub fn with(settings: Settings) -> Self {
        let edition = settings.krusader.edition;
        let mut session = Session::power_on(settings).expect("the board starts");
        session.take_output();
        Self { session, edition }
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

    pub fn cycles(&self) -> u64 {
        self.session.machine().cycles().0
    }
}

pub fn without_trailing_spaces(text: &str) -> String {
    text.split('\n').map(str::trim_end).collect::<Vec<_>>().join("\n")
}
