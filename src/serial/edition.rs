//! Telling which edition a board's KRUSADER is, without running it there.

use super::cache::Cache;
use super::connection::Connection;
use super::error::Result;
use super::progress::Stage;
use crate::krusader::edition::Edition;
use crate::krusader::firmware::{
    BrkBytes, Build, KrusaderOptions, MONITOR, MONITOR_IMAGE, MONITOR_ORIGIN,
};
use crate::krusader::workspace::Workspace;
use crate::machine::memory::Memory;
use crate::machine::{Address, CpuModel, DisplayTiming, Machine, Span};

const WHOLE_ROM: Span = Span::new(0xE000, 0xFFFF);
const RAM: Span = Span::new(0x0000, 0x7FFF);
/// The CRC-32 of the Replica 1's ROMs: KRUSADER 1.3 in both editions, and 1.2.
const KNOWN_ROMS: [(u32, Edition); 3] =
    [(0x0251_E54E, Edition::Nmos), (0xC1A9_E238, Edition::Cmos), (0xFBCB_95EE, Edition::Cmos)];

/// Returns `None` for a KRUSADER that numbers its mnemonics as neither edition does. `defaults`
/// are the pages in its image.
///
/// Most are known by their checksum. Any other is read, and asked on a spare machine.
pub(super) fn identify(
    board: &mut Connection,
    build: Build,
    defaults: Workspace,
    cache: &Cache,
) -> Result<Option<Edition>> {
    // An original's monitor and its KRUSADER call into each other, so they are taken together.
    let own_span = build.firmware().span();
    let span = match build {
        Build::Rom => Span { last: MONITOR.last, ..own_span },
        Build::Ram => own_span,
    };
    let ours = our_images(build, defaults);
    let checksum = board.checksum(span, &checksums(&ours))?;
    if let Some(edition) = edition_with(checksum, &ours) {
        return Ok(Some(edition));
    }

    let name = format!("{checksum:08x}.bin");
    let image = match cache.get(&name).filter(|image| crc32fast::hash(image) == checksum) {
        Some(image) => image,
        None => {
            if build == Build::Rom {
                let whole = board.checksum(WHOLE_ROM, &checksums(&KNOWN_ROMS))?;
                if let Some(edition) = edition_with(whole, &KNOWN_ROMS) {
                    return Ok(Some(edition));
                }
            }
            let image = board.read_as(Stage::Firmware, span)?;
            cache.put(&name, &image);
            image
        }
    };
    Ok(Edition::of(&spare_machine(build, &image), build))
}

fn checksums(known: &[(u32, Edition)]) -> Vec<u32> {
    known.iter().map(|(checksum, _)| *checksum).collect()
}

fn edition_with(checksum: u32, known: &[(u32, Edition)]) -> Option<Edition> {
    known.iter().find(|(it, _)| *it == checksum).map(|(_, edition)| *edition)
}

/// The checksum of each image that `k1 rom` writes with these default pages.
fn our_images(build: Build, defaults: Workspace) -> Vec<(u32, Edition)> {
    let page = |address: Address| Some(address.page() as u8);
    let mut images = Vec::new();
    for edition in Edition::BOTH {
        for brk_bytes in [BrkBytes::One, BrkBytes::Two] {
            let mut image = build.firmware_for(edition).image(&KrusaderOptions {
                edition,
                brk_bytes,
                code_page: page(defaults.code),
                source_page: page(defaults.source),
                table_page: page(defaults.tables),
            });
            if build == Build::Rom {
                image.extend(MONITOR_IMAGE);
            }
            images.push((crc32fast::hash(&image), edition));
        }
    }
    images
}

fn spare_machine(build: Build, image: &[u8]) -> Machine {
    let mut memory = Memory::new(&[RAM]);
    memory.install(MONITOR_ORIGIN, MONITOR_IMAGE);
    memory.install(build.firmware().origin, image);
    Machine::new(CpuModel::Cmos, memory, DisplayTiming::Instant)
}
