//! A Replica 1 to type at.

use k1::{
    Address, Boot, CpuModel, Cycles, DisplayTiming, Edition, Session, Settings, Stop, Variant,
};

use crate::reference::{self, Assembly, Failure};
use crate::source::{self, Line};

/// Far more than any test needs, so running out means that the firmware hangs.
const PATIENCE: Cycles = Cycles(200_000_000);

/// One of KRUSADER's four builds, with the addresses that the manual gives for it.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub name: &'static str,
    pub edition: Edition,
    pub origin: u16,
    pub source: u16,
    pub tables: u16,
}

pub const ROM: Layout =
    Layout { name: "rom", edition: Edition::Nmos, origin: 0xF000, source: 0x2000, tables: 0x7C00 };
pub const RAM: Layout =
    Layout { name: "ram", edition: Edition::Nmos, origin: 0x7100, source: 0x1D00, tables: 0x6D00 };
pub const ROM_65C02: Layout = Layout { edition: Edition::Cmos, ..ROM };
pub const RAM_65C02: Layout = Layout { edition: Edition::Cmos, ..RAM };
pub const LAYOUTS: [Layout; 4] = [ROM, RAM, ROM_65C02, RAM_65C02];
/// One build of each edition, for what does not depend on addresses.
pub const EDITIONS: [Layout; 2] = [ROM, ROM_65C02];

impl Layout {
    pub fn settings(self, boot: Boot) -> Settings {
        let mut settings = Settings::default();
        settings.variant = if self.name == ROM.name { Variant::Rom } else { Variant::Ram };
        settings.display = DisplayTiming::Instant;
        settings.boot = boot;
        settings.krusader.edition = self.edition;
        if self.edition == Edition::Cmos {
            settings.cpu = CpuModel::Cmos;
        }
        settings
    }
}

pub struct Board {
    session: Session,
    pub edition: Edition,
}

impl Board {
    /// At KRUSADER's first prompt.
    pub fn new(layout: Layout) -> Self {
        Self::with(layout.settings(Boot::Krusader))
    }

    /// At the monitor's first prompt.
    pub fn in_monitor(layout: Layout) -> Self {
        Self::with(layout.settings(Boot::Monitor))
    }

    pub fn with(settings: Settings) -> Self {
        let edition = settings.krusader.edition;
        let mut session = Session::power_on(settings).expect("the board starts");
        session.take_output();
        Self { session, edition }
    }

    /// Types, and returns all that is printed, without trailing spaces.
    pub fn type_keys(&mut self, keys: &str) -> String {
        self.session.type_text(keys);
        let stop = self.session.run_to_rest(PATIENCE);
        let output = self.session.take_output();
        assert!(matches!(stop, Stop::Idle), "stopped with {stop:?} after printing:\n{output}");
        output.split('\n').map(str::trim_end).collect::<Vec<_>>().join("\n")
    }

    /// Gives a shell command, and returns the rows between its echo and the next prompt.
    pub fn command(&mut self, command: &str) -> Vec<String> {
        let output = self.type_keys(&format!("{command}\n"));
        let mut rows: Vec<_> = output.split('\n').skip(1).map(str::to_owned).collect();
        assert_eq!(rows.pop().as_deref(), Some("?"), "no prompt after:\n{output}");
        rows
    }

    /// Lists the whole source, however many pages it takes.
    pub fn listing(&mut self) -> Vec<String> {
        let mut output = self.type_keys("L\n");
        while !output.ends_with("\n?") {
            output += &self.type_keys(" ");
        }
        let mut rows: Vec<_> = output.split('\n').skip(1).map(str::to_owned).collect();
        rows.pop();
        rows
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

    pub fn source_start(&self) -> u16 {
        self.word(0xFE)
    }

    pub fn move_source(&mut self, start: u16) {
        self.write(0xFE, &start.to_le_bytes());
    }

    pub fn load(&mut self, lines: &[Line]) {
        self.write(self.source_start(), &source::tokens(lines, self.edition));
    }

    #[track_caller]
    pub fn assert_source_is(&self, lines: &[Line]) {
        let tokens = source::tokens(lines, self.edition);
        assert_eq!(self.read(self.source_start(), tokens.len()), tokens, "the source differs");
    }

    /// Loads and assembles a program. Its report, code and symbols, or its error, must be the
    /// reference assembler's, which are returned.
    #[track_caller]
    pub fn assemble_as_reference(&mut self, lines: &[Line]) -> Result<Assembly, Failure> {
        self.load(lines);
        let reply = self.command("A");
        self.assert_assembled(lines, &reply)
    }

    #[track_caller]
    pub fn assert_assembled(&self, lines: &[Line], reply: &[String]) -> Result<Assembly, Failure> {
        self.assert_source_is(lines);
        let expected = reference::assemble(lines, self.edition);
        let program = || source::listing(lines).join("\n");
        match &expected {
            Ok(assembly) => {
                assert_eq!(reply, assembly.report, "for\n{}", program());
                for (&at, &byte) in &assembly.code {
                    assert_eq!(self.read(at, 1), [byte], "at {at:04X} for\n{}", program());
                }
                let records = assembly.global_records();
                assert_eq!(self.read(self.word(0xE9), records.len()), records);
            }
            Err(failure) => assert!(
                matches!(reply, [.., error, evidence]
                    if *error == format!("ERR: {}", failure.code)
                        && failure.evidence.contains(evidence)),
                "expected {failure:?} but got {reply:?} for\n{}",
                program()
            ),
        }
        expected
    }
}
