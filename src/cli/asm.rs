//! `k1 asm`: the firmware as a cross-assembler.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use super::args::AsmArgs;
use super::inputs::check_apart;
use super::outcome::{CommandError, Outcome, tell, tell_warnings};
use crate::config::{Boot, Settings};
use crate::formats::{OutputFormat, Program, files, hex, labels, plain_text};
use crate::krusader::assembly::{Assembly, AssemblyError};
use crate::machine::{Cycles, DisplayTiming, Machine};
use crate::session::{Action, Launch, Session, Then};

/// Ten times what the slowest KRUSADER needs for a source that fills memory.
const LIMIT: Cycles = Cycles(500_000_000);
const BYTES_PER_ROW: usize = 3;

pub(super) fn assemble(args: &AsmArgs, launch: Launch) -> Outcome {
    let format = OutputFormat::for_memory(&args.output)?;
    let outputs: Vec<&Path> = [&args.output]
        .into_iter()
        .chain(&args.labels)
        .chain(&args.listing)
        .map(PathBuf::as_path)
        .collect();
    check_apart([args.source.as_path()], &outputs)?;
    let program = Program::open(&args.source.clone().into())?;
    let name = plain_text::name(&args.source);
    if program.source.is_none() {
        return Err(CommandError::Input(format!(
            "{name}: holds no KRUSADER source; k1 convert changes dumps and images"
        )));
    }

    let settings = Settings {
        display: DisplayTiming::Instant,
        boot: Boot::Krusader,
        ..launch.config.settings
    };
    let mut session = Session::power_on(settings)?;
    session.perform(Action::Load(program.clone().into(), Then::Stay))?;
    tell_warnings(&mut session);
    session.type_text("A\n");
    session.run_to_rest(LIMIT);
    let assembly = session.assembly().filter(|assembly| assembly.finished).ok_or_else(|| {
        CommandError::Job(format!("{name}: error: the firmware did not finish assembling"))
    })?;
    if let Some(failure) = assembly.failure() {
        return Err(CommandError::Job(diagnostic(&program, assembly, &failure)));
    }
    if args.listing.is_some() && assembly.addresses.is_empty() {
        return Err(CommandError::Input(
            "a listing needs k1's own KRUSADER; an original cannot be watched line by line"
                .to_owned(),
        ));
    }

    if let Some(line) = assembly.first_overwritten_line() {
        tell(&format!(
            "{name}:{}: warning: a later module overwrites this line's code",
            program.line_in_file(line)
        ));
    }
    let code = session.assembled_code();
    if code.is_empty() {
        tell(&format!("note: {name} makes no code"));
    }
    files::write(&args.output, &format.encode_memory(&code))?;
    if let Some(path) = &args.labels {
        files::write(path, labels::write(session.names().own()).as_bytes())?;
    }
    if let Some(path) = &args.listing {
        files::write(path, listing(assembly, session.machine()).as_bytes())?;
    }
    Ok(())
}

/// `file:line: error: ERR: ADD: cause`, and the line as it stands in the file.
fn diagnostic(program: &Program, assembly: &Assembly, failure: &AssemblyError) -> String {
    let AssemblyError { code, line, cause } = failure;
    let name = plain_text::name(&program.path);
    let Some(line) = *line else { return format!("{name}: error: {code}: {cause}") };
    let number = program.line_in_file(line);
    let written = plain_text::decode(&program.content).filter(|_| program.is_text_source());
    let text = written
        .and_then(|text| text.lines().nth(number - 1).map(str::to_owned))
        .or_else(|| assembly.source.lines().nth(line).map(|line| line.to_string()))
        .unwrap_or_default();
    format!("{name}:{number}: error: {code}: {cause}\n{number:>5} | {}", text.trim_end())
}

/// Line number, address, bytes and source. The rest of a string's bytes follow on rows of their
/// own.
fn listing(assembly: &Assembly, machine: &Machine) -> String {
    let mut listing = String::new();
    for (number, (line, span)) in assembly.placed_lines().enumerate() {
        let bytes = span.map(|span| machine.peek_span(span)).unwrap_or_default();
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
