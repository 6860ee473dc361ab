//! BASIC images as the CFFA1 card saves them: a header of 512 bytes, then memory from LOMEM on.
//!
//! The header starts with `A1`, and holds $4A-$FF at their own offsets.

use super::{Block, FormatError, LoadError, MemoryImage};
use crate::basic::program::ZERO_PAGE;
use crate::diagnostic::Diagnostic;
use crate::firmware::basic::{HIMEM, LOMEM, PROGRAM, WARM_START};
use crate::machine::Address;

const SIGNATURE: &[u8] = b"A1";
const HEADER_SIZE: usize = 512;

struct BasicImage<'a> {
    header: &'a [u8],
    memory: &'a [u8],
}

impl<'a> BasicImage<'a> {
    fn of(bytes: &'a [u8]) -> Option<Self> {
        let (header, memory) = bytes.split_at_checked(HEADER_SIZE)?;
        header.starts_with(SIGNATURE).then_some(Self { header, memory })
    }

    fn pointer(&self, at: Address) -> Address {
        Address(u16::from_le_bytes([self.header[at.index()], self.header[at.index() + 1]]))
    }

    fn placed_at(&self, address: Address) -> Result<MemoryImage, LoadError> {
        // Some tools pad a file to whole disk blocks, which may reach past the end of RAM.
        let used = self.pointer(HIMEM).index().saturating_sub(address.index());
        let memory = match self.memory.split_at_checked(used) {
            Some((memory, rest)) if used > 0 && super::kind::is_padding(rest) => memory,
            _ => self.memory,
        };
        let blocks = vec![
            Block::new(ZERO_PAGE.first, self.header[ZERO_PAGE.indices()].to_vec()),
            Block::checked(address.index(), memory.to_vec())?,
        ];
        Ok(MemoryImage::new(blocks, None))
    }
}

/// Reads a file whose name gives no address, if it is an image of a well-formed program.
pub(super) fn detect(bytes: &[u8]) -> Option<MemoryImage> {
    let file = BasicImage::of(bytes)?;
    file.placed_at(file.pointer(LOMEM)).ok().filter(|image| image.basic.is_some())
}

/// Reads a file whose name says that it is a BASIC image for `address`.
pub(super) fn read(
    bytes: &[u8],
    address: Address,
    warnings: &mut Vec<Diagnostic>,
) -> Result<MemoryImage, LoadError> {
    let file = BasicImage::of(bytes).ok_or(FormatError::NoBasicHeader)?;
    let image = file.placed_at(address)?;
    if image.basic.is_some() {
        return Ok(image);
    }
    if let Some(image) = detect(bytes) {
        let lomem = file.pointer(LOMEM);
        warnings.push(Diagnostic::warning(format!(
            "its name says ${address}, but the program was saved from ${lomem}, and is loaded there"
        )));
        return Ok(image);
    }
    let (program, himem) = (file.pointer(PROGRAM), file.pointer(HIMEM));
    let end = address.index() + file.memory.len();
    if (address..himem).contains(&program) && end < himem.index() {
        return Err(FormatError::ShortBasicImage { missing: himem.index() - end }.into());
    }
    warnings.push(Diagnostic::warning(format!(
        "holds no well-formed BASIC program, so it is loaded as plain memory; {WARM_START}R at the \
         monitor enters BASIC with it"
    )));
    Ok(image)
}
