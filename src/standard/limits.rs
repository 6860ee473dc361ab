//! The limits that end a runaway source quickly. docs/standard-source.md lists them.

/// Macro calls, repeats and includes inside each other.
pub(super) const MAX_NESTING: usize = 250;
/// Brackets and prefix operators inside each other.
pub(super) const MAX_BRACKETS: usize = 100;
/// Operators and names that have to be followed to find one value.
pub(super) const MAX_EVALUATION_DEPTH: usize = 600;
/// The tokens that one pass may read, with macros and repeats expanded.
pub(super) const MAX_TOKENS: usize = 4_000_000;
/// The bytes of a line or of a string, and the tokens of an expanded line.
pub(super) const MAX_LINE_LENGTH: usize = 60_000;
/// The bytes that are made or reserved. Reserved blocks may overlap, so it is more than 64 KB.
pub(super) const MAX_OUTPUT_BYTES: usize = 1 << 20;
pub(super) const MAX_PASSES: usize = 32;
pub(super) const MAX_SEGMENTS: usize = 250;
pub(super) const MAX_FOLDERS: usize = 50;
pub(super) const MAX_FILES: usize = 4000;
pub(super) const MAX_SOURCE_BYTES: usize = 16 << 20;
pub(super) const MAX_DIAGNOSTICS: usize = 500;
