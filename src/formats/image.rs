//! Memory images: what dumps, records, raw files and tapes are all read into.

use std::path::Path;

use super::Block;
use super::kind::{is_padding, split_off_source};
use super::source::{SourceFile, SourceOrigin};
use crate::basic::program::BasicProgram;
use crate::firmware::basic::{COLD_START, COLD_START_TARGET, WARM_START};
use crate::machine::Address;

/// The two default pages for source, and the one that KRUSADER's manual moves it to.
const USUAL_SOURCE_PAGES: [u8; 3] = [0x20, 0x1D, 0x14];
const SOURCE_PAGE_POINTER: Address = Address(0xFF);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct MemoryImage {
    pub blocks: Vec<Block>,
    /// The address of a closing `280R`.
    pub run: Option<Address>,
    /// The keys to type once the program is running.
    pub keys: String,
    /// KRUSADER source that was found in the image, and taken out of `blocks`.
    pub source: Option<SourceFile>,
    /// The BASIC program that `blocks` hold.
    pub basic: Option<BasicProgram>,
}

impl MemoryImage {
    pub(super) fn new(blocks: Vec<Block>, mut run: Option<Address>) -> Self {
        let basic = Block::basic_program_in(&blocks);
        // A cold start would erase the program that has just been loaded.
        if basic.is_some() && matches!(run, Some(COLD_START | COLD_START_TARGET)) {
            run = Some(WARM_START);
        }
        Self { blocks, run, basic, ..Self::default() }
    }

    /// Takes tokenised source out of the blocks, so that it can go where KRUSADER keeps its own.
    pub(super) fn with_source_extracted(mut self, path: &Path) -> Self {
        let merged = Block::merged(&self.blocks);
        let named_page = Block::byte_in(&merged, SOURCE_PAGE_POINTER);
        for page in named_page.into_iter().chain(USUAL_SOURCE_PAGES) {
            let block = merged.iter().find(|block| block.address == Address::of_page(page));
            let Some(block) = block else { continue };
            let Some((source, rest)) = split_off_source(&block.bytes) else { continue };
            self.blocks.retain(|other| block.byte_at(other.address).is_none());
            // A dump of whole rows or pages goes on with whatever a longer source left behind.
            if !is_padding(rest) {
                let end = block.address + source.tokens().len() as u16;
                self.blocks.push(Block::new(end, rest.to_vec()));
            }
            self.source = Some(SourceFile::new(path, source, SourceOrigin::Memory(block.address)));
            break;
        }
        self
    }
}
