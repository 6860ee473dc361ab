//! Building the machine that the settings describe.

use crate::config::{Boot, Settings, Variant};
use crate::firmware::{
    BASIC_SOCKET, CASSETTE_IMAGE, KrusaderBuild, MONITOR, MONITOR_IMAGE, MONITOR_ORIGIN, basic,
    earlier,
};
use crate::krusader::tracked::TrackedMachine;
use crate::krusader::workspace::Workspace;
use crate::machine::memory::{Chip, Memory};
use crate::machine::{Address, Machine, Span, cassette};

/// Why the settings give no working machine.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// The layout has no RAM where the RAM build of KRUSADER goes.
    #[error("KRUSADER for RAM needs RAM at 7100-7FFF, and the layout {0} has none at ${1}")]
    NoRamForKrusader(String, Address),
    /// The 65C02 edition of KRUSADER was asked for on a 6502.
    #[error("KRUSADER's 65C02 edition does not run on a 6502: use --cpu 65c02, or --edition 6502")]
    EditionNeeds65c02,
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

/// Returns the machine as it is when the power comes on.
pub(super) fn build(settings: &Settings) -> Result<TrackedMachine, SetupError> {
    let layout = settings.variant.layout();
    let edition = settings.krusader.edition;
    if !edition.runs_on(settings.cpu) {
        return Err(SetupError::EditionNeeds65c02);
    }
    let mut memory = Memory::new(&layout.ram);
    let is_for_ram = |span: Span| span.first == KrusaderBuild::Ram.firmware().origin;
    let own_for_ram = layout.monitor && settings.roms.iter().any(|rom| is_for_ram(rom.span));
    let build = if own_for_ram { Some(KrusaderBuild::Ram) } else { layout.krusader };
    if build == Some(KrusaderBuild::Ram)
        && let Some(hole) = KrusaderBuild::Ram
            .firmware()
            .span()
            .addresses()
            .find(|&at| memory.chip(at) != Chip::Ram)
    {
        return Err(SetupError::NoRamForKrusader(layout.name, hole));
    }

    let krusader = layout
        .krusader
        .map(|it| it.firmware_for(edition))
        .map(|it| (it.origin, it.image(&settings.krusader)));
    let monitor = layout.monitor.then(|| (MONITOR_ORIGIN, MONITOR_IMAGE.to_vec()));
    if has_our_basic(settings) {
        memory.install(BASIC_SOCKET.first, basic::IMAGE);
    }
    let has_card = settings.has_cassette();
    if has_card {
        memory.install_rom(cassette::ROM.first, CASSETTE_IMAGE);
    }
    let own = settings.roms.iter().map(|rom| (rom.span.first, rom.bytes.clone()));
    for (origin, image) in krusader.into_iter().chain(monitor).chain(own) {
        if origin == KrusaderBuild::Ram.firmware().origin {
            memory.install(origin, &image);
        } else {
            memory.install_rom(origin, &image);
        }
    }

    let mut machine = Machine::new(settings.cpu, memory, settings.display);
    if has_card {
        machine = machine.with_cassette();
    }
    // A user's ROM may leave KRUSADER's place blank.
    let is_blank =
        |build: &KrusaderBuild| matches!(machine.peek(build.firmware().origin), 0x00 | 0xFF);
    let build = build.filter(|build| !is_blank(build));
    let tracked = TrackedMachine::new(machine, build);
    check_pages(&tracked, &layout.name)?;
    Ok(tracked)
}

/// A custom layout gets k1's BASIC only on request, and a user's own image replaces it.
fn has_our_basic(settings: &Settings) -> bool {
    let is_wanted = matches!(settings.variant, Variant::Rom | Variant::Ram)
        || settings.boot == Boot::Basic && settings.variant.layout().monitor;
    is_wanted && !settings.roms.iter().any(|rom| rom.span.overlaps(BASIC_SOCKET))
}

fn check_pages(tracked: &TrackedMachine, layout: &str) -> Result<(), SetupError> {
    let (Some(build), Some(firmware)) = (tracked.build, tracked.our_firmware()) else {
        return Ok(());
    };
    let workspace = Workspace::default_of(&tracked.machine, build);
    let used =
        workspace.fixed_tables().map(|tables| Span { first: workspace.source, last: tables.last });
    let is_free =
        |at| tracked.machine.memory().chip(at) == Chip::Ram && !firmware.span().contains(at);
    if workspace.fits(&tracked.machine) && used.is_some_and(|span| span.addresses().all(is_free)) {
        return Ok(());
    }
    Err(SetupError::Pages {
        layout: layout.to_owned(),
        source_at: workspace.source,
        tables_at: workspace.tables,
    })
}

/// Returns the firmware checksum that `settings` gave in the release that saved `machine`.
pub(crate) fn checksum_when_saved(settings: &Settings, machine: &Machine) -> Option<u32> {
    let fresh = build(settings).ok()?;
    Some(earlier::memory_at_power_on(fresh.machine.memory(), machine).checksum())
}

/// Returns the image that a real board needs: all of the upper ROM, or just KRUSADER for RAM.
pub(crate) fn firmware_image(
    settings: &Settings,
) -> Result<Option<(Address, Vec<u8>)>, SetupError> {
    let tracked = build(settings)?;
    let span = tracked.build.map(|build| match build {
        KrusaderBuild::Rom => Span { first: build.firmware().origin, last: MONITOR.last },
        KrusaderBuild::Ram => build.firmware().span(),
    });
    Ok(span.map(|span| (span.first, tracked.machine.peek_span(span))))
}

/// Returns all of a Replica 1's ROM, with $FF where the layout has none.
pub(crate) fn whole_rom(settings: &Settings) -> Result<Option<(Address, Vec<u8>)>, SetupError> {
    let tracked = build(&Settings { boot: Boot::Basic, ..settings.clone() })?;
    let span = Span { first: BASIC_SOCKET.first, last: MONITOR.last };
    Ok(tracked.build.map(|_| (span.first, tracked.machine.peek_span(span))))
}
