//! `k1 convert`: from one format to another, without running anything.

use super::args::{ConvertArgs, MachineArgs};
use super::inputs::{
    check_keeps_standard_source, file_spec, note_unused_start, open_program, start_address,
    unless_forced,
};
use super::outcome::{
    CommandError, Outcome, bad_input, eprint, print, print_note, print_warnings, rendered,
};
use super::translate::{output_format, translate};
use crate::basic::program::BOARD_CEILINGS;
use crate::basic::text;
use crate::basic::tokeniser::Tokeniser;
use crate::config::Settings;
use crate::firmware::basic::WARM_START;
use crate::firmware::{Edition, KrusaderBuild};
use crate::formats::tape::TapeOut;
use crate::formats::{
    Block, Content, FileError, MemoryImage, OutputFormat, Program, Syntax, files, plain_text,
};
use crate::machine::{Address, Span, cassette};
use crate::session::conversion::Converted;
use crate::session::{Launch, Session};

pub(super) fn convert(args: &ConvertArgs, machine: &MachineArgs) -> Outcome {
    let launch = machine.launch(&[], None)?;
    let Some(target) = args.target else {
        let format = OutputFormat::of(&args.to)?;
        let program = open_program(&file_spec(&args.from)?, &launch.source_options)?;
        check_keeps_standard_source(std::slice::from_ref(&program), &[&args.to])?;
        return write_program(program, format, args, machine, &launch);
    };
    let format = output_format(&args.to, target)?;
    let Converted { text, notes } = translate(args, target, &launch)?;
    if format == OutputFormat::Text {
        if target == Syntax::Krusader {
            unless_forced(OutputFormat::check_keeps_comments(&args.to), machine.force)?;
        }
        files::write(&args.to, text.as_bytes())?;
    } else {
        let options = launch.source_options.in_syntax(target);
        let program =
            Program::parse_with(text.as_bytes(), "converted.asm".as_ref(), None, &options)?;
        write_program(program, format, args, machine, &launch)?;
    }
    if !notes.is_empty() {
        eprint(&rendered(&notes));
    }
    Ok(())
}

fn write_program(
    mut program: Program,
    format: OutputFormat,
    args: &ConvertArgs,
    machine: &MachineArgs,
    launch: &Launch,
) -> Outcome {
    if machine.force {
        program = program.forced();
    }
    if matches!(program.content, Content::Tape { may_be_damaged: true, .. }) && !machine.force {
        let notices = program.notices().join("\n");
        return Err(bad_input(format!("{notices}\n--force converts it as it was read")));
    }
    let name = plain_text::name(&program.path);
    let start = start_address(launch, std::slice::from_ref(&program))?;
    let memory_image = || {
        let image = memory_image(&program)?;
        // As for `k1 send`, the flag replaces a file's closing `280R` and the text after it.
        Ok::<_, FileError>(match start {
            Some(start) => MemoryImage { run: Some(start), keys: String::new(), ..image },
            None => image,
        })
    };
    let mut tape_commands = None;
    let bytes = if format.is_for_source() {
        encode_source(&program, format, machine)?
    } else if format == OutputFormat::Tape {
        let mut image = memory_image()?;
        image.run = image.run.or(program.standard().and_then(|file| file.assembly.entry_point));
        let blocks = tape_blocks(&image, &name, machine)?;
        tape_commands = Some(commands_to_read_tape(&blocks, &image, machine)?);
        format.encode_memory(&blocks)
    } else if format == OutputFormat::Listing {
        encode_listing(&memory_image()?, &name)?
    } else {
        note_unused_start(start, format, &args.to);
        encode_memory(memory_image()?, &name, format)?
    };
    unless_forced(OutputFormat::check_keeps_comments(&args.to), machine.force)?;
    files::write(&args.to, &bytes)?;
    print_warnings(&Vec::from_iter(program.all_warnings().cloned()));
    if let Some(commands) = tape_commands {
        eprint(
            "Type this at the board's monitor. Start the tape just before you enter the ranges.",
        );
        print(commands.as_bytes())?;
    }
    Ok(())
}

/// Returns what loading the file puts into memory. A BASIC listing is tokenised for that.
fn memory_image(program: &Program) -> Result<MemoryImage, FileError> {
    if let Some(file) = program.standard() {
        return Ok(MemoryImage { blocks: file.blocks.clone(), ..MemoryImage::default() });
    }
    let Some(file) = program.listing() else {
        let image = program.image().cloned().unwrap_or_default();
        return Ok(MemoryImage { source: program.source().cloned(), ..image });
    };
    let tokenised = file.tokenise(&Tokeniser::new(), &BOARD_CEILINGS)?;
    print_warnings(&tokenised.warnings);
    Ok(MemoryImage {
        blocks: [file.blocks.clone(), Block::of_basic(&tokenised.program)].concat(),
        run: Some(WARM_START),
        keys: tokenised.statements + program.keys(),
        source: None,
        basic: Some(tokenised.program),
    })
}

