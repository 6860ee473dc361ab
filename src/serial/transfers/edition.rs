//! Identifying the edition of a board's KRUSADER, without running it on the board.

use super::cache::Cache;
use crate::firmware::recognise::{self, KNOWN_ROMS};
use crate::firmware::{Edition, KrusaderBuild, MONITOR};
use crate::krusader::workspace::Workspace;
use crate::machine::Span;
use crate::serial::error::Result;
use crate::serial::progress::Stage;
use crate::serial::protocol::connection::Connection;

const WHOLE_ROM: Span = Span::new(0xE000, 0xFFFF);

/// Returns `None` for a KRUSADER that numbers its mnemonics as neither edition does. `defaults`
/// are the pages in its image.
///
/// Most images are known by their checksum. Any other is read, and run on a spare machine.
pub(super) fn identify(
    board: &mut Connection,
    build: KrusaderBuild,
    defaults: Workspace,
    cache: &Cache,
) -> Result<Option<Edition>> {
    // An original's monitor and its KRUSADER call into each other, so they are taken together.
    let own_span = build.firmware().span();
    let span = match build {
        KrusaderBuild::Rom => Span { last: MONITOR.last, ..own_span },
        KrusaderBuild::Ram => own_span,
    };
    let ours = recognise::our_checksums(build, [defaults.code, defaults.source, defaults.tables]);
    let checksum = board.checksum(span, &checksums(&ours))?;
    if let Some(&(_, edition)) = ours.iter().find(|(known, _)| *known == checksum) {
        return Ok(Some(edition));
    }

    let name = format!("{checksum:08x}.bin");
    let image = match cache.get(&name).filter(|image| crc32fast::hash(image) == checksum) {
        Some(image) => image,
        None => {
            if build == KrusaderBuild::Rom {
                let whole = board.checksum(WHOLE_ROM, &checksums(&KNOWN_ROMS))?;
                if let Some(edition) = recognise::edition_of_known_rom(whole) {
                    return Ok(Some(edition));
                }
            }
            let image = board.read_as(Stage::Firmware, span)?;
            cache.put(&name, &image);
            image
        }
    };
    Ok(recognise::edition_of_image(&image, build))
}

fn checksums(known: &[(u32, Edition)]) -> Vec<u32> {
    known.iter().map(|(checksum, _)| *checksum).collect()
}
