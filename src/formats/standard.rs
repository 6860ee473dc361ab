//! Standard source from a file, and telling it from KRUSADER's.

use std::path::Path;
use std::sync::Arc;

use super::capture::DecodedText;
use super::encoding::TextStyle;
use super::{Block, LoadError, files};
use crate::diagnostic::Diagnostic;
use crate::krusader::text;
use crate::standard::{self, Assembly, Files, Options};

/// A new file with one of these extensions is standard source.
const EXTENSIONS: [&str; 4] = ["s", "a65", "s65", "inc"];
const KRUSADER_DIRECTIVES: [&str; 4] = [".M", ".B", ".W", ".S"];
const SAMPLE_LINES: usize = 3;

/// The two assembly languages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub(crate) enum Syntax {
    Krusader,
    Standard,
}

/// How source is to be read: `--syntax`, `-D`, `-I` and the processor.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct SourceOptions {
    /// Without it, the text decides.
    pub syntax: Option<Syntax>,
    pub assembler: Options,
}

impl SourceOptions {
    pub fn in_syntax(&self, syntax: Syntax) -> Self {
        Self { syntax: Some(syntax), ..self.clone() }
    }
}

/// Standard source that has no errors, and its code.
#[derive(Clone, Debug)]
pub(crate) struct StandardFile {
    pub text: DecodedText,
    pub assembly: Arc<Assembly>,
    pub blocks: Vec<Block>,
}

impl PartialEq for StandardFile {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text && self.blocks == other.blocks
    }
}

impl Eq for StandardFile {}

impl StandardFile {
    pub(super) fn new(text: DecodedText, assembly: Assembly) -> Result<Self, LoadError> {
        if assembly.errors().next().is_some() {
            return Err(LoadError::Standard(assembly.into()));
        }
        Ok(Self { text, blocks: blocks_of(&assembly), assembly: assembly.into() })
    }
}

pub(crate) fn blocks_of(assembly: &Assembly) -> Vec<Block> {
    let blocks = assembly.loaded().map(|(address, bytes)| Block::new(address, bytes.to_vec()));
    Block::merged(&Vec::from_iter(blocks))
}

/// The files on disk, except one whose text is in an editor.
struct Disk<'a> {
    edited: Option<(&'a Path, &'a str)>,
}

impl Files for Disk<'_> {
    fn bytes(&self, path: &Path) -> Result<Option<Vec<u8>>, String> {
        if let Some((_, text)) = self.edited.filter(|(edited, _)| is_same_file(edited, path)) {
            return Ok(Some(text.into()));
        }
        match path.metadata() {
            Err(_) => Ok(None),
            // Reading a pipe or a device could go on for ever.
            Ok(metadata) if !metadata.is_file() => Err("is not a plain file".to_owned()),
            Ok(_) => files::read(path).map(Some).map_err(|error| error.kind.to_string()),
        }
    }

    fn decode(&self, bytes: &[u8]) -> Option<String> {
        TextStyle::decode(bytes).map(|(text, _)| text)
    }
}

pub(crate) fn is_same_file(one: &Path, other: &Path) -> bool {
    one == other
        || one.file_name() == other.file_name()
            && one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|it| it == one))
}

/// Assembles `text`, which belongs to the file at `path`. It reads what that includes from disk.
pub(crate) fn assemble(text: &str, path: &Path, options: &SourceOptions) -> Assembly {
    assemble_with_edit(text, path, None, options)
}

/// As [`assemble`], with the text of one included file given in `edited`.
pub(crate) fn assemble_with_edit(
    text: &str,
    path: &Path,
    edited: Option<(&Path, &str)>,
    options: &SourceOptions,
) -> Assembly {
    standard::assemble(text.into(), path, &options.assembler, &Disk { edited })
}

/// Returns the assembly of a text that KRUSADER accepts, if it is correct as standard source too.
pub(crate) fn assemble_krusader_text(
    text: &str,
    path: &Path,
    options: &SourceOptions,
) -> Option<Assembly> {
    // Each of KRUSADER's lines stands alone, so a few with its directives usually show that it is not.
    let is_directive =
        |word: &str| KRUSADER_DIRECTIVES.iter().any(|it| it.eq_ignore_ascii_case(word));
    let has_directive = |line: &&str| line.split_whitespace().take(2).any(is_directive);
    let sample =
        String::from_iter(text.split_inclusive('\n').filter(has_directive).take(SAMPLE_LINES));
    if assemble(&sample, path, options).errors_other_than_names() > 0 {
        return None;
    }
    Some(assemble(text, path, options)).filter(|assembly| assembly.errors().next().is_none())
}

pub(crate) fn has_standard_name(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

pub(super) fn is_foreign_to_krusader(text: &str) -> bool {
    text::parse(super::plain_text::normalised(text).trim_end().lines()).has_foreign_lines()
}

/// Returns the assembly of `text` if it is standard source. A text that KRUSADER accepts is
/// KRUSADER's. Any other is in the language in which it has fewer errors.
pub(crate) fn detect(text: &str, path: &Path, options: &SourceOptions) -> Option<Assembly> {
    detect_with(text, path, options.syntax, || assemble(text, path, options))
}

/// As [`detect`], for a caller that may have the assembly already.
pub(super) fn detect_with(
    text: &str,
    path: &Path,
    syntax: Option<Syntax>,
    assemble: impl FnOnce() -> Assembly,
) -> Option<Assembly> {
    if let Some(syntax) = syntax {
        return (syntax == Syntax::Standard).then(assemble);
    }
    let normalised = super::plain_text::normalised(text);
    let is_comment = |line: &str| line.trim().is_empty() || line.trim_start().starts_with(';');
    if has_standard_name(path) && normalised.lines().all(is_comment) {
        return Some(assemble());
    }
    let parsed = text::parse(normalised.trim_end().lines());
    if !parsed.has_foreign_lines() && !has_standard_name(path) {
        return None;
    }
    let errors = parsed.diagnostics().filter(Diagnostic::is_error).count();
    let assembly = (errors > 0).then(assemble)?;
    // KRUSADER finds an undefined name only when it assembles, so neither side counts those.
    let own_errors = assembly.errors_other_than_names();
    (own_errors < errors || own_errors == errors && has_standard_name(path)).then_some(assembly)
}