/// Source goes where the layout keeps it.
fn tape_blocks(
    image: &MemoryImage,
    name: &str,
    machine: &MachineArgs,
) -> Result<Vec<Block>, CommandError> {
    let mut blocks = image.basic.as_ref().map(Block::of_basic_tape).unwrap_or_default();
    blocks.extend(image.blocks.iter().cloned());
    if let Some(file) = &image.source {
        let settings = machine.settings()?;
        let address = match file.address() {
            Some(address) if !image.blocks.is_empty() => address,
            _ => build_of(&settings).firmware().source_home(&settings.krusader),
        };
        let room = Span { first: address, last: Address(u16::MAX) };
        let fitted = file.fitted(room, edition_of(&settings)?);
        let (source, warnings) = fitted.map_err(|error| FileError::load(&file.path, error))?;
        print_warnings(&warnings);
        blocks.push(Block::new(address, source.tokens().to_vec()));
    }
    if blocks.is_empty() {
        return Err(bad_input(format!("{name}: holds nothing that goes on a tape")));
    }
    Ok(blocks)
}

/// Returns the lines to type at a board's monitor to read the tape and start what it holds.
fn commands_to_read_tape(
    blocks: &[Block],
    image: &MemoryImage,
    machine: &MachineArgs,
) -> Result<String, CommandError> {
    let read = format!("{}R\n{}\n", cassette::ROM.first, TapeOut::of(blocks).command());
    if image.source.is_some() {
        // KRUSADER's cold start would erase the source, so it comes first.
        let firmware = build_of(&machine.settings()?).firmware();
        return Ok(format!("{}R\n$\n{read}{}R\n", firmware.origin, firmware.shell));
    }
    Ok(match image.run.or(image.basic.as_ref().map(|_| WARM_START)) {
        Some(address) => format!("{read}{address}R\n"),
        None => read,
    })
}

fn build_of(settings: &Settings) -> KrusaderBuild {
    settings.variant.layout().krusader.unwrap_or(KrusaderBuild::Rom)
}

/// With a ROM of the user's own, that ROM's edition counts, and the setting does not.
fn edition_of(settings: &Settings) -> Result<Edition, CommandError> {
    if settings.roms.is_empty() {
        return Ok(settings.krusader.edition);
    }
    Ok(Session::power_on(settings.clone())?.tracked().edition())
}

fn encode_source(
    program: &Program,
    format: OutputFormat,
    machine: &MachineArgs,
) -> Result<Vec<u8>, CommandError> {
    let name = plain_text::name(&program.path);
    if program.standard().is_some() {
        return Err(bad_input(format!("{name}: is standard source; --to krusader converts it")));
    }
    let Some(file) = program.source() else {
        return Err(bad_input(format!(
            "{name}: holds no KRUSADER source; code goes to .bin, .hex, .mon, .woz, .ihx, .s19 \
             or .prg"
        )));
    };
    let settings = machine.settings()?;
    let edition = edition_of(&settings)?;
    let (source, warning) = if format == OutputFormat::Text {
        file.assuming(edition)
    } else if file.is_text() || machine.edition.is_some() {
        file.in_edition(edition).map_err(|error| FileError::load(&file.path, error))?
    } else {
        // The tokens may be for a board whose edition differs from the configured one.
        (file.source.clone(), None)
    };
    print_warnings(warning.as_slice());
    let start = build_of(&settings).firmware().source_home(&settings.krusader);
    if format == OutputFormat::DumpedTokens && Span::sized(start, source.tokens().len()).is_none() {
        return Err(bad_input(format!(
            "{name}: the source does not fit between ${start} and the end of memory"
        )));
    }
    if let Some(Block { address, .. }) = program.blocks().first() {
        print_note(&format!(
            "{name} also has bytes at ${address}, which are not source and were left out"
        ));
    }
    Ok(format.encode_source(&source, start).map_err(|error| FileError::new(&file.path, error))?)
}

fn encode_listing(image: &MemoryImage, name: &str) -> Result<Vec<u8>, CommandError> {
    let Some(basic) = &image.basic else {
        return Err(bad_input(format!("{name}: holds no BASIC program")));
    };
    // Dumps of BASIC include zero page, and often the byte at HIMEM.
    let is_basic = |at: &Address| at.page() == 0 || (basic.lomem()..=basic.himem()).contains(at);
    let mut addresses = image.blocks.iter().flat_map(Block::span).flat_map(Span::addresses);
    if let Some(address) = addresses.find(|at| !is_basic(at)) {
        print_note(&format!(
            "{name} also has bytes at ${address}, which are not BASIC and were left out"
        ));
    }
    if !matches!(image.keys.trim(), "" | "RUN") {
        print_note(&format!("{name} also has lines without a number, which were left out"));
    }
    Ok(text::write(basic).into_bytes())
}

fn encode_memory(
    mut image: MemoryImage,
    name: &str,
    format: OutputFormat,
) -> Result<Vec<u8>, CommandError> {
    if let Some(file) = &image.source
        && let Some(address) = file.address()
    {
        image.blocks.push(Block::new(address, file.source.tokens().to_vec()));
    }
    if image.blocks.is_empty() {
        let advice = "holds no code. k1 asm assembles source; to keep it as source, use .asm, \
            .src.bin or .src.hex";
        return Err(bad_input(format!("{name}: {advice}")));
    }
    let mut bytes = format.encode_program(&image.blocks, image.run);
    if format == OutputFormat::Dump && image.run.is_some() {
        bytes.extend(image.keys.replace('\n', "\r\n").bytes());
    }
    Ok(bytes)
}
