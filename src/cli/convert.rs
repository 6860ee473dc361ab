//! `k1 convert`: one format to another, without running anything.

use super::args::{ConvertArgs, MachineArgs};
use super::inputs::file_spec;
use super::outcome::{CommandError, Outcome, print, tell};
use crate::basic::program::BOARD_CEILINGS;
use crate::basic::text;
use crate::basic::tokeniser::Tokeniser;
use crate::config::Settings;
use crate::firmware::basic::WARM_START;
use crate::firmware::{Edition, KrusaderBuild};
use crate::formats::tape::TapeOut;
use crate::formats::{Block, OutputFormat, Program, files, plain_text};
use crate::machine::{Address, Span, cassette};
use crate::session::Session;

pub(super) fn convert(args: &ConvertArgs, machine: &MachineArgs) -> Outcome {
    let format = OutputFormat::of(&args.to)?;
    let mut program = Program::open(&file_spec(&args.from)?)?;
    if program.is_doubtful() && !args.force {
        let notices = program.notices().join("\n");
        return Err(CommandError::Input(format!("{notices}\n--force converts it as it was read")));
    }
    let mut commands = None;
    let bytes = if format.is_for_source() {
        source(&program, format, machine)?
    } else if format == OutputFormat::Tape {
        tokenise(&mut program)?;
        let blocks = tape_blocks(&program, machine)?;
        commands = Some(commands_to_read(&blocks, &program, machine)?);
        format.encode_memory(&blocks)
    } else if format == OutputFormat::Listing {
        tokenise(&mut program)?;
        listing(&program)?
    } else {
        tokenise(&mut program)?;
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
    if let Some(commands) = commands {
        tell("Type this at the board's monitor. Start the tape just before you enter the ranges.");
        print(commands.as_bytes())?;
    }
    Ok(())
}

/// Source goes where the layout keeps it, and BASIC from LOMEM up, as on every tape of it.
fn tape_blocks(program: &Program, machine: &MachineArgs) -> Result<Vec<Block>, CommandError> {
    let mut blocks = Vec::new();
    if let Some(basic) = &program.basic {
        let size = (basic.himem() - basic.lomem().0).index();
        blocks.push(Block::new(basic.lomem(), vec![0; size]));
        blocks.extend(basic.dump().into_iter().map(|(address, bytes)| Block::new(address, bytes)));
    }
    blocks.extend(program.blocks.iter().cloned());
    if program.source.is_some() {
        let settings = machine.launch(&[], None)?.config.settings;
        let home = match program.source_home {
            Some(home) if !program.blocks.is_empty() => home,
            _ => build_of(&settings).firmware().source_home(&settings.krusader),
        };
        let room = Span { first: home, last: Address(u16::MAX) };
        let (source, notices) = program.source_for(room, edition_of(&settings)?)?;
        for notice in notices {
            tell(&format!("note: {notice}"));
        }
        blocks.push(Block::new(home, source.tokens().to_vec()));
    }
    if blocks.is_empty() {
        let name = plain_text::name(&program.path);
        return Err(CommandError::Input(format!("{name}: holds nothing that goes on a tape")));
    }
    Ok(blocks)
}

/// What to type at a monitor, a line at a time, to read the tape of `blocks` and go on with it.
fn commands_to_read(
    blocks: &[Block],
    program: &Program,
    machine: &MachineArgs,
) -> Result<String, CommandError> {
    let read = format!("{}R\n{}\n", cassette::ROM.first, TapeOut::of(blocks).command());
    if program.source.is_some() {
        // KRUSADER's cold start would empty the source, so it comes first.
        let firmware = build_of(&machine.launch(&[], None)?.config.settings).firmware();
        return Ok(format!("{}R\n$\n{read}{}R\n", firmware.origin, firmware.shell));
    }
    Ok(match program.run.or(program.basic.as_ref().map(|_| WARM_START)) {
        Some(address) => format!("{read}{address}R\n"),
        None => read,
    })
}

fn build_of(settings: &Settings) -> KrusaderBuild {
    settings.variant.layout().krusader.unwrap_or(KrusaderBuild::Rom)
}

fn source(
    program: &Program,
    format: OutputFormat,
    machine: &MachineArgs,
) -> Result<Vec<u8>, CommandError> {
    let name = plain_text::name(&program.path);
    let Some(as_it_came) = &program.source else {
        return Err(CommandError::Input(format!(
            "{name}: holds no KRUSADER source; code goes to .bin, .hex, .mon, .woz or .ihx"
        )));
    };
    let settings = machine.launch(&[], None)?.config.settings;
    let edition = edition_of(&settings)?;
    let (source, notice) = if format == OutputFormat::Text {
        program.source_assuming(edition)
    } else if program.is_text_source() || machine.edition.is_some() {
        program.source_in(edition)?
    } else {
        // The tokens may be for a board that is not the machine of the settings.
        (as_it_came.clone(), None)
    };
    if let Some(notice) = notice {
        tell(&format!("note: {notice}"));
    }
    let home = build_of(&settings).firmware().source_home(&settings.krusader);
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

/// Turns a BASIC listing into the dump that would leave a machine as typing it does.
fn tokenise(program: &mut Program) -> Outcome {
    if program.listing.is_none() {
        return Ok(());
    }
    let typed = program.type_listing(&Tokeniser::new(), &BOARD_CEILINGS)?;
    for notice in &typed.notices {
        tell(&format!("note: {notice}"));
    }
    let dump = typed.program.dump().into_iter().map(|(address, bytes)| Block::new(address, bytes));
    program.blocks.extend(dump);
    program.basic = Some(typed.program);
    program.run = Some(WARM_START);
    program.typed.insert_str(0, &typed.statements);
    Ok(())
}

fn listing(program: &Program) -> Result<Vec<u8>, CommandError> {
    let name = plain_text::name(&program.path);
    let Some(basic) = &program.basic else {
        return Err(CommandError::Input(format!("{name}: holds no BASIC program")));
    };
    // Dumps of BASIC take in zero page, and often HIMEM itself.
    let is_its_own = |at: &Address| at.page() == 0 || (basic.lomem()..=basic.himem()).contains(at);
    let mut addresses = program.blocks.iter().flat_map(Block::span).flat_map(Span::addresses);
    if let Some(address) = addresses.find(|at| !is_its_own(at)) {
        tell(&format!(
            "note: {name} also has bytes at ${address}, which are not BASIC and were left out"
        ));
    }
    if !matches!(program.typed.trim(), "" | "RUN") {
        tell(&format!("note: {name} also has lines without a number, which were left out"));
    }
    Ok(text::write(basic).into_bytes())
}

fn memory(program: &Program, format: OutputFormat) -> Result<Vec<u8>, CommandError> {
    let name = plain_text::name(&program.path);
    let mut blocks = program.blocks.clone();
    if let Some(home) = program.source_home
        && let Some(source) = &program.source
    {
        blocks.push(Block::new(home, source.tokens().to_vec()));
    }
    if blocks.is_empty() {
        let advice = "holds no code. k1 asm assembles source; to keep it as source, use .asm, \
            .src.bin or .src.hex";
        return Err(CommandError::Input(format!("{name}: {advice}")));
    }
    let mut bytes = format.encode_memory(&blocks);
    if format == OutputFormat::Dump
        && let Some(address) = program.run
    {
        bytes.extend(format!("{address}R\n{}", program.typed).replace('\n', "\r\n").bytes());
    }
    Ok(bytes)
}
