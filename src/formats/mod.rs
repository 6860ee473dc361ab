//! Reading and writing files. An input's format is detected from its content, and an output's is
//! chosen by its name.

mod block;
pub(crate) mod build_output;
mod capture;
mod cffa1;
mod cmos;
pub(crate) mod debug_file;
mod dump;
mod encoding;
mod error;
mod file_spec;
pub(crate) mod files;
pub(crate) mod gif;
mod image;
mod intel;
mod kind;
pub(crate) mod labels;
mod listing;
mod load_error;
mod motorola;
mod output;
mod paper_tape;
mod parity;
pub(crate) mod plain_text;
pub(crate) mod png;
mod program;
mod progress;
mod record;
mod records;
mod source;
pub(crate) mod standard;
pub(crate) mod tape;
mod tape_error;
#[cfg(test)]
mod tests;
mod warning;
mod writing;

pub(crate) use block::Block;
pub(crate) use capture::DecodedText;
pub(crate) use cmos::{EntryPoint, first_65c02_instruction};
pub(crate) use encoding::TextStyle;
pub(crate) use error::{AccessError, FileError, SaveError};
pub(crate) use file_spec::FileSpec;
pub(crate) use image::MemoryImage;
pub(crate) use listing::ListingFile;
pub(crate) use load_error::{FormatError, LoadError, PlacementError};
pub(crate) use output::{MemoryFile, OutputFormat};
pub(crate) use program::{Content, Program};
pub(crate) use progress::{NO_PROGRESS, Progress};
pub(crate) use record::hex_pairs;
pub(crate) use source::{SourceFile, SourceOrigin};
pub(crate) use standard::{SourceOptions, Syntax};

/// Formats bytes as hex pairs with a space between them.
pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}
