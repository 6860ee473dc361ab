//! KRUSADER's builds, and what a board does at its prompt.

use k1::{Boot, CpuModel, DisplayTiming, Edition, Settings, Variant};

use crate::reference::{self, Assembly, Failure};
pub use crate::replica::Board;
use crate::source::{self, Line};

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

impl Board {
    /// At KRUSADER's first prompt.
    pub fn new(layout: Layout) -> Self {
        Self::with(layout.settings(Boot::Krusader))
    }

    /// At the monitor's first prompt.
    pub fn in_monitor(layout: Layout) -> Self {
        Self::with(layout.settings(Boot::Monitor))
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
