//! `k1 convert`: one format to another, without running anything.

use super::args::{ConvertArgs, MachineArgs};
use super::inputs::file_spec;
use super::outcome::{CommandError, Outcome, tell};
use crate::config::Settings;
use crate::formats::{Block, OutputFormat, Program, files, plain_text};
use crate::krusader::edition::Edition;
use crate::krusader::firmware::Build;
use crate::machine::Span;
use crate::session::Session;

pub(super) fn convert(args: &ConvertArgs, machine: &MachineArgs) -> Outcome {
    let format = OutputFormat::of(&args.to)?;
    let program = Program::open(&file_spec(&args.from)?)?;
    let bytes = if format.is_for_source() {
        source(&program, format, machine)?
    } else {
        memory(&program, format)?
    };
    if !args.force {
        let keeps_comments = OutputFormat::check_keeps_comments(&args.to);
        keeps_comments.map_err(|error| {
            CommandError::Input(format!("{error}; write to another name, or add --force"))
        })?;
    }
    files::write(&args.to, &bytes)?;
    for notice in program.notices() {
        tell(&format!("note: {notice}"));
    }
    Ok(())
}

fn source(
    program: &Program,
    format: OutputFormat,
    machine: &MachineArgs,
) -> Result<Vec<u8>, CommandError> {
    let name = plain_text::name(&program.path);
    let no_source = || {
        CommandError::Input(format!(
            "{name}: holds no KRUSADER source; code goes to .bin, .hex, .mon, .woz or .ihx"
        ))
    };
    program.source.as_ref().ok_or_else(no_source)?;
    let settings = machine.launch(&[], None)?.config.settings;
    let edition = edition_of(&settings)?;
    let (source, notice) = if format == OutputFormat::Text {
        program.source_assuming(edition)
    } else {
        program.source_in(edition)?
    };
    if let Some(notice) = notice {
        tell(&format!("note: {notice}"));
    }
    let build = settings.variant.layout().krusader.unwrap_or(Build::Rom);
    let home = build.firmware().source_home(&settings.krusader);
    if format == OutputFormat::DumpedTokens && Span::sized(home, source.tokens().len()).is_none() {
        return Err(CommandError::Input(format!(
            "{name}: the source does not fit between ${home} and the end of memory"
        )));
    }
    if let Some(block) = program.blocks.first() {
        tell(&format!(
            "note: {name} also has bytes at ${}, which are not source and were left out",
            block.address
        ));
    }
    Ok(format.encode_source(&source, home).map_err(|cause| cause.in_file(&program.path))?)
}

/// A ROM of the user's own decides, whatever the settings say of k1's.
fn edition_of(settings: &Settings) -> Result<Edition, CommandError> {
    if settings.roms.is_empty() {
        return Ok(settings.krusader.edition);
    }
    Ok(Session::power_on(settings.clone())?.tracked().edition())
}

fn memory(program: &Program, format: OutputFormat) -> Result<Vec<u8>, CommandError> {
    let name = plain_text::name(&program.path);
    let source = program.source_home.zip(program.source.as_ref());
    let source = source.map(|(home, source)| Block::new(home, source.tokens().to_vec()));
    let blocks: Vec<Block> = program.blocks.iter().cloned().chain(source).collect();
    if blocks.is_empty() {
        let advice = "holds no code. k1 asm assembles source; to keep it as source, use .asm, \
            .src.bin or .src.hex";
        return Err(CommandError::Input(format!("{name}: {advice}")));
    }
    let mut bytes = format.encode_memory(&blocks);
    if let Some(address) = program.run.filter(|_| format == OutputFormat::Dump) {
        bytes.extend(format!("{address}R\n{}", program.typed).replace('\n', "\r\n").bytes());
    }
    Ok(bytes)
}
