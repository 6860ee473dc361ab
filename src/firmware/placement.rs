//! Deciding from its size and content where a user's ROM image belongs.

use std::ops::RangeInclusive;

use super::{BASIC_SOCKET, KrusaderBuild, MONITOR};
use crate::machine::cpu::JSR;
use crate::machine::{Address, cassette};

/// `LDA #'*'`, the bytes by which programs detect the cassette interface.
const CARD_SIGNATURE: [u8; 2] = [0xA9, 0xAA];

/// Why a ROM image cannot be placed in the machine.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RomError {
    /// No known image has this many bytes.
    #[error(
        "a ROM image of {0} bytes fits nowhere. These do: 8192 ($E000), 4096 (BASIC at $E000, or \
         KRUSADER and monitor at $F000), 256 (a monitor at $FF00, or a cassette card's at $C100), \
         up to 3840 (KRUSADER for RAM at $7100). Place any other with FILE@ADDRESS"
    )]
    Size(usize),
    /// An image of this size does not fit at this address.
    #[error("a ROM image of {1} bytes does not fit between ${0} and $FFFF")]
    Place(Address, usize),
    /// An image of 256 bytes is neither a monitor nor a cassette card's.
    #[error(
        "this image of 256 bytes is no monitor, having no reset vector into its page, and no \
         cassette card's; say where it goes with FILE@ADDRESS, such as FILE@C100"
    )]
    UnknownPage,
}

pub(crate) fn usual_place(bytes: &[u8]) -> Result<Address, RomError> {
    let [for_rom, for_ram] =
        [KrusaderBuild::Rom, KrusaderBuild::Ram].map(|build| build.firmware().span());
    match bytes.len() {
        // Of the two 4 KB images, only the upper one ends in a reset vector to the monitor.
        0x1000 if resets_into_its_last_page(bytes) => Ok(for_rom.first),
        0x1000 | 0x2000 => Ok(BASIC_SOCKET.first),
        0x100 if resets_into_its_last_page(bytes) => Ok(MONITOR.first),
        0x100 if is_card_rom(bytes) => Ok(cassette::ROM.first),
        0x100 => Err(RomError::UnknownPage),
        size if size == 0 || size > for_ram.size() => Err(RomError::Size(size)),
        _ if calls_into(bytes, for_rom.pages()) > 2 * calls_into(bytes, for_ram.pages())
            && starts_like_krusader(bytes) =>
        {
            Ok(for_rom.first)
        }
        _ => Ok(for_ram.first),
    }
}

/// Whether the reset vector points into page $FF, below the vectors. An erased ROM's is $FFFF.
fn resets_into_its_last_page(bytes: &[u8]) -> bool {
    matches!(bytes, [.., ..=0xF9, 0xFF, _, _])
}

/// A cassette card's ROM starts with the signature, or reads the tape input at $C081.
pub(crate) fn is_card_rom(bytes: &[u8]) -> bool {
    bytes.starts_with(&CARD_SIGNATURE) || bytes.windows(2).any(|pair| pair == [0x81, 0xC0])
}

/// Every KRUSADER begins by loading its default pages: LDA, LDX or LDY with a constant.
pub(crate) fn starts_like_krusader(bytes: &[u8]) -> bool {
    [0, 4, 8].iter().all(|&at| matches!(bytes.get(at), Some(0xA9 | 0xA2 | 0xA0)))
}

fn calls_into(bytes: &[u8], pages: RangeInclusive<usize>) -> usize {
    bytes.windows(3).filter(|code| code[0] == JSR && pages.contains(&code[2].into())).count()
}
