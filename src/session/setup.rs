//! Building the machine that the settings describe, and switching it on.

use super::{Session, Stop};
use crate::config::{Boot, Settings};
use crate::krusader::firmware::{Build, MONITOR, MONITOR_IMAGE, MONITOR_ORIGIN};
use crate::krusader::watch::Watched;
use crate::krusader::workspace::Workspace;
use crate::machine::memory::{Chip, Memory};
use crate::machine::{Address, Cycles, Machine, Span};

/// Ample for a monitor and a banner, and an end for a ROM that never asks for a key.
const LONGEST_BOOT: Cycles = Cycles(10_000_000);

/// Why the settings give no working machine.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// The layout has no RAM where the RAM build of KRUSADER goes.
    #[error("KRUSADER for RAM needs RAM at 7100-7FFF, and the layout {0} has none at ${1}")]
    NoRamForKrusader(String, Address),
    /// The source and the tables do not fit where the default pages put them.
    #[error(
        "KRUSADER cannot work with its source at ${source_at} and its tables at ${tables_at} in \
         the layout {layout}: krusader.source_page must be from 0x02 up and below table_page, with \
         RAM from there to three pages above table_page, clear of KRUSADER itself"
    )]
    Pages {
        /// The layout's name.
        layout: String,
        /// Where the source would start.
        source_at: Address,
        /// Where the local symbols would start.
        tables_at: Address,
    },
}

/// A machine as the power comes on.
pub(super) fn build(settings: &Settings) -> Result<Watched, SetupError> {
    let layout = settings.variant.layout();
    let mut memory = Memory::new(&layout.ram);
    let is_for_ram = |span: Span| span.first == Build::Ram.firmware().origin;
    let own_for_ram = layout.monitor && settings.roms.iter().any(|rom| is_for_ram(rom.span));
    let build = if own_for_ram { Some(Build::Ram) } else { layout.krusader };
    if build == Some(Build::Ram)
        && let Some(hole) =
            Build::Ram.firmware().span().addresses().find(|&at| memory.chip(at) != Chip::Ram)
    {
        return Err(SetupError::NoRamForKrusader(layout.name, hole));
    }

    let krusader =
        layout.krusader.map(Build::firmware).map(|it| (it.origin, it.image(&settings.krusader)));
    let monitor = layout.monitor.then(|| (MONITOR_ORIGIN, MONITOR_IMAGE.to_vec()));
    let own = settings.roms.iter().map(|rom| (rom.span.first, rom.bytes.clone()));
    for (origin, image) in krusader.into_iter().chain(monitor).chain(own) {
        if origin == Build::Ram.firmware().origin {
            memory.install(origin, &image);
        } else {
            memory.install_rom(origin, &image);
        }
    }

    let machine = Machine::new(settings.cpu, memory, settings.display);
    // A user's ROM may leave KRUSADER's place blank.
    let build =
        build.filter(|build| ![0x00, 0xFF].contains(&machine.peek(build.firmware().origin)));
    let watched = Watched::new(machine, build);
    check_pages(&watched, &layout.name)?;
    Ok(watched)
}

fn check_pages(watched: &Watched, layout: &str) -> Result<(), SetupError> {
    let (Some(build), Some(firmware)) = (watched.build, watched.our_firmware()) else {
        return Ok(());
    };
    let workspace = Workspace::default_of(&watched.machine, build);
    let used =
        workspace.fixed_tables().map(|tables| Span { first: workspace.source, last: tables.last });
    let is_free =
        |at| watched.machine.memory().chip(at) == Chip::Ram && !firmware.span().contains(at);
    if workspace.fits(&watched.machine) && used.is_some_and(|span| span.addresses().all(is_free)) {
        return Ok(());
    }
    Err(SetupError::Pages {
        layout: layout.to_owned(),
        source_at: workspace.source,
        tables_at: workspace.tables,
    })
}

/// What a board needs for the layout: all of the upper ROM, or KRUSADER alone for RAM.
pub(crate) fn firmware_image(
    settings: &Settings,
) -> Result<Option<(Address, Vec<u8>)>, SetupError> {
    let watched = build(settings)?;
    let span = watched.build.map(|build| match build {
        Build::Rom => Span { first: build.firmware().origin, last: MONITOR.last },
        Build::Ram => build.firmware().span(),
    });
    Ok(span.map(|span| (span.first, watched.machine.peek_span(span))))
}

impl Session {
    /// Switches a machine on and runs it to its first prompt.
    pub fn power_on(settings: Settings) -> Result<Self, SetupError> {
        Self::power_on_within(settings, LONGEST_BOOT)
    }

    /// As [`power_on`](Self::power_on), but gives up on the prompt after `limit`.
    pub(crate) fn power_on_within(settings: Settings, limit: Cycles) -> Result<Self, SetupError> {
        let watched = build(&settings)?;
        let mut session = Self {
            firmware: watched.machine.memory().checksum(),
            settings,
            watched,
            traps: Default::default(),
            typist: Default::default(),
            pacer: Default::default(),
            transcript: Some(String::new()),
            scrollback: Default::default(),
            sources: Default::default(),
            debugger: Default::default(),
            history: None,
            recorder: None,
            player: None,
            notices: Vec::new(),
            looping: false,
            last_input: Cycles(0),
            revision: 0,
        };
        session.boot(limit.min(LONGEST_BOOT));
        session.refresh_names();
        Ok(session)
    }

    fn boot(&mut self, limit: Cycles) {
        if !self.settings.variant.layout().monitor || self.run_to_rest(limit) != Stop::Idle {
            return;
        }
        if let Some(build) = self.watched.build.filter(|_| self.settings.boot == Boot::Krusader) {
            self.type_text(&format!("{}R\n", build.firmware().origin));
            self.run_to_rest(limit - self.now());
        }
    }
}
