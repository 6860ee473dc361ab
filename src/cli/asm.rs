//! `k1 asm`: k1's own assembler, or the firmware, as a cross-assembler.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use super::args::AsmArgs;
use super::inputs::{check_no_overwrite, load_failure, note_unused_start, start_address};
use super::outcome::{
    CommandError, Outcome, bad_input, eprint, print_note, print_notices, rendered,
};
use crate::diagnostic::Diagnostic;
use crate::formats::{Block, FileError, OutputFormat, Program, files, hex, labels, plain_text};
use crate::krusader::symbols::Symbol;
use crate::machine::Address;
use crate::session::{
    self, Action, AfterLoad, Assembler, Build, Builder, Contents, Launch, Session, symbols_of,
};

const BYTES_PER_ROW: usize = 3;

pub(super) fn assemble(args: &AsmArgs, launch: Launch) -> Outcome {
    let format = OutputFormat::for_memory(&args.output)?;
    let outputs: Vec<&Path> = [&args.output]
        .into_iter()
        .chain(&args.labels)
        .chain(&args.listing)
        .map(PathBuf::as_path)
        .collect();
    check_no_overwrite([args.source.as_path()], &outputs)?;
    let mut options = launch.source_options.clone();
    options.assembler.omits_debug_info =
        args.labels.is_none() && args.listing.is_none() && launch.start.is_none();
    let program = match Program::open_with(&args.source.clone().into(), &options) {
        Err(error) if error.as_assembly().is_some() => {
            return Err(load_failure(error, CommandError::Job));
        }
        Err(error) => return assemble_with_firmware(args, format, Err(error), launch),
        Ok(program) => program,
    };
    let Some(file) = program.standard() else {
        return assemble_with_firmware(args, format, Ok(program), launch);
    };
    check_no_overwrite(program.files_read(), &outputs)?;
    if !file.assembly.diagnostics.is_empty() {
        eprint(&rendered(&file.assembly.diagnostics));
    }
    let start = start_address(&launch, std::slice::from_ref(&program))?;
    let (labels, listing) = (|| symbols_of(&file.assembly), || session::listing(&file.assembly));
    write_outputs(args, format, (&file.blocks, start), labels, listing)
}

fn assemble_with_firmware(
    args: &AsmArgs,
    format: OutputFormat,
    opened: Result<Program, FileError>,
    launch: Launch,
) -> Outcome {
    let build = check(&args.source, opened, &launch)?;
    if build.errors().next().is_some() {
        return Err(error_report(&args.source, &build));
    }
    let code = &build.blocks;
    if args.listing.is_some() && !code.is_empty() && !build.debug_info.lines.has_code() {
        return Err(bad_input(
            "a listing needs k1's own KRUSADER; an original cannot be watched line by line",
        ));
    }

    if let Some(warning) = build.overlap() {
        eprint(&warning.in_file(&args.source).to_string());
    }
    let start = match &launch.start {
        Some(place) => Some(place.resolve(&build.debug_info.names)?),
        None => build.debug_info.entry_point().filter(|_| launch.run).map(|it| it.address),
    };
    write_outputs(
        args,
        format,
        (code, start),
        || build.debug_info.names.own().to_vec(),
        || listing(&build),
    )
}

/// The labels and the listing are made only if they are asked for.
fn write_outputs(
    args: &AsmArgs,
    format: OutputFormat,
    (code, start): (&[Block], Option<Address>),
    symbols: impl FnOnce() -> Vec<Symbol>,
    listing: impl FnOnce() -> String,
) -> Outcome {
    if code.is_empty() {
        print_note(&format!("{} makes no code", plain_text::name(&args.source)));
    }
    note_unused_start(start, format, &args.output);
    files::write(&args.output, &format.encode_program(code, start))?;
    if let Some(path) = &args.labels {
        files::write(path, labels::write(&symbols()).as_bytes())?;
    }
    if let Some(path) = &args.listing {
        files::write(path, listing().as_bytes())?;
    }
    Ok(())
}

/// Assembles the file at `path`, as far as its errors allow.
fn check(
    path: &Path,
    opened: Result<Program, FileError>,
    launch: &Launch,
) -> Result<Build, CommandError> {
    let settings = launch.config.settings.clone();
    let program = match opened {
        Ok(program) if program.source().is_some() => program,
        Ok(_) => return Err(no_source(path)),
        Err(error) => return check_unloadable(error, &Assembler::new(&settings, None)?),
    };
    // Loading gives the notices about the file, and a dump may move KRUSADER's pointers.
    let mut session = Session::power_on(settings)?;
    session.perform(Action::SourceOptions(launch.source_options.clone()))?;
    session.perform(Action::Load(program.clone().into(), AfterLoad::Stay))?;
    print_notices(&mut session);
    let assembler = Assembler::new(session.settings(), session.tracked().workspace())?;
    if program.text().is_some() {
        Ok(assembler.build(session.document().text().clone()))
    } else {
        Ok(assembler.build_tokens(session.documents().source().clone()))
    }
}

/// Loading stops at the first syntax error, so the text is checked again to find all of them.
fn check_unloadable(error: FileError, assembler: &Assembler) -> Result<Build, CommandError> {
    match Contents::of_failed_load(&error, None) {
        Some(contents) if error.diagnostic().line().is_some() => Ok(assembler.build(contents.text)),
        // The usual advice, to give an address, would not help here.
        _ if error.needs_address() => Err(no_source(&error.path)),
        _ => Err(error.into()),
    }
}

fn no_source(path: &Path) -> CommandError {
    let name = plain_text::name(path);
    bad_input(format!("{name}: holds no KRUSADER source; k1 convert changes dumps and images"))
}

/// Lists each error with its location, above the line as it is in the file.
fn error_report(path: &Path, build: &Build) -> CommandError {
    let with_its_line = |error: &Diagnostic| {
        let message = error.clone().in_file(path).to_string();
        match error.line() {
            Some(line) => {
                format!("{message}\n{:>5} | {}", line + 1, build.text.line(line).trim_end())
            }
            None => message,
        }
    };
    let mut text = build.errors().map(with_its_line).collect::<Vec<_>>().join("\n");
    if build.suggests_other_syntax {
        text += "\nnote: --syntax standard reads it as standard source";
    }
    if build.has_unreadable_text { CommandError::Unreadable(text) } else { CommandError::Job(text) }
}

/// Returns each line's number, address, bytes and source. The rest of a string's bytes follow on
/// rows of their own.
fn listing(build: &Build) -> String {
    let mut listing = String::new();
    for (number, line) in build.debug_info.lines.all().iter().enumerate() {
        let (span, line) = (line.code, &line.listing);
        let bytes =
            span.and_then(|span| build.block_at(span)).map(|it| it.bytes).unwrap_or_default();
        let addresses = span.into_iter().flat_map(|span| span.addresses().step_by(BYTES_PER_ROW));
        let mut rows = addresses
            .zip(bytes.chunks(BYTES_PER_ROW))
            .map(|(at, bytes)| format!("{at}  {}", hex(bytes)));
        let first = format!("{number:03X}  {:16}{line}", rows.next().unwrap_or_default());
        for row in [first].into_iter().chain(rows.map(|row| format!("     {row}"))) {
            writeln!(listing, "{}", row.trim_end()).ok();
        }
    }
    listing
}
