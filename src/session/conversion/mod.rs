//! Converting between KRUSADER source and standard source.
//!
//! The result is assembled, and is returned only if it makes the same bytes as the original.

#[cfg(test)]
mod tests;
mod to_krusader;
mod to_standard;

use std::path::Path;

use super::language::krusader::Assembler;
use super::language::{Build, Builder};
use crate::config::Settings;
use crate::diagnostic::Diagnostic;
use crate::firmware::KrusaderOptions;
use crate::formats::standard::{assemble, blocks_of};
use crate::formats::{Block, SourceOptions, Syntax};
use crate::krusader::errors::ErrorCode;
use crate::krusader::workspace::Workspace;
use crate::machine::Address;
use crate::standard::Assembly;
use crate::text::Text;

/// A text that makes the same bytes as the one that it was made from.
#[derive(Debug)]
pub(crate) struct Converted {
    pub text: String,
    /// What was lost or changed on the way.
    pub notes: Vec<Diagnostic>,
}

/// Converts `text`, the content of the file at `path`, from the other syntax to `target`.
/// KRUSADER's side is assembled by the firmware of the machine of `settings`.
pub(crate) fn convert(
    text: &str,
    path: &Path,
    target: Syntax,
    settings: &Settings,
    options: &SourceOptions,
) -> Result<Converted, Vec<Diagnostic>> {
    let in_file = |mut diagnostics: Vec<Diagnostic>| {
        for diagnostic in &mut diagnostics {
            diagnostic.file.get_or_insert_with(|| path.to_owned());
        }
        diagnostics
    };
    let firmware = Assembler::new(settings, None).map_err(|it| vec![Diagnostic::error(it)])?;
    let Some(workspace) = firmware.workspace() else {
        return Err(vec![Diagnostic::error("the machine's KRUSADER has not started")]);
    };
    let converted = match target {
        Syntax::Krusader => {
            let krusader = KrusaderOptions { edition: workspace.edition, ..settings.krusader };
            from_standard(&assemble(text, path, options), &firmware, &krusader, workspace)
        }
        Syntax::Standard => from_krusader(&firmware.build(Text::new(text)), workspace.code),
    };
    converted.map(|it| Converted { notes: in_file(it.notes), ..it }).map_err(in_file)
}

fn from_standard(
    assembly: &Assembly,
    firmware: &Assembler,
    krusader: &KrusaderOptions,
    workspace: Workspace,
) -> Result<Converted, Vec<Diagnostic>> {
    if assembly.errors().next().is_some() {
        return Err(assembly.diagnostics.clone());
    }
    let blocks = blocks_of(assembly);
    let draft =
        to_krusader::translate(assembly, &blocks, krusader, workspace).map_err(|it| vec![it])?;
    let build = firmware.build(Text::new(&draft.text));
    if let Some(error) = build.errors().next() {
        let is_overflow = error.code() == Some(&ErrorCode::Overflow.to_string());
        let address = error.line().and_then(|line| draft.addresses.get(line));
        return Err(vec![match address.filter(|_| is_overflow) {
            Some(&address) => no_room_at(Address(address)),
            None => not_verified(&error.without_severity()),
        }]);
    }
    compare(&blocks, &Block::merged(&build.blocks))?;
    Ok(Converted { text: draft.text, notes: [assembly.diagnostics.clone(), draft.notes].concat() })
}

fn from_krusader(build: &Build, start: Address) -> Result<Converted, Vec<Diagnostic>> {
    if build.errors().next().is_some() {
        return Err(build.diagnostics.clone());
    }
    if let Some(overlap) = build.overlap() {
        let message = format!("{}, which standard source does not allow", overlap.message);
        return Err(vec![Diagnostic::error(message).on_line(overlap.line())]);
    }
    let text = to_standard::translate(build, start);
    let assembly = assemble(&text, Path::new(""), &SourceOptions::default());
    if let Some(error) = assembly.errors().next() {
        return Err(vec![not_verified(&error.message)]);
    }
    compare(&Block::merged(&build.blocks), &blocks_of(&assembly))?;
    Ok(Converted { text, notes: build.diagnostics.clone() })
}

/// Both lists are merged.
fn compare(original: &[Block], converted: &[Block]) -> Result<(), Vec<Diagnostic>> {
    let differs = |&at: &Address| Block::byte_in(original, at) != Block::byte_in(converted, at);
    match (0..=u16::MAX).map(Address).find(differs) {
        Some(address) => Err(vec![not_verified(&format!("its byte at ${address} differs"))]),
        None => Ok(()),
    }
}

fn no_room_at(address: Address) -> Diagnostic {
    Diagnostic::error(format!(
        "KRUSADER cannot put code at ${address}: its limit is the machine's RAM, less $00D0-$01FF \
         and the memory that holds its source, its tables and itself"
    ))
    .with_help("give the program another origin, such as $0300")
}

fn not_verified(cause: &str) -> Diagnostic {
    Diagnostic::error(format!("the converted source does not match the original: {cause}"))
}
