//! Recognising which edition of KRUSADER a ROM holds, by its checksum or by running it.

use super::{BrkBytes, Edition, KrusaderBuild, KrusaderOptions, MONITOR_IMAGE, MONITOR_ORIGIN};
use crate::machine::memory::Memory;
use crate::machine::{Address, CpuModel, Cycles, DisplayTiming, Input, Machine};
use crate::machine::{Registers, Span, Traps};

/// The CRC-32 of $E000-$FFFF in the Replica 1's ROMs: KRUSADER 1.3 in both editions, and 1.2.
pub(crate) const KNOWN_ROMS: [(u32, Edition); 3] =
    [(0x0251_E54E, Edition::Nmos), (0xC1A9_E238, Edition::Cmos), (0xFBCB_95EE, Edition::Cmos)];
/// Every KRUSADER keeps the address of its source here.
pub(crate) const SOURCE_POINTER: Address = Address(0xFE);
/// This is ample for a cold start, and for storing a line.
const KEY_TIMEOUT: Cycles = Cycles(1_000_000);

pub(crate) fn edition_of_known_rom(checksum: u32) -> Option<Edition> {
    KNOWN_ROMS.iter().find(|(known, _)| *known == checksum).map(|&(_, edition)| edition)
}

/// Returns the checksum of each image that `k1 rom` writes with these code, source and table pages.
pub(crate) fn our_checksums(build: KrusaderBuild, pages: [Address; 3]) -> Vec<(u32, Edition)> {
    let [code_page, source_page, table_page] = pages.map(|address| Some(address.page() as u8));
    let mut checksums = Vec::new();
    for edition in Edition::BOTH {
        for brk_bytes in [BrkBytes::One, BrkBytes::Two] {
            let options =
                KrusaderOptions { edition, brk_bytes, code_page, source_page, table_page };
            let mut image = build.firmware_for(edition).image(&options);
            if build == KrusaderBuild::Rom {
                image.extend(MONITOR_IMAGE);
            }
            checksums.push((crc32fast::hash(&image), edition));
        }
    }
    checksums
}

/// Does what [`edition_in`] does, for an image that is in no machine.
pub(crate) fn edition_of_image(image: &[u8], build: KrusaderBuild) -> Option<Edition> {
    let mut memory = Memory::new(&[Span::new(0x0000, 0x7FFF)]);
    memory.install(MONITOR_ORIGIN, MONITOR_IMAGE);
    memory.install(build.firmware().origin, image);
    edition_in(&Machine::new(CpuModel::Cmos, memory, DisplayTiming::Instant), build)
}

/// Returns the edition of the KRUSADER in `machine`, or `None` if its tokens are neither edition's.
/// An unknown image is run on a spare machine, which takes a few milliseconds. If it does not work,
/// it counts as the 6502 edition, unless it is a damaged copy of k1's 65C02 edition.
pub(crate) fn edition_in(machine: &Machine, build: KrusaderBuild) -> Option<Edition> {
    if let Some(ours) = build.firmware_in(machine) {
        return Some(ours.edition);
    }
    let typed = Edition::Nmos.mnemonics();
    let Some(tokens) = tokens_stored_for(typed, machine, build) else {
        let is_ours = build.firmware_for(Edition::Cmos).is_mostly_in(machine);
        return Some(if is_ours { Edition::Cmos } else { Edition::Nmos });
    };
    Edition::BOTH.into_iter().find(|edition| {
        let name_of = |token: &u8| edition.mnemonics().get(usize::from(*token) - 1);
        tokens.iter().map(name_of).eq(typed.iter().map(Some))
    })
}

/// Types a line for each mnemonic at the editor, and reads the tokens back. No token is 0.
fn tokens_stored_for(typed: &[&str], original: &Machine, build: KrusaderBuild) -> Option<Vec<u8>> {
    // The spare machine is a 65C02, which runs both editions.
    let memory = original.memory().clone();
    let mut machine = Machine::new(CpuModel::Cmos, memory, DisplayTiming::Instant);
    let lines: String = typed.iter().map(|mnemonic| format!(" {mnemonic}\r")).collect();
    let cold_start = Registers { pc: build.firmware().origin, ..machine.cpu().registers() };
    let keys = format!("N\r{lines}\x1B").into_bytes().into_iter().map(Input::Key);

    let traps = Traps::default();
    for input in [Input::Reset, Input::Registers(cold_start)].into_iter().chain(keys) {
        machine.apply(&input);
        let deadline = machine.cycles() + KEY_TIMEOUT;
        while !machine.is_waiting() {
            if machine.cycles() >= deadline || machine.cpu().is_halted() {
                return None;
            }
            machine.run(deadline, &traps);
        }
    }
    // Each line is $01 (the end of an empty label), the token and $00. Another $00 ends the source.
    let source = &machine.memory().bytes()[machine.peek_word(SOURCE_POINTER).index()..];
    let lines = source.split(|&byte| byte == 0).take_while(|line| !line.is_empty());
    let tokens = lines.map(|line| line.strip_prefix(&[1])?.first().copied());
    tokens.collect::<Option<Vec<u8>>>().filter(|tokens| tokens.len() == typed.len())
}
